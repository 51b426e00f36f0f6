// @ts-check
// Follow: shows one route on a large map, with the next step and the person's own position.
// It keeps its own copy of the route, so it needs no server and outlives a reload.

/** @import { Context } from "../planner.js" */
/** @import { Place } from "../request.js" */
/** @import { ShownRoutes } from "../shown-routes.js" */
/** @import { Tools } from "../tools.js" */
/** @import { Step } from "./route-details.js" */

import { LatestOnly } from "../../calls.js";
import { clamp, setPressed, setText } from "../../dom.js";
import { latLngOf } from "../../map/end-pin.js";
import { noLocation, showOwnPosition } from "../../map/own-position.js";
import { Progress } from "../../progress.js";
import { keepIn, keptIn } from "../../web-storage.js";
import { turnIcon } from "./route-details.js";

/** @typedef {{version: 1, city: string, colour: string, steps: Step[], step: number}} Way */

const ZOOM = 17;
const AHEAD = 400; // metres that are drawn in full colour, which shows the direction
const CLOSE = 100; // metres between two turns, within which the second is told with the first
const PATIENCE = 8000; // milliseconds, after which late directions no longer open Follow

/**
 * Opens Follow when its button is pressed, and again after a reload.
 * @param {Context} context
 * @param {{tools: Tools, routes: ShownRoutes, fit: () => void}} planner
 */
export function offerFollowing(context, { tools, routes, fit }) {
  const { root, part, city, state, words, notices, signal } = context;
  const key = `wellworn-way-${root.id}`;
  const loading = new LatestOnly(signal);

  /** @param {Way} way */
  function begin(way) {
    tools.choose("pan");
    follow(context, way, (kept) => keepIn("sessionStorage", key, kept)).then(() => {
      if (signal.aborted) return;
      fit();
      part("follow").focus();
    });
  }
  part("follow").addEventListener("click", () => {
    const { chosen } = routes;
    if (!chosen || !state.isCurrent) return;
    const until = performance.now() + PATIENCE;
    loading.run(
      (signal) => routes.ask("directions", chosen.route, signal),
      ({ steps }) =>
        performance.now() < until &&
        begin({ version: 1, city: city.name, colour: chosen.look.colour, steps, step: 0 }),
      (error) => notices.show("refusal", words.explain(error)),
    );
  });
  state.on("status", () => part("follow").classList.toggle("idle", !routes.chosen));
  state.on("request", (_, before) => {
    loading.cancel();
    const kept = !before && keptIn("sessionStorage", key);
    // The timeout lets the page restore its own view of the map first.
    if (kept?.version === 1 && kept.city === city.name) setTimeout(() => begin(kept));
  });
}

/**
 * Shows a way until the person ends it, and then resolves.
 * @param {Context} context
 * @param {Way} way
 * @param {(way: Way | null) => void} keep Stores the way for a reload.
 */
