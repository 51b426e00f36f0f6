// @ts-check
// Leads a newcomer through painting, moving an end and moving the detour, once.

/** @import { Request } from "../planner/request.js" */
/** @import { PlannerState } from "../planner/state.js" */
/** @import { Words } from "../words.js" */

import { byId, setText } from "../dom.js";
import { DETOUR, differs } from "../planner/request.js";
import { keepIn, keptIn } from "../web-storage.js";

const KEPT_AS = "wellworn prompts";
/** @type {[string, (keyof Request)[]][]} Each prompt, and the fields whose change answers it. */
const PROMPTS = [
  ["paint", ["operations"]],
  ["end", ["source", "target"]],
  ["detour", DETOUR],
];

/**
 * Shows the first prompt that is not yet answered, unless this browser has been prompted before.
 * @param {PlannerState} state
 * @param {Words} words
 */
export function promptNewcomer(state, words) {
  if (keptIn("localStorage", KEPT_AS)) return;
  let left = PROMPTS;

  function show() {
    const [name = ""] = left[0] ?? [];
    byId("prompt").hidden = !name;
    byId("explore").dataset.prompt = name; // by which css/page.css rings the control to use
    if (!name) return;
    setText(byId("prompt-count"), `${PROMPTS.indexOf(left[0]) + 1}/${PROMPTS.length}`);
    setText(byId("prompt-text"), words.say(`prompt.${name}`));
  }
  /** @param {typeof PROMPTS} remaining */
  function goOnWith(remaining) {
    if (remaining.length === left.length) return;
    left = remaining;
    keepIn("localStorage", KEPT_AS, { version: 1 });
    show();
  }
  state.on("request", (request, before, cause) => {
    if (cause === "restart") return;
    // Whoever opens another plan, works in another tab or asks for loops needs no leading.
    const isLed = cause === "edit" && !request.asks;
    goOnWith(isLed ? left.filter(([, fields]) => !differs(request, before, fields)) : []);
  });
  byId("end-prompts").addEventListener("click", () => {
    byId("explore").focus({ preventScroll: true }); // before its button goes
    goOnWith([]);
  });
  show();
}
