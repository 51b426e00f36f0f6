// @ts-check
// Switches the two layers that come and go by themselves: "All other streets" and the example.

/** @import { Layers } from "../layers.js" */
/** @import { Operation } from "./request.js" */

import {
  activeOperations,
  EXAMPLE,
  isBulk,
  isOff,
  isRest,
  preferring,
  REST,
  switched,
} from "../layers.js";

/** @param {Operation} operation */
const isExample = ({ layer }) => layer === EXAMPLE;

/**
 * Returns whether a plan keeps off something without having anything to take it from. A stroke
 * that lies above what is kept off does not count, since it only takes some of that back.
 * @param {Layers} request
 */
function needsRest(request) {
  const own = activeOperations(request).filter(
    (each) => isOff(each) || !(isExample(each) || isRest(each)),
  );
  const firstOff = own.findIndex(isOff);
  if (firstOff < 0 || own.some(isBulk)) return false;
  return !own.slice(0, firstOff).some(({ action }) => action === "add");
}

/**
 * Returns the fields that add "All other streets" with the edit that makes it needed, and remove
 * it with the edit that ends that need. In between, a person may switch it as they like.
 *
 * `keeping_off` in routing/preference/operations.py has the same rule, and both run the cases in
 * tests/rules/keeping-off.json.
 * @param {Layers} request
 * @param {Layers} before
 * @returns {Partial<Layers>}
 */
export function forKeepingOff(request, before) {
  if (request.operations === before.operations && request.hidden === before.hidden) return {};
  const [isNeeded, keepsOff] = [needsRest(request), request.operations.some(isOff)];
  const others = request.operations.filter((each) => !isRest(each));
  if (!keepsOff && before.operations.some(isOff)) {
    return { operations: others, ...switched(request, REST, true) };
  }
  if (isNeeded === needsRest(before)) return {};
  if (!isNeeded) return { operations: others };
  return {
    operations: [{ action: "add", shape: "rest", layer: REST }, ...others],
    ...(preferring(request).some(isExample) && switched(request, EXAMPLE, false)),
  };
}

/**
 * Returns whether an edit brings a person's first own streets into a plan where the example is on.
 * @param {Layers} request
 * @param {Layers} before
 */
export function mixesInExample(request, before) {
  if (request.operations === before.operations && request.hidden === before.hidden) return false;
  const [now, then] = [request, before].map(preferring);
  return then.length > 0 && then.every(isExample) && now.some(isExample) && !now.every(isExample);
}
