// Holds a lesson's graph and query, lets a person change them, and fetches the figure's data.

import { LatestOnly } from "../calls.js";
import { byId, copyText, setText } from "../dom.js";
import { currentLink, readAddress, writeAddress } from "./address.js";
import { GraphChoice } from "./graph-choice.js";
import { editByPointer } from "./graph-editing.js";
import { GraphForm } from "./graph-form.js";
import { GraphView } from "./graph-view.js";
import { number } from "./svg.js";

// The parts of a query that play no part in a figure, and that its form therefore hides.
const UNUSED = { reach: ["target", "epsilon"], zones: ["epsilon"] };

const queryOf = ({ edges, source, target, epsilon }) => ({ edges, source, target, epsilon });

const edgesAsText = (edges) =>
  edges
    .map(
      ({ u, v, one_way, time, preferred }) =>
        `${u}${one_way ? ">" : "-"}${v} ${number(time)}${preferred ? " P" : ""}`,
    )
    .join("; ");

export class Workbench {
  graph; // The edges and the places of the nodes, as the server sent them.
  data; // What the figure draws, or undefined if the query has no answer.
  query; // The query that the figure shows.
  wanted; // The query with every change that still waits for its reply.
  #wantedEdges; // Its edges as a list, unless another graph is on its way.
  #origin; // Where the graph that is on its way came from, as graph-choice.js names it.
  #view;
  #loading = new LatestOnly();
  #reply;
  #warning;
  #unused;

  /**
   * `onData` is called whenever there is a new graph, and with whether that is the first.
   * `onWanted` is called when a change is asked for, and again when it is made or refused.
   */
  constructor({ lesson, figure, graphs, server, words, notices }, onData, onWanted = () => {}) {
    Object.assign(this, { lesson, graphs, server, words, notices, onData, onWanted });
    const { isForeign, off, edges, source = "s", target = "t", epsilon, ...view } = readAddress();
    if (isForeign)
      this.#warning = "This link is from a later version, so the lesson’s own graph is shown.";
    this.query = this.wanted = { ...queryOf(graphs[0]), off: [] };
    this.linkedView = this.#view = view;
    this.view = new GraphView(byId("graph"));
    this.#unused = UNUSED[figure] ?? [];
    this.form = new GraphForm(lesson, this.#unused, async (query) => {
      await this.change(query, "typed");
      return Boolean(this.data);
    });
    this.choice = new GraphChoice(graphs, (graph) => this.change(queryOf(graph), graph));
    editByPointer(this);
    byId("copy-link").addEventListener("click", ({ target }) => this.#copyLink(target));
    const linked = {
      edges,
      source,
      target,
      epsilon: Number(epsilon ?? graphs[0].epsilon),
      off: off?.split(",").filter(Boolean) ?? [],
    };
    if (edges) this.#ask(linked, "linked");
    else this.#ask({}, graphs[0]);
  }

  /** The names that the lesson gives to paths, while its graph is unchanged. */
  get pathNames() {
    return this.choice.shown?.path_names ?? {};
  }

  get ends() {
    const { source, target } = this.query;
    return this.#unused.includes("target") ? { source } : { source, target };
  }

  /**
   * Changes some fields of the query, on top of any changes that still wait for their reply, and
   * resolves once that has come. Another graph comes with its `origin`.
   */
  change(fields, origin) {
    if (origin) this.#wantedEdges = undefined;
    this.#ask(fields, origin);
    this.onWanted();
    return this.#reply;
  }

  /** Changes one edge. `edit` is given the edge, and returns the fields to change in it. */
  changeEdge(index, edit) {
    const edge = this.#wantedEdges?.[index];
    if (!edge) return;
    this.#wantedEdges = this.#wantedEdges.with(index, { ...edge, ...edit(edge) });
    this.change({ edges: edgesAsText(this.#wantedEdges) });
  }

  /** Puts a figure's `view`, and `fields` of the query that need no new data, into the address. */
  remember(view, fields = {}) {
    this.#view = view;
    [this.query, this.wanted] = [this.query, this.wanted].map((each) => ({ ...each, ...fields }));
    this.form.show(this.query);
    const { off, ...query } = this.query;
    writeAddress({ ...query, ...(off.length && { off }), ...view });
  }

  #ask(fields, origin) {
    byId("learn").ariaBusy = true;
    this.wanted = { ...this.wanted, ...fields };
    // A chosen graph that is changed before it comes is no longer that graph.
    this.#origin = origin ?? (fields.source || fields.target ? undefined : this.#origin);
    const path = `lessons/${encodeURIComponent(this.lesson)}`;
    this.#reply = this.#loading.run(
      (signal) => this.server.call(path, { body: this.wanted, signal }),
      (reply) => this.#show(reply),
      (error) => this.#showRefusal(this.words.explain(error)),
    );
  }

  #show({ graph, figure, problem }) {
    const [isFirst, origin] = [!this.graph, this.#origin];
    const query = { ...this.wanted, edges: edgesAsText(graph.edges) };
    Object.assign(this, { graph, data: figure, query });
    this.#settle();
    this.notices.show("refusal", this.#warning);
    this.notices.show("problem", problem);
    this.#warning = undefined;
    this.choice.show(query, origin);
    this.form.show(query, origin === "typed");
    const draft = this.form.hasDraft ? "What you typed here is not drawn yet." : "";
    this.form.say((origin === "typed" && problem) || draft);
    byId("figure").classList.toggle("unanswered", !figure);
    if (!figure) this.view.show({ ...graph, ends: this.ends, description: problem });
    else this.onData(isFirst);
    if (isFirst) return;
    this.remember(this.#view);
    currentLink(); // This writes the address at once, so that a reload cannot lose the graph.
  }

  #showRefusal(refusal) {
    const origin = this.#origin;
    this.#settle();
    if (origin === "typed") this.form.say(refusal);
    else if (origin !== "linked") this.notices.show("refusal", refusal);
    else {
      this.#warning = `This link is damaged, so the lesson’s own graph is shown. ${refusal}`;
      this.linkedView = this.#view = {};
      this.#ask({}, this.graphs[0]);
    }
  }

  /** Ends the waiting for a reply, so that further changes start from what is shown. */
  #settle() {
    byId("learn").ariaBusy = false;
    [this.wanted, this.#wantedEdges, this.#origin] = [this.query, this.graph?.edges, undefined];
    this.onWanted();
  }

  /** Copies a link to the graph in the form, which is drawn first if need be. */
  async #copyLink(button) {
    await (this.form.hasDraft ? this.form.draw() : this.#reply);
    if (this.form.hasDraft) setText(button, "Not copied: mend the graph first");
    else
      setText(button, (await copyText(currentLink())) ? "Copied" : "Copy it from the address bar");
    setTimeout(() => setText(button, "Copy a link to this figure"), 2500);
  }
}
