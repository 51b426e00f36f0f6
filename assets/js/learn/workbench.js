// Holds a lesson's graph and query, lets a person change them, and fetches the figure's data.

import { LatestOnly } from "../calls.js";
import { byId, copyText, element, setPressed, setText } from "../dom.js";
import { typedDetour } from "../typed-detour.js";
import { currentLink, readAddress, writeAddress } from "./address.js";
import { editByPointer } from "./graph-editing.js";
import { GraphView } from "./graph-view.js";
import { number } from "./svg.js";

const QUERY = ["edges", "source", "target", "epsilon"];

const edgesAsText = (edges) =>
  edges
    .map(
      ({ u, v, one_way, time, preferred }) =>
        `${u}${one_way ? ">" : "-"}${v} ${number(time)}${preferred ? " P" : ""}`,
    )
    .join("; ");

export class Workbench {
  graph; // as the server drew it
  data; // the figure's, or undefined while the query has no answer
  #view = {};
  #loading = new LatestOnly();

  /** `onData` is called whenever there is a new graph, and with whether that is the first. */
  constructor({ lesson, graphs, server, words }, onData) {
    Object.assign(this, { lesson, graphs, server, words, onData });
    const { isForeign, off, edges, source, target, epsilon, ...view } = readAddress();
    if (isForeign)
      this.warning = "This link is from a later version, so the lesson’s own graph is shown.";
    const own = this.#queryOf(graphs[0]);
    const linked = {
      ...own,
      edges,
      source: source ?? "s",
      target: target ?? "t",
      epsilon: Number(epsilon ?? own.epsilon),
    };
    this.query = { ...own, off: [] };
    this.linkedView = view;
    this.view = new GraphView(byId("graph"));
    editByPointer(this);
    this.#buildEditor();
    this.change(edges ? { ...linked, off: off?.split(",").filter(Boolean) ?? [] } : {});
  }

  /** The names that the lesson gives to paths, while its graph is unchanged. */
  get pathNames() {
    return this.#preset()?.path_names ?? {};
  }

  get ends() {
    return { source: this.query.source, target: this.query.target };
  }

  change(fields, where = "notice") {
    byId("learn").ariaBusy = true;
    const query = { ...this.query, ...fields };
    const path = `lessons/${encodeURIComponent(this.lesson)}`;
    this.#loading.run(
      (signal) => this.server.call(path, { body: query, signal }),
      (reply) => this.#show({ ...reply, query, where }),
      (error) => this.#show({ refusal: this.words.explain(error), where }),
    );
  }

  changeEdges(edges) {
    this.change({ edges: edgesAsText(edges) });
  }

  /** For what needs no new data: ε where the figure itself applies it, and the figure's `view`. */
  remember(view, fields = {}) {
    [this.#view, this.query] = [view, { ...this.query, ...fields }];
    if (document.activeElement !== this.fields.epsilon)
      this.fields.epsilon.value = this.query.epsilon;
    const { off, ...query } = this.query;
    writeAddress({ ...query, ...(off.length && { off }), ...view });
  }

  #show({ graph, figure, problem, refusal, query, where }) {
    byId("learn").ariaBusy = false;
    for (const id of ["notice", "editor-state"]) setText(byId(id), "");
    setText(byId(where), refusal ?? problem ?? this.warning ?? "");
    if (problem) setText(byId("notice"), problem);
    this.warning = undefined;
    if (refusal && !this.graph && !this.hasFallenBack) {
      [this.warning, this.hasFallenBack, this.linkedView] = [
        `This link is damaged: ${refusal}`,
        true,
        {},
      ];
      this.change({});
    }
    if (refusal) return;
    const isFirst = !this.graph;
    Object.assign(this, {
      graph,
      data: figure,
      query: { ...query, edges: edgesAsText(graph.edges) },
    });
    this.#showEditor();
    byId("figure").classList.toggle("unanswered", !figure);
    if (!figure) this.view.show({ ...graph, ends: this.ends, description: problem });
    else this.onData(isFirst);
    if (!isFirst) this.remember(this.#view);
  }

  #queryOf(graph) {
    return Object.fromEntries(QUERY.map((field) => [field, graph[field]]));
  }

  #preset() {
    const plain = (edges) => edges.replace(/[\s;]/g, "");
    const { edges, source, target } = this.query;
    return this.graphs.find(
      (each) =>
        plain(each.edges) === plain(edges) && each.source === source && each.target === target,
    );
  }

  #buildEditor() {
    const short = { type: "text", size: 4, autocapitalize: "none", autocomplete: "off" };
    const fields = {
      edges: element("textarea", {
        rows: 6,
        spellcheck: false,
        autocapitalize: "none",
        ariaLabel: "Edges",
      }),
      source: element("input", short),
      target: element("input", short),
      epsilon: element("input", { ...short, inputMode: "decimal" }),
    };
    this.fields = fields;
    const named = { From: fields.source, to: fields.target, "with ε": fields.epsilon };
    const labels = Object.entries(named).map(([words, field]) =>
      element("label", {}, `${words} `, field),
    );
    byId("editor-fields").append(fields.edges, element("p", {}, ...labels));
    const draw = () => {
      const [edges, source, target, typed] = QUERY.map((field) => fields[field].value.trim());
      const epsilon = typedDetour(typed, "share");
      if (epsilon === undefined)
        setText(byId("editor-state"), "Type ε as a share, such as 0.3 or 30%.");
      else this.change({ edges, source, target, epsilon }, "editor-state");
    };
    byId("draw-graph").addEventListener("click", draw);
    for (const field of Object.values(named))
      field.addEventListener("keydown", ({ key }) => key === "Enter" && draw());
    byId("copy-link").addEventListener("click", async ({ target }) => {
      setText(target, (await copyText(currentLink())) ? "Copied" : "Copy it from the address bar");
      setTimeout(() => setText(target, "Copy a link to this figure"), 2500);
    });
    const choice = (graph) => {
      const onclick = () => this.change(this.#queryOf(graph));
      return element("button", { className: "button chip", onclick }, graph.title);
    };
    byId("graph-choice").append(...this.graphs.map(choice));
  }

  #showEditor() {
    for (const field of QUERY) this.fields[field].value = this.query[field];
    this.fields.edges.value = this.query.edges.replace(/((?:[^;]+;){2}[^;]+); /g, "$1\n");
    for (const [i, button] of [...byId("graph-choice").children].entries()) {
      const { title } = this.graphs[i];
      const isShown = this.graphs[i] === this.#preset();
      setPressed(button, isShown);
      button.hidden = isShown && this.graphs.length === 1;
      setText(button, this.graphs.length === 1 ? `Back to ${title}` : title);
    }
  }
}
