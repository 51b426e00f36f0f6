// @ts-check
// Offers a lesson's graphs, and beside them those that the student made, so that none is lost.

import { byId, element, setPressed } from "../dom.js";
import { keepIn, keptIn } from "../web-storage.js";

/**
 * @import { Query } from "./graph-form.js"
 * @typedef {Query & {title: string, path_names?: Record<string, string>}} Graph
 * @typedef {Graph | "typed" | "linked"} Origin A graph that was chosen, or how a new one came.
 */

const KEPT_AS = "wellworn-own-graphs";
const TITLES = { typed: "Your graph", changed: "Your changes", linked: "From the link" };

/** @type {(a: Query, b: Query) => boolean} */
function isSameGraph(a, b) {
  const plain = (/** @type {Query} */ { edges }) => edges.replace(/[\s;]/g, "");
  return plain(a) === plain(b) && a.source === b.source && a.target === b.target;
}

export class GraphChoice {
  /** @type {Graph | undefined} */
  shown;
  /** @type {Graph[]} */
  #own = keptIn("sessionStorage", KEPT_AS) ?? [];
  #given;
  #onChosen;

  /**
   * @param {Graph[]} given The lesson's graphs.
   * @param {(graph: Graph) => void} onChosen
   */
  constructor(given, onChosen) {
    this.#given = given;
    this.#onChosen = onChosen;
  }

  /**
   * Marks the button of the graph that is shown, and keeps that graph if it is the student's own.
   * @param {Query} query
   * @param {Origin} [origin] Without one, it is a change to the graph that was shown.
   */
  show({ edges, source, target, epsilon }, origin) {
    const query = { edges, source, target, epsilon };
    const chosen = typeof origin === "object" ? origin : undefined;
    if (chosen) chosen.edges = edges; // The server's spelling is what later queries will match.
    const known = [...this.#given, ...this.#own].find((each) => isSameGraph(each, query));
    this.shown = chosen ?? known ?? this.#placeFor(query, origin);
    if (this.#own.includes(this.shown)) {
      Object.assign(this.shown, query);
      keepIn("sessionStorage", KEPT_AS, this.#own);
    }
    this.#showButtons();
  }

  /**
   * Returns the student's graph that a new one replaces. Changes to a lesson's graph have their
   * own place, so that they do not replace one that was typed.
   * @param {Query} query
   * @param {Origin} [origin]
   */
  #placeFor(query, origin) {
    if (!origin && this.shown && this.#own.includes(this.shown)) return this.shown;
    const title = TITLES[typeof origin === "string" ? origin : "changed"];
    const graph = this.#own.find((each) => each.title === title) ?? { ...query, title };
    if (!this.#own.includes(graph)) this.#own.push(graph);
    return graph;
  }

  #showButtons() {
    const [holder, graphs] = [byId("graph-choice"), [...this.#given, ...this.#own]];
    for (const [i, graph] of graphs.entries()) {
      const onclick = () => this.#onChosen(graph);
      if (!holder.children[i])
        holder.append(element("button", { className: "button chip", onclick }, graph.title));
      const button = /** @type {HTMLElement} */ (holder.children[i]);
      button.hidden = graphs.length === 1;
      setPressed(button, graph === this.shown);
      if (graph === this.shown) holder.scrollLeft = button.offsetLeft - holder.offsetLeft;
    }
  }
}
