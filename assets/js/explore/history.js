// Holds the request (see server/request.py), which is never changed in place, and its past.

const UNDONE_TOGETHER = ["operations", "source", "target"];

export class History {
  #past = [];
  #future = [];

  constructor(request, onChange) {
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
      this.#past.push(this.#snapshot());
      this.#future = [];
    }
    this.#apply(fields);
  }

  paint(operation) {
    this.change({ operations: [...this.request.operations, operation] });
  }

  undo() {
    this.#step(this.#past, this.#future);
  }

  redo() {
    this.#step(this.#future, this.#past);
  }

  #step(from, to) {
    if (!from.length) return;
    to.push(this.#snapshot());
    this.#apply(from.pop());
  }

  #snapshot() {
    return Object.fromEntries(UNDONE_TOGETHER.map((field) => [field, this.request[field]]));
  }

  #apply(fields) {
    const before = this.request;
    this.request = { ...before, ...fields };
    this.onChange(this.request, before);
  }
}
