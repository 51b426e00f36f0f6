// @ts-check
// Tells of trouble, and of what happened unasked. Of several notices, the most pressing is shown.

import { element } from "../dom.js";

const KINDS = /** @type {const} */ ([
  "connection",
  "refusal", // of the last thing that was tried
  "problem", // why there are no routes
  "storage",
  "preparing", // what a server's first start is still getting ready
  "news",
]);

/**
 * @typedef {typeof KINDS[number]} Kind
 * @typedef {{text: string, action?: {words: string, run: () => void}}} Notice
 */

export class Notices {
  /** @type {Partial<Record<Kind, Notice>>} */
  #current = {};
  #target;
  /** @type {((kind: Kind) => void)[]} Each is told when a kind of notice comes, changes or goes. */
  listeners = [];

  /** @param {HTMLElement} target */
  constructor(target) {
    this.#target = target;
  }

  /**
   * Sets the notice of one kind.
   * @param {Kind} kind
   * @param {string | false | undefined} text Without one, that kind of notice is over.
   * @param {Notice["action"]} [action] A button beside the text.
   */
  show(kind, text, action) {
    if ((text || undefined) === this.#current[kind]?.text) return; // a screen reader would repeat it
    const before = this.#first();
    this.#current[kind] = text ? { text, action } : undefined;
    for (const listener of this.listeners) listener(kind);
    const notice = this.#first();
    if (notice === before) return;
    const isCalm = notice === this.#current.news || notice === this.#current.preparing;
    this.#target.classList.toggle("news", Boolean(notice) && isCalm);
    this.#target.replaceChildren(...(notice ? [notice.text] : []));
    if (!notice?.action) return;
    const { words, run } = notice.action;
    this.#target.append(" ", element("button", { className: "link", onclick: run }, words));
  }

  /** @param {Kind} kind */
  textOf(kind) {
    return this.#current[kind]?.text;
  }

  /** @param {...Kind} kinds */
  clear(...kinds) {
    for (const kind of kinds) this.show(kind, undefined);
  }

  #first() {
    return KINDS.map((kind) => this.#current[kind]).find(Boolean);
  }
}
