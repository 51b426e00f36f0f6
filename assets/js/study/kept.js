// One of a participant's entries in localStorage. docs/architecture.md describes the format.

const VERSION = 1;

/** Its methods throw where the browser stores nothing. */
export class KeptEntry {
  constructor(kind, name, person) {
    this.usualKey = `wellworn ${kind} ${name} ${person}`;
    this.spareKey = `wellworn ${kind} v${VERSION}: ${name} ${person}`;
  }

  /** What another release wrote stays where that will look for it, and ours goes beside it. */
  #found() {
    const [usual, spare] = [this.usualKey, this.spareKey].map((key) => localStorage.getItem(key));
    const entry = spare ? undefined : parsed(usual);
    return spare || (usual !== null && !entry)
      ? { key: this.spareKey, entry: parsed(spare) }
      : { key: this.usualKey, entry };
  }

  read() {
    return this.#found().entry ?? {};
  }

  write(fields) {
    localStorage.setItem(this.#found().key, JSON.stringify({ version: VERSION, ...fields }));
  }

  remove() {
    localStorage.removeItem(this.#found().key);
  }
}

/** Undefined unless it is of our version. */
function parsed(text) {
  try {
    const entry = JSON.parse(text);
    return entry?.version === VERSION ? entry : undefined;
  } catch {
    return undefined;
  }
}
