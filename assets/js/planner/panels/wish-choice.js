// @ts-check
// The one control that switches between routes from A to B, loops and reach.

/** @import { Context } from "../planner.js" */

import { element } from "../../dom.js";

/** @param {Context} context */
export function wishChoice({ part, state, history, words }) {
  const wishes = /** @type {const} */ ([undefined, "loops", "reach"]).filter(
    (each) => !each || part(each),
  );
  const options = wishes.map((each) =>
    element("option", {}, words.say(`wish.${each ?? "routes"}`)),
  );
  const select = element("select", { ariaLabel: words.say("wish.label") }, ...options);
  select.onchange = () => history.change({ asks: wishes[select.selectedIndex] });
  part("wish").append(select);
  state.on("request", ({ asks }) => {
    select.selectedIndex = wishes.indexOf(asks);
  });
}
