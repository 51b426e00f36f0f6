// Decides which part of the map is in view. It moves only when the person asks.

import { clamp } from "../dom.js";
import { polygonsOf } from "../layers.js";
import { PIN } from "../map/end-pin.js";

const OVER_MAP = ".toolbar, .tools, .hint, .corner > *";
const AT_ITS_SIDE = ".view-tools, .leaflet-control-zoom";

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
  // The wider margins are used only where needed, since on a phone they leave little of the map.
  if (!pins.every((place) => isPinInSight(map, place))) fit(map, bounds, marginsForPins(map));
}

/** Returns whether a pin at a place would be wholly in view, and under no control. */
export function isPinInSight(map, place) {
  const tip = map.latLngToContainerPoint(place.toReversed());
  const pin = L.bounds(tip.subtract([PIN.width / 2, PIN.height]), tip.add([PIN.width / 2, 0]));
  const controls = boxesOf(map, `${OVER_MAP}, ${AT_ITS_SIDE}`);
  return (
    L.bounds([0, 0], map.getSize()).contains(pin) && !controls.some((box) => box.overlaps(pin))
  );
}

/** Returns the boxes of the displayed elements that match a selector, in the map's pixels. */
function boxesOf(map, selector) {
  const { x, y } = map.getContainer().getBoundingClientRect();
  return [...rootOf(map).querySelectorAll(selector)]
    .map((each) => each.getBoundingClientRect())
    .filter(({ width }) => width)
    .map((box) => L.bounds([box.left - x, box.top - y], [box.right - x, box.bottom - y]));
}

function marginsForPins(map) {
  const [size, boxes] = [map.getSize(), boxesOf(map, OVER_MAP)];
  const above = boxes.filter(({ min }) => min.y < size.y / 2);
  const below = boxes.filter((box) => !above.includes(box));
  const beyond = (depths) => Math.max(0, ...depths) + 4;
  return {
    top: beyond(above.map(({ max }) => max.y)) + PIN.height,
    bottom: beyond(below.map(({ min }) => size.y - min.y)),
    right: beyond(boxesOf(map, AT_ITS_SIDE).map(({ min }) => size.x - min.x)) + PIN.width / 2,
  };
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

function usualMargins(map) {
  const hasTools = rootOf(map).querySelector(".toolbar").offsetHeight > 0;
  const [top, bottom] = !hasTools ? [16, 26] : map.getSize().x < 520 ? [130, 56] : [100, 30];
  return { top, bottom, right: 18 };
}

/** Fits bounds into the part of the map that the toolbar and the card of layers leave free. */
function fit(map, bounds, { top, bottom, right } = usualMargins(map)) {
  if (!map.getSize().x) return map.setView(bounds.getCenter(), 13); // hidden, so nothing fits
  const card = rootOf(map).querySelector(".layers:not([hidden])");
  const left = card && map.getSize().x > 700 ? card.offsetWidth + 24 : 18;
  const padding = { paddingTopLeft: [left, top], paddingBottomRight: [right, bottom] };
  map.fitBounds(bounds, { ...padding, maxZoom: 17, animate: false });
}
