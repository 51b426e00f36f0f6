// @ts-check
// Lists the plans that were set aside, in the card "Your streets".

/** @import { PlaceNames } from "../planner/place-names.js" */
/** @import { Request } from "../planner/request.js" */
/** @import { Services } from "../services.js" */
/** @import { StoredPlans } from "./stored-plans.js" */

import { LatestOnly } from "../calls.js";
import { element } from "../dom.js";
import { layersOf } from "../layers.js";
import { removeButton } from "../planner/panels/layer-list.js";

/**
 * @typedef {object} Page
 * @property {() => boolean} isVisiting Whether it shows a link's plan. The person's own is then
 *   listed too.
 * @property {(request: Request) => void} open
 * @property {PlaceNames} names
 */

/**
 * Returns a function that brings the list up to date.
 * @param {HTMLElement} list
 * @param {StoredPlans} plans
 * @param {Services} services
 * @param {Page} page
 */
export function earlierPlans(list, plans, { words, notices }, page) {
  const listing = new LatestOnly();

  /** @type {(request: Request, ...content: (string | Node)[]) => HTMLElement} */
  const link = (request, ...content) =>
    element("button", { className: "link", onclick: () => page.open(request) }, ...content);

  /**
   * Says how a plan is travelled, and which layers are on, with the number of their strokes.
   * @param {Request} request
   */
  function summaryOf(request) {
    const layers = layersOf(request)
      .filter(({ on }) => on)
      .map(
        ({ title, operations: { length } }) =>
          words.tell(title) + (length > 1 ? ` (${length})` : ""),
      );
    const profile = words.say(`button.profile-${request.profile}`);
    return `${profile} · ${layers.join(", ") || words.say("earlier.blank")}`;
  }

  /**
   * @param {Awaited<ReturnType<StoredPlans["earlier"]>>[number]} plan
   * @param {AbortSignal} signal
   */
  function row({ request, date, forget, restore }, signal) {
    const [when, trip] = [words.moment(date), element("span")];
    const places = [request.source, ...request.via, request.target];
    const showTrip = () =>
      trip.replaceChildren(places.map((each) => page.names.get(each) ?? "…").join(" → "));
    showTrip();
    page.names.load(places, signal).then(showTrip, () => "A newer list has taken its place.");
    async function remove() {
      await forget();
      const run = () => restore().then(() => notices.clear("news"));
      notices.clear("news"); // The same words may be there already, about another plan.
      notices.show("news", words.say("earlier.removed"), { words: words.say("button.undo"), run });
    }
    return element(
      "li",
      {},
      link(request, trip, element("small", {}, summaryOf(request)), element("small", {}, when)),
      removeButton(words, words.say("earlier.plan", { when }), remove),
    );
  }

  return () =>
    listing.run(
      async (signal) => (await plans.earlier()).map((plan) => row(plan, signal)),
      (rows) => {
        const hadFocus = list.matches(":focus-within");
        if (page.isVisiting() && plans.latest) {
          rows.unshift(element("li", {}, link(plans.latest, words.say("earlier.own"))));
        }
        list.replaceChildren(...rows);
        if (hadFocus) list.closest("section")?.querySelector("button")?.focus();
      },
      reportError,
    );
}
