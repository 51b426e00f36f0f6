// @ts-check
// Shows each kind of screen, keeps what is entered on it as a draft, and hands its answer on.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { Settings } from "../planner/planner.js" */
/** @import { Operation } from "../planner/request.js" */
/** @import { Services } from "../services.js" */
/** @import { Frame } from "./frame.js" */
/** @import { Outbox, State } from "./outbox.js" */

import { Refusal } from "../calls.js";
import { byId, element } from "../dom.js";
import { enter, entriesOf, fieldsFor, isFilledIn } from "./forms.js";
import { MapTask } from "./map-task.js";
import { returnCodeLine } from "./masthead.js";
import { Seen, summed } from "./seen.js";

/**
 * @typedef {(work: (signal: AbortSignal) => Promise<State>) => void} Advance Shows the state that
 *   some work gives, unless this tab is behind.
 * @typedef {Services & Pick<Settings, "limits" | "looks" | "loopLooks" | "paces">} Options
 */

const TITLED = ["consent", "city", "paint", "choose", "detour", "explore"];
const EXPLAINED = ["paint", "choose", "detour"];

export class Screens {
  /** @type {MapTask | undefined} */
  #task;
  /** @type {Seen | undefined} */
  #seen;
  /** @type {((value: any) => void) | undefined} Puts a draft's value on the screen. */
  #enter;
  #name = ""; // of the screen, for its draft
  #shownAt = 0;

  /**
   * @param {Options} options
   * @param {{frame: Frame, outbox: Outbox, map: Promise<LeafletMap>, advance: Advance}} page
   */
  constructor(options, { frame, outbox, map, advance }) {
    this.options = options;
    this.frame = frame;
    this.outbox = outbox;
    this.map = map;
    this.advance = advance;
  }

  /**
   * Resolves once the screen is whole and in view. Gives false if the server has moved on.
   * @param {any} screen
   * @param {AbortSignal} signal
   */
  async show(screen, signal) {
    const { outbox, frame } = this;
    this.leave();
    const isTrial = ["choose", "detour"].includes(screen.type);
    const trial =
      isTrial && (await outbox.send("trial", { painting: outbox.kept.painting }, signal));
    if (trial && trial.position !== screen.position) return false;
    this.#name = [screen.position, screen.digest ?? trial.digest ?? ""].join(" ");
    if (trial.repaint) await this.#showRepaint(screen, trial.repaint, signal);
    else if (trial) await this.#showTrial(screen, trial, signal);
    else if (screen.city) await this.#showFreeMap(screen, signal);
    else await this.#showForm(screen, signal);
    signal.throwIfAborted();
    frame.reveal();
    this.#shownAt = Date.now();
    outbox.note("shown", innerWidth);
    if (trial && !trial.repaint && this.#task) {
      const { plot, cards } = this.#task.stimulus();
      this.#seen = new Seen(plot, cards, () => this.keepSeen());
      this.keepSeen();
    }
    return true;
  }

  /**
   * @param {State & Required<Pick<State, "ending">>} state
   * @param {() => void} handOver
   * @param {AbortSignal} signal
   */
  async showEnding({ ending: { name, html, code, url }, returnCode }, handOver, signal) {
    const { frame, outbox } = this;
    const { words } = this.options;
    const link = { className: "button strong", href: url, rel: "noreferrer" };
    const buttons = [];
    if (url) buttons.push(element("a", link, words.say("study.return")));
    // People from Prolific use their own devices, so nobody else will need this browser.
    if (code && name !== "full" && !outbox.preview && !outbox.parameters.PROLIFIC_PID) {
      buttons.push(frame.button("record.hand-over", handOver, "chip"));
    }
    this.leave();
    await frame.prepare("ending", { html }, buttons, signal);
    if (code) {
      const shown = element("strong", { id: "study-code" }, code);
      byId("task-form").append(element("p", {}, words.say("study.code"), " ", shown));
    }
    if (returnCode) {
      const line = returnCodeLine(words, returnCode);
      byId("task-form").append(element("p", { className: "aside" }, ...line));
    }
    frame.reveal();
  }

  /** Ends the measuring and the questions of the screen that is shown. */
  leave() {
    this.#seen?.stop();
    this.#task?.planner.state.client.reset();
    [this.#seen, this.#enter] = [undefined, undefined];
  }

  /** Shows what was entered on this screen before a reload, or in another tab. */
  followDraft() {
    const value = this.outbox.draftFor(this.#name);
    if (value) this.#enter?.(value);
  }

  /** Keeps the times in view, and returns those of all the loads of this trial. */
  keepSeen() {
    const load = `${this.outbox.visit} ${this.#shownAt}`;
    return this.#seen ? this.outbox.keepSeen(this.#name, load, this.#seen.times) : [];
  }

  /** @param {unknown} value */
  #keepDraft(value) {
    this.options.notices.clear("refusal", "news");
    this.outbox.keepDraft({ screen: this.#name, value });
  }

  /**
   * @param {any} screen
   * @param {{value: unknown, digest?: string, seen?: object}} given
   * @param {Operation[]} [painting]
   */
  #submit({ position, digest }, given, painting) {
    const answer = { position, digest, shown_ms: this.#shownAt, answered_ms: Date.now(), ...given };
    this.advance((signal) => this.outbox.answer(answer, painting, signal));
  }

  /**
   * Returns a screen's title and text, with the usual ones where the study gives none.
   * @param {any} screen
   */
  #contentOf({
    type,
    title,
    html,
    hidden = [],
    keepsPlotsRoom,
    practice,
    trial: [number, of] = [],
  }) {
    const { words } = this.options;
    const count = [
      practice && words.say("study.practice"),
      of > 1 && words.say("study.count", { number, of }),
    ];
    return {
      title: title || (TITLED.includes(type) ? words.say(`study.title.${type}`) : ""),
      html: html || (EXPLAINED.includes(type) ? this.frame.paragraph(`study.text.${type}`) : ""),
      count: count.filter(Boolean).join(" "),
      hidden: keepsPlotsRoom ? [...hidden, "only-plot"] : hidden,
    };
  }

  /**
   * Returns the button that answers a screen.
   * @param {any} screen
   * @param {() => void} work
   */
  #onward({ type, position, of }, work) {
    const usual = position + 1 === of ? "study.finish" : "study.continue";
    return this.frame.button(type === "consent" ? "study.agree" : usual, work);
  }

