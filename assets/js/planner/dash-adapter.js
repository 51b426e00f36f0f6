// @ts-check
// Ties a planner to the two stores of components/planner/component.py. No other module calls Dash.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { PageData } from "../services.js" */
/** @import { Settings } from "./planner.js" */
/** @import { Request } from "./request.js" */

import { LatestOnly, wait } from "../calls.js";
import { servicesFor } from "../services.js";
import { startPlanner } from "./planner.js";
import { asPlanFile, changesBetween, DETOUR, differs, isSame, WORK } from "./request.js";
import { fitView, isPinInSight } from "./view.js";

/**
 * @typedef {PageData & Pick<Settings, "limits" | "looks" | "loopLooks" | "paces"> & {
 *   request: Request, stores: {request: string, result: string}
 * }} Options
 *
 * @typedef {object} Slot What outlasts a planner that its app takes off the page and puts back.
 * @property {Request} [request]
 * @property {{plan: unknown}} [written] By a callback, and not yet taken.
 * @property {() => void} [takeWritten] This and the next are there while it is on the page.
 * @property {() => void} [publishAgain]
 */

const SETTLED = 200; // milliseconds without a change, after which Dash is told

/** @type {Map<string, Slot>} By the id of the request's store. */
const slots = new Map();

/** @param {string} id */
function slotFor(id) {
  const slot = slots.get(id) ?? {};
  slots.set(id, slot);
  return slot;
}

/**
 * Hands a planner what was written to its request's store, by a callback or by itself.
 * @param {string} id
 * @param {unknown} plan
 */
export function write(id, plan) {
  const slot = slotFor(id);
  slot.written = { plan };
  slot.takeWritten?.();
}

/**
 * Fills a planner's stores again after its layout has arrived, which puts the example into them.
 * @param {string} id
 */
export function reset(id) {
  slotFor(id).publishAgain?.();
}

/**
 * Starts a planner in somebody's Dash app, and keeps it and its two stores in step.
 * @param {HTMLElement} holder
 * @param {LeafletMap} map
 * @param {Options} options
 * @param {AbortSignal} signal Aborts when the map leaves the page, which it may have done already.
 */
export async function mount(holder, map, options, signal) {
  const { stores } = options;
  const slot = slotFor(stores.request);
  const root = /** @type {HTMLElement} */ (holder.querySelector(".planner"));
  const services = servicesFor(root, options);
  const { server, words, notices } = services;
  const city = await server.call("city", { signal }).catch((error) => {
    if (!signal.aborted) throw error;
  });
  if (!city) return;
  signal.addEventListener("abort", () => {
    slot.takeWritten = slot.publishAgain = undefined;
  });
  const planner = startPlanner(root, { ...options, ...services, map, city });
  const { state } = planner;
  const [checking, publishing] = [new LatestOnly(signal), new LatestOnly(signal)];

  /** @type {unknown} What the request's store holds. After a return to the page it is not known. */
  let stored = slot.request ? undefined : asPlanFile(options.request);
  /** @type {Request | undefined} The request that the result's store is for, or is about to be. */
  let published = slot.request ? undefined : options.request;

  let base = slot.request ?? options.request; // the plan that a callback has last been given

  function publishRequest() {
    const data = asPlanFile(state.request);
    if (slot.written || isSame(data, stored)) return;
    [stored, base] = [data, state.request];
    dash_clientside.set_props(stores.request, { data });
  }

  /** Sets both stores together, so that a new result never stands beside an old request. */
  function publish() {
    const { request } = state;
    if (request === published) return;
    published = undefined;
    publishing.cancel();
    if (!state.isCurrent || state.client.pending) return;
    published = request;
    /** @param {unknown} data */
    const show = (data) => {
      dash_clientside.set_props(stores.result, { data });
      publishRequest();
    };
    /** @param {AbortSignal} signal */
    const result = async (signal) => {
      await wait(SETTLED, signal);
      return state.answer.front ? state.client.call("results", request, signal) : null;
    };
    publishing.run(result, show, () => show(null));
  }

  /**
   * Changes what the callback changed, and so spares what the person has done meanwhile.
   * @param {Request} request
   */
  function take(request) {
    const before = state.request;
    const [theirs, own] = [changesBetween(base, request), changesBetween(base, before)];
    const { epsilon, detour } = DETOUR.some((field) => field in theirs) ? request : before;
    base = request;
    state.history.replace({ ...before, ...theirs, epsilon, detour });
    if (WORK.some((field) => field in own && !isSame(own[field], state.request[field]))) {
      notices.show("news", words.say("notice.displaced"));
    }
    const { source, via, target } = state.request;
    const isLost =
      differs(state.request, before, ["source", "via", "target"]) &&
      ![source, ...via, target].every((place) => isPinInSight(map, place));
    if (isLost) fitView(map, state.request);
    if (state.request === before) publishRequest();
  }

  slot.publishAgain = () => {
    if (state.request === options.request) return;
    [stored, published] = [undefined, undefined];
    publish();
  };

  slot.takeWritten = () => {
    const { written } = slot;
    if (!written) return;
    checking.cancel();
    if (isSame(written.plan, stored)) {
      slot.written = undefined;
      return;
    }
    stored = undefined;
    checking.run(
      (signal) => server.call("written-plans", { body: written.plan ?? null, signal }),
      (request) => {
        [slot.written, stored] = [undefined, written.plan];
        take(request);
      },
      (error) => {
        slot.written = undefined;
        notices.show("refusal", words.say("notice.written", { cause: words.explain(error) }));
        publishRequest();
      },
    );
  };

  state.on("request", (request) => {
    slot.request = request;
  });
  state.on("status", publish);
  state.begin(slot.request ?? options.request);
  planner.fit();
  slot.takeWritten();
}
