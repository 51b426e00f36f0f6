// @ts-check
// Reads the share of connected trips, for any detour, off the detour that each trip needs.

/** @import { Detour } from "../planner/route-texts.js" */

import { budgetOf } from "../budget.js";

/**
 * The least detour that connects each trip. It is negative for one that is left out of the share.
 * @typedef {object} Curve As in components/connectivity/replies.py.
 * @property {number[]} epsilon
 * @property {number[]} extra In milliseconds.
 * @property {number[]} weights
 */

export const NEVER = 1e300; // what a trip needs that no detour connects
const Z = 1.959964; // of a normal distribution, for 95%

/**
 * Returns what each trip needs and what a detour allows, both as ε or both in milliseconds.
 * @param {Curve} curve
 * @param {Detour} accepted
 * @returns {[number[], number]}
 */
export function inUnitOf(curve, accepted) {
  if (accepted.detour === undefined) return [curve.epsilon, accepted.epsilon ?? 0];
  return [curve.extra, budgetOf(accepted, 0)];
}

/**
 * Returns the weight of the trips that count, and of those that are left out.
 * @param {Curve} curve
 */
export function weightsOf({ epsilon, weights }) {
  let [counted, leftOut] = [0, 0];
  for (const [i, weight] of weights.entries()) {
    if (epsilon[i] < 0) leftOut += weight;
    else counted += weight;
  }
  return { counted, leftOut };
}

/**
 * Returns the share that is connected, which is NaN if no trip counts.
 * @param {Curve} curve
 * @param {Detour} accepted
 */
export function shareAt(curve, accepted) {
  const [needs, allowed] = inUnitOf(curve, accepted);
  let connected = 0;
  for (const [i, need] of needs.entries())
    if (need >= 0 && need <= allowed && need < NEVER) connected += curve.weights[i];
  return connected / weightsOf(curve).counted;
}

/**
 * Returns the shares at even steps from no detour to `most`, which is in the unit of `needs`.
 * @param {Curve} curve
 * @param {number[]} needs
 * @param {number} most
 * @param {number} steps
 */
export function sharesUpTo(curve, needs, most, steps) {
  const sums = new Array(steps + 1).fill(0);
  for (const [i, need] of needs.entries())
    if (need >= 0 && need <= most) sums[Math.ceil((need / most) * steps)] += curve.weights[i];
  for (let step = 1; step <= steps; step++) sums[step] += sums[step - 1];
  const { counted } = weightsOf(curve);
  return sums.map((sum) => sum / counted);
}

/**
 * Returns Wilson's 95% interval for the share of a sample, as `Connectivity.interval` does.
 * @param {number} share
 * @param {number} count
 */
export function intervalOf(share, count) {
  const middle = share * count + Z ** 2 / 2;
  const half = Z * Math.sqrt(count * share * (1 - share) + Z ** 2 / 4);
  return [middle - half, middle + half].map((end) => Math.max(end / (count + Z ** 2), 0));
}
