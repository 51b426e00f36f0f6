// @ts-check
// Leads a participant through a study: shows the state that the server gives, and says why whenever
// that is not what they would expect.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { Settings } from "../planner/planner.js" */
/** @import { PageData } from "../services.js" */
/** @import { State } from "./outbox.js" */

import { LatestOnly, wait } from "../calls.js";
import { byId } from "../dom.js";
import { servicesFor } from "../services.js";
import { Frame } from "./frame.js";
import { Masthead } from "./masthead.js";
import { Outbox } from "./outbox.js";
import { Screens } from "./screens.js";

const EVENTS_EVERY = 4000; // milliseconds
const DOUBLE_TAP = 400; // milliseconds after a press in which another is not meant for the next screen
const OTHER_TAB = 150; // milliseconds, in which another tab finishes what it is writing

/**
 * @param {PageData & Pick<Settings, "limits" | "looks" | "loopLooks" | "paces"> & {name: string}} page
 * @param {{mapNamed: (id: string) => Promise<LeafletMap>}} dash
 */
export function start(page, dash) {
  const services = servicesFor(byId("study"), page);
  const { notices, words } = services;
  document.documentElement.lang = words.language;
  const outbox = new Outbox(page.name, services);
  const frame = new Frame(services, outbox.path);
  const map = dash.mapNamed("map");
  const screens = new Screens({ ...page, ...services }, { frame, outbox, map, advance });
  const masthead = new Masthead(words, {
    resume: (code) => advance((signal) => outbox.resume(code, signal)),
    handOver,
    withdraw(code) {
      if (!outbox.isUnclaimed) outbox.withdraw(code);
      follow(catchUp);
    },
  });
  const following = new LatestOnly();
  let isWhole = false; // whether a screen is there to go back to after a refusal

  /**
   * Shows the state that some work gives. Until then the page takes no second answer.
   * @param {(signal: AbortSignal) => Promise<State>} work
   * @param {string} [news] A key of the catalogue, for what to say if the server has nothing to.
   */
  function follow(work, news) {
    const guard = wait(isWhole ? DOUBLE_TAP : 0);
    frame.isBusy = true;
    notices.clear("refusal", "news");
    following.run(
      async (signal) => {
        let state = await work(signal);
        const told = newsOf(state, outbox.linkId) ?? news;
        // The notice comes first, so that the screen is laid out round it.
        notices.show("news", told && words.say(told));
        while (!(await show(state, signal))) state = await outbox.deliver(signal);
        notices.show("news", told && words.say(told));
        await guard;
      },
      finish,
      async (error) => {
        notices.show("refusal", words.explain(error));
        if (isWhole) return finish();
        const retry = frame.button("study.retry", () => follow(catchUp));
        await showInterlude({ title: words.say("study.closed") }, [retry]);
        frame.isBusy = false;
      },
    );
  }

  function finish() {
    frame.isBusy = false;
    lookAtOtherTabs();
  }

  /**
   * Does some work and shows its state, unless another tab has gone on meanwhile.
   * @param {(signal: AbortSignal) => Promise<State>} work
   */
  function advance(work) {
    if (outbox.isBehind) follow(catchUp, "study.news.behind");
    else follow(work);
  }

  /**
   * Sends what waits, and returns the state. If an answer is refused, its screen comes again.
   * @param {AbortSignal} signal
   */
  async function catchUp(signal) {
    if (outbox.kept.withdrawal) await showWithdrawing();
    try {
      return await outbox.deliver(signal);
    } catch (error) {
      signal.throwIfAborted();
      notices.show("refusal", words.explain(/** @type {Error} */ (error)));
      return outbox.deliver(signal);
    }
  }

  async function showWithdrawing() {
    masthead.show({});
    const html = frame.paragraph("study.news.withdrawing");
    await showInterlude({ html, hidden: ["notice"] }, []);
  }

  /**
   * Asks before it shows a record that was in the browser already, since that may be a shared one.
   * @param {string} name
   */
  async function askWhoIsHere(name) {
    const { token } = outbox.kept;
    const me = frame.button("study.who.me", () => {
      // Another tab may have handed this record over meanwhile.
      if (token === outbox.kept.token) outbox.claim(token);
      follow(catchUp);
    });
    const content = {
      title: words.say("study.who.title"),
      html: frame.paragraph("study.who.text", { name }),
    };
    await showInterlude(content, [me, frame.button("study.who.other", handOver, "chip")], "who");
  }

  /**
   * Shows a screen that is none of the study's own.
   * @param {Parameters<Frame["prepare"]>[1]} content
   * @param {HTMLElement[]} buttons
   */
  async function showInterlude(content, buttons, type = "ending") {
    isWhole = false;
    screens.leave();
    await frame.prepare(type, content, buttons);
    frame.reveal();
  }

  /** Closes the record, and loads the page anew, so that nothing of it stays in memory. */
  async function handOver() {
    frame.isBusy = true;
    await outbox.handOver();
    location.reload();
  }

  /**
   * Shows a state of the server, and returns false if that is already out of date.
   * @param {State} state
   * @param {AbortSignal} signal
   */
  async function show(state, signal) {
    const { screen, ending, messages, language, participant } = state;
    if (messages && language) {
      words.use(messages, language);
      words.fill(frame.root);
      document.documentElement.lang = language;
    }
    frame.previewed = state.condition ?? frame.previewed;
    notices.clear("problem");
    if (participant && outbox.isUnclaimed) {
      masthead.show({ title: state.title });
      await askWhoIsHere(participant);
      return true;
    }
    masthead.show(state);
    isWhole = false;
    outbox.arriveAt(state);
    if (ending) await screens.showEnding({ ...state, ending }, handOver, signal);
    isWhole = Boolean(ending) || (await screens.show(screen, signal));
    return isWhole;
  }

  /** Sends events between the answers. The reply may show that another browser has taken over. */
  async function deliverEvents() {
    for (;;) {
      await wait(EVENTS_EVERY);
      if (frame.isBusy || outbox.isBehind || !outbox.kept.events?.length) continue;
      const { position } = outbox;
      const state = await outbox.deliver().catch(() => undefined);
      const isIdle = !frame.isBusy && outbox.position === position;
      if (state && isIdle && state.screen?.position !== position)
        follow(async () => state, "study.news.caught-up");
    }
  }

  /** Follows what other tabs have done. A tab in the background does that once it is seen. */
  function lookAtOtherTabs() {
    if (frame.isBusy || !isWhole || document.hidden) return;
    if (!outbox.isBehind) screens.followDraft();
    else if (!outbox.kept.answer) follow(catchUp, "study.news.caught-up");
  }

  addEventListener("storage", () => wait(OTHER_TAB).then(lookAtOtherTabs));
  document.addEventListener("visibilitychange", () => {
    outbox.note(document.hidden ? "hidden" : "visible");
    if (document.hidden) screens.keepSeen();
    else if (outbox.kept.answer && !frame.isBusy) follow(catchUp, "study.news.caught-up");
    else lookAtOtherTabs();
  });
  addEventListener("hashchange", () => location.reload());
  // The browser's Back button can restore the page as it was left, perhaps for somebody else.
  addEventListener("pageshow", ({ persisted }) => persisted && location.reload());
  follow(catchUp);
  deliverEvents();
}

/**
 * Returns the key of the message that explains a state, if it needs one.
 * @param {State} state
 * @param {string | undefined} linkId
 */
function newsOf({ verdict, returning, isForgotten, ending }, linkId) {
  if (isForgotten && returning) return "study.news.moved";
  // Without an id, the server cannot tell an erased record from one that has moved.
  if (isForgotten && (!linkId || ending?.name === "used")) return "study.news.elsewhere";
  if (isForgotten) return "study.news.erased";
  if (returning) return "study.news.returning";
  return verdict && verdict !== "taken" ? `study.news.${verdict}` : undefined;
}
