// @ts-check
// Picks one of many trips, by its number or by a click near one of its ends, and opens it in A to B.

/** @import { LatLngTuple } from "leaflet" */
/** @import { Context } from "../planner/planner.js" */
/** @import { Place, Request } from "../planner/request.js" */
/** @import { TripsClient } from "./client.js" */

import { element, setText } from "../dom.js";
import { showBounds } from "../planner/view.js";
import { inUnitOf, NEVER } from "./curve.js";

/** @type {(ends: number[], row: number) => LatLngTuple[]} */
export const beelineOf = (ends, row) =>
  [4 * row, 4 * row + 2].map((first) => [ends[first + 1], ends[first]]);

/**
 * Starts the picker, and returns the functions that update it and take its trip off the map.
 * @param {Context} context
 * @param {TripsClient} client
 * @param {(request: Request) => void} fitAhead
 */
export function startTripPicker(
  { root, part, map, history, words, scope, signal },
  client,
  fitAhead,
) {
  const field = element("input", { type: "text", inputMode: "numeric", autocomplete: "off" });
  field.ariaLabel = words.say("many.trip.number");
  part("trip-number").append(field);
  const drawn = L.layerGroup().addTo(map);
  /** @type {number[]} */
  let ends = [];
  let row = 0;

  /** @param {number} wanted */
  function pick(wanted, bringsIntoView = true) {
    const count = ends.length / 4;
    if (count && Number.isInteger(wanted)) row = ((wanted % count) + count) % count;
    field.value = `${row}`;
    if (!count) return;
    const [line, look] = [beelineOf(ends, row), { color: "#1f2730", interactive: false }];
    drawn.clearLayers();
    L.polyline(line, { color: "#fff", weight: 6, interactive: false }).addTo(drawn);
    L.polyline(line, { ...look, weight: 2.5, dashArray: "6 6" }).addTo(drawn);
    for (const end of line) L.circleMarker(end, { ...look, radius: 3, weight: 6 }).addTo(drawn);
    if (bringsIntoView) showBounds(map, L.latLngBounds(line));
    describe();
  }

  function describe() {
    const curve = client.results.share?.curve;
    if (!curve) return setText(part("trip-verdict"), "");
    const { request } = history;
    const [needs, allowed] = inUnitOf(curve, request);
    const [need, [source, target]] = [needs[row], beelineOf(ends, row)];
    let verdict = need <= allowed ? "connected" : "needs";
    if (need < 0 || need >= NEVER) verdict = need < 0 ? "left-out" : "never";
    const asTime = request.detour !== undefined;
    const detour = asTime ? words.duration(need) : words.percent(Math.ceil(1000 * need) / 1000);
    const length = words.distance(map.distance(source, target));
    setText(part("trip-verdict"), words.say(`many.trip.${verdict}`, { length, detour }));
  }

  field.addEventListener("change", () => pick(Number(field.value)));
  part("previous-trip").addEventListener("click", () => pick(row - 1));
  part("next-trip").addEventListener("click", () => pick(row + 1));
  part("open-trip").hidden = !part("mode");
  part("open-trip").addEventListener("click", () => {
    if (!ends.length) return;
    const [source, target] = /** @type {Place[]} */ (
      [4 * row, 4 * row + 2].map((first) => ends.slice(first, first + 2))
    );
    root.focus({ preventScroll: true }); // before its button goes
    history.change({ source, target, via: [], asks: undefined });
    root.querySelector(".panel")?.scrollTo(0, 0);
    fitAhead({ ...history.request, operations: [] });
  });
  map.on("click", ({ latlng }) => {
    const isOurs = history.request.asks === "many" && map.getContainer().dataset.using === "pan";
    if (!isOurs || !ends.length) return;
    let [nearest, least] = [0, Number.POSITIVE_INFINITY];
    for (let first = 0; first < ends.length; first += 2) {
      const metres = map.distance(latlng, [ends[first + 1], ends[first]]);
      if (metres < least) [nearest, least] = [first >> 2, metres];
    }
    pick(nearest, false);
    part("trip-verdict").scrollIntoView({ block: "nearest" });
  });

  /** @param {Request} request */
  function show(request) {
    const now = request.trips?.ends ?? client.results.share?.ends ?? [];
    if (now.length !== ends.length || now[0] !== ends[0]) {
      row = 0;
      drawn.clearLayers();
    }
    ends = now;
    if (request.asks !== "many") drawn.clearLayers();
    if (document.activeElement !== field) field.value = `${row}`;
    describe();
  }
  const hide = () => drawn.clearLayers();
  const hideOnEscape = (/** @type {any} */ { key }) => key === "Escape" && hide();
  scope.addEventListener("keydown", hideOnEscape, { signal });
  return { show, hide };
}
