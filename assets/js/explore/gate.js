// Asks the server: one call in flight, the latest request wins, and a lost server is waited for.

import { byId } from "../dom.js";

// Dash reports no failed call. One that is slow is checked on: it was refused if Dash has closed
// it, and otherwise /healthz tells a busy server from a lost one.
const FIRST_CHECK = 600; // milliseconds
const LONGEST_PAUSE = 4000;
const HEALTH_TIMEOUT = 4000;
const FIRST_PATIENCE = 30_000; // for a server that is up, before the call counts as dropped

export class Gate {
  #wanted;
  #call;
  #serial = 0;
  #timer;
  #lost = false;
  // From an operation to the server's key for the painting up to it. So an operation that comes
  // to follow other operations than before must be a new object.
  #keys = new WeakMap();
  #shown = {};

  /** `on` has `answer(answer, its request, isLatest)`, `busy` as `showBusy` in notices.js, and `lost(boolean)`. */
  constructor(answers, on) {
    this.on = on;
    answers.addEventListener("answer", ({ detail }) => this.#receive(detail));
  }

  /** `effort` is as in server/answers.py. */
  ask(request, effort = "quick") {
    this.#wanted = { request, effort };
    this.on.busy(true);
    // Nobody should wait for a front that is no longer wanted. Dash drops the late reply.
    if (!this.#call || this.#call.asked.effort === "full") this.#send();
  }

  /** For when something else of the server's failed: finds out whether it is gone. */
  check() {
    if (!this.#call && this.#wanted) this.#send();
  }

  #send({ whole = false, patience = FIRST_PATIENCE, pause = FIRST_CHECK } = {}) {
    const { request, effort } = this.#wanted;
    const { operations, profile } = request;
    const known = whole ? -1 : operations.findLastIndex((each) => this.#keys.has(each));
    const serial = ++this.#serial;
    this.#call = { asked: this.#wanted, serial, patience, since: performance.now() };
    const data = {
      serial,
      effort,
      request: { ...request, operations: operations.slice(known + 1) },
      base: this.#keys.get(operations[known]),
      shown: this.#shown.profile === profile ? this.#shown.painting : undefined,
    };
    dash_clientside.set_props("question", { data });
    this.#checkAfter(pause);
  }

  #receive(answer) {
    if (answer.serial !== this.#call?.serial) return;
    const { asked } = this.#call;
    const { request } = asked;
    this.#call = undefined;
    clearTimeout(this.#timer);
    this.#setLost(false);
    if (answer.resend) return this.#send({ whole: true });
    if (answer.lit) {
      this.#shown = { profile: request.profile, painting: answer.painting };
      if (request.operations.length) this.#keys.set(request.operations.at(-1), answer.painting);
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
      const refused = byId("call").title === "closed";
      const overdue = performance.now() - call.since > call.patience;
      const askAgain = health.ok && (refused || overdue || call.sawOutage);
      const longer = Math.min(1.5 * pause, LONGEST_PAUSE);
      call.sawOutage = !health.ok;
      if (refused || !health.ok) this.#setLost(true);
      if (askAgain) this.#send({ patience: (overdue ? 2 : 1) * call.patience, pause: longer });
      else this.#checkAfter(longer);
    }, pause);
  }

  #setLost(lost) {
    if (lost !== this.#lost) this.on.lost(lost);
    this.#lost = lost;
  }
}
