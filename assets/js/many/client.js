// @ts-check
// Asks the server about many trips: for the share, then the flows, then the missing links.
// A change to the plan hangs up on whatever it makes stale, which ends that work.

/** @import { CallOptions } from "../calls.js" */
/** @import { Field, OwnTrips, Request } from "../planner/request.js" */
/** @import { RouteClient } from "../planner/route-client.js" */
/** @import { Phrase } from "../words.js" */
/** @import { Curve } from "./curve.js" */

import { LatestOnly, wait } from "../calls.js";
import { activeOperations } from "../layers.js";
import { DETOUR, differs, isSame } from "../planner/request.js";
import { baselineOf } from "./baseline.js";

/**
 * These are as in components/connectivity/replies.py.
 * @typedef {{counts: number[], deltas: number[]}} Packed
 * @typedef {{name: Phrase, metres: number, gain: number, lines: Packed, rows: number[]}} Link
 * @typedef {{flows: {off: boolean, share: number, lines: Packed}[], busiest: number}} Flows
 *
 * @typedef {object} Share
 * @property {Curve} curve
 * @property {number} tolerance In milliseconds.
 * @property {{curve: Curve, added: number, removed: number, lines?: Packed}} [baseline] With
 *   lengths in metres, and the streets that were added to it unless they are very many.
 * @property {number[]} [ends] Of sampled trips.
 * @property {string} [name] By which the server knows the plan's own trips.
 *
 * @typedef {"share" | "flows" | "links"} Stage
 */

/** @type {Field[]} */
const TRIPS = ["trips", "profile"];
/** @type {Field[]} */
const PAINTING = [...TRIPS, "pace", "operations", "hidden"];
/** @type {Record<Stage, Field[]>} In the order in which they are asked for. */
const DEPENDS_ON = {
  share: [...PAINTING, "baseline"],
  flows: [...PAINTING, ...DETOUR],
  links: [...PAINTING, ...DETOUR, "links_km"],
};
const STAGES = /** @type {Stage[]} */ (Object.keys(DEPENDS_ON));
const SLIDER_AT_REST = 250; // milliseconds

export class TripsClient {
  /** @type {{estimate?: Share, share?: Share, flows?: Flows, links?: {links: Link[]}}} Maybe stale. */
  results = {};
  /** @type {{stage: Stage, request: Request, done?: number} | undefined} */
  running;
  /** @type {{stage: Stage, request: Request, error: Error} | undefined} */
  failure;
  /** @type {Partial<Record<Stage, Request>>} */
  #answered = {};
  /** @type {Request | undefined} */
  #request;
  /** @type {WeakMap<OwnTrips, string>} */
  #names = new WeakMap();
  #routes;
  #latest;
  #onChange;

  /**
   * @param {Pick<RouteClient, "call">} routes
   * @param {AbortSignal} signal
   * @param {() => void} onChange
   */
  constructor(routes, signal, onChange) {
    this.#routes = routes;
    this.#latest = new LatestOnly(signal);
    this.#onChange = onChange;
  }

  /** @param {Stage} stage */
  isCurrent(stage) {
    return this.#stillHolds(stage, this.#answered[stage]);
  }

  /** @param {Request} request The plan as it is now. */
  follow(request) {
    if (differs(request, this.#request, TRIPS)) [this.results, this.#answered] = [{}, {}];
    this.#request = request;
    if (this.failure && !this.#stillHolds(this.failure.stage, this.failure.request))
      this.failure = undefined;
    this.#goOn(request, SLIDER_AT_REST);
  }

  /**
   * Calls a route under `many-trips/` about a request and its trips.
   * @param {string} path
   * @param {Request} request
   * @param {CallOptions & {signal: AbortSignal}} options
   * @param {{baseline?: Request, estimate?: boolean}} [wanted]
   */
  call(path, request, options, { baseline, estimate } = {}) {
    /** @type {(shortened: (other: Request) => object, isResent: boolean) => object} */
    const more = (shortened, isResent) => ({
      trips: (!isResent && request.trips && this.#names.get(request.trips)) || request.trips,
      baseline: baseline && shortened(baseline),
      estimate,
    });
    const asLong = { ...options, isLong: true };
    return this.#routes.call(`many-trips/${path}`, request, options.signal, more, asLong);
  }

  /** @type {(stage: Stage, asked: Request | undefined) => boolean} */
  #stillHolds(stage, asked) {
    return Boolean(this.#request && !differs(this.#request, asked, DEPENDS_ON[stage]));
  }

  /** @type {(request: Request, pause: number) => void} */
  #goOn(request, pause) {
    const next = STAGES.find((each) => !this.isCurrent(each));
    const stage = request.asks === "many" && next !== this.failure?.stage ? next : undefined;
    if (!stage || stage !== this.running?.stage || !this.#stillHolds(stage, this.running.request)) {
      this.#latest.cancel();
      this.running = stage && { stage, request };
      if (stage) this.#ask(stage, request, stage === "share" ? 0 : pause);
    }
    this.#onChange();
  }

  /** @type {(stage: Stage, request: Request, pause: number) => void} */
  #ask(stage, request, pause) {
    const operations = baselineOf(request);
    const hasBaseline = stage === "share" && !isSame(operations, activeOperations(request));
    const baseline = hasBaseline ? { ...request, operations, hidden: [] } : undefined;
    /** @param {AbortSignal} signal */
    const task = async (signal) => {
      if (pause) await wait(pause, signal);
      /** @type {CallOptions} */
      const listeners = {
        onPartial: (estimate) => {
          if (signal.aborted) return;
          this.results.estimate = estimate;
          this.#onChange();
        },
        onProgress: (_, done) => {
          if (signal.aborted || !this.running) return;
          this.running.done = done ?? undefined;
          this.#onChange();
        },
      };
      const estimate = !this.results.share;
      return this.call(stage, request, { ...listeners, signal }, { baseline, estimate });
    };
    this.#latest.run(
      task,
      (reply) => {
        if (reply.name && request.trips) this.#names.set(request.trips, reply.name);
        [this.results[stage], this.#answered[stage]] = [reply, request];
        this.#goOn(this.#request ?? request, 0);
      },
      (error) => {
        this.failure = { stage, request, error };
        this.#goOn(this.#request ?? request, 0);
      },
    );
  }
}
