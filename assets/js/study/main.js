// @ts-check
// Leads a participant through a study: shows the state that the server gives, and says why whenever
// that is not what they would expect.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { Settings } from "../planner/planner.js" */
/** @import { PageData } from "../services.js" */
/** @import { State } from "./outbox.js" */

import { LatestOnly, wait } from "../calls.js";
import { byId, setText } from "../dom.js";
import { modalDialog } from "../planner/dialog.js";
import { servicesFor } from "../services.js";
import { Frame } from "./frame.js";
import { Outbox } from "./outbox.js";
import { Screens } from "./screens.js";

const EVENTS_EVERY = 4000; // milliseconds
const DOUBLE_TAP = 400; // milliseconds after a press in which another is not meant for the next screen
const OTHER_TAB = 150; // milliseconds, in which another tab finishes what it is writing
const NOTHING_TO_WITHDRAW = ["declined", "full", "withdrew"];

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
        const told = newsOf(state) ?? news;
        // Before the screen, so that it is laid out round the notice.
        notices.show("news", told && words.say(told));
        while (!(await show(state, signal))) state = await outbox.deliver(signal);
        notices.show("news", told && words.say(told));
        await guard;
      },
      finish,
      async (error) => {
        notices.show("refusal", words.explain(error));
        if (isWhole) return finish();
        screens.leave();
        const retry = frame.button("study.retry", () => follow(catchUp));
        await frame.prepare("ending", { title: words.say("study.closed") }, [retry]);
        frame.reveal();
        frame.isBusy = false;
      },
    );
  }

  function finish() {
    frame.isBusy = false;
    lookAtOtherTabs();
  }

  /** @param {(signal: AbortSignal) => Promise<State>} work */
  function advance(work) {
    if (outbox.isBehind) follow(catchUp, "study.news.behind");
    else follow(work);
  }

  /**
   * An answer that waited, as through a reload, may be refused. Then its screen comes again.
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
    isWhole = false;
    screens.leave();
    byId("open-withdraw").hidden = true;
    await frame.prepare(
      "ending",
      { html: frame.paragraph("study.news.withdrawing"), hidden: ["notice"] },
      [],
    );
    frame.reveal();
  }

  /**
   * Returns false if the state is already out of date.
   * @param {State} state
   * @param {AbortSignal} signal
   */
  async function show(state, signal) {
    const { title, screen, ending, messages, language } = state;
    if (messages && language) {
      words.use(messages, language);
      words.fill(frame.root);
      document.documentElement.lang = language;
    }
    setText(byId("study-title"), title);
    document.title = title;
    frame.previewed = state.condition ?? frame.previewed;
    byId("open-withdraw").hidden = ending
      ? NOTHING_TO_WITHDRAW.includes(ending.name)
      : !screen.position;
    Object.assign(byId("study-progress"), {
      hidden: !screen,
      value: screen ? screen.position / screen.of : 1,
    });
    notices.clear("problem");
    isWhole = false;
    outbox.arriveAt(state);
    if (ending) await screens.showEnding(ending, signal);
    isWhole = Boolean(ending) || (await screens.show(screen, signal));
    return isWhole;
  }

  /** Events go by themselves too. The reply may show that another browser has taken over. */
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

  /** A tab in the background waits until it is seen, and leaves the sending to the one in use. */
  function lookAtOtherTabs() {
    if (frame.isBusy || !isWhole || document.hidden) return;
    if (!outbox.isBehind) screens.followDraft();
    else if (!outbox.kept.answer) follow(catchUp, "study.news.caught-up");
  }

  const dialog = modalDialog(byId, "withdraw", () => {});
  byId("withdraw").addEventListener("click", () => {
    dialog.close();
    outbox.withdraw();
    follow(catchUp);
  });
  addEventListener("storage", () => wait(OTHER_TAB).then(lookAtOtherTabs));
  document.addEventListener("visibilitychange", () => {
    outbox.note(document.hidden ? "hidden" : "visible");
    if (document.hidden) screens.keepSeen();
    else if (outbox.kept.answer && !frame.isBusy) follow(catchUp, "study.news.caught-up");
    else lookAtOtherTabs();
  });
  addEventListener("hashchange", () => location.reload());
  follow(catchUp);
  deliverEvents();
}

/** @param {State} state */
function newsOf({ verdict, returning, isForgotten }) {
  if (isForgotten) return returning ? "study.news.moved" : "study.news.erased";
  if (returning) return "study.news.returning";
  return verdict && verdict !== "taken" ? `study.news.${verdict}` : undefined;
}
