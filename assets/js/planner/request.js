// @ts-check
// Defines the request of routing/plans/request.py, and compares two. None is ever changed in place.

/**
 * @typedef {[number, number]} Place Longitude and latitude.
 *
 * @typedef {object} Operation As in routing/preference/operations.py.
 * @property {"add" | "off" | "erase" | "avoid"} action
 * @property {"stroke" | "polygon" | "areas" | "lines" | "scores" | "given" | "preset" | "rest"} shape
 * @property {string} [layer]
 * @property {string} [name]
 * @property {Place[]} [points]
 * @property {Place[][]} [rings]
 * @property {Place[][][]} [polygons]
 * @property {number[]} [counts]
 * @property {number[]} [deltas]
 * @property {number[]} [times]
 * @property {number[]} [shares]
 *
 * @typedef {{title: string, ends: number[], weights: number[]}} OwnTrips With four ends to a weight.
 *
 * @typedef {object} Request
 * @property {1 | 2 | 3} version
 * @property {string} city
 * @property {string} profile
 * @property {Place} source
 * @property {Place[]} via
 * @property {Place} target
 * @property {number} [epsilon]
 * @property {number} [detour] In seconds, in place of `epsilon`.
 * @property {"shortest" | "mpup"} [route] The chosen one, if that is not the MPNSP.
 * @property {Record<string, number>} [pace]
 * @property {Operation[]} operations
 * @property {string[]} hidden The layers that are switched off.
 * @property {"loops" | "reach" | "many"} [asks] What is wanted, if not routes to the target.
 * @property {number} [duration] Of a loop, in seconds.
 * @property {number} [seed] Of the loops.
 * @property {number} [loop] The chosen one, from 1.
 * @property {OwnTrips} [trips] Many trips, in place of the sample.
 * @property {Operation[]} [baseline] What their share is compared with, if that was fixed.
 * @property {number} [links_km]
 *
 * @typedef {keyof Request} Field
 */

export const VERSION = 3;

/** @type {Field[]} What is painted and placed. The rest of a request is settings. */
export const WORK = ["operations", "hidden", "source", "via", "target", "trips", "baseline"];
/** @type {Field[]} */
export const DECIDES_THE_FRONT = [...WORK, "profile", "pace", "asks", "duration", "seed"];
/** @type {Field[]} */
export const DETOUR = ["epsilon", "detour"];

/**
 * Returns whether any of the fields was replaced. It compares no contents, so it is quick.
 * @param {Request} request
 * @param {Request | undefined} before
 * @param {Field[]} fields
 */
export const differs = (request, before, fields) =>
  fields.some((field) => request[field] !== before?.[field]);

/**
 * Returns whether two values would be the same JSON, in any order of their keys.
 * @param {any} a
 * @param {any} b
 * @returns {boolean}
 */
export function isSame(a, b) {
  if (a === b) return true;
  if (!a || !b || typeof a !== "object" || typeof b !== "object") return false;
  if (Array.isArray(a) || Array.isArray(b)) {
    return a.length === b.length && Array.from(a).every((each, i) => isSame(each, b[i]));
  }
  return Object.keys({ ...a, ...b }).every((key) => isSame(a[key], b[key]));
}

/**
 * Returns the fields that turn one request into another. Operations that both have stay the same
 * objects, so that they are neither sent nor drawn again.
 * @param {Request} from
 * @param {Request} to
 * @returns {Partial<Request>}
 */
export function changesBetween(from, to) {
  const operations = to.operations.map((each, i) =>
    isSame(each, from.operations[i]) ? from.operations[i] : each,
  );
  const wanted = { ...to, operations };
  const fields = /** @type {Field[]} */ (Object.keys({ ...from, ...to }));
  const changed = fields.filter((field) => !isSame(from[field], wanted[field]));
  return Object.fromEntries(changed.map((field) => [field, wanted[field]]));
}

/** @param {Request} request */
export const asPlanFile = (request) => ({ wellworn: "plan", ...request });
