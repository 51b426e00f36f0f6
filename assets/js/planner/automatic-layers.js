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
  prefersRest,
  REST,
  switched,
} from "../layers.js";

/** @param {Operation} operation */
const isExample = ({ layer }) => layer === EXAMPLE;

/** @param {Layers} request */
const keepsOffAlone = (request) =>
  request.operations.some(isOff) && !activeOperations(request).some(isBulk);

/**
 * Returns the fields that add or remove "All other streets" after an edit of the operations.
 *
 * Keeping off needs something to be kept off from, so that layer comes where nothing else is
 * preferred. `keeping_off` in routing/preference/operations.py has the same rule, and both run
 * tests/rules/keeping-off.json.
 * @param {Layers} request
 * @param {Layers} before
 * @returns {Partial<Layers>}
 */
export function forKeepingOff(request, before) {
  const isNeeded = keepsOffAlone(request);
  if (request.operations === before.operations || isNeeded === keepsOffAlone(before)) return {};
  const hasRest = request.operations.some(isRest);
  if (!isNeeded) {
    // Beside a person's own streets it would not come back by itself, so it is only switched off.
    if (hasRest && prefersRest(before) && preferring(before).length) {
      return switched(request, REST, false);
    }
    const operations = request.operations.filter((each) => !isRest(each));
    return { operations, ...switched(request, REST, true) };
  }
  const fields = { operations: request.operations, ...switched(request, REST, true) };
  if (preferring(request).some(isExample)) fields.hidden.push(EXAMPLE);
  if (hasRest || preferring(fields).length) return fields;
  return {
    ...fields,
    operations: [{ action: "add", shape: "rest", layer: REST }, ...fields.operations],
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
