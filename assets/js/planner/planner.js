// @ts-check
// Starts a planner in the elements of components/planner/layout.py. It looks up nothing outside.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { Services } from "../services.js" */
/** @import { Cause, History, Limits } from "./history.js" */
/** @import { Request } from "./request.js" */

import {
  activeOperations,
  EXAMPLE,
  kindOfPreference,
  prefersRest,
  REST,
  switched,
} from "../layers.js";
import { baseMap } from "../map/base-map.js";
import { PaintLayer } from "../map/paint-layer.js";
import { RouteLines } from "../map/route-lines.js";
import { startButtons } from "./buttons.js";
import { listenToKeys } from "./keyboard.js";
import { offerLargePlot } from "./large-plot.js";
import { Loops } from "./panels/loops.js";
import { startPanels } from "./panels/panels.js";
import { Pins } from "./pins.js";
import { PlaceNames } from "./place-names.js";
import { DECIDES_THE_FRONT, DETOUR, differs } from "./request.js";
import { Results } from "./results.js";
import { ShownRoutes } from "./shown-routes.js";
import { PlannerState } from "./state.js";
import { Tools } from "./tools.js";
import { areInSight, fitTrips, fitView, keepSized } from "./view.js";

/**
 * @typedef {object} City As components/service/page/map_endpoints.py describes it.
 * @property {string} name
 * @property {string} title
 * @property {string} version
 * @property {string} credit
 * @property {number} mostBytes Of an import.
 * @property {boolean} isDemo
 * @property {boolean} hasAddresses
 * @property {string[]} profiles
 * @property {[number, number][]} bounds
 * @property {Request} example
 *
 * @typedef {object} Storage Where a page keeps the plan.
 * @property {(request: Request, before: Request, cause: Cause) => void} save
 *
 * @typedef {{plan: Request, cityTitle: string}} OpenedPlan From a link or a file.
 *
 * @typedef {object} Settings
 * @property {LeafletMap} map
 * @property {City} city
 * @property {Limits} limits
 * @property {Record<string, object>} looks
 * @property {{colour: string, symbol: string}[]} loopLooks
 * @property {Record<string, number[]>} paces
 * @property {Storage} [storage]
 * @property {string} [tilesUrl] Of an online map.
 * @property {string} [preferred] What its words call preferred, whatever the layers are.
 * @property {boolean} [hasOwnNetwork] Whether its app built the map, so that no plan file fits.
 * @property {EventTarget} [scope] Where it hears keys and takes dropped files; its root by default.
 * @property {(packed: string) => string} [linkTo] Without it, a plan is shared only as a file.
 * @property {(opened: OpenedPlan) => Promise<void>} [openElsewhere] For a plan of another city.
 *
 * @typedef {object} Own
 * @property {HTMLElement} root
 * @property {EventTarget} scope
 * @property {(name: string) => HTMLElement} part An element by its `data-part`, if it has that.
 * @property {AbortSignal} signal Aborts when the planner leaves the page.
 * @property {PlannerState} state
 * @property {History} history
 * @property {PlaceNames} names
 *
 * @typedef {Services & Settings & Own} Context What each part of a planner is given.
 * @typedef {ReturnType<typeof startPlanner>} Planner
 */

const UNNOTICED = 300; // milliseconds: a quicker answer shows no sign of waiting

/**
 * Starts a planner and returns its parts. It shows nothing until `state.begin` gets a request.
 * @param {HTMLElement} root
 * @param {Services & Settings} options
 */
