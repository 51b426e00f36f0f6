// Wires the explore page: tools change the request, the gate asks, and the results are shown.

import { call, pathIn } from "../calls.js";
import { byId, setPressed } from "../dom.js";
import { activeOperations, layersOf, switched, withLayer } from "../layers.js";
import { baseMap } from "../map/base-map.js";
import { PaintLayer } from "../map/paint-layer.js";
import { RouteLines } from "../map/route-lines.js";
import { Gate } from "../planner/gate.js";
import { History } from "../planner/history.js";
import { listenToKeys } from "../planner/keyboard.js";
import { ServerMemory } from "../planner/memory.js";
import { notify, showBusy } from "../planner/notices.js";
import { Pins } from "../planner/pins.js";
import { Results } from "../planner/results.js";
import { Tools } from "../planner/tools.js";
import {
  fitView,
  isPinInSight,
  limitZoom,
  restoreView,
  showOperations,
  viewOf,
} from "../planner/view.js";
import { estimate } from "../words.js";
import { cityDialog } from "./city-dialog.js";
import { directionsPanel } from "./directions.js";
import { Importer } from "./importer.js";
import { keptPlans } from "./kept-plans.js";
import { LayerList } from "./layer-list.js";
import { cityNamed, hasLink, opening, openingRequest, showCity } from "./opening.js";
import { paceControl } from "./pace.js";
import { PlanSwitcher } from "./plan-switcher.js";
import { searchDialog } from "./search-dialog.js";
import { shareDialog } from "./share-dialog.js";
import { storedEntry } from "./storage.js";

const CHANGES_THE_FRONT = ["operations", "hidden", "source", "via", "target", "profile", "pace"];

export async function start({ looks, paces, limits }, dash) {
  const [map, { city, linked }] = await Promise.all([dash.mapNamed("map"), opening()]);
  showCity(city);
  const plans = await keptPlans(city.name);
  const view = await storedEntry("views", city.name, () => {});
  const history = new History(openingRequest(linked ?? plans.saved, city), update, limits);
  limitZoom(map, city);
  L.control.zoom({ position: "bottomright" }).addTo(map);
  const tools = new Tools(map, history, (place) => preferStreet("", place));
  if (linked || !restoreView(map, view.saved, city)) fitView(map, history.request);

  const base = baseMap(map, city, {
    lost(online) {
      if (!online) return gate.check();
      showOnlineTiles(false);
      notify("tiles", true);
    },
    busy: (isBusy) => notify("streets", isBusy),
  });
  const paint = new PaintLayer(map);
  const lines = new RouteLines(map);
  const memory = new ServerMemory();
  const pins = new Pins(map, history, (request) => gate.ask(request, "glance"));
  const results = new Results(looks, lines, (allowance) => history.change(allowance), estimate);
  const directions = directionsPanel(map, () => memory.ask("directions", history.request));
  const showPace = paceControl(paces, history, city);
  const layers = new LayerList(history);
  const switcher = new PlanSwitcher(plans, city, Boolean(linked), (request) => {
    history.replace(request);
    fitView(map, request);
  });
  const importer = new Importer(map, city, history, {
    begin: () => layers.open(),
    added: (operations) => showOperations(map, operations),
    plan: (opened) => switcher.open(opened),
  });
  const gate = new Gate(memory, {
    answer: showAnswer,
    busy: showBusy,
    trouble(trouble) {
      for (const kind of ["lost", "busy"]) notify(kind, kind === trouble);
      if (!trouble) base.reload();
    },
  });

  function update(request, before) {
    for (const kind of before ? ["tiles", "refusal", "city", "shared"] : []) notify(kind, false);
    const changed = (field) => request[field] !== before?.[field];
    if (CHANGES_THE_FRONT.some(changed) || needsAsking(request)) gate.ask(request);
    if (CHANGES_THE_FRONT.some(changed)) {
      paint.showOperations(activeOperations(request));
      pins.show(request);
      showButtons(request, history);
      showPace(request);
      tools.showHint();
      layers.show();
      importer.follow(request);
    }
    if (changed("epsilon") || changed("detour")) directions.follow(results.show(request));
    if (before) switcher.save(request);
  }

  function needsAsking(request) {
    return !results.unfinished && results.lacksRouteFor(request);
  }

  function showAnswer(answer, asked, isLatest) {
    if (answer.map && answer.map !== city.version) followCity(answer.map);
    if (answer.lit) paint.light(answer.lit);
    if (!isLatest && !answer.front) return;
    notify("problem", answer.problem);
    results.setAnswer(answer, asked);
    directions.follow(results.show(history.request));
    pins.joinTo(isLatest ? results.front[0] : undefined);
    if (isLatest && needsAsking(history.request)) gate.ask(history.request);
  }

  /** Its elevation was changed meanwhile, so what the times count and their credit have too. */
  async function followCity(version) {
    const facts = await cityNamed(city.name).catch(() => undefined); // the next answer tries again
    if (facts?.version !== version) return;
    Object.assign(city, facts);
    showPace(history.request);
    base.showCredit();
  }

  function showOnlineTiles(wanted) {
    setPressed(byId("online-tiles"), wanted);
    notify("tiles", false);
    base.showOnline(wanted);
  }

  async function preferStreet(name, place) {
    try {
      const body = [name, place];
      const { title, operation } = await call(pathIn(history.request, "street"), { body });
      const isSame = ({ operations }) => `${operations[0].deltas}` === `${operation.deltas}`;
      const { request } = history;
      const known = layersOf(request).find(isSame);
      if (known) history.change(switched(request, known.key, true));
      else history.change(withLayer(request, title || "A street without a name", [operation]));
      if (name) showOperations(map, [operation]);
    } catch (error) {
      notify("refusal", error.message);
    }
  }

  const clicks = {
    undo: () => tools.undo(),
    redo: () => history.redo(),
    swap() {
      const { source, via, target } = history.request;
      history.change({ source: target, via: via.toReversed(), target: source });
    },
    "clear-zones": () =>
      history.request.operations.length && history.change({ operations: [], hidden: [] }),
    fit: () => fitView(map, history.request, lines.bounds()),
    "online-tiles": () => showOnlineTiles(byId("online-tiles").ariaPressed !== "true"),
    "show-example"() {
      history.change({ ...city.example, detour: undefined });
      fitView(map, city.example);
    },
  };
  for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
  for (const button of document.querySelectorAll("[data-profile]")) {
    button.addEventListener("click", () => history.change({ profile: button.dataset.profile }));
  }
  const help = document.querySelector(".help details");
  help.addEventListener("toggle", () => help.open && help.scrollIntoView({ block: "nearest" }));
  cityDialog(city.name);
  shareDialog(city, history, results, memory);
  searchDialog(map, city, (use, place, name) => {
    if (use === "street") return preferStreet(name, place);
    history.place(use, place);
    if (!isPinInSight(map, place)) fitView(map, { ...history.request, operations: [] });
  });
  listenToKeys(map, tools, history);
  map.on("moveend", () => switcher.isVisiting || view.save(viewOf(map)));
  addEventListener("hashchange", () => hasLink() && location.reload());
  update(history.request);
}

/** Not `disabled`: a button that goes dead under the keyboard's focus would lose that focus. */
function showButtons({ profile, operations }, history) {
  const idle = {
    undo: !history.canUndo,
    redo: !history.canRedo,
    "clear-zones": !operations.length,
  };
  for (const [id, isIdle] of Object.entries(idle)) byId(id).classList.toggle("idle", isIdle);
  for (const button of document.querySelectorAll("[data-profile]")) {
    setPressed(button, button.dataset.profile === profile);
  }
}
