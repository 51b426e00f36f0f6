// @ts-check
// Shows what lies under a route: its height profile, its surfaces, and what to beware of.

/** @import { Polyline } from "leaflet" */
/** @import { Course } from "../../along.js" */
/** @import { Context } from "../planner.js" */
/** @import { Details, Hazard } from "./route-details.js" */

import { clamp, element, setText } from "../../dom.js";
import { pixelsPerMetre } from "../../lines.js";
import { latLngOf, lonLatOf } from "../../map/end-pin.js";
import { svg } from "../../svg.js";

const LEAST_RANGE = 40; // metres, so that a flat route looks flat
const KEY_STEPS = 50;
const NEAR = 16; // pixels within which the pointer is on the route

/**
 * @param {Context} context
 * @param {Details} details
 * @param {{course: Course, mark: Polyline, signal: AbortSignal}} shown `signal` ends it.
 */
export function terrainOf(context, details, shown) {
  const { words } = context;
  const caveats = details.remarks.map((each) => element("li", {}, words.tell(each)));
  const hazards = [...new Set(details.hazards.map(({ kind }) => kind))]
    .map((kind) => details.hazards.filter((each) => each.kind === kind))
    .map((group) => hazardRow(context, group, shown));
  return [
    ...(details.heights ? [heightProfile(context, details, shown)] : []),
    ...(details.surfaces.some(([name]) => name !== "unknown")
      ? [surfaceBar(context, details)]
      : []),
    element("ul", { className: "hazards" }, ...hazards, ...caveats),
  ];
}

/** @type {(...given: Parameters<typeof terrainOf>) => HTMLElement} */
function heightProfile(
  { map, words },
  { heights = [], hazards, ascent, descent },
  { course, signal },
) {
  const known = heights.filter((each) => each !== null);
  const [low, high] = [Math.min(...known), Math.max(...known)];
  const range = Math.max(high - low, LEAST_RANGE);
  const last = Math.max(heights.length - 1, 1);
  /** @param {number} value */
  const metres = (value) => words.say("unit.metres", { value: Math.round(value) });

  /** @type {(start: number, end: number, kind: string) => SVGElement} */
  function area(start, end, kind) {
    const [first, stop] = [
      Math.floor((last * start) / course.length),
      Math.ceil((last * end) / course.length),
    ];
    const corners = heights
      .slice(first, stop + 1)
      .map(
        (height, i) => `${first + i},${height === null ? 110 : 90 - (85 * (height - low)) / range}`,
      );
    return svg("polygon", { class: kind, points: `${first},110 ${corners.join(" ")} ${stop},110` });
  }
  const steep = hazards.filter(({ kind }) => kind.startsWith("steep"));
  const picture = svg(
    "svg",
    { viewBox: `0 0 ${last} 100`, preserveAspectRatio: "none", "aria-hidden": true },
    area(0, course.length, "ground"),
    ...steep.map(({ start, end }) => area(start, end, "steep")),
  );
  const cursor = element("i", { hidden: true });
  const slider = element(
    "div",
    { className: "height-profile", role: "slider", tabIndex: 0 },
    picture,
    cursor,
  );
  Object.assign(slider, {
    ariaLabel: words.say("details.profile"),
    ariaValueMax: Math.round(course.length),
    ariaValueNow: 0,
  });
  const climb = words.say("details.climb", { up: metres(ascent ?? 0), down: metres(descent ?? 0) });
  const reading = element("span");
  const dot = L.circleMarker([0, 0], {
    radius: 7,
    color: "#fff",
    fillColor: "#8b3fb8",
    fillOpacity: 1,
    interactive: false,
    className: "profile-dot",
  });

  /** @param {number} [along] */
  function point(along) {
    cursor.hidden = along === undefined;
    const height = along === undefined ? null : heights[Math.round((last * along) / course.length)];
    const values = {
      height: height === null ? "?" : metres(height),
      distance: words.distance(along ?? 0),
    };
    setText(
      reading,
      along === undefined ? `${Math.round(low)}–${metres(high)}` : words.say("details.at", values),
    );
    if (along === undefined) return void dot.remove();
    Object.assign(slider, { ariaValueNow: Math.round(along), ariaValueText: reading.textContent });
    cursor.style.left = `${(100 * along) / course.length}%`;
    dot
      .setLatLng(latLngOf(course.at(along)))
      .addTo(map)
      .bringToFront();
  }
  slider.onpointerdown = slider.onpointermove = ({ offsetX }) =>
    point(course.length * clamp(offsetX / slider.offsetWidth, 0, 1));
  slider.onpointerleave = ({ pointerType }) => pointerType === "mouse" && point();
  slider.onblur = () => point();
  slider.onkeydown = (event) => {
    const step = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    if (!step) return;
    event.preventDefault();
    point(
      clamp(Number(slider.ariaValueNow) + (step * course.length) / KEY_STEPS, 0, course.length),
    );
  };
  /** @param {import("leaflet").LeafletMouseEvent} event */
  function onMap({ latlng }) {
    const { along, aside } = course.locate(lonLatOf(latlng));
    point(aside * pixelsPerMetre(latlng.lat, map.getZoom()) < NEAR ? along : undefined);
  }
  map.on("mousemove", onMap);
  signal.addEventListener("abort", () => {
    map.off("mousemove", onMap);
    dot.remove();
  });
  point();
  return element(
    "div",
    {},
    element("p", { className: "climb" }, element("b", {}, climb), reading),
    slider,
  );
}

/** @type {(context: Context, details: Details) => HTMLElement} */
function surfaceBar({ words }, { surfaces }) {
  const parts = surfaces.map(([name, metres]) =>
    element("i", { className: `surface-${name}`, style: `flex: ${metres}` }),
  );
  const keys = surfaces.map(([name, metres]) =>
    element(
      "span",
      { className: `key surface-${name}` },
      `${words.say(`details.surface.${name}`)} ${words.distance(metres)}`,
    ),
  );
  return element(
    "div",
    { className: "surfaces" },
    element("div", {}, ...parts),
    element("p", { className: "keys" }, ...keys),
  );
}

/** @type {(context: Context, group: Hazard[], shown: Parameters<typeof terrainOf>[2]) => HTMLElement} */
function hazardRow({ map, words }, group, { course, mark }) {
  const text = words.say(`details.hazard.${group[0].kind}`, {
    count: group.length,
    distance: words.distance(group.reduce((sum, { start, end }) => sum + end - start, 0)),
    slope: words.percent(Math.max(...group.map(({ slope }) => slope)), 0),
  });
  const lines = group.map(({ start, end }) => course.between(start, end).map(latLngOf));
  return element("li", {}, pointingAt(map, mark, lines, element("button", {}, text)));
}

/**
 * Makes a button mark some lines on the map, and go there.
 * @param {import("leaflet").Map} map
 * @param {Polyline} mark
 * @param {import("leaflet").LatLng[][]} lines
 * @param {HTMLButtonElement} button
 */
export function pointingAt(map, mark, lines, button) {
  button.onpointerenter = button.onfocus = () => mark.setLatLngs(lines).bringToFront();
  button.onpointerleave = (event) => event.pointerType === "mouse" && mark.setLatLngs([]);
  button.onblur = () => mark.setLatLngs([]);
  button.onclick = () =>
    map.fitBounds(L.latLngBounds(lines.flat()), { maxZoom: 17, padding: [60, 60] });
  return button;
}
