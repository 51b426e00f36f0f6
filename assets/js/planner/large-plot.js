// @ts-check
// Gives the plot half of the window, as for a projector, and saves it from there as a figure.

/** @import { Context } from "./planner.js" */
/** @import { Results } from "./results.js" */

import { download } from "../dom.js";
import { plotImage } from "../plot-image.js";

/**
 * @param {Context} context
 * @param {Results} results
 * @param {() => void} fit Shows the whole trip, in what is left of the map.
 */
export function offerLargePlot(context, results, fit) {
  const { root, part, map, city, state, words } = context;
  const button = part("enlarge-plot");
  /** @param {boolean} isLarge */
  function show(isLarge) {
    if (isLarge === root.classList.contains("large-plot")) return;
    root.classList.toggle("large-plot", isLarge);
    const [icon, name] = /** @type {HTMLElement[]} */ ([...button.children]);
    icon.className = `icon icon-${isLarge ? "minimize" : "maximize"}-2`;
    name.dataset.say = isLarge ? "plot.shrink" : "plot.enlarge";
    words.fill(button);
    map.invalidateSize({ animate: false });
    fit();
  }
  button.addEventListener("click", () => show(!root.classList.contains("large-plot")));
  root.addEventListener("keydown", ({ key }) => key === "Escape" && show(false));
  state.on("request", ({ asks }) => asks && show(false)); // loops and reach have no plot

  part("save-figure").addEventListener("click", async () => {
    if (!results.front.length) return;
    download(`${city.name}-plot.svg`, await plotImage(results.picture(), "svg", context));
  });
}
