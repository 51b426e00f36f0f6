// Decides which part of the map is in view. It moves only when the person asks.

import { clamp } from "../dom.js";
import { polygonsOf } from "../layers.js";
import { boxesOver, CONTROLS } from "../map/covering.js";
import { PIN } from "../map/end-pin.js";

const ABOVE = ".toolbar > *, .hint";
const BELOW = ".legend, .prompt, .notice, .leaflet-control-attribution";
const BESIDE = ".view-tools, .leaflet-control-zoom";
const CLEARANCE = 14; // pixels round what is fitted into the view
const SMALL_MAP = { width: 600, height: 480 }; // pixels

/**
 * Gives a map its first view, and follows its size, of which Leaflet hears nothing by itself.
 * `onShown` is called if it began hidden, as in a closed tab, and then appears.
 */
export function keepSized(map, city, onShown) {
  const container = map.getContainer();
  let hasBeenShown = container.offsetWidth > 0;
  function limitZoom() {
    // Any further out, and the city would be lost in an empty map.
    map.options.minZoom = 3;
    map.options.minZoom = clamp(map.getBoundsZoom(city.bounds) - 1, 3, 13);
  }
  function refineZoom() {
    // Whole steps are sharpest, but could leave the trip half as large as a small map can show it.
    const { x, y } = map.getSize();
    const isSmall = x < SMALL_MAP.width || y < SMALL_MAP.height;
    if (!rootOf(map).matches(".neutral")) map.options.zoomSnap = isSmall ? 0.1 : 1;
  }
  map.on("resize", refineZoom);
  refineZoom();
  limitZoom();
  fitView(map, city.example);
  const sizes = new ResizeObserver(() => {
    if (!container.offsetWidth) return;
    map.invalidateSize({ animate: false });
    if (hasBeenShown) return;
    hasBeenShown = true;
    limitZoom();
    onShown();
  });
  sizes.observe(container);
  map.on("unload", () => sizes.disconnect());
}

/** Returns whether either end lies on a city's map, or near it. */
export function isOnMap({ bounds }, { source, target }) {
  const round = L.latLngBounds(bounds).pad(0.1);
  return [source, target].some(([lng, lat]) => round.contains(L.latLng(lat, lng).wrap()));
}

const rootOf = (map) => map.getContainer().closest(".planner");

export function viewOf(map) {
  const { lng, lat } = map.getCenter();
  return { version: 1, centre: [lng, lat], zoom: map.getZoom() };
}

/** Shows a stored view, and returns whether there was one that shows some of this city. */
export function restoreView(map, view, city) {
  if (!view) return false;
  map.setView(view.centre.toReversed(), view.zoom, { animate: false });
  return map.getBounds().intersects(city.bounds);
}

/** Shows the ends and stops, and the routes' bounds or else what was drawn by hand. */
export function fitView(map, { source, via, target, operations, asks = "" }, routes) {
  const drawn = routes?.isValid() ? [] : operations.filter((each) => each.points || each.rings);
  const pins = asks === "loops" ? [source] : [source, ...via, target];
  const bounds = boundsOf([...pins, ...drawn.flatMap(placesOf)]);
  if (routes?.isValid()) bounds.extend(routes);
  fit(map, bounds);
  // A pin's height is left free only where needed, since on a phone that leaves little of the map.
  if (!pins.every((place) => isPinInSight(map, place))) fit(map, bounds, PIN.height - 10);
}

/** Shows the whole city, or the part of it in which nearly all of a plan's own trips end. */
export function fitTrips(map, city, request) {
  const { trips } = request;
  const whole = L.latLngBounds(city.bounds);
  const ends = [];
  for (let i = 0; i < (trips?.ends.length ?? 0); i += 2) {
    const end = [trips.ends[i + 1], trips.ends[i]];
    if (whole.contains(end)) ends.push(end);
  }
  const [lats, lons] = [0, 1].map((axis) => Float64Array.from(ends, (end) => end[axis]).sort());
  const corner = (share) => [lats, lons].map((all) => all[Math.floor(share * all.length)]);
  // A city's edges are mostly empty, so losing some of them is better than a map half the size.
  fit(map, ends.length ? L.latLngBounds(corner(0.01), corner(0.99)) : whole.pad(-0.15));
}

/** Returns whether a pin at a place would be wholly in view, and under no control. */
export function isPinInSight(map, place) {
  const tip = map.latLngToContainerPoint(place.toReversed());
  const pin = L.bounds(tip.subtract([PIN.width / 2, PIN.height]), tip.add([PIN.width / 2, 0]));
  const isOver = ({ x, y, width, height }) =>
    pin.overlaps(L.bounds([x, y], [x + width, y + height]));
  return L.bounds([0, 0], map.getSize()).contains(pin) && !boxesOver(map, CONTROLS).some(isOver);
}

/** Returns whether some bounds lie in the part of the map that the controls leave free. */
export function areInSight(map, bounds) {
  const { top, right, bottom, left } = coveredEdges(map);
  const free = L.bounds([left + 4, top + 4], map.getSize().subtract([right + 4, bottom + 4]));
  const corners = [bounds.getNorthWest(), bounds.getSouthEast()];
  return corners.every((corner) => free.contains(map.latLngToContainerPoint(corner)));
}

/** Brings some operations into view, unless a fifth of their points are in it already. */
export function showOperations(map, operations) {
  const [places, view] = [operations.flatMap(placesOf), map.getBounds()];
  const seen = places.filter((place) => view.contains(place.toReversed()));
  if (5 * seen.length < places.length) fit(map, boundsOf(places));
}

export function showBounds(map, bounds) {
  if (!map.getBounds().contains(bounds)) fit(map, bounds);
}

function placesOf(operation) {
  const { deltas = [] } = operation;
  const places = polygonsOf(operation).flatMap((rings) => rings[0]);
  for (let [i, lon, lat] = [0, 0, 0]; i < deltas.length; i += 2) {
    [lon, lat] = [lon + deltas[i], lat + deltas[i + 1]];
    places.push([lon / 1e6, lat / 1e6]);
  }
  return places;
}

const boundsOf = (places) => L.latLngBounds(places.map((place) => place.toReversed()));

/** Returns how far the controls and the card of layers reach into the map, from each edge. */
function coveredEdges(map) {
  const size = map.getSize();
  const depth = (selector, reach) => Math.max(0, ...boxesOver(map, selector).map(reach));
  const card = rootOf(map).querySelector(".layers:not([hidden])");
  return {
    top: depth(ABOVE, ({ y, height }) => y + height),
    right: depth(BESIDE, ({ x }) => size.x - x),
    bottom: depth(BELOW, ({ y }) => size.y - y),
    left: card && size.x > 700 ? card.offsetWidth + 12 : 0,
  };
}

/** Fits bounds into the part of the map that is free, with some `headroom` above them. */
function fit(map, bounds, headroom = 0) {
  const size = map.getSize();
  if (!size.x) return map.setView(bounds.getCenter(), 13); // hidden, so nothing fits
  const { top, right, bottom, left } = coveredEdges(map);
  const most = 0.35 * size.y; // On a tiny map, hints and notices could leave no room at all.
  map.fitBounds(bounds, {
    paddingTopLeft: [left + PIN.width / 2 + 2, Math.min(top + CLEARANCE + headroom, most)],
    paddingBottomRight: [right + CLEARANCE, Math.min(bottom + CLEARANCE, most)],
    maxZoom: 17,
    animate: false,
  });
}
