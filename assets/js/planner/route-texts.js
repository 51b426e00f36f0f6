// @ts-check
// Picks the three routes that a detour selects from a front, and words how they compare.

/** @import { Costs, Words } from "../words.js" */
/** @import { Request } from "./request.js" */

import { bestWithin, budgetOf } from "../budget.js";
import { isPoorTrade } from "../sweet-spot.js";

/**
 * @typedef {Pick<Request, "epsilon" | "detour">} Detour
 * @typedef {Record<"shortest" | "mpnsp" | "mpup", Costs>} ThreeRoutes
 */

/**
 * Returns the budget and the three routes, all of which are undefined for an empty front.
 * @param {Costs[]} front
 * @param {Detour} detour
 */
export function threeRoutes(front, detour) {
  const budget = front[0] && budgetOf(detour, front[0].total);
  return {
    budget,
    three: { shortest: front[0], mpnsp: bestWithin(front, budget), mpup: front.at(-1) },
  };
}

/**
 * Returns the last line of a route's card: what the route costs and gains beside a faster one.
 * @param {Words} words
 * @param {ThreeRoutes} three
 * @param {keyof ThreeRoutes} kind
 * @param {boolean} givesAdvice Whether it may call a trade poor, which a study must not.
 */
export function tradeText(words, three, kind, givesAdvice) {
  const { shortest, mpnsp, [kind]: route } = three;
  if (kind === "shortest") return "";
  if (route === shortest) return words.say("route.as-shortest");
  if (kind === "mpup" && route === mpnsp) return words.say("route.as-above");
  const above = kind === "mpup" ? mpnsp : shortest;
  const isPoor = givesAdvice && isPoorTrade(route, above);
  const faster = isPoor ? above : shortest;
  return words.say(isPoor ? "advice.poor" : "route.trade", {
    longer: words.difference(route.total, faster.total),
    less: words.difference(faster.unpreferred, route.unpreferred),
  });
}

/**
 * Returns a detour as a sentence. Given the shortest time, it also says it in the other unit.
 * @param {Words} words
 * @param {Detour} accepted
 * @param {number} [shortest] In milliseconds.
 */
export function detourText(words, accepted, shortest) {
  const { epsilon = 0, detour } = accepted;
  if (!(detour ?? epsilon)) return words.say("detour.none");
  const more = detour ? words.duration(1000 * detour) : words.percent(epsilon, 10);
  if (!shortest) return words.say("detour.at-most", { more });
  const extra = budgetOf(accepted, shortest) - shortest;
  const equal = detour ? words.percent(extra / shortest) : words.duration(extra);
  return words.say("detour.at-most-both", { more, equal });
}
