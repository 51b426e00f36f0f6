// Wires the explore page: tools change the request, the gate asks, and the results are shown.

import { byId, setPressed } from "../dom.js";
import { baseMap } from "../map/base-map.js";
import { EndPin } from "../map/end-pin.js";
import { PaintLayer } from "../map/paint-layer.js";
import { RouteLines } from "../map/route-lines.js";
import { cityDialog } from "./city-dialog.js";
import { directionsPanel } from "./directions.js";
import { Gate } from "./gate.js";
import { History } from "./history.js";
import { listenToKeys } from "./keyboard.js";
import { notify, showBusy } from "./notices.js";
import { openingRequest, showCity, wantedCity } from "./opening.js";
import { paceControl } from "./pace.js";
import { Results } from "./results.js";
import { searchDialog } from "./search-dialog.js";
import { storedEntry } from "./storage.js";
import { Tools } from "./tools.js";
import { fitView, limitZoom, restoreView, viewOf } from "./view.js";

const CHANGES_THE_FRONT = ["operations", "source", "target", "profile", "pace"];

export async function start({ looks, paces }, dash) {
  const [map, city] = await Promise.all([dash.mapNamed("map"), wantedCity()]);
  const { example } = city;
  showCity(city);
  const plan = await storedEntry("plans", city.name, (refused) => notify("storage", refused));
  const view = await storedEntry("views", city.name, () => {});
  const history = new History(openingRequest(plan.saved, city), update);
  limitZoom(map, city);
  if (!restoreView(map, view.saved, city)) fitView(map, history.request);
  L.control.zoom({ position: "bottomright" }).addTo(map);

  const base = baseMap(map, city, (online) => {
    if (!online) return gate.check();
    showOnlineTiles(false);
    notify("tiles", true);
  });
  const paint = new PaintLayer(map);
  const lines = new RouteLines(map);
  const pinFor = (end, icon, title) =>
    new EndPin(map, icon, title, {
      drag: (at) => gate.ask({ ...history.request, [end]: at }, "glance"),
      move: (at) => history.change({ [end]: at }),
    });
  const source = pinFor("source", "circle-dot", "Start");
  const target = pinFor("target", "flag", "Destination");
  const results = new Results(looks, lines, (allowance) => history.change(allowance));
  const directions = directionsPanel(map, () => history.request);
  const showPace = paceControl(paces, history);
  const tools = new Tools(map, history);
  const gate = new Gate(dash.answers, {
    answer: showAnswer,
    busy: showBusy,
    lost(lost) {
      notify("lost", lost);
      if (!lost) base.reload();
    },
  });

  function update(request, before = {}) {
    notify("tiles", false);
    if (before.version) notify("city", false);
    const changed = (field) => request[field] !== before[field];
    if (CHANGES_THE_FRONT.some(changed) || needsAsking(request)) gate.ask(request);
    if (CHANGES_THE_FRONT.some(changed)) {
      paint.showOperations(request.operations);
      source.moveTo(request.source);
      target.moveTo(request.target);
      showButtons(request, history);
      showPace(request);
      tools.showHint();
    }
    if (changed("epsilon") || changed("detour")) directions.follow(results.show(request));
    if (before.version) plan.save(request);
  }

  function needsAsking(request) {
    return !results.unfinished && results.lacksRouteFor(request);
  }

  function showAnswer(answer, asked, isLatest) {
    if (answer.lit) paint.light(answer.lit);
    if (!isLatest && !answer.front) return;
    notify("problem", answer.problem);
    results.setAnswer(answer, asked);
    directions.follow(results.show(history.request));
    const runs = isLatest ? results.front[0]?.runs() : undefined;
    source.joinTo(runs?.[0]?.points[0]);
    target.joinTo(runs?.at(-1)?.points.at(-1));
    if (isLatest && needsAsking(history.request)) gate.ask(history.request);
  }

  function showOnlineTiles(wanted) {
    setPressed(byId("online-tiles"), wanted);
    notify("tiles", false);
    base.showOnline(wanted);
  }

  const clicks = {
    undo: () => tools.undo(),
    redo: () => history.redo(),
    swap: () => history.change({ source: history.request.target, target: history.request.source }),
    "clear-zones": () => history.request.operations.length && history.change({ operations: [] }),
    fit: () => fitView(map, history.request, lines.bounds()),
    "online-tiles": () => showOnlineTiles(byId("online-tiles").ariaPressed !== "true"),
    "show-example"() {
      history.change({ ...example, detour: undefined });
      fitView(map, example);
    },
  };
  for (const [id, action] of Object.entries(clicks)) byId(id).addEventListener("click", action);
  for (const button of document.querySelectorAll("[data-profile]")) {
    button.addEventListener("click", () => history.change({ profile: button.dataset.profile }));
  }
  const help = document.querySelector(".help details");
  help.addEventListener("toggle", () => help.open && help.scrollIntoView({ block: "nearest" }));
  cityDialog(city.name);
  searchDialog(map, city, (end, place) => {
    history.change({ [end]: place });
    if (!map.getBounds().contains(place.toReversed()))
      fitView(map, { ...history.request, operations: [] });
  });
  listenToKeys(map, tools, history);
  map.on("moveend", () => view.save(viewOf(map)));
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
