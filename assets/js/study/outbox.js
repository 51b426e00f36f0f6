// @ts-check
// Carries a participant's answers and events to the server. From consent on, what the server does
// not have yet is kept in the browser, where all tabs share it, so a reload loses nothing.

/** @import { Operation } from "../planner/request.js" */
/** @import { Services } from "../services.js" */

import { Refusal } from "../calls.js";
import { randomHex } from "../dom.js";
import { isSame } from "../planner/request.js";
import { Kept } from "./kept.js";

/**
 * @typedef {{position: number, answered_ms: number, value: unknown}} Answer As in submissions.py.
 * @typedef {{visit: string, number: number}} Event
 * @typedef {{screen: string, value?: any}} Draft Of an answer.
 *
 * @typedef {object} Entry
 * @property {string} [token] The random secret by which this browser holds a record.
 * @property {number | string} [reached] The position of the latest screen, or the ending's name.
 * @property {Operation[]} [painting] The one that the server has accepted.
 * @property {Draft} [draft]
 * @property {Answer} [answer] One that is not yet acknowledged.
 * @property {Operation[]} [offered] The painting that goes with that answer, at the paint step.
 * @property {boolean} [withdrawal] One that is not yet acknowledged.
 * @property {string} [returnCode] The one that goes with that withdrawal.
 *
 * @typedef {object} Log Events and times in view. They are stored apart from answers, so that an
 *   idle tab cannot overwrite one.
 * @property {Event[]} [events]
 * @property {{screen: string, loads: Record<string, any>}} [seen]
 *
 * @typedef {object} State As wellworn/study/host.py sends it.
 * @property {string} title
 * @property {any} [screen]
 * @property {{name: string, html: string, code?: string, url?: string}} [ending]
 * @property {string} [participant] Whose record this is.
 * @property {string} [returnCode]
 * @property {"taken" | "changed" | "behind"} [verdict]
 * @property {boolean} [returning] Whether consenting takes over a record from another browser.
 * @property {boolean} [isForgotten] Added here: the server does not know this browser any more.
 * @property {string} [condition] Only in a preview.
 * @property {string} [language]
 * @property {Record<string, string>} [messages]
 */

