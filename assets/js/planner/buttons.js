// @ts-check
// Runs the planner's plain buttons: undo, redo, clear, swap, fit, the profiles and their fold.

/** @import { Context } from "./planner.js" */
/** @import { Tools } from "./tools.js" */

import { setPressed } from "../dom.js";
import { isGiven } from "../layers.js";

/**
 * @param {Context} context
 * @param {Tools} tools
 * @param {() => void} fit
 */
export function startButtons({ root, part, city, state, history }, tools, fit) {
  const options = part("open-trip-options");
  const clicks = {
    undo: () => tools.undo(),
    redo: () => history.redo(),
    swap() {
      const { source, via, target } = history.request;
      history.change({ source: target, via: via.toReversed(), target: source });
    },
    "clear-zones"() {
      tools.dropUnfinished();
      history.clear();
    },
    fit,
    "open-trip-options"() {
      options.ariaExpanded = `${options.ariaExpanded !== "true"}`;
    },
  };
  for (const [name, action] of Object.entries(clicks))
    part(name)?.addEventListener("click", action);

  /** @type {NodeListOf<HTMLButtonElement>} */
  const profiles = root.querySelectorAll("[data-profile]");
  for (const button of profiles) {
    const { profile = "" } = button.dataset;
    button.disabled = !city.profiles.includes(profile);
    button.addEventListener("click", () => history.change({ profile }));
  }

  state.on("request", (request) => {
    const idle = {
      undo: !history.canUndo,
      redo: !history.canRedo,
      "clear-zones": request.operations.every(isGiven),
    };
    // Not `disabled`: a button that goes dead under the keyboard's focus would lose that focus.
    for (const [name, isIdle] of Object.entries(idle)) part(name)?.classList.toggle("idle", isIdle);
    for (const button of profiles) setPressed(button, button.dataset.profile === request.profile);
    const chosen = part(`profile-${request.profile}`);
    if (options) options.children[0].className = chosen.children[0].className;
  });
}
