// @ts-check
// The view for the way: one route on a large map, the next step, and one's own position.
// It keeps its own copy of the route, so it needs no server and outlives a reload.

/** @import { Context } from "../planner.js" */
/** @import { Place } from "../request.js" */
/** @import { ShownRoutes } from "../shown-routes.js" */
/** @import { Tools } from "../tools.js" */
/** @import { Step } from "./route-details.js" */

import { Course } from "../../along.js";
import { LatestOnly } from "../../calls.js";
import { clamp, setPressed, setText } from "../../dom.js";
import { latLngOf } from "../../map/end-pin.js";
import { noLocation, showOwnPosition } from "../../map/own-position.js";
import { keepIn, keptIn } from "../../web-storage.js";
import { turnIcon } from "./route-details.js";

/** @typedef {{version: 1, city: string, colour: string, steps: Step[], step: number}} Way */

const ZOOM = 17;
const ASTRAY = 40; // metres, beyond the position's own doubt
const AHEAD = 400; // metres that are drawn in full colour, which shows the direction
const PATIENCE = 8000; // milliseconds, after which the person is doing something else
const PASSED = 8; // metres beyond a turn, after which the next is shown

/**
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
    // After the page has restored its own view.
    if (kept?.version === 1 && kept.city === city.name) setTimeout(() => begin(kept));
  });
}

/**
 * Resolves when the person ends it.
 * @param {Context} context
 * @param {Way} way
 * @param {(way: Way | null) => void} keep
 */
async function follow({ root, scope, part, map, words, signal: life }, way, keep) {
  const { steps, colour } = way;
  const ending = new AbortController();
  const { signal } = ending;
  life.addEventListener("abort", () => ending.abort(), { signal });
  const course = new Course(steps.flatMap(({ points }) => points));
  let count = 0;
  const starts = steps.map(({ points }) => {
    count += points.length;
    return course.metresTo(count - points.length);
  });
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
  let [index, isTracking] = [-1, true];
  /** @type {{place: Place, along: number, isAstray: boolean} | undefined} */
  let own;

  /**
   * @param {number} wanted
   * @param {number} [along] Where the person is, if that decides the step.
   */
  function showStep(wanted, along) {
    const isNew = wanted !== index;
    index = wanted;
    const step = steps[index];
    const from = along ?? starts[index];
    const to = Math.max(from + AHEAD, starts[along === undefined ? index + 1 : index] ?? 0);
    soon.setLatLngs(course.between(from, to).map(latLngOf));
    const ahead =
      along === undefined || index === 0 ? undefined : Math.max(starts[index] - along, 0);
    const distance = words.distance(
      ahead === undefined ? step.metres : 10 * Math.round(ahead / 10),
    );
    const aside =
      ahead === undefined
        ? step.metres && words.say("follow.for", { distance })
        : words.say("follow.in", { distance });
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
    setText(
      part("follow-count"),
      words.say("follow.count", { number: index + 1, of: steps.length }),
    );
    part("follow-turn").replaceChildren(turnIcon(step.turn));
    part("follow-previous").classList.toggle("idle", index === 0);
    part("follow-next").classList.toggle("idle", index === steps.length - 1);
    turnMark.setLatLng(latLngOf(step.points[0]));
    keep({ ...way, step: index });
  }

  /** @param {boolean} wanted */
  function track(wanted) {
    isTracking = wanted;
    setPressed(part("follow-locate"), wanted && Boolean(own));
  }

  /** @param {number} by */
  function leaf(by) {
    if (by) track(false);
    showStep(clamp((by ? index : way.step) + by, 0, steps.length - 1));
    map.setView(turnMark.getLatLng(), by ? map.getZoom() : ZOOM, { animate: by !== 0 });
  }

  function showOwnStep() {
    if (!own) return;
    const { place, along, isAstray } = own;
    const next = starts.findIndex((start) => start + PASSED > along);
    if (isAstray) setText(part("follow-aside"), "");
    else showStep(next < 0 ? steps.length - 1 : next, along);
    // Somebody who looks at the route from far away wants to see the route.
    if (!isAstray || map.getBounds().pad(1).contains(latLngOf(place))) map.panTo(latLngOf(place));
    track(true);
  }

  /** @type {(place: Place, accuracy: number) => void} */
  function move(place, accuracy) {
    const since = own?.along ?? starts[Math.max(index - 1, 0)];
    const { along, aside } = course.locate(place, since);
    const isAstray = aside > ASTRAY + accuracy;
    own = { place, along: isAstray ? since : along, isAstray };
    setText(
      part("follow-note"),
      isAstray
        ? words.say("follow.off", { distance: words.distance(10 * Math.round(aside / 10)) })
        : "",
    );
    part("follow-locate").hidden = false;
    if (isTracking) showOwnStep();
  }

  /** @param {boolean} isOn */
  function setView(isOn) {
    root.classList.toggle("following", isOn);
    part("following").hidden = !isOn;
    if (life.aborted) return;
    drawn[isOn ? "addTo" : "removeFrom"](map);
    map[isOn ? "on" : "off"]("dragstart", stopTracking);
    map.invalidateSize({ animate: false });
  }
  const stopTracking = () => track(false);

  const clicks = {
    previous: () => leaf(-1),
    next: () => leaf(1),
    locate: showOwnStep,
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
  leaf(0);
  part("follow-next").focus();
  showOwnPosition(
    map,
    { move, fail: () => own || setText(part("follow-note"), words.say(noLocation())) },
    signal,
  );
  keepAwake(signal);

  await new Promise((resolve) => signal.addEventListener("abort", resolve));
  setView(false);
  keep(null);
}

/**
 * Keeps the screen on, where the browser allows it. It lets go whenever the page is hidden.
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
