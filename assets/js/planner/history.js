// Holds the request (see server/request.py), which is never changed in place, and its past.

import { withOperations } from "../layers.js";
import { notify } from "./notices.js";

const UNDONE_TOGETHER = ["operations", "hidden", "source", "via", "target"];

function verticesOf({ points, rings, polygons, deltas = [] }) {
  const lines = polygons?.flat() ?? rings ?? [points ?? []];
  return lines.reduce((sum, line) => sum + line.length, deltas.length / 2);
}

/** The server is sent only what is new, so it would not refuse a plan before the next reload. */
function excessOf(operations, limits) {
  const counts = operations.map(verticesOf);
  const over = [
    [operations.length, limits.operations, "strokes and areas"],
    [counts.reduce((sum, count) => sum + count, 0), limits.vertices, "vertices in a plan"],
    [operations.at(-1)?.points?.length, limits.points, "points in a stroke"],
  ].find(([count, most]) => count > most);
  return over && `${over[1].toLocaleString("en")} ${over[2]}`;
}

export class History {
  #past = [];
  #future = [];

  constructor(request, onChange, limits) {
    this.limits = limits;
    this.request = request;
    this.onChange = onChange;
  }

  get canUndo() {
    return this.#past.length > 0;
  }

  get canRedo() {
    return this.#future.length > 0;
  }

  /** A change to the painting or the ends can be undone. The profile and the detour are settings. */
  change(fields) {
    const excess = fields.operations && excessOf(fields.operations, this.limits);
    if (excess) return notify("refusal", `This would go over the limit of ${excess}.`);
    if (UNDONE_TOGETHER.some((field) => field in fields)) {
      this.#past.push(this.#snapshot(fields));
      this.#future = [];
    }
    this.#apply(fields);
  }

  paint(operation) {
    this.change(withOperations(this.request, [operation]));
  }

  /** `end` is "source", "target", or "stop" for one more. */
  place(end, place) {
    const { via } = this.request;
    if (end !== "stop") this.change({ [end]: place });
    else if (via.length < this.limits.stops) this.change({ via: [...via, place] });
    else notify("refusal", `A trip may have ${this.limits.stops} stops at most.`);
  }

  /** For another task, which cannot be undone into the last. */
  restart(request) {
    [this.request, this.#past, this.#future] = [request, [], []];
    this.onChange(request);
  }

  replace(request) {
    this.change({ epsilon: undefined, detour: undefined, pace: undefined, ...request });
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.#snapshot(from.at(-1)));
    this.#apply(from.pop());
  }

  /** Settings that come with such a change, as those of a plan file, are undone with it. */
  #snapshot(changed) {
    return Object.fromEntries(Object.keys(changed).map((field) => [field, this.request[field]]));
  }

  #apply(fields) {
    const before = this.request;
    this.request = { ...before, ...fields };
    this.onChange(this.request, before);
  }
}
