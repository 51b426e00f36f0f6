// The screens with a map: painting, free exploration, choosing a route and setting a detour.

import { byId } from "../dom.js";
import { baseMap } from "../map/base-map.js";
import { PaintLayer } from "../map/paint-layer.js";
import { RouteLines } from "../map/route-lines.js";
import { Gate } from "../planner/gate.js";
import { History } from "../planner/history.js";
import { listenToKeys } from "../planner/keyboard.js";
import { ServerMemory } from "../planner/memory.js";
import { notify } from "../planner/notices.js";
import { Pins } from "../planner/pins.js";
import { Results } from "../planner/results.js";
import { Tools } from "../planner/tools.js";
import { fitView, limitZoom } from "../planner/view.js";
import { RouteChoice } from "./route-choice.js";

const HINTS = {
  blank: "Move the map to where you know your way. Then pick the brush, the second tool.",
  pan: "Green streets are familiar.",
};
const SETTLED = 250; // milliseconds after which a moving slider's value is noted

export class MapTask {
  #screen = {};
  #digest;
  #timer;
  #unrouted; // the request that was fitted into view before it had routes

  constructor(map, city, { looks, limits }, post) {
    Object.assign(this, { map, city, post });
    limitZoom(map, city);
    map.options.zoomSnap = 0.5; // so that a trial's routes fill a small map
    const history = new History(
      city.example,
      (request, before) => this.#update(request, before),
      limits,
    );
    this.history = history;
    fitView(map, city.example);
    L.control.zoom({ position: "bottomright" }).addTo(map);
    const base = baseMap(map, city, { busy: (isBusy) => notify("streets", isBusy) });
    addEventListener("online", () => base.reload());
    this.paint = new PaintLayer(map);
    this.lines = new RouteLines(map);
    this.pins = new Pins(map, history, () => {});
    this.results = new Results(looks, this.lines, (allowance) => history.change(allowance));
    this.choice = new RouteChoice(this.lines, (kind, value) => post.note(kind, value));
    this.tools = new Tools(map, history, undefined, HINTS);
    this.gate = new Gate(new ServerMemory(), {
      answer: (answer, asked) => this.#showAnswer(answer, asked),
      busy: (busy) => this.#isFree && byId("map").setAttribute("aria-busy", busy),
      trouble() {},
    });
    listenToKeys(map, this.tools, history);
    const clicks = {
      undo: () => this.tools.undo(),
      redo: () => history.redo(),
      "clear-zones": () => history.change({ operations: [] }),
      fit: () => fitView(map, history.request, this.lines.bounds()),
    };
    for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
    map.on("moveend", () => post.note("view", map.getZoom()));
  }

  /** Whether the person may paint. */
  get #isFree() {
    return ["paint", "explore"].includes(this.#screen.type);
  }

  /** `trial` is as study/presentation.py sends it. */
  show(screen, trial) {
    const { map, history, city } = this;
    this.tools.choose("pan");
    this.gate.memory.timing = screen.timing;
    [this.#screen, this.#digest] = [screen, trial?.digest];
    for (const button of document.querySelectorAll(".toolbar button")) {
      button.disabled =
        !this.#isFree || (screen.type === "paint" && /source|target/.test(button.id));
    }
    const [source, target] = trial?.ends ?? [city.example.source, city.example.target];
    const operations = screen.zones ?? this.post.kept.painting ?? [];
    const request = { ...city.example, profile: screen.profile, source, target, operations };
    if (screen.epsilon !== undefined) request.epsilon = screen.epsilon;
    map.invalidateSize({ animate: false });
    this.isUntouched = screen.type === "detour";
    this.results.control.tellsTimes = !screen.hidden.includes("numbers");
    this.lines.preview(undefined);
    this.gate.forgetShown();
    this.results.setAnswer({ front: trial?.front }, request);
    this.#unrouted = request;
    history.restart(request);
    this.results.show(request);
    if (trial) this.paint.light(trial.lit);
    if (trial?.options) this.choice.show(trial, screen.hidden);
    this.pins.joinTo(undefined);
    fitView(
      map,
      screen.type === "paint" ? request : { ...request, operations: [] },
      this.lines.bounds(),
    );
  }

  /** Undefined while there is none. */
  answer() {
    const { epsilon, detour } = this.history.request;
    const values = { choose: this.choice.position, detour: { epsilon, detour } };
    this.tools.choose("pan"); // which finishes an area that is half drawn
    const value = this.#isFree ? true : values[this.#screen.type];
    return value && { value, digest: this.#digest };
  }

  #update(request, before) {
    const changed = (field) => request[field] !== before?.[field];
    const { post } = this;
    if (["operations", "source", "target"].some(changed)) {
      this.paint.showOperations(request.operations);
      this.pins.show(request);
      this.tools.showHint();
      if (this.#isFree) this.gate.ask(request, this.#screen.type === "paint" ? "glance" : "quick");
      if (before)
        post.note(...(changed("operations") ? ["stroke", request.operations.length] : ["end"]));
      if (before && this.#screen.type === "paint") post.keep({ painting: request.operations });
      notify("refusal", false);
    }
    if (before && (changed("epsilon") || changed("detour"))) {
      this.results.show(request);
      this.isUntouched = false;
      notify("refusal", false);
      clearTimeout(this.#timer);
      const unit = request.detour === undefined ? "epsilon" : "detour";
      const { position } = post;
      this.#timer = setTimeout(
        () => post.position === position && post.note(unit, request[unit]),
        SETTLED,
      );
    }
  }

  #showAnswer(answer, asked) {
    if (!this.#isFree) return this.gate.forgetShown();
    if (answer.lit) this.paint.light(answer.lit);
    if (this.#screen.type !== "explore") return;
    notify("problem", answer.problem);
    this.results.setAnswer(answer, asked);
    this.results.show(this.history.request);
    if (asked === this.#unrouted) fitView(this.map, asked, this.lines.bounds());
    this.#unrouted = undefined;
  }
}
