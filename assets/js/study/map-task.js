// @ts-check
// Sets the planner up for each screen with a map: painting, exploring, choosing and a detour.

/** @import { Settings, Storage } from "../planner/planner.js" */
/** @import { Operation, Request } from "../planner/request.js" */
/** @import { Services } from "../services.js" */

import { byId } from "../dom.js";
import { startPlanner } from "../planner/planner.js";
import { DETOUR, differs } from "../planner/request.js";
import { fitView } from "../planner/view.js";
import { RouteChoice } from "./route-choice.js";

/**
 * What a participant has done on a screen. Zones are not repeated in it, since they may be large.
 * @typedef {object} Work
 * @property {Partial<Request>} fields
 * @property {number} given How many of the operations that the screen began with are still there.
 * @property {Operation[]} added
 * @property {number} [choice]
 * @property {boolean} [isTouched] Whether the detour was set.
 *
 * @typedef {object} Listener
 * @property {(kind: string, value?: number) => void} note Is told of each event.
 * @property {(work: Work) => void} work
 */

const SETTLED = 250; // milliseconds after which a moving slider's value is noted

export class MapTask {
  isTouched = false;
  /** @type {any} As wellworn/study/screens.py describes it. */
  #screen = {};
  /** @type {Operation[]} */
  #given = [];
  /** @type {number | undefined} */
  #timer;
  #isFitted = false; // whether the view is still the one that shows the whole trip
  #on;

  /**
   * @param {Services & Settings} options
   * @param {Listener} on
   */
  constructor(options, on) {
    const { map, city } = options;
    this.map = map;
    this.city = city;
    this.#on = on;
    /** @type {Storage} */
    const storage = {
      save: (request, before) => {
        this.#note(request, before);
        this.#tellWork();
      },
    };
    const own = { scope: window, storage, preferred: "familiar" };
    this.planner = startPlanner(byId("planner"), { ...options, ...own });
    this.choice = new RouteChoice(
      this.planner.lines,
      options,
      (/** @type {string} */ kind, /** @type {number} */ position) => {
        on.note(kind, position);
        if (kind === "select") this.#tellWork();
      },
    );
    map.on("moveend", () => {
      if (!this.#isFitted) on.note("view", Number(map.getZoom().toFixed(1)));
    });
    map.on("resize", () => this.#isFitted && this.#isTrial && this.planner.fit());
    for (const name of ["pointerdown", "wheel", "keydown"]) {
      map.getContainer().addEventListener(name, () => {
        this.#isFitted = false;
      });
    }
  }

  get #isTrial() {
    return ["choose", "detour"].includes(this.#screen.type);
  }

  /**
   * Resolves once all that the screen shows has loaded and is drawn.
   * @param {any} screen
   * @param {{trial?: any, painting: Operation[], work?: Work}} given `trial` is as
   *   wellworn/study/presentation.py sends it.
   * @param {AbortSignal} signal
   */
  async show(screen, { trial, painting, work }, signal) {
    const { map, city, planner } = this;
    planner.tools.dropUnfinished();
    planner.tools.choose("pan");
    clearTimeout(this.#timer);
    [this.#screen, this.#given, this.#isFitted] = [screen, screen.zones ?? painting, true];
    this.isTouched = false;
    const isPainting = screen.type === "paint";
    map.options.zoomSnap = isPainting ? 1 : 0.1; // so that routes fill a small map
    for (const button of byId("planner").querySelectorAll(".toolbar button")) {
      button.toggleAttribute(
        "disabled",
        this.#isTrial || (isPainting && button.matches(".ends *")),
      );
    }
    const [source, target] = trial?.ends ?? [city.example.source, city.example.target];
    const { profile, timing, epsilon = city.example.epsilon } = screen;
    const request = { ...city.example, profile, source, target, epsilon, operations: this.#given };
    planner.results.control.tellsTimes = !screen.hidden.includes("numbers");
    const answer = trial && { front: trial.front, lit: trial.lit };
    const effort = isPainting ? "streets" : "quick";
    planner.state.begin(this.#withWork(request, work), { effort, answer, timing });
    this.choice.show(trial, screen.hidden);
    if (screen.type === "explore") await planner.state.whenAnswered();
    signal.throwIfAborted();
    // This must wait until the cards have taken their room.
    map.invalidateSize({ animate: false });
    if (isPainting) fitView(map, planner.state.request);
    else planner.fit();
    const plots = [planner.results.plot.draw(), this.choice.plot.draw()];
    await Promise.all([
      planner.base.whenDrawn(),
      planner.paint.whenDrawn(),
      ...plots,
      document.fonts.ready,
    ]);
  }

  /**
   * Takes up the work on this screen as another tab, or this one before a reload, has left it.
   * @param {Work} work
   */
  follow(work) {
    const { history, request } = this.planner.state;
    history.follow(this.#withWork(request, work));
    this.isTouched = Boolean(work.isTouched);
    if (work.choice) this.choice.mark(work.choice);
  }

  /** Returns the plot, if it is shown, and the alternatives' cards in their order. */
  stimulus() {
    const isChoice = this.#screen.type === "choose";
    const cards = document.querySelectorAll(
      isChoice ? "#choosing .card:not([hidden])" : ".results .card",
    );
    const plot = byId(isChoice ? "options-plot" : "pareto");
    return { plot: this.#screen.hidden.includes("plot") ? undefined : plot, cards: [...cards] };
  }

  /** Finishes any area that is half drawn, and returns the painting. */
  painting() {
    this.planner.tools.choose("pan");
    return this.planner.state.request.operations;
  }

  /** Returns a trial's answer, or undefined while no route is chosen. */
  value() {
    const { epsilon, detour } = this.planner.state.request;
    return this.#screen.type === "choose" ? this.choice.position : { epsilon, detour };
  }

  /**
   * @param {Request} request
   * @param {Work | undefined} work
   * @returns {Request}
   */
  #withWork(request, work) {
    if (!work) return request;
    const operations = [...this.#given.slice(0, work.given), ...work.added];
    return { ...request, epsilon: undefined, detour: undefined, ...work.fields, operations };
  }

  #tellWork() {
    const { source, target, epsilon, detour, operations } = this.planner.state.request;
    const given =
      operations[0] === this.#given[0] ? Math.min(this.#given.length, operations.length) : 0;
    this.#on.work({
      fields: { source, target, epsilon, detour },
      given,
      added: operations.slice(given),
      choice: this.choice.position,
      isTouched: this.isTouched,
    });
  }

  /**
   * Notes the events for an edit of the plan.
   * @param {Request} request
   * @param {Request} before
   */
  #note(request, before) {
    const { note } = this.#on;
    if (differs(request, before, ["operations"])) note("stroke", request.operations.length);
    else if (differs(request, before, ["source", "target"])) note("end");
    if (!differs(request, before, DETOUR)) return;
    const isNewUnit = (request.detour === undefined) !== (before.detour === undefined);
    this.isTouched ||= !isNewUnit;
    clearTimeout(this.#timer);
    const unit = request.detour === undefined ? "epsilon" : "detour";
    this.#timer = setTimeout(() => note(unit, request.detour ?? request.epsilon), SETTLED);
  }
}
