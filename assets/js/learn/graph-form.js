// @ts-check
// Runs the form in which a graph is typed. A draft stays, also over a reload, until it is drawn or
// discarded.

import { byId, element, setText } from "../dom.js";
import { typedDetour } from "../typed-detour.js";
import { keepIn, keptIn } from "../web-storage.js";

/**
 * @typedef {{edges: string, source: string, target: string, epsilon: number}} Query
 * @typedef {Record<keyof Query, string>} Texts
 */

const NAMES = /** @type {const} */ (["edges", "source", "target", "epsilon"]);

export class GraphForm {
  #fields;
  #onDraw;
  #keptAs;
  /** @type {Texts} The fields' texts for the graph that is shown. */
  #drawn = { edges: "", source: "", target: "", epsilon: "" };
  /** @type {Texts | undefined} */
  #sent;

  /**
   * @param {string} lesson
   * @param {(keyof Query)[]} unused The fields to hide.
   * @param {(query: Query) => Promise<boolean>} onDraw Resolves to whether there is a figure.
   */
  constructor(lesson, unused, onDraw) {
    this.#keptAs = `wellworn-draft-${lesson}`;
    this.#onDraw = onDraw;
    const short = { type: "text", size: 6, autocapitalize: "none", autocomplete: "off" };
    const edges = { rows: 6, spellcheck: false, autocapitalize: "none", ariaLabel: "Edges" };
    const fields = {
      edges: element("textarea", edges),
      source: element("input", short),
      target: element("input", short),
      epsilon: element("input", { ...short, size: 4, inputMode: "decimal" }),
    };
    this.#fields = fields;
    const named = { From: fields.source, to: fields.target, "with ε": fields.epsilon };
    const labels = Object.entries(named)
      .filter(([, field]) => !unused.some((name) => fields[name] === field))
      .map(([words, field]) => element("label", {}, `${words} `, field));
    const draft = keptIn("sessionStorage", this.#keptAs);
    for (const name of NAMES) fields[name].value = draft?.[name] ?? "";
    byId("editor-fields").append(fields.edges, element("p", {}, ...labels));
    byId("editor-fields").addEventListener("input", () => this.#keepDraft());
    byId("draw-graph").addEventListener("click", () => this.#drawAndShow());
    for (const field of Object.values(named))
      field.addEventListener("keydown", ({ key }) => key === "Enter" && this.#drawAndShow());
    byId("discard-typing").addEventListener("click", () => {
      for (const name of NAMES) fields[name].value = this.#drawn[name];
      this.say("");
      this.#keepDraft();
      byId("draw-graph").focus();
    });
  }

  /** Whether the fields hold something that is not drawn. */
  get hasDraft() {
    return this.#differsFrom(this.#drawn);
  }

  /** Sends what the fields hold, and resolves to whether the figure then shows it. */
  async draw() {
    this.#sent = this.#texts;
    const [edges, source, target, typed] = NAMES.map((name) => this.#fields[name].value.trim());
    const epsilon = typedDetour(typed, "share");
    if (epsilon !== undefined)
      return (await this.#onDraw({ edges, source, target, epsilon })) && !this.hasDraft;
    this.say("Type ε as a share, such as 0.3 or 30%.");
    return false;
  }

  /** Draws the graph and scrolls up to it. After a mistake the form stays in view. */
  async #drawAndShow() {
    if (await this.draw()) scrollBy(0, byId("figure").getBoundingClientRect().top - 8);
  }

  /**
   * Fills the fields with the graph that is shown, unless they hold a draft.
   * @param {Query} query
   * @param {boolean} [isTyped] Whether this is the graph that the form last sent.
   */
  show({ edges, source, target, epsilon }, isTyped = false) {
    const known = (isTyped && this.#sent) || this.#drawn;
    const hasDraft = this.#differsFrom(known);
    const inLines = edges.replace(/((?:[^;]+;){2}[^;]+); /g, "$1\n");
    this.#drawn = { edges: inLines, source, target, epsilon: `${epsilon}` };
    for (const name of NAMES) {
      // A draft's edges and ends belong together, but its ε may follow the figure's slider.
      const isKept = name === "epsilon" ? this.#fields[name].value !== known[name] : hasDraft;
      if (!isKept) this.#fields[name].value = this.#drawn[name];
    }
    this.#keepDraft();
  }

  /** @param {string} words */
  say(words) {
    setText(byId("editor-state"), words);
  }

  /** @param {Texts} texts */
  #differsFrom(texts) {
    return NAMES.some((name) => this.#fields[name].value !== texts[name]);
  }

  get #texts() {
    return /** @type {Texts} */ (
      Object.fromEntries(NAMES.map((name) => [name, this.#fields[name].value]))
    );
  }

  #keepDraft() {
    byId("discard-typing").hidden = !this.hasDraft;
    keepIn("sessionStorage", this.#keptAs, this.hasDraft ? this.#texts : null);
  }
}