  /**
   * @param {any} screen
   * @param {AbortSignal} signal
   */
  async #showForm(screen, signal) {
    const { frame, outbox } = this;
    const { words } = this.options;
    const form = element("form", {
      onsubmit: (/** @type {Event} */ event) => event.preventDefault(),
    });
    const read = fieldsFor(screen, form, words);
    const onward = this.#onward(screen, () => {
      if (outbox.preview && screen.type === "city") outbox.preview.city = read();
      if (isFilledIn(form, words)) this.#submit(screen, { value: read() });
    });
    const decline = frame.button(
      "study.decline",
      () => this.#submit(screen, { value: false }),
      "chip",
    );
    const buttons = screen.type === "consent" ? [onward, decline] : [onward];
    await frame.prepare("form", this.#contentOf(screen), buttons, signal);
    byId("task-form").append(form);
    form.addEventListener("input", () => this.#keepDraft(entriesOf(form)));
    this.#enter = (entries) => enter(form, entries);
    this.followDraft();
  }

  /**
   * @param {any} screen
   * @param {AbortSignal} signal
   */
  #showFreeMap(screen, signal) {
    /** @param {MapTask} task */
    const answer = (task) => {
      const painting = task.painting();
      this.#submit(screen, { value: true }, screen.type === "paint" ? painting : undefined);
    };
    return this.#showMap(screen, undefined, answer, signal);
  }

  /**
   * Asks for the painting that a trial needs: in another browser, or in a preview that begins there.
   * @param {any} screen
   * @param {{least: number}} lack
   * @param {AbortSignal} signal
   */
  #showRepaint(screen, { least }, signal) {
    const { outbox, frame } = this;
    const html = frame.paragraph(outbox.preview ? "study.text.paint" : "study.text.repaint", {
      least,
    });
    /** @param {MapTask} task */
    const answer = (task) => {
      const painting = task.painting();
      this.advance(async (signal) => {
        const { repaint } = await outbox.send("trial", { painting }, signal);
        if (repaint) throw new Refusal({ code: "study.refusal.paint", values: repaint });
        outbox.keepPainting(painting);
        return outbox.deliver(signal);
      });
    };
    const own = { type: "paint", title: "", html, trial: [], practice: false, of: undefined };
    return this.#showMap({ ...screen, ...own }, undefined, answer, signal);
  }

  /**
   * @param {any} screen
   * @param {any} trial
   * @param {AbortSignal} signal
   */
  #showTrial(screen, trial, signal) {
    const { notices, words } = this.options;
    /** @param {MapTask} task */
    const answer = (task, isConfirmed = false) => {
      const mistake = task.planner.results.control.takeMistake();
      if (mistake) return notices.show("refusal", mistake);
      const [value, seen] = [task.value(), this.#seen];
      if (!seen || this.frame.isBusy) return;
      if (seen.revealMissed()) return notices.show("refusal", words.say("study.unseen"));
      if (!value) return notices.show("refusal", words.say("study.unchosen"));
      if (screen.type === "detour" && !task.isTouched && !isConfirmed) {
        // This has a button of its own, so that no double tap can confirm it.
        const action = { words: words.say("study.as-it-is"), run: () => answer(task, true) };
        return notices.show("refusal", words.say("study.untouched"), action);
      }
      this.#submit(screen, { value, digest: trial.digest, seen: summed(this.keepSeen()) });
    };
    if (screen.type !== "choose" || trial.looks.length > 1) {
      return this.#showMap(screen, trial, answer, signal);
    }
    const noChoice = {
      title: words.say("study.title.one-route"),
      html: this.frame.paragraph("study.text.one-route"),
      hidden: [...screen.hidden, "choice"],
    };
    return this.#showMap({ ...screen, ...noChoice }, trial, answer, signal);
  }

  /**
   * @param {any} screen
   * @param {any} trial
   * @param {(task: MapTask) => void} answer
   * @param {AbortSignal} signal
   */
  async #showMap(screen, trial, answer, signal) {
    const { options, outbox } = this;
    const path = `city?name=${encodeURIComponent(screen.city)}`;
    const city = this.#task?.city ?? (await options.server.call(path, { signal }));
    // The planner is made for one city, and only a restart after an erasure can bring another.
    if (city.name !== screen.city) return location.reload();
    const map = await this.map;
    const onward = this.#onward(screen, () => answer(task));
    await this.frame.prepare(screen.type, this.#contentOf(screen), [onward], signal);
    signal.throwIfAborted();
    map.invalidateSize({ animate: false });
    this.#task ??= new MapTask(
      { ...options, map, city },
      { note: (kind, value) => outbox.note(kind, value), work: (work) => this.#keepDraft(work) },
    );
    const task = this.#task;
    const given = {
      trial,
      painting: outbox.kept.painting ?? [],
      work: outbox.draftFor(this.#name),
    };
    await task.show(screen, given, signal);
    this.#enter = (work) => task.follow(work);
    this.followDraft();
  }
}
