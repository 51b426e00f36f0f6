// @ts-check
// Ties a planner to the two stores of components/planner/component.py. No other module calls Dash.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { PageData } from "../services.js" */
/** @import { Settings } from "./planner.js" */
/** @import { Request } from "./request.js" */

import { LatestOnly, wait } from "../calls.js";
import { servicesFor } from "../services.js";
import { startPlanner } from "./planner.js";
import { asPlanFile, isSame } from "./request.js";
import { fitView, isPinInSight } from "./view.js";

/**
 * @typedef {PageData & Pick<Settings, "limits" | "looks" | "paces"> & {
 *   request: Request, stores: {request: string, result: string}
 * }} Options
 *
 * @typedef {object} Slot What outlasts a planner that its app takes off the page and puts back.
 * @property {Request} [request]
 * @property {{plan: unknown}} [written] By a callback, and not yet taken.
 * @property {() => void} [takeWritten] While the planner is on the page.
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
 * Is told of each change to a request's store, also of the planner's own.
 * @param {string} id
 * @param {unknown} plan
 */
export function write(id, plan) {
  const slot = slotFor(id);
  slot.written = { plan };
  slot.takeWritten?.();
}

/**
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
    slot.takeWritten = undefined;
  });
  const planner = startPlanner(root, { ...options, ...services, map, city });
  const { state } = planner;
  const [checking, publishing] = [new LatestOnly(signal), new LatestOnly(signal)];

  /** @type {unknown} What the request's store holds. After a return to the page it is not known. */
  let stored = slot.request ? undefined : asPlanFile(options.request);
  /** @type {Request | undefined} The request that the result's store is for, or is about to be. */
  let published = slot.request ? undefined : options.request;

  function publishRequest() {
    const data = asPlanFile(state.request);
    if (slot.written || isSame(data, stored)) return;
    stored = data;
    dash_clientside.set_props(stores.request, { data });
  }

  /** Both stores change together, so that a callback never sees one request's result by another. */
  function publish() {
    const { request } = state;
    if (request === published) return;
    published = undefined;
    publishing.cancel();
    if (!state.isCurrent || state.gate.pending) return;
    published = request;
    /** @param {unknown} data */
    const show = (data) => {
      dash_clientside.set_props(stores.result, { data });
      publishRequest();
    };
    /** @param {AbortSignal} signal */
    const result = async (signal) => {
      await wait(SETTLED, signal);
      return state.answer.front ? state.gate.call("results", request, signal) : null;
    };
    publishing.run(result, show, () => show(null));
  }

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
        const before = state.request;
        state.history.replace(request);
        const pins = [request.source, ...request.via, request.target];
        const hasMoved = !isSame(pins, [before.source, ...before.via, before.target]);
        if (hasMoved && !pins.every((place) => isPinInSight(map, place))) fitView(map, request);
        if (state.request === before) publishRequest();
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
