// @ts-check
// Runs the menu that switches between routes from A to B, loops, reach and many trips.

/** @import { Context } from "../planner.js" */

import { element } from "../../dom.js";

/** @param {Context} context */
export function modeChoice({ part, state, history, words }) {
  const modes = /** @type {const} */ ([undefined, "loops", "reach", "many"]).filter(
    (each) => !each || part(each),
  );
  const options = modes.map((each) => element("option", {}, words.say(`mode.${each ?? "routes"}`)));
  const select = element("select", { ariaLabel: words.say("mode.label") }, ...options);
  select.onchange = () => history.change({ asks: modes[select.selectedIndex] });
  part("mode").append(select);
  state.on("request", ({ asks }) => {
    select.selectedIndex = modes.indexOf(asks);
  });
}
