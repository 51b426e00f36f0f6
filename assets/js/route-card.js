import { setText } from "./dom.js";

/** Fills a card of components/route_card.py. Without a route it goes blank. */
export function fillCard(card, words, route, trade = "") {
  const part = (name) => card.querySelector(`[data-part=${name}]`);
  setText(part("time"), route ? words.duration(route.total) : "–");
  const climb =
    route?.ascent === undefined ? [] : [words.say("route.climb", { metres: route.ascent })];
  const facts = route ? [words.distance(route.length), ...climb, words.unpreferred(route)] : [];
  setText(part("facts"), facts.join(" · "));
  setText(part("trade"), trade);
  for (const cost of ["total", "unpreferred"]) {
    if (route) card.dataset[cost] = route[cost] / 1000;
    else delete card.dataset[cost];
  }
}
