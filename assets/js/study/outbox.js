// @ts-check
// Carries a participant's answers and events to the server. From consent on, what the server does
// not have yet is kept in the browser, where all tabs share it, so a reload loses nothing.

/** @import { Operation } from "../planner/request.js" */
/** @import { Services } from "../services.js" */

import { Refusal } from "../calls.js";
import { randomHex } from "../dom.js";
import { isSame } from "../planner/request.js";
import { KeptEntry } from "./kept.js";

/**
 * @typedef {{position: number, answered_ms: number, value: unknown}} Answer As in wellworn/study/messages.py.
 * @typedef {{visit: string, number: number}} Event
 * @typedef {{screen: string, value?: any}} Draft Of an answer.
 *
 * @typedef {object} Entry
 * @property {string} [token]
 * @property {number | string} [reached] The position of the latest screen, or the ending's name.
 * @property {Operation[]} [painting] The one that the server has accepted.
 * @property {Draft} [draft]
 * @property {Answer} [answer] One that is not yet acknowledged.
 * @property {Operation[]} [offered] The painting that goes with that answer, at the paint step.
 * @property {boolean} [withdrawal] One that is not yet acknowledged.
 *
 * @typedef {object} Log Kept apart: any open tab adds to it unasked, which must not cross an answer.
 * @property {Event[]} [events]
 * @property {{screen: string, loads: Record<string, any>}} [seen]
 *
 * @typedef {object} State As wellworn/study/host.py sends it.
 * @property {string} title
 * @property {any} [screen]
 * @property {{name: string, html: string, code: string, url?: string}} [ending]
 * @property {"taken" | "changed" | "behind"} [verdict]
 * @property {boolean} [returning]
 * @property {boolean} [isForgotten] Added here: the server does not know this browser any more.
 * @property {string} [condition]
 * @property {string} [language]
 * @property {Record<string, string>} [messages]
 */

// Mechanical Turk has closed, but its links' parameters are still kept.
const PARAMETERS = "PROLIFIC_PID STUDY_ID SESSION_ID workerId assignmentId hitId participant";
const MOST_EVENTS = 400; // in a submission
const NEVER_BEGAN = ["declined", "full"];

export class Outbox {
  visit = `v${randomHex(4)}`;
  position = 0;
  #count = 0;
  #hasEnded = false;
  #isRefusedStorage = false;
  /** @type {Entry & Log} What is kept, for a preview or a browser that stores nothing. */
  #own = {};
  /** @type {unknown} What had been accepted when this tab last showed a screen. */
  #basis;
  #services;

  /**
   * @param {string} name
   * @param {Services} services
   */
  constructor(name, services) {
    this.#services = services;
    const query = new URLSearchParams(location.search);
    const given = PARAMETERS.split(" ").map((key) => [key, query.get(key)?.trim().slice(0, 200)]);
    // A link that was pasted without its platform still has the placeholders.
    this.parameters = Object.fromEntries(
      given.filter(([, value]) => value && !/[{}\0]/.test(value)),
    );
    const hash = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    /** @type {Record<string, unknown> | undefined} */
    this.preview = hash.preview
      ? { key: hash.preview, condition: hash.condition, step: hash.step }
      : undefined;
    this.path = `study/${name}`;
    const { PROLIFIC_PID, workerId, participant } = this.parameters;
    const person = PROLIFIC_PID ?? workerId ?? participant ?? "";
    this.entry = new KeptEntry("study", name, person);
    this.log = new KeptEntry("log", name, person);
  }

  /** @returns {Entry & Log} The first release kept the events in the entry. */
  get kept() {
    try {
      return this.preview || this.#isRefusedStorage
        ? this.#own
        : { ...this.entry.read(), ...this.log.read() };
    } catch {
      return this.#own;
    }
  }