async function follow({ root, scope, part, map, words, signal: life }, way, keep) {
  const { steps, colour } = way;
  const ending = new AbortController();
  const { signal } = ending;
  life.addEventListener("abort", () => ending.abort(), { signal });
  const progress = new Progress(steps, way.step);
  const { course, turns } = progress;
  const line = course.between(0, course.length).map(latLngOf);
  const turnMark = L.circleMarker(line[0], {
    radius: 8,
    color: colour,
    weight: 4,
    fillColor: "#fff",
    fillOpacity: 1,
    interactive: false,
  });
  const soon = L.polyline([], { color: colour, weight: 7, interactive: false });
  const drawn = L.layerGroup([
    L.polyline(line, { color: "#fff", weight: 12, interactive: false }),
    L.polyline(line, { color: colour, weight: 7, opacity: 0.4, interactive: false }),
    soon,
    turnMark,
  ]);
  let index = -1; // of the step that is shown
  let isCentred = true; // Whether the map moves with the person. A drag ends that.
  let isBrowsing = false; // Whether they have paged to another step than their own.
  /** @type {Place | undefined} */
  let position;

  /**
   * Shows a step in the banner and on the map.
   * @param {number} wanted
   * @param {number} [along] The metres that the person has come, if this is their next step.
   */
  function showStep(wanted, along) {
    const isNew = wanted !== index;
    index = wanted;
    const step = steps[index];
    const from = along ?? turns[index];
    const to = Math.max(from + AHEAD, turns[along === undefined ? index + 1 : index] ?? 0);
    soon.setLatLngs(course.between(from, to).map(latLngOf));
    const aside =
      along === undefined || index === 0
        ? step.metres && words.say("follow.for", { distance: words.distance(step.metres) })
        : whenToTurn(turns[index] - along);
    setText(
      part("follow-aside"),
      [aside, ...step.remarks.map((each) => words.tell(each))].filter(Boolean).join(" · "),
    );
    setText(
      part("follow-left"),
      words.say("follow.left", {
        distance: words.distance(course.length - from),
      }),
    );
    if (!isNew) return;
    setText(part("follow-step"), words.tell(step.phrase));
    const next = step.metres < CLOSE && steps[index + 1];
    setText(part("follow-then"), next ? words.say("follow.then", { step: next.phrase }) : "");
    setText(
      part("follow-count"),
      words.say("follow.count", { number: index + 1, of: steps.length }),
    );
    part("follow-turn").replaceChildren(turnIcon(step.turn));
    part("follow-previous").classList.toggle("idle", index === 0);
    part("follow-next").classList.toggle("idle", index === steps.length - 1);
    turnMark.setLatLng(latLngOf(step.points[0]));
    keep({ ...way, step: position ? progress.step : index });
  }

  /** @param {number} metres To the turn. */
  function whenToTurn(metres) {
    if (metres < 5) return words.say("follow.now");
    return words.say("follow.in", { distance: words.distance(10 * Math.round(metres / 10)) });
  }

  /** @param {boolean} wanted */
  function setCentred(wanted) {
    isCentred = wanted;
    setPressed(part("follow-locate"), wanted);
  }

  /** @param {number} by The number of steps to page forward. */
  function browse(by) {
    isBrowsing = true;
    setCentred(false);
    showStep(clamp(index + by, 0, steps.length - 1));
    map.panTo(turnMark.getLatLng());
  }

  function returnToPosition() {
    isBrowsing = false;
    setCentred(true);
    showProgress();
  }

  function showProgress() {
    if (!position || isBrowsing) return;
    showStep(progress.step, progress.along);
    if (progress.astray) setText(part("follow-aside"), "");
    // Somebody who looks at the route from far away wants to see the route.
    const isNear = !progress.astray || map.getBounds().pad(1).contains(latLngOf(position));
    if (isCentred && isNear) map.panTo(latLngOf(position));
  }

  /** @type {(place: Place, accuracy: number) => void} */
  function move(place, accuracy) {
    const stepBefore = progress.step;
    position = place;
    progress.move(place, accuracy);
    const distance = words.distance(10 * Math.round(progress.astray / 10));
    setText(part("follow-note"), progress.astray ? words.say("follow.off", { distance }) : "");
    part("follow-locate").hidden = false;
    // Browsing ends when a turn is passed, so that a forgotten step does not stay up.
    if (isBrowsing && progress.step !== stepBefore) returnToPosition();
    else showProgress();
  }

  /** @param {boolean} isOn */
  function setView(isOn) {
    root.classList.toggle("following", isOn);
    part("following").hidden = !isOn;
    if (life.aborted) return;
    drawn[isOn ? "addTo" : "removeFrom"](map);
    map[isOn ? "on" : "off"]("dragstart", stopCentring);
    map.invalidateSize({ animate: false });
  }
  const stopCentring = () => setCentred(false);

  const clicks = {
    previous: () => browse(-1),
    next: () => browse(1),
    locate: returnToPosition,
    end: () => ending.abort(),
  };
  for (const [name, action] of Object.entries(clicks))
    part(`follow-${name}`).addEventListener("click", action, { signal });
  scope.addEventListener(
    "keydown",
    (event) => /** @type {KeyboardEvent} */ (event).key === "Escape" && ending.abort(),
    { signal },
  );
  part("follow-locate").hidden = true;
  setText(part("follow-note"), "");
  setView(true);
  setCentred(true);
  showStep(way.step);
  map.setView(turnMark.getLatLng(), ZOOM, { animate: false });
  part("follow-next").focus();
  showOwnPosition(
    map,
    { move, fail: () => position || setText(part("follow-note"), words.say(noLocation())) },
    signal,
  );
  keepAwake(signal);
  const leaveHistory = endOnBack(root.id, ending);

  await new Promise((resolve) => signal.addEventListener("abort", resolve));
  setView(false);
  keep(null);
  if (!life.aborted) leaveHistory();
}

/**
 * Gives Follow an entry in the browser's history, so that Back ends it and stays on the page.
 * Returns a function that leaves the entry, for when Follow is ended in another way.
 * @param {string} planner The id of its root, since a page may have several.
 * @param {AbortController} ending
 */
function endOnBack(planner, ending) {
  const isOnEntry = () => history.state?.following === planner;
  if (!isOnEntry()) history.pushState({ ...history.state, following: planner }, "");
  addEventListener("popstate", () => isOnEntry() || ending.abort(), { signal: ending.signal });
  return () => isOnEntry() && history.back();
}

/**
 * Keeps the screen on, where the browser allows it. The browser drops the lock whenever the page is
 * hidden, so it is asked for again on return.
 * @param {AbortSignal} signal
 */
function keepAwake(signal) {
  async function hold() {
    const lock = await navigator.wakeLock?.request().catch(() => undefined);
    if (signal.aborted) lock?.release();
    else signal.addEventListener("abort", () => lock?.release());
  }
  hold();
  document.addEventListener("visibilitychange", () => document.hidden || hold(), { signal });
}
