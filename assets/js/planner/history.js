// @ts-check
// Holds the request and its past. Every change to a plan goes through here.

/** @import { Field, Operation, Place, Request } from "./request.js" */
/** @import { Phrase } from "../words.js" */

import {
  EXAMPLE,
  forKeepingOff,
  layerOf,
  mixesInExample,
  switched,
  withOperations,
  withoutLayer,
} from "../layers.js";
import { changesBetween, WORK } from "./request.js";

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
   * A change to the painting or the ends can be undone; one to the settings alone cannot.
   * @param {Partial<Request>} fields
   */
  change(fields) {
    const excess = fields.operations && excessOf(fields.operations, this.#limits);
    if (excess) return this.#on.refusal(excess);
    const all = { ...fields, ...forKeepingOff({ ...this.request, ...fields }, this.request) };
    const wanted = { ...this.request, ...all };
    if (!mixesInExample(wanted, this.request)) return this.#make(all, "edit");
    this.#make({ ...all, ...switched(wanted, EXAMPLE, false) }, "edit");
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
    const toTarget = end !== "source" && this.request.asks ? { asks: undefined } : {};
    if (end !== "stop") this.change({ [end]: place, ...toTarget });
    else if (via.length < count) this.change({ via: [...via, place], ...toTarget });
    else this.#on.refusal({ code: "limit.stops", values: { count } });
  }

  /**
   * A preset is one click away, but any other layer is somebody's work.
   * @param {string} key
   */
  removeLayer(key) {
    const { shape } = this.request.operations.find((each) => layerOf(each) === key) ?? {};
    const isPreset = shape === "preset" || shape === "rest";
    const rest = withoutLayer(this.request, key);
    const fields = { ...rest, ...forKeepingOff({ ...this.request, ...rest }, this.request) };
    this.#make(fields, isPreset ? "edit" : "replacement");
  }

  clear() {
    this.replace({ ...this.request, operations: [], hidden: [] });
  }

  /** @param {Request} request Another plan, as from a file. */
  replace(request) {
    this.#make(changesBetween(this.request, request), "replacement");
  }

  /** @param {Request} request The plan as another tab has left it. */
  follow(request) {
    this.#make(changesBetween(this.request, request), "followed");
  }

  /** @param {Request} request That of another task, which cannot be undone into the last. */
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
   * Settings that come with a change, as those of a plan file, are undone with it.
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
      version: cause === "edit" ? 2 : (fields.version ?? before.version),
    };
    this.#on.change(this.request, before, cause);
  }
}

/** @param {Operation} operation */
function verticesOf({ points, rings, polygons, deltas = [] }) {
  const lines = polygons?.flat() ?? rings ?? [points ?? []];
  return lines.reduce((sum, line) => sum + line.length, deltas.length / 2);
}

/**
 * The server is sent only what is new, so it would not refuse a plan before the next reload.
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
