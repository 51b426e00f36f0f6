// @ts-check
// Holds a planner's model: the request, its history, and the answer that belongs to it.

/** @import { Server } from "../calls.js" */
/** @import { Phrase } from "../words.js" */
/** @import { Answer, Effort } from "./route-client.js" */
/** @import { Cause, Limits } from "./history.js" */
/** @import { Request } from "./request.js" */

import { budgetOf } from "../budget.js";
import { History } from "./history.js";
import { DECIDES_THE_FRONT, DETOUR, differs } from "./request.js";
import { RouteClient } from "./route-client.js";

/**
 * @typedef {object} Events
 * @property {(request: Request, before: Request | undefined, cause: Cause) => void} request
 * @property {(answer: Answer, isLatest: boolean, asked: Request) => void} answer
 * @property {() => void} status After either of those, and when waiting begins.
 * @property {(phrase: Phrase) => void} refusal
 * @property {() => void} exampleOff
 */

export class PlannerState {
  /** @type {Answer} The one that is shown. */
  answer = {};
  /** @type {Request | undefined} What it answers. */
  #asked;
  /** @type {Effort | undefined} */
  #effort;
  /** @type {{[Name in keyof Events]: Events[Name][]}} */
  #listeners = { request: [], answer: [], status: [], refusal: [], exampleOff: [] };

  /**
   * Nothing is asked before `begin`.
   * @param {Request} request
   * @param {Server} server
   * @param {Limits} limits
   */
  constructor(request, server, limits) {
    this.client = new RouteClient(server, (...reply) => this.#receive(...reply));
    this.history = new History(request, limits, {
      change: (...change) => this.#change(...change),
      refusal: (phrase) => this.#tell("refusal", phrase),
      exampleOff: () => this.#tell("exampleOff"),
    });
  }

  get request() {
    return this.history.request;
  }

  /** Whether the three routes, or the problem, are those of the request as it is now. */
  get isCurrent() {
    return !differs(this.request, this.#asked, DECIDES_THE_FRONT) && !this.lacksRoute;
  }

  /** Whether the detour has moved into the gap of a partial front, where its MPNSP is unknown. */
  get lacksRoute() {
    const { front, partial } = this.answer;
    if (!partial || !differs(this.request, this.#asked, DETOUR)) return false;
    if (!front) return true;
    const { routes, proven, count } = front;
    const budget = budgetOf({ epsilon: 0, detour: undefined, ...this.request }, routes[0].total);
    return !(budget <= routes[proven - 1]?.total) && budget < routes[count - 1].total;
  }

  /**
   * @template {keyof Events} Name
   * @param {Name} name
   * @param {Events[Name]} listener
   */
  on(name, listener) {
    this.#listeners[name].push(listener);
  }

  /**
   * Begins a task with an empty history. With an `answer`, as in a trial, the server is not asked.
   * @param {Request} request
   * @param {{effort?: Effort, answer?: Answer, timing?: string}} [task]
   */
  begin(request, { effort = "quick", answer, timing } = {}) {
    this.client.reset();
    this.client.timing = timing;
    this.#effort = answer ? undefined : effort;
    this.history.restart(request);
    this.#receive(answer ?? {}, answer && request, true);
  }

  /**
   * Resolves once nothing is asked any more.
   * @returns {Promise<void>}
   */
  whenAnswered() {
    return new Promise((resolve) => {
      const check = () => this.client.pending || resolve();
      this.on("status", check);
      check();
    });
  }

  /**
   * Asks for quick routes while a pin is dragged, without changing the plan.
   * @param {Request} request As it would be if the pin were dropped now.
   */
  glance(request) {
    if (this.#effort !== "quick" || request.asks) return;
    this.client.ask(request, "glance");
    this.#tell("status");
  }

  /** @type {Events["request"]} */
  #change(request, before, cause) {
    if (differs(request, before, DECIDES_THE_FRONT) || this.#needsAnother) this.#ask();
    this.#tell("request", request, before, cause);
    this.#tell("status");
  }

  /**
   * @param {Answer} answer
   * @param {Request | undefined} asked
   * @param {boolean} isLatest
   */
  #receive(answer, asked, isLatest) {
    if (isLatest || answer.front) [this.answer, this.#asked] = [answer, asked];
    if (isLatest && this.#needsAnother) this.#ask();
    this.#tell("answer", answer, isLatest, asked ?? this.request);
    this.#tell("status");
  }

  get #needsAnother() {
    return !this.answer.unfinished && this.lacksRoute;
  }

  #ask() {
    if (this.#effort) this.client.ask(this.request, this.#effort);
  }

  /**
   * @template {keyof Events} Name
   * @param {Name} name
   * @param {Parameters<Events[Name]>} values
   */
  #tell(name, ...values) {
    for (const listener of this.#listeners[name]) Reflect.apply(listener, undefined, values);
  }
}