const PARAMETERS = ["PROLIFIC_PID", "STUDY_ID", "SESSION_ID", "participant"];
const MOST_EVENTS = 400; // in a submission
const FOR_STRANGERS = ["declined", "full", "used", "placeholder"]; // endings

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
  /** @type {string | undefined} The token of the person who is known to be at this tab. */
  #claimed;
  #store;
  #services;

  /**
   * @param {string} name
   * @param {Services} services
   */
  constructor(name, services) {
    this.#services = services;
    const query = new URLSearchParams(location.search);
    const given = PARAMETERS.map((key) => [key, query.get(key)?.trim().slice(0, 200)]);
    /** @type {Record<string, string | undefined>} */
    this.parameters = Object.fromEntries(given.filter(([, value]) => value));
    const hash = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    /** @type {Record<string, unknown> | undefined} */
    this.preview = hash.preview
      ? { key: hash.preview, condition: hash.condition, step: hash.step }
      : undefined;
    this.path = `study/${name}`;
    this.linkId = this.parameters.PROLIFIC_PID ?? this.parameters.participant;
    // A platform's placeholder in braces names nobody. The server lets nobody begin with it.
    this.#store = new Kept(name, this.linkId?.includes("{") ? undefined : this.linkId);
  }

  /** @returns {Entry & Log} */
  get kept() {
    try {
      return this.preview || this.#isRefusedStorage ? this.#own : this.#store.read();
    } catch {
      return this.#own;
    }
  }

  /** Whether another tab has gone on, or is about to. A tab that is behind changes nothing. */
  get isBehind() {
    const { token, reached, painting, answer, withdrawal } = this.kept;
    return Boolean(answer || withdrawal) || !isSame([token, reached, painting], this.#basis);
  }

  /** Whether the browser holds a record that may be somebody else's than this tab's user's. */
  get isUnclaimed() {
    const { token } = this.kept;
    return Boolean(token) && token !== this.#claimed;
  }

  /**
   * Notes that this tab's user holds a record. Anybody else's in this browser is handed over.
   * @param {string | undefined} token
   */
  claim(token) {
    this.#claimed = token;
    if (!this.preview) this.#store.setAside("the others");
  }

  /** Closes every record in this browser. The next delivery tells the server. */
  async handOver() {
    // What only this page holds would be lost with it.
    if (this.#isRefusedStorage) await this.#seeOff({ ...this.#own, person: this.linkId ?? "" });
    else this.#store.setAside("everybody");
  }

  /** @param {Entry & Log} fields */
  #keep(fields) {
    this.#own = { ...this.kept, ...fields };
    if (this.preview || this.#isRefusedStorage) return;
    try {
      this.#store.write(this.#own);
    } catch {
      this.#isRefusedStorage = true;
      this.#services.notices.show("storage", this.#services.words.say("notice.storage"));
    }
  }

  /**
   * Notes where this tab now is, against which it can tell when another tab has gone on.
   * @param {State} state The one that this tab is about to show.
   */
  arriveAt({ screen, ending }) {
    this.#hasEnded = Boolean(ending);
    this.position = screen?.position ?? this.position;
    if (this.preview) Object.assign(this.preview, { step: undefined, position: this.position });
    const over = ending && { painting: undefined, draft: undefined, events: [], seen: undefined };
    if (this.kept.token) this.#keep({ reached: ending?.name ?? this.position, ...over });
    const { token, reached, painting } = this.kept;
    this.#basis = [token, reached, painting];
    // For the planner's own calls, which wellworn/study/planner_access.py checks.
    const sender = encodeURIComponent(JSON.stringify({ token, preview: this.preview }));
    this.#services.server.headers = { "X-Wellworn-Participant": sender };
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
   * Records an event, which goes with the next delivery.
   * @param {string} kind
   * @param {number} [value]
   */
  note(kind, value) {
    const { token, events = [] } = this.kept;
    if (!token || this.preview || this.#hasEnded || this.isUnclaimed) return;
    const { visit, position } = this;
    const event = { visit, number: this.#count++, position, at_ms: Date.now(), kind, value };
    this.#keep({ events: [...events, event] });
  }

  /**
   * Keeps and sends an answer, and returns the next state. A no to the consent is not kept.
   * @param {Answer} answer
   * @param {Operation[] | undefined} offered
   * @param {AbortSignal} signal
   */
  answer(answer, offered, signal) {
    if (answer.position === 0 && !answer.value) return this.send("submissions", { answer }, signal);
    const token = this.kept.token ?? randomHex(16);
    this.claim(token);
    this.#keep({ token, answer, offered });
    return this.deliver(signal);
  }

  /**
   * Opens the record that has a return code, and returns its state.
   * @param {string} code
   * @param {AbortSignal} signal
   * @returns {Promise<State>}
   */
  async resume(code, signal) {
    const token = randomHex(16);
    const state = await this.send("return", { token, return_code: code }, signal);
    this.claim(token);
    this.#keep({ token });
    return state;
  }

  /**
   * Keeps a withdrawal, which goes with the next delivery.
   * @param {string} returnCode
   */
  withdraw(returnCode) {
    this.#keep({ withdrawal: true, returnCode, answer: undefined, offered: undefined, events: [] });
  }

  /**
   * Sends all that waits, and returns the server's state. It is safe to repeat, from any tab.
   * @param {AbortSignal} [signal]
   * @returns {Promise<State>}
   */
  async deliver(signal) {
    for (const [entry, remove] of this.preview ? [] : this.#store.left()) {
      await this.#seeOff(entry, signal);
      remove();
    }
    for (;;) {
      const kept = this.kept;
      const { withdrawal, events = [] } = kept;
      const isLast = withdrawal || events.length <= MOST_EVENTS;
      const sent = waitingIn(isLast ? kept : { events });
      /** @type {State} */
      let state;
      try {
        state = await this.send(withdrawal ? "withdrawal" : "submissions", sent, signal);
      } catch (error) {
        // Sending the same again would not help. The draft stays, so the answer can be mended.
        if (error instanceof Refusal) this.#forget(sent, withdrawal);
        throw error;
      }
      if (state.verdict === "taken" && kept.offered) this.#keep({ painting: kept.offered });
      this.#forget(sent, withdrawal);
      const isUnknown =
        state.screen?.position === 0 || FOR_STRANGERS.includes(state.ending?.name ?? "");
      if (isUnknown && kept.token && kept.token === this.kept.token)
        return this.#asStranger(state, kept);
      if (isLast) return state;
    }
  }

  /**
   * Sends what somebody who has left this browser had not sent yet, and closes their record.
   * @param {Entry & Log & {person: string}} entry
   * @param {AbortSignal} [signal]
   */
  async #seeOff(entry, signal) {
    const sender = { token: entry.token, parameters: { participant: entry.person || undefined } };
    /** @param {unknown} error A refusal must not keep the next person from beginning. */
    const skip = (error) => {
      if (!(error instanceof Refusal)) throw error;
    };
    const what = entry.withdrawal ? "withdrawal" : "submissions";
    if (entry.answer?.position !== 0) {
      await this.send(what, { ...sender, ...waitingIn(entry) }, signal).catch(skip);
    }
    await this.send("handover", sender, signal).catch(skip);
  }

  /**
   * Forgets a record that the server does not open. Its painting stays if they may go on here.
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
   * Removes from the outbox what the server has replied to.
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
      ...(wasWithdrawal && { withdrawal: undefined, returnCode: undefined }),
    });
  }

  /**
   * Calls one of the routes of wellworn/study/endpoints.py.
   * @param {"submissions" | "trial" | "return" | "handover" | "withdrawal"} what
   * @param {object} fields
   * @param {AbortSignal} [signal]
   */
  send(what, fields, signal) {
    const { preview, parameters } = this;
    const body = { token: this.kept.token, preview, parameters, ...fields };
    return this.#services.server.call(`${this.path}/${what}`, { body, signal });
  }
}

/**
 * Returns the fields of a submission for what waits in an entry.
 * @param {Entry & Log} entry
 */
function waitingIn({ answer, offered, painting, returnCode, events = [] }) {
  return {
    answer,
    painting: answer && (offered ?? painting),
    return_code: returnCode,
    events: events.slice(0, MOST_EVENTS),
  };
}
