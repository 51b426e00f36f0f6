// Asks the server: one call in flight, the latest request wins, and a busy or lost one is waited for.

import { call as callServer, jittered } from "../calls.js";
import { randomHex } from "../dom.js";

// A call without an answer is checked on: /healthz tells a busy server from a lost one.
const FIRST_CHECK = 600; // milliseconds
const LONGEST_PAUSE = 4000;
const HEALTH_TIMEOUT = 4000;
const FIRST_PATIENCE = 30_000; // for a server that is up, before the call counts as dropped
const FINAL_REFUSALS = [400, 413, 422]; // the same question would get them again

export class Gate {
  #wanted;
  #call;
  #tab = randomHex(8); // lets the server drop work on a question that this tab no longer waits for
  #serial = 0;
  #timer;
  #trouble;
  #shown = {};

  /**
   * `on` has `answer(answer, its request, isLatest)`, `busy` as `showBusy` in notices.js, and
   * `trouble`, which is told "lost", "busy" or nothing.
   */
  constructor(memory, on) {
    this.memory = memory;
    this.on = on;
  }

  /** `effort` is as in server/page/answers.py. */
  ask(request, effort = "quick") {
    this.#wanted = { request, effort };
    this.on.busy(true);
    // Nobody should wait for a front that is no longer wanted.
    if (!this.#call || this.#call.asked.effort === "full") this.#send();
  }

  /** For when something else of the server's failed: finds out whether it is gone. */
  check() {
    if (!this.#call && this.#wanted) this.#send();
  }

  /** For when other streets were lit than those of the last answer. */
  forgetShown() {
    this.#shown = {};
  }

  #send({ resends = 0, patience = FIRST_PATIENCE, pause = FIRST_CHECK } = {}) {
    const { request, effort } = this.#wanted;
    const { question, sent } = this.memory.shortened(request, resends);
    const call = { asked: this.#wanted, sent, resends, patience, since: performance.now() };
    this.#call = call;
    const body = {
      tab: this.#tab,
      serial: ++this.#serial,
      effort,
      ...question,
      shown: this.#shown.profile === request.profile ? this.#shown.painting : undefined,
    };
    // No pauses: after a 503 it is the latest request that is sent, not this one again.
    callServer("answers", { body, pauses: [] }).then(
      (answer) => this.#receive(call, answer),
      ({ status, message }) => {
        call.hasFailed = true;
        if (FINAL_REFUSALS.includes(status)) this.#receive(call, { problem: message });
      },
    );
    this.#checkAfter(pause);
  }

  #receive(call, answer) {
    if (call !== this.#call) return;
    const { asked, sent, resends } = call;
    const { request } = asked;
    this.#call = undefined;
    clearTimeout(this.#timer);
    this.#setTrouble(undefined);
    if (answer.resend) return this.#send({ resends: resends + 1 });
    if (answer.lit) {
      this.#shown = { profile: request.profile, painting: answer.painting };
      this.memory.learn(request, sent, answer);
    }
    const isLatest = asked === this.#wanted;
    if (!isLatest) this.#send();
    else if (answer.unfinished && asked.effort === "quick") this.ask(request, "full");
    this.on.answer(answer, request, isLatest);
    this.on.busy(Boolean(this.#call), {
      answered: true,
      onlyForFront: this.#wanted.effort === "full",
    });
  }

  #checkAfter(pause) {
    const call = this.#call;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(async () => {
      const health = await fetch("healthz", { signal: AbortSignal.timeout(HEALTH_TIMEOUT) }).catch(
        () => ({ ok: false }),
      );
      if (call !== this.#call) return;
      const overdue = performance.now() - call.since > call.patience;
      const askAgain = health.ok && (call.hasFailed || overdue || call.sawOutage);
      const longer = Math.min(1.5 * pause, LONGEST_PAUSE);
      call.sawOutage = !health.ok;
      if (!health.ok) this.#setTrouble("lost");
      else if (call.hasFailed && call.asked.effort !== "full") this.#setTrouble("busy");
      if (askAgain) this.#send({ patience: (overdue ? 2 : 1) * call.patience, pause: longer });
      else this.#checkAfter(longer);
    }, jittered(pause));
  }

  #setTrouble(trouble) {
    if (trouble !== this.#trouble) this.on.trouble(trouble);
    this.#trouble = trouble;
  }
}
