// @ts-check
// Asks the server for routes. One question is on its way at a time, and the latest request wins.

/** @import { CallOptions, Server } from "../calls.js" */
/** @import { Phrase } from "../words.js" */
/** @import { Operation, Request } from "./request.js" */

import { ServerCache } from "./server-cache.js";

/**
 * These two types are as in components/service/page/answers.py.
 * @typedef {"streets" | "glance" | "quick" | "full"} Effort
 *
 * @typedef {object} Answer
 * @property {{routes: {total: number}[], count: number, proven: number}} [front]
 * @property {{off?: boolean, graded?: boolean}} [lit] For map/paint-layer.js.
 * @property {object} [loops] As lines.js unpacks routes.
 * @property {{most: number}} [reach] With the longest time to any street.
 * @property {string} [painting]
 * @property {string} [map]
 * @property {string} [problem] In English.
 * @property {Phrase} [phrase] The same, to be translated.
 * @property {boolean} [partial]
 * @property {boolean} [unfinished]
 *
 * @typedef {{request: Request, effort: Effort}} Question
 */

export class RouteClient {
  /** @type {string | undefined} A study's, which may not be the server's. */
  timing;
  /** @type {Question | undefined} */
  #wanted;
  /** @type {{asked: Question, control: AbortController} | undefined} */
  #call;
  /** @type {{profile?: string, painting?: string}} Whose streets are lit. */
  #shown = {};
  #cache = new ServerCache();
  #server;
  #onAnswer;

  /**
   * @param {Server} server
   * @param {(answer: Answer, request: Request, isLatest: boolean) => void} onAnswer
   */
  constructor(server, onAnswer) {
    this.#server = server;
    this.#onAnswer = onAnswer;
  }

  /** The effort of the question that is still to be answered, if there is one. */
  get pending() {
    return this.#call && this.#wanted?.effort;
  }

  /**
   * @param {Request} request
   * @param {Effort} effort
   */
  ask(request, effort) {
    this.#wanted = { request, effort };
    // Nobody should wait for a front that is no longer wanted. Hanging up ends its work.
    if (!this.#call || this.#call.asked.effort === "full") this.#send(this.#wanted);
  }

  /** Drops any question, and forgets which streets are lit. */
  reset() {
    this.#call?.control.abort();
    [this.#call, this.#shown] = [undefined, {}];
  }

  /**
   * Calls another endpoint that takes a question, such as that for directions.
   * @param {string} path
   * @param {Request} request
   * @param {AbortSignal} [signal]
   * @param {object} [more] Fields that the endpoint takes besides. A function that returns them is
   *   given one that shortens any request, and whether the server has asked for a resend.
   * @param {CallOptions} [options]
   */
  async call(path, request, signal, more, options) {
    for (let resends = 0; ; resends++) {
      /** @param {Request} each */
      const shortened = (each) => this.#cache.shortened(each, resends).question;
      const body = {
        ...shortened(request),
        timing: this.timing,
        ...(typeof more === "function" ? more(shortened, resends > 0) : more),
      };
      const reply = await this.#server.call(path, { ...options, body, signal });
      if (!reply.resend) return reply;
    }
  }

  /** @param {Question} asked */
  async #send(asked, resends = 0) {
    this.#call?.control.abort();
    const call = { asked, control: new AbortController() };
    this.#call = call;
    /** @type {Operation[]} */
    let sent = [];
    const body = () => {
      call.asked = this.#wanted ?? asked;
      const { request, effort } = call.asked;
      const shortened = this.#cache.shortened(request, resends);
      sent = shortened.sent;
      const shown = this.#shown.profile === request.profile ? this.#shown.painting : undefined;
      return { ...shortened.question, timing: this.timing, effort, shown };
    };
    const answer = await this.#server
      .call("answers", { body, signal: call.control.signal })
      .catch((error) => ({ problem: error.message, phrase: error.phrase }));
    if (call !== this.#call) return;
    this.#call = undefined;
    if (answer.resend) return void this.#send(call.asked, resends + 1);
    const { request, effort } = call.asked;
    if (answer.lit) {
      this.#shown = { profile: request.profile, painting: answer.painting };
      this.#cache.learn(request, sent, answer);
    }
    const isLatest = call.asked === this.#wanted;
    if (!isLatest) this.#send(call.asked);
    else if (answer.unfinished && effort === "quick") this.ask(request, "full");
    this.#onAnswer(answer, request, isLatest);
  }
}
