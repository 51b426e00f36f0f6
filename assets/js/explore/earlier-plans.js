// @ts-check
// Lists the plans that were set aside, in the card "Your streets".

/** @import { Request } from "../planner/request.js" */
/** @import { Services } from "../services.js" */
/** @import { KeptPlans } from "./kept-plans.js" */

import { LatestOnly } from "../calls.js";
import { element } from "../dom.js";
import { layersOf } from "../layers.js";
import { removeButton } from "../planner/panels/layer-list.js";

/**
 * Gives a function that brings the list up to date.
 * @param {HTMLElement} list
 * @param {KeptPlans} plans
 * @param {Services} services
 * @param {{isVisiting: () => boolean, open: (request: Request) => void}} page While it is visiting,
 *   the page shows a link's plan, and the person's own is listed too.
 */
export function earlierPlans(list, plans, { words, notices }, page) {
  const listing = new LatestOnly();

  /**
   * @param {string} text
   * @param {Request} request
   */
  const link = (text, request) =>
    element("button", { className: "link", title: text, onclick: () => page.open(request) }, text);

  /** @param {Awaited<ReturnType<KeptPlans["earlier"]>>[number]} plan */
  function row({ request, date, forget, restore }) {
    const titles = layersOf(request).flatMap(({ title, on }) => (on ? [words.tell(title)] : []));
    const when = words.moment(date);
    async function remove() {
      await forget();
      const run = () => restore().then(() => notices.clear("news"));
      notices.clear("news"); // for the same words may be there, about another plan
      notices.show("news", words.say("earlier.removed"), { words: words.say("button.undo"), run });
    }
    return element(
      "li",
      {},
      link(`${when}: ${titles.join(", ") || words.say("earlier.blank")}`, request),
      removeButton(words, words.say("earlier.plan", { when }), remove),
    );
  }

  return () =>
    listing.run(
      () => plans.earlier(),
      (earlier) => {
        const hadFocus = list.matches(":focus-within");
        const own =
          page.isVisiting() && plans.latest && link(words.say("earlier.own"), plans.latest);
        list.replaceChildren(...(own ? [element("li", {}, own)] : []), ...earlier.map(row));
        if (hadFocus) list.closest("section")?.querySelector("button")?.focus();
      },
      reportError,
    );
}
