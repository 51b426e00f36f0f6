// Which part of the map is in view. It moves only when the person asks.

import { clamp } from "../dom.js";
import { polygonsOf } from "../layers.js";

/** Any further out, and the city would be lost in an empty map. */
export function limitZoom(map, city) {
  map.options.minZoom = clamp(map.getBoundsZoom(city.bounds) - 1, 3, 13);
}

export function viewOf(map) {
  const { lng, lat } = map.getCenter();
  return { centre: [lng, lat], zoom: map.getZoom() };
}

/** False where there is no view, or it would show nothing of this city. */
export function restoreView(map, view, city) {
  if (!view) return false;
  map.setView(view.centre.toReversed(), view.zoom, { animate: false });
  return map.getBounds().intersects(city.bounds);
}

/** Shows the ends and stops, and the routes' bounds or else what was drawn by hand. */
export function fitView(map, { source, via, target, operations }, routes) {
  const drawn = routes?.isValid() ? [] : operations.filter((each) => each.points || each.rings);
  const bounds = boundsOf([source, ...via, target, ...drawn.flatMap(placesOf)]);
  fit(map, routes?.isValid() ? bounds.extend(routes) : bounds);
}

/** Moves the view only if less than a fifth of them is in it. */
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

/** Clear of the toolbar, and of the card of layers where that lies over the map. */
function fit(map, bounds) {
  const hasTools = document.querySelector(".toolbar").offsetHeight > 0;
  const [top, bottom] = !hasTools ? [44, 18] : map.getSize().x < 520 ? [130, 56] : [100, 30];
  const card = document.querySelector(".layers:not([hidden])");
  const left = card && map.getSize().x > 700 ? card.offsetWidth + 24 : 18;
  const padding = { paddingTopLeft: [left, top], paddingBottomRight: [18, bottom] };
  map.fitBounds(bounds, { ...padding, maxZoom: 17, animate: false });
}