export function startPlanner(root, options) {
  const { map, city, words, notices, server, storage } = options;
  const state = new PlannerState(city.example, server, options.limits);
  const { history } = state;
  const life = new AbortController();
  map.on("unload", () => {
    life.abort();
    state.client.reset();
  });
  /** @param {string} name */
  const part = (name) => /** @type {HTMLElement} */ (root.querySelector(`[data-part="${name}"]`));
  const names = new PlaceNames(server, city.name);
  /** @type {Context} */
  const context = {
    scope: root,
    ...options,
    root,
    part,
    signal: life.signal,
    state,
    history,
    names,
  };

  keepSized(map, city, () => fit());
  const base = baseMap(map, city, context);
  const paint = new PaintLayer(map);
  const lines = new RouteLines(map, words);
  const pins = new Pins(context);
  const tools = new Tools(context);
  const results = new Results(context, lines);
  const routes = new ShownRoutes(state, results);
  if (part("loops")) routes.loops = new Loops(context, lines, () => routes.tellChoice());
  /** @type {Request | undefined} A plan that was fitted into the view before its routes were known. */
  let fittedEarly;
  map.on("movestart", () => {
    fittedEarly = undefined;
  });
  function fit() {
    if (state.request.asks !== "many" && lines.bounds().isValid())
      fitView(map, state.request, lines.bounds());
    else fitAhead(state.request);
  }
  /**
   * Shows a trip whose routes are still to come, and then those too.
   * @param {Request} request
   */
  function fitAhead(request) {
    if (request.asks === "many") return fitTrips(map, city, request);
    fitView(map, request);
    fittedEarly = state.request;
  }
  function keepRoutesInSight() {
    const bounds = lines.bounds();
    if (fittedEarly !== state.request || !bounds.isValid()) return;
    fittedEarly = undefined;
    if (!areInSight(map, bounds)) fit();
  }

  state.on("request", (request, before, cause) => {
    if (before) notices.clear("refusal", "news");
    if (before && cause !== "followed") storage?.save(request, before, cause);
    if (cause === "replacement" || cause === "restart") tools.dropUnfinished();
    if (cause === "edit") tools.dropHint();
    if (differs(request, before, DECIDES_THE_FRONT)) {
      root.dataset.asks = request.asks ?? "routes";
      paint.showOperations(activeOperations(request));
      pins.show(request);
      tools.showHint();
    }
    if (before && differs(request, before, DETOUR) && !state.answer.loops) results.show();
    if (before && cause === "edit") explainIdlePaint(request, before);
  });
  state.on("answer", (answer, isLatest, asked) => {
    /** @type {(path: string, signal: AbortSignal) => Promise<unknown>} */
    const call = (path, signal) => state.client.call(path, asked, signal);
    if (answer.lit) {
      paint.light(answer.lit, call);
      root.dataset.shades = answer.lit.graded ? (answer.lit.off ? "off" : "add") : "";
    }
    if (answer.map && answer.map !== city.version) renewCity(answer.map);
    if (answer !== state.answer) return;
    if (isLatest) fitWordsToLayers();
    notices.show("problem", answer.problem && words.tell(answer.phrase ?? answer.problem));
    results.showAnswer();
    if (routes.loops?.showAnswer()) fit();
    if (isLatest) keepRoutesInSight();
    pins.joinTo(isLatest ? routes.chosen?.route : undefined);
  });
  state.on("refusal", (phrase) => notices.show("refusal", words.tell(phrase)));
  state.on("exampleOff", () =>
    notices.show("news", words.say("notice.example-off"), {
      words: words.say("notice.example-too"),
      run() {
        history.change(switched(state.request, EXAMPLE, true));
        root.focus({ preventScroll: true });
      },
    }),
  );

  /** @type {(request: Request, before: Request) => void} */
  function explainIdlePaint(request, before) {
    const last = request.operations.at(-1);
    const isPainted = last?.action === "add" && !last.layer && !before.operations.includes(last);
    if (!isPainted || !prefersRest(request)) return;
    notices.show("news", words.say("notice.rest-on"), {
      words: words.say("notice.rest-off"),
      run() {
        history.change(switched(state.request, REST, false));
        root.focus({ preventScroll: true });
      },
    });
  }

  function fitWordsToLayers() {
    const kind = options.preferred ?? kindOfPreference(state.request);
    if (kind === words.preferred) return;
    words.preferred = kind;
    words.fill(root);
    tools.showHint();
  }

  /**
   * Fetches the city's facts again, after its elevation has been changed on the server.
   * @param {string} version
   */
  async function renewCity(version) {
    const path = `city?name=${encodeURIComponent(city.name)}`;
    const facts = await server.call(path, { signal: life.signal }).catch(() => undefined);
    if (facts?.version !== version) return; // the next answer tries again
    Object.assign(city, facts);
    base.showCredit();
    panels.showCity();
  }

  /**
   * Puts another plan in the place of this one, and shows it. That can be undone.
   * @param {Request} request
   */
  function open(request) {
    history.replace(request);
    fitAhead(request);
  }

  const picture = () => paint.whenDrawn().then(() => base.picture());
  showWaiting(root, state);
  startButtons(context, tools, fit);
  keepLabelsUncovered(context, lines);
  if (part("enlarge-plot")) offerLargePlot(context, results, fit);
  listenToKeys(context, tools);
  const panels = startPanels(context, { tools, results, routes, open, fit, fitAhead, picture });
  return { state, open, fit, base, paint, lines, pins, tools, results, names, signal: life.signal };
}

/**
 * Moves the routes' labels aside whenever a hint, a notice or more tools appear over the map.
 * @param {Context} context
 * @param {RouteLines} lines
 */
function keepLabelsUncovered({ root, signal }, lines) {
  const sizes = new ResizeObserver(() => lines.relabel());
  for (const each of root.querySelectorAll(".stage .floating")) sizes.observe(each);
  signal.addEventListener("abort", () => sizes.disconnect());
}

/**
 * Dims the routes during a long wait. That counts from the last answer, so a drag dims nothing.
 * @param {HTMLElement} root
 * @param {PlannerState} state
 */
function showWaiting(root, state) {
  /** @type {number | undefined} */
  let timer;
  function end() {
    clearTimeout(timer);
    timer = undefined;
    root.classList.remove("waiting");
  }
  state.on("answer", end);
  state.on("status", () => {
    const { pending } = state.client;
    root.classList.toggle("filling", pending === "full");
    if (root.ariaBusy !== `${Boolean(pending)}`) root.ariaBusy = `${Boolean(pending)}`;
    if (pending) timer ??= setTimeout(() => root.classList.add("waiting"), UNNOTICED);
    else end();
  });
}
