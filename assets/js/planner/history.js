// @ts-check
// Holds the request with its undo history. Every change to a plan goes through here.

/** @import { Field, Operation, Place, Request } from "./request.js" */
/** @import { Phrase } from "../words.js" */

import { EXAMPLE, isGiven, switched, withOperations, withoutLayer } from "../layers.js";
import { forKeepingOff, mixesInExample } from "./automatic-layers.js";
import { changesBetween, VERSION, WORK } from "./request.js";

/**
 * Why a request changed. After a "replacement" the plan before it must be kept somewhere, and a
 * "followed" change was made and stored elsewhere. A "restart" has no plan before it.
 * @typedef {"edit" | "replacement" | "followed" | "restart"} Cause
 * @typedef {{stops: number, operations: number, vertices: number, points: number}} Limits
 * @typedef {{fields: Partial<Request>, cause: Cause}} Step
 *
 * @typedef {object} Listener
 * @property {(request: Request, before: Request | undefined, cause: Cause) => void} change
 * @property {(phrase: Phrase) => void} refusal
 * @property {() => void} exampleOff
 */

export class History {
  /** @type {Step[]} */
  #past = [];
  /** @type {Step[]} */
  #future = [];
  #limits;
  #on;

  /**
   * @param {Request} request
   * @param {Limits} limits
   * @param {Listener} on
   */
  constructor(request, limits, on) {
    this.request = request;
    this.#limits = limits;
    this.#on = on;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /**
   * Edits the plan. A change to the layers or the ends can be undone, and one to the settings
   * alone cannot. One that discards somebody's work counts as a replacement.
   * @param {Partial<Request>} fields
   */
  change(fields) {
    const before = this.request;
    const { operations = [] } = fields;
    const isRemoval = operations.length < before.operations.length; // which no limit may refuse
    const excess = !isRemoval && excessOf(operations, this.#limits);
    if (excess) return this.#on.refusal(excess);
    const all = { ...fields, ...forKeepingOff({ ...before, ...fields }, before) };
    const wanted = { ...before, ...all };
    const cause = discardsWork(wanted, before) ? "replacement" : "edit";
    if (!mixesInExample(wanted, before)) return this.#make(all, cause);
    this.#make({ ...all, ...switched(wanted, EXAMPLE, false) }, cause);
    this.#on.exampleOff();
  }

  /** @param {Operation} operation */
  paint(operation) {
    this.change(withOperations(this.request, [operation]));
  }

  /**
   * @param {"source" | "target" | "stop"} end
   * @param {Place} place
   */
  place(end, place) {
    const [{ via }, count] = [this.request, this.#limits.stops];
    const { asks } = this.request;
    const toTarget = asks === "many" || (asks && end !== "source") ? { asks: undefined } : {};
    if (end !== "stop") this.change({ [end]: place, ...toTarget });
    else if (via.length < count) this.change({ via: [...via, place], ...toTarget });
    else this.#on.refusal({ code: "limit.stops", values: { count } });
  }

  /** @param {string} key */
  removeLayer(key) {
    this.change(withoutLayer(this.request, key));
  }

  clear() {
    const operations = this.request.operations.filter(isGiven); // which nobody could bring back
    this.replace({ ...this.request, operations, hidden: [], baseline: undefined });
  }

  /** @param {Request} request Another plan, such as a file's, which takes this one's place. */
  replace(request) {
    this.#make(changesBetween(this.request, request), "replacement");
  }

  /** @param {Request} request The plan as another tab has left it. */
  follow(request) {
    this.#make(changesBetween(this.request, request), "followed");
  }

  /** @param {Request} request The first of another task. It begins an empty history. */
  restart(request) {
    [this.request, this.#past, this.#future] = [request, [], []];
    this.#on.change(request, undefined, "restart");
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  /**
   * @param {Partial<Request>} fields
   * @param {Cause} cause
   */
  #make(fields, cause) {
    if (!Object.keys(fields).length) return;
    if (cause === "replacement" || WORK.some((field) => field in fields)) {
      // Taking back what came from elsewhere may drop much at once, so that too is a replacement.
      this.#past.push(this.#stepBack(fields, cause === "edit" ? cause : "replacement"));
      this.#future = [];
    }
    this.#apply(fields, cause);
  }

  /**
   * @param {Step[]} from
   * @param {Step[]} to
   */
  #step(from, to) {
    const step = from.pop();
    if (!step) return;
    to.push(this.#stepBack(step.fields, step.cause));
    this.#apply(step.fields, step.cause);
  }

  /**
   * Returns the step that undoes a change, with any settings that came with it, as a file's do.
   * @param {Partial<Request>} changed
   * @param {Cause} cause
   * @returns {Step}
   */
  #stepBack(changed, cause) {
    const names = /** @type {Field[]} */ (Object.keys(changed));
    if ("epsilon" in changed || "detour" in changed) names.push("epsilon", "detour"); // never both
    return { fields: Object.fromEntries(names.map((name) => [name, this.request[name]])), cause };
  }

  /**
   * @param {Partial<Request>} fields
   * @param {Cause} cause
   */
  #apply(fields, cause) {
    const before = this.request;
    this.request = {
      ...before,
      ...fields,
      version: cause === "edit" ? VERSION : (fields.version ?? before.version),
    };
    this.#on.change(this.request, before, cause);
  }
}

/**
 * Returns whether a change drops a stroke, an area or a track, or several stops at once.
 * A preset is no work, since it is one click away.
 * @param {Request} request
 * @param {Request} before
 */
function discardsWork(request, before) {
  if (request.via.length < before.via.length - 1) return true;
  if (request.operations === before.operations) return false;
  /** @param {Operation} operation */
  const shapeOf = ({ points, rings, polygons, deltas }) => points ?? rings ?? polygons ?? deltas;
  const shapes = new Set(request.operations.map(shapeOf));
  return before.operations.map(shapeOf).some((shape) => shape && !shapes.has(shape));
}

/** @param {Operation} operation */
function verticesOf({ points, rings, polygons, deltas = [] }) {
  const lines = polygons?.flat() ?? rings ?? [points ?? []];
  return lines.reduce((sum, line) => sum + line.length, deltas.length / 2);
}

/**
 * Returns the limit that some operations are over, if any. The server is sent only what is new, so
 * it would not refuse the plan before the next reload.
 * @param {Operation[]} operations
 * @param {Limits} limits
 * @returns {Phrase | undefined}
 */
function excessOf(operations, limits) {
  const counts = {
    operations: operations.length,
    vertices: operations.reduce((sum, each) => sum + verticesOf(each), 0),
    points: operations.at(-1)?.points?.length ?? 0,
  };
  const names = /** @type {(keyof typeof counts)[]} */ (Object.keys(counts));
  const over = names.find((name) => counts[name] > limits[name]);
  return over && { code: `limit.${over}`, values: { count: limits[over] } };
}
