// Carries a participant's answers and events to the server, again and again until it has them.
// From consent on, what is not yet acknowledged is kept in the browser, so a reload loses nothing.

import { wait } from "../calls.js";
import { randomHex } from "../dom.js";
import { KeptEntry } from "./kept.js";

const PARAMETERS = [
  "PROLIFIC_PID",
  "STUDY_ID",
  "SESSION_ID",
  "workerId",
  "assignmentId",
  "hitId",
  "participant",
];
const EVENTS_EVERY = 4000; // milliseconds
const MOST_EVENTS = 400; // in a letter

export class Post {
  #visit = `v${randomHex(4)}`;
  #count = 0;
  #sentToken;
  #own = {}; // what is kept, for a preview or a browser that stores nothing
  #turn = Promise.resolve();
  position = 0;

  constructor(name, { server, notices, words }) {
    Object.assign(this, { server, notices, words });
    const query = new URLSearchParams(location.search);
    // A link that was pasted without its platform still has the placeholders.
    const given = PARAMETERS.map((key) => [key, query.get(key)?.trim().slice(0, 200)]);
    this.parameters = Object.fromEntries(
      given.filter(([, value]) => value && !/[{}\0]/.test(value)),
    );
    const {
      preview: key,
      condition,
      step,
    } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
    this.preview = key ? { key, condition, step } : undefined;
    this.path = `study/${name}`;
    const { PROLIFIC_PID, workerId, participant } = this.parameters;
    this.entry = new KeptEntry(name, PROLIFIC_PID ?? workerId ?? participant ?? "");
    if (!this.preview) this.#deliverEvents();
  }

  /** `token`, `painting`, `events` and an unacknowledged `answer`. Tabs share it. */
  get kept() {
    try {
      return this.#isStored ? this.entry.read() : this.#own;
    } catch {
      return this.#own;
    }
  }

  get #isStored() {
    return !this.preview && !this.isRefusedStorage;
  }

  keep(fields) {
    this.#own = { ...this.kept, ...fields };
    try {
      if (!this.#isStored) return;
      if (this.#own.token) this.entry.write(this.#own);
      else this.entry.remove();
    } catch {
      this.isRefusedStorage = true;
      this.notices.show("storage", this.words.say("notice.storage"));
    }
  }

  note(kind, value) {
    const { token, events = [] } = this.kept;
    if (!token || this.preview || this.hasEnded) return;
    const event = {
      visit: this.#visit,
      number: this.#count++,
      position: this.position,
      at_ms: Date.now(),
      kind,
      value,
    };
    this.keep({ events: [...events, event] });
  }

  /** Gives the server's next state. Saying no to consent leaves no trace here either. */
  answer(answer) {
    if (answer.position === 0 && !answer.value) return this.send("letters", { answer });
    this.keep({ token: this.kept.token ?? randomHex(16), answer });
    return this.deliver();
  }

  /** Sends all that waits, one letter at a time. */
  deliver({ withAnswer = true } = {}) {
    const sending = this.#turn.then(async () => {
      for (;;) {
        const { answer, events = [] } = this.kept;
        const isLast = events.length <= MOST_EVENTS;
        const letter = {
          answer: isLast && withAnswer ? answer : undefined,
          events: events.slice(0, MOST_EVENTS),
        };
        // A refusal is an acknowledgement too: sending the same again would not help.
        const state = await this.send("letters", letter).finally(() => this.#forget(letter));
        if (isLast) return state;
      }
    });
    this.#turn = sending.catch(() => {});
    return sending;
  }

  async #deliverEvents() {
    for (;;) {
      await wait(EVENTS_EVERY);
      const { events, answer } = this.kept;
      if (events?.length && !answer) await this.deliver({ withAnswer: false }).catch(() => {});
    }
  }

  /** For one who never began. Another tab may have consented since our last letter. */
  dropToken() {
    if (this.kept.token === this.#sentToken) this.keep({ token: undefined });
  }

  #forget({ answer, events }) {
    const nameOf = ({ visit, number }) => `${visit} ${number}`;
    const [now, sent] = [this.kept, new Set(events.map(nameOf))];
    const isSame = now.answer?.answered_ms === answer?.answered_ms;
    this.keep({
      events: now.events?.filter((each) => !sent.has(nameOf(each))),
      answer: isSame ? undefined : now.answer,
    });
  }

  send(what, fields = {}) {
    const { token, painting } = this.kept;
    this.#sentToken = token;
    const needsPainting = what === "trial" || fields.answer;
    const body = {
      token,
      preview: this.preview,
      parameters: this.parameters,
      painting: needsPainting ? painting : [],
      ...fields,
    };
    return this.server.call(`${this.path}/${what}`, { body });
  }
}
