// Holds the request (see server/request.py), which is never changed in place, and its past.

import { withOperations } from "../layers.js";
import { notify } from "./notices.js";

const UNDONE_TOGETHER = ["operations", "hidden", "source", "via", "target"];

export class History {
  #past = [];
  #future = [];

  constructor(request, onChange, mostStops) {
    this.mostStops = mostStops;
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
    else if (via.length < this.mostStops) this.change({ via: [...via, place] });
    else notify("refusal", `A trip may have ${this.mostStops} stops at most.`);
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
