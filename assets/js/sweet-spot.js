// @ts-check
// Judges the trades of a front. routing/search/sweet_spot.py finds the same sweet spot.

/** @import { Costs } from "./words.js" */

const NOTABLE = 60_000; // milliseconds
const POOR_RATE = 5; // times as much extra time as is saved of unpreferred time

/**
 * Returns the fastest route with nine tenths of the unpreferred time that the MPNSP saves.
 * @template {Costs} Route
 * @param {Route[]} front Without a gap up to the MPNSP.
 * @param {Route} mpnsp
 */
export function sweetSpot(front, mpnsp) {
  /** @param {Route} route */
  const gain = (route) => front[0].unpreferred - route.unpreferred;
  return front.find((route) => 10 * gain(route) >= 9 * gain(mpnsp)) ?? mpnsp;
}

/** @type {(route: Costs, than: Costs) => boolean} */
export const isNotablyFaster = (route, than) => than.total - route.total >= NOTABLE;

/** @type {(route: Costs, beside: Costs) => boolean} */
export const isPoorTrade = (route, beside) =>
  isNotablyFaster(beside, route) &&
  route.total - beside.total > POOR_RATE * (beside.unpreferred - route.unpreferred);
