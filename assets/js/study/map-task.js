// @ts-check
// Sets the planner up for each screen with a map: painting, exploring, choosing and a detour.

/** @import { Settings } from "../planner/planner.js" */
/** @import { Request } from "../planner/request.js" */
/** @import { Services } from "../services.js" */
/** @import { Post } from "./post.js" */

import { byId } from "../dom.js";
import { startPlanner } from "../planner/planner.js";
import { DETOUR, differs } from "../planner/request.js";
import { fitView } from "../planner/view.js";
import { RouteChoice } from "./route-choice.js";

const SETTLED = 250; // milliseconds after which a moving slider's value is noted

export class MapTask {
  isUntouched = false;
  /** @type {any} As study/host.py sends it. */
  #screen = {};
  /** @type {string | undefined} */
  #digest;
  /** @type {number | undefined} */
  #timer;
  #isFitted = false; // to its routes

  /**
   * @param {Services & Settings} options
   * @param {Post} post
   */
  constructor(options, post) {
    const { map, city } = options;
    this.map = map;
    this.city = city;
    this.post = post;
    map.options.zoomSnap = 0.5; // so that a trial's routes fill a small map
    /** @param {Request} request */
    const save = ({ operations }) => {
      if (this.#screen.type === "paint") post.keep({ painting: operations });
    };
    this.planner = startPlanner(byId("planner"), { ...options, scope: window, storage: { save } });
    const { state, lines } = this.planner;
    this.choice = new RouteChoice(lines, options, post.note.bind(post));
    state.on("request", (request, before) => before && this.#note(request, before));
    state.on("answer", ({ front }) => {
      if (!front || this.#isFitted) return;
      this.#isFitted = true;
      this.planner.fit();
    });
    map.on("moveend", () => post.note("view", map.getZoom()));
  }

  /** Whether the person may paint. */
  get #isFree() {
    return ["paint", "explore"].includes(this.#screen.type);
  }

  /**
   * @param {any} screen
   * @param {any} [trial] As study/presentation.py sends it.
   */
  show(screen, trial) {
    const { map, city, planner } = this;
    planner.tools.choose("pan");
    [this.#screen, this.#digest, this.#isFitted] = [screen, trial?.digest, false];
    const isPainting = screen.type === "paint";
    for (const button of byId("planner").querySelectorAll(".toolbar button")) {
      const isOff = !this.#isFree || (isPainting && button.matches(".ends *"));
      button.toggleAttribute("disabled", isOff);
    }
    const [source, target] = trial?.ends ?? [city.example.source, city.example.target];
    const operations = screen.zones ?? this.post.kept.painting ?? [];
    const request = { ...city.example, profile: screen.profile, source, target, operations };
    if (screen.epsilon !== undefined) request.epsilon = screen.epsilon;
    map.invalidateSize({ animate: false });
    fitView(map, isPainting ? request : { ...request, operations: [] });
    this.isUntouched = screen.type === "detour";
    planner.results.control.tellsTimes = !screen.hidden.includes("numbers");
    const answer = trial && { front: trial.front, lit: trial.lit };
    const effort = isPainting ? "streets" : "quick";
    planner.state.begin(request, { effort, answer, timing: screen.timing });
    if (!trial?.options) return;
    this.choice.show(trial, screen.hidden);
    planner.fit();
  }

  /** Undefined while there is none. */
  answer() {
    const { epsilon, detour } = this.planner.state.request;
    this.planner.tools.choose("pan"); // which finishes an area that is half drawn
    const given = this.#screen.type === "choose" ? this.choice.position : { epsilon, detour };
    const value = this.#isFree || given;
    return value && { value, digest: this.#digest };
  }

  /**
   * @param {Request} request
   * @param {Request} before
   */
  #note(request, before) {
    const { post } = this;
    if (differs(request, before, ["operations"])) post.note("stroke", request.operations.length);
    else if (differs(request, before, ["source", "target"])) post.note("end");
    if (!differs(request, before, DETOUR)) return;
    this.isUntouched = false;
    clearTimeout(this.#timer);
    const [unit, { position }] = [request.detour === undefined ? "epsilon" : "detour", post];
    const note = () =>
      post.position === position && post.note(unit, request.detour ?? request.epsilon);
    this.#timer = setTimeout(note, SETTLED);
  }
}
