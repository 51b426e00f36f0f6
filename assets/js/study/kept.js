// A participant's entry in localStorage. docs/architecture.md describes the format.

const VERSION = 1;

/** Its methods throw where the browser stores nothing. */
export class KeptEntry {
  constructor(name, person) {
    this.usualKey = `wellworn study ${name} ${person}`;
    this.spareKey = `wellworn study v${VERSION}: ${name} ${person}`;
  }

  /** What another release wrote stays where that will look for it, and ours goes beside it. */
  get #key() {
    const usual = localStorage.getItem(this.usualKey);
    const isTaken = usual !== null && !parsed(usual);
    return isTaken || localStorage.getItem(this.spareKey) ? this.spareKey : this.usualKey;
  }

  read() {
    return parsed(localStorage.getItem(this.#key)) ?? {};
  }

  write(fields) {
    localStorage.setItem(this.#key, JSON.stringify({ version: VERSION, ...fields }));
  }

  remove() {
    localStorage.removeItem(this.#key);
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
