// @ts-check
// The form in which a graph is typed. What is typed there stays until it is drawn or discarded.

import { byId, element, setText } from "../dom.js";
import { typedDetour } from "../typed-detour.js";

/**
 * @typedef {{edges: string, source: string, target: string, epsilon: number}} Query
 * @typedef {Record<keyof Query, string>} Texts
 */

const NAMES = /** @type {const} */ (["edges", "source", "target", "epsilon"]);

export class GraphForm {
  #fields;
  #onDraw;
  /** @type {Texts} The fields' texts for the graph that is shown. */
  #drawn = { edges: "", source: "", target: "", epsilon: "" };
  /** @type {Texts | undefined} */
  #sent;

  /** @param {(query: Query) => void} onDraw */
  constructor(onDraw) {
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
    const labels = Object.entries(named).map(([words, field]) =>
      element("label", {}, `${words} `, field),
    );
    byId("editor-fields").append(fields.edges, element("p", {}, ...labels));
    byId("editor-fields").addEventListener("input", () => this.#offerDiscarding());
    byId("draw-graph").addEventListener("click", () => this.draw());
    for (const field of Object.values(named))
      field.addEventListener("keydown", ({ key }) => key === "Enter" && this.draw());
    byId("discard-typing").addEventListener("click", () => {
      for (const name of NAMES) fields[name].value = this.#drawn[name];
      this.say("");
      this.#offerDiscarding();
      byId("draw-graph").focus();
    });
  }

  /** Whether the fields hold something that is not drawn. */
  get hasDraft() {
    return this.#differsFrom(this.#drawn);
  }

  draw() {
    this.#sent = /** @type {Texts} */ (
      Object.fromEntries(NAMES.map((name) => [name, this.#fields[name].value]))
    );
    const [edges, source, target, typed] = NAMES.map((name) => this.#fields[name].value.trim());
    const epsilon = typedDetour(typed, "share");
    if (epsilon === undefined) this.say("Type ε as a share, such as 0.3 or 30%.");
    else this.#onDraw({ edges, source, target, epsilon });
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
    this.#offerDiscarding();
  }

  /** @param {string} words */
  say(words) {
    setText(byId("editor-state"), words);
  }

  /** @param {Texts} texts */
  #differsFrom(texts) {
    return NAMES.some((name) => this.#fields[name].value !== texts[name]);
  }

  #offerDiscarding() {
    byId("discard-typing").hidden = !this.hasDraft;
  }
}
