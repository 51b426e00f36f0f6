// @ts-check
// Keeps `?view=many` in the address while many trips are shown, so that Back returns to them.

/** @import { Planner } from "../planner/planner.js" */

/** Returns whether the address asks for many trips. */
export const wantsMany = () => new URLSearchParams(location.search).get("view") === "many";

/** @param {Planner} planner */
export function keepViewInAddress({ state, fit, signal }) {
  state.on("request", ({ asks }, before, cause) => {
    const isMany = asks === "many";
    if (isMany === wantsMany()) return;
    const address = new URL(location.href);
    if (isMany) address.searchParams.set("view", "many");
    else address.searchParams.delete("view");
    const isStep = cause === "edit" && asks !== before?.asks;
    history[isStep ? "pushState" : "replaceState"](history.state, "", address);
  });
  function followAddress() {
    if (wantsMany() === (state.request.asks === "many")) return;
    state.history.change({ asks: wantsMany() ? "many" : undefined });
    fit();
  }
  addEventListener("popstate", followAddress, { signal });
}
