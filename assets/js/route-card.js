import { setText } from "./dom.js";
import { distance, duration, unfamiliar } from "./words.js";

/** Fills a card of components/route_card.py. Without a route it goes blank. */
export function fillCard(card, route, trade = "", inWords = duration) {
  const part = (name) => card.querySelector(`[data-part=${name}]`);
  setText(part("time"), route ? inWords(route.total) : "–");
  const climb = route?.ascent === undefined ? [] : [`${route.ascent}\u00a0m\u00a0up`];
  const facts = route ? [distance(route.length), ...climb, unfamiliar(route, inWords)] : [];
  setText(part("facts"), facts.join(" · "));
  setText(part("trade"), trade);
  for (const cost of ["total", "unpreferred"]) {
    if (route) card.dataset[cost] = route[cost] / 1000;
    else delete card.dataset[cost];
  }
}
