// @ts-check
// Keeps what a study's participants have in this browser's localStorage.
// docs/architecture.md describes the format.

/** @import { Entry, Log } from "./outbox.js" */

const VERSION = 1;

/** Reads and writes one participant's entry. Its methods throw where the browser stores nothing. */
export class Kept {
  #study;
  #person;

  /**
   * @param {string} study
   * @param {string | undefined} linkId A link without an id is for whoever was here last.
   */
  constructor(study, linkId) {
    this.#study = study;
    moveSpareEntries();
    this.#person = linkId ?? this.#namesOf("study").sort()[0] ?? "";
  }

  /** @returns {Entry & Log} */
  read(person = this.#person) {
    return { ...entryAt(this.#key("study", person)), ...entryAt(this.#key("log", person)) };
  }

  /** @param {Entry & Log} fields Without a token, nothing is kept. */
  write({ events, seen, ...entry }) {
    if (!entry.token) return this.#remove(this.#person);
    put(this.#key("study", this.#person), entry);
    put(this.#key("log", this.#person), { events, seen });
  }

  /**
   * Puts people's entries where no page opens them. They wait there until the server has been told.
   * @param {"everybody" | "the others"} who
   */
  setAside(who) {
    for (const person of this.#namesOf("study")) {
      if (who === "the others" && person === this.#person) continue;
      const entry = this.read(person);
      if (entry.token) put(this.#key("left", entry.token), { ...entry, person });
      this.#remove(person);
    }
  }

  /**
   * Returns the entries that were set aside, each with a function that removes it for good.
   * @returns {[Entry & Log & {person: string}, () => void][]}
   */
  left() {
    const keys = this.#namesOf("left").map((token) => this.#key("left", token));
    return keys.map((key) => [entryAt(key), () => localStorage.removeItem(key)]);
  }

  /** @param {string} person */
  #remove(person) {
    for (const kind of ["study", "log"]) localStorage.removeItem(this.#key(kind, person));
  }

  /** @type {(kind: string, name: string) => string} */
  #key = (kind, name) => `wellworn ${kind} ${this.#study} ${name}`;

  /** @param {string} kind */
  #namesOf(kind) {
    const start = this.#key(kind, "");
    return allKeys().flatMap((key) => (key.startsWith(start) ? [key.slice(start.length)] : []));
  }
}

function allKeys() {
  try {
    return Object.keys(localStorage);
  } catch {
    return [];
  }
}

/** Migrates the entries that an earlier release wrote under a second key, beside a damaged one. */
function moveSpareEntries() {
  for (const key of allKeys().filter((each) => /^wellworn (study|log) v1: /.test(each))) {
    localStorage.setItem(key.replace(" v1: ", " "), localStorage.getItem(key) ?? "");
    localStorage.removeItem(key);
  }
}

/**
 * Returns the entry under a key, which is empty if it is absent, damaged or of another version.
 * @param {string} key
 */
function entryAt(key) {
  const text = localStorage.getItem(key);
  try {
    const { version, ...entry } = JSON.parse(text ?? "");
    return version === VERSION ? entry : {};
  } catch {
    return {};
  }
}

/**
 * @param {string} key
 * @param {object} fields
 */
function put(key, fields) {
  const text = JSON.stringify({ version: VERSION, ...fields });
  // A needless write could undo one that another tab has just made.
  if (localStorage.getItem(key) !== text) localStorage.setItem(key, text);
}
