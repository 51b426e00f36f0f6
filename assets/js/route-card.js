import { setText } from "./dom.js";
import { distance, duration, unfamiliar } from "./words.js";

/** Fills a card of components/route_card.py. Without a route it goes blank. */
export function fillCard(card, route, trade = "") {
  const part = (name) => card.querySelector(`[data-part=${name}]`);
  setText(part("time"), route ? duration(route.total) : "–");
  setText(part("facts"), route ? `${distance(route.length)} · ${unfamiliar(route)}` : "");
  setText(part("trade"), trade);
  for (const cost of ["total", "unpreferred"]) {
    if (route) card.dataset[cost] = route[cost] / 1000;
    else delete card.dataset[cost];
  }
}
