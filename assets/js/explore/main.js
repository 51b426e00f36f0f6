// Wires the explore page: tools change the request, the gate asks, and the results are shown.

import { byId, setPressed } from "../dom.js";
import { baseMap } from "../map/base-map.js";
import { EndPin } from "../map/end-pin.js";
import { PaintLayer } from "../map/paint-layer.js";
import { RouteLines } from "../map/route-lines.js";
import { Gate } from "./gate.js";
import { History } from "./history.js";
import { listenToKeys } from "./keyboard.js";
import { notify, showBusy } from "./notices.js";
import { Results } from "./results.js";
import { openStorage } from "./storage.js";
import { Tools } from "./tools.js";
import { fitView, restoreView, viewOf } from "./view.js";

const CHANGES_THE_FRONT = ["operations", "source", "target", "profile"];

export async function start({ city, example, looks }, dash) {
  const map = await dash.mapNamed("map");
  const storage = await openStorage(city.name, () => notify("storage", true));
  const history = new History(storage.saved?.request ?? example, update);
  const save = () => storage.save({ request: history.request, view: viewOf(map) });
  if (!restoreView(map, storage.saved?.view, city)) fitView(map, history.request);
  L.control.zoom({ position: "bottomright" }).addTo(map);

  const base = baseMap(map, city, (online) => {
    if (!online) return gate.check();
    showOnlineTiles(false);
    notify("tiles", true);
  });
  const paint = new PaintLayer(map);
  const lines = new RouteLines(map);
  const source = new EndPin(map, "circle-dot", "Start", (at) => history.change({ source: at }));
  const target = new EndPin(map, "flag", "Destination", (at) => history.change({ target: at }));
  const results = new Results(looks, lines, (allowance) => history.change(allowance));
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
    if (!results.complete || CHANGES_THE_FRONT.some((field) => request[field] !== before[field])) {
      gate.ask(request);
      paint.showOperations(request.operations);
      source.moveTo(request.source);
      target.moveTo(request.target);
      showButtons(request, history);
    }
    const keepsAllowance = request.epsilon === before.epsilon && request.detour === before.detour;
    if (!keepsAllowance) results.show(request);
    if (before.version) save();
  }

  function showAnswer(answer, isLatest) {
    if (answer.lit) paint.light(answer.lit);
    if (!isLatest && !answer.front) return;
    notify("problem", answer.problem);
    results.setFront(answer.front);
    results.show(history.request);
    const runs = isLatest ? results.front[0]?.runs() : undefined;
    source.joinTo(runs?.[0]?.points[0]);
    target.joinTo(runs?.at(-1)?.points.at(-1));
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
  listenToKeys(map, tools, history);
  map.on("moveend", save);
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