  /** Whether another tab has gone on, or is about to. A tab that is behind changes nothing. */
  get isBehind() {
    const { token, reached, painting, answer, withdrawal } = this.kept;
    return Boolean(answer || withdrawal) || !isSame([token, reached, painting], this.#basis);
  }

  /** @param {Entry & Log} fields */
  #keep(fields) {
    this.#own = { ...this.kept, ...fields };
    if (this.preview || this.#isRefusedStorage) return;
    const { events, seen, ...entry } = this.#own;
    try {
      if (!entry.token) {
        for (const each of [this.entry, this.log]) each.remove();
        return;
      }
      // No needless write, since it could cross another tab's.
      if (!isSame(this.entry.read(), entry)) this.entry.write(entry);
      this.log.write({ events, seen });
    } catch {
      this.#isRefusedStorage = true;
      this.#services.notices.show("storage", this.#services.words.say("notice.storage"));
    }
  }

  /** @param {State} state The one that this tab is about to show. */
  arriveAt({ screen, ending }) {
    this.#hasEnded = Boolean(ending);
    this.position = screen?.position ?? this.position;
    if (this.preview) Object.assign(this.preview, { step: undefined, position: this.position });
    const over = ending && { painting: undefined, draft: undefined, events: [], seen: undefined };
    if (this.kept.token) this.#keep({ reached: ending?.name ?? this.position, ...over });
    const { token, reached, painting } = this.kept;
    this.#basis = [token, reached, painting];
  }

  /** @param {string} screen A name for it, which differs from that of any other. */
  draftFor(screen) {
    const { draft } = this.kept;
    return draft?.screen === screen ? draft.value : undefined;
  }

  /** @param {Draft} draft */
  keepDraft(draft) {
    if (this.kept.token && !this.isBehind) this.#keep({ draft });
  }

  /**
   * Keeps the times of one load of a trial, and returns those of all its loads.
   * @template Times
   * @param {string} screen
   * @param {string} load
   * @param {Times} times
   * @returns {Times[]}
   */
  keepSeen(screen, load, times) {
    const { seen } = this.kept;
    const loads = { ...(seen?.screen === screen && seen.loads), [load]: times };
    if (!this.isBehind) this.#keep({ seen: { screen, loads } });
    return Object.values(loads);
  }

  /** @param {Operation[]} painting One that the server has accepted in place of a lost one. */
  keepPainting(painting) {
    if (!this.isBehind) this.#keep({ painting });
  }

  /**
   * @param {string} kind
   * @param {number} [value]
   */
  note(kind, value) {
    const { token, events = [] } = this.kept;
    if (!token || this.preview || this.#hasEnded) return;
    const { visit, position } = this;
    const event = { visit, number: this.#count++, position, at_ms: Date.now(), kind, value };
    this.#keep({ events: [...events, event] });
  }

  /**
   * Gives the server's next state. Saying no to consent leaves no trace here either.
   * @param {Answer} answer
   * @param {Operation[] | undefined} offered
   * @param {AbortSignal} signal
   */
  answer(answer, offered, signal) {
    if (answer.position === 0 && !answer.value) return this.send("letters", { answer }, signal);
    this.#keep({ token: this.kept.token ?? randomHex(16), answer, offered });
    return this.deliver(signal);
  }

  /** It goes with the next delivery. */
  withdraw() {
    this.#keep({ withdrawal: true, answer: undefined, offered: undefined, events: [] });
  }

  /**
   * Sends all that waits, and gives the server's state. It is safe to repeat, from any tab.
   * @param {AbortSignal} [signal]
   * @returns {Promise<State>}
   */
  async deliver(signal) {
    for (;;) {
      const kept = this.kept;
      const { withdrawal, events = [] } = kept;
      const isLast = withdrawal || events.length <= MOST_EVENTS;
      const answer = isLast ? kept.answer : undefined;
      const painting = answer && (kept.offered ?? kept.painting);
      const sent = { answer, painting, events: events.slice(0, MOST_EVENTS) };
      /** @type {State} */
      let state;
      try {
        state = await this.send(withdrawal ? "withdrawal" : "letters", sent, signal);
      } catch (error) {
        // The same again would not help. The draft stays, so the answer can be mended.
        if (error instanceof Refusal) this.#forget(sent, withdrawal);
        throw error;
      }
      if (state.verdict === "taken" && kept.offered) this.#keep({ painting: kept.offered });
      this.#forget(sent, withdrawal);
      const isUnknown =
        state.screen?.position === 0 || NEVER_BEGAN.includes(state.ending?.name ?? "");
      if (isUnknown && kept.token && kept.token === this.kept.token)
        return this.#asStranger(state, kept);
      if (isLast) return state;
    }
  }

  /**
   * The painting stays only for somebody who may go on here.
   * @param {State} state
   * @param {Entry} kept
   */
  #asStranger(state, { reached, answer }) {
    const isForgotten = Boolean(reached || answer?.position);
    if (state.returning) this.#keep({ reached: 0, draft: undefined });
    else if (isForgotten || state.ending) this.#keep({ token: undefined });
    return { ...state, isForgotten };
  }

  /**
   * @param {{answer?: Answer, events: Event[]}} sent
   * @param {boolean | undefined} wasWithdrawal
   */
  #forget({ answer, events }, wasWithdrawal) {
    /** @type {(event: Event) => string} */
    const nameOf = ({ visit, number }) => `${visit} ${number}`;
    const [now, sent] = [this.kept, new Set(events.map(nameOf))];
    this.#keep({
      events: now.events?.filter((each) => !sent.has(nameOf(each))),
      ...(isSame(now.answer, answer) && { answer: undefined, offered: undefined }),
      ...(wasWithdrawal && { withdrawal: undefined }),
    });
  }

  /**
   * @param {"letters" | "trial" | "withdrawal"} what
   * @param {object} fields
   * @param {AbortSignal} [signal]
   */
  send(what, fields, signal) {
    const { preview, parameters } = this;
    const body = { token: this.kept.token, preview, parameters, ...fields };
    return this.#services.server.call(`${this.path}/${what}`, { body, signal });
  }
}
