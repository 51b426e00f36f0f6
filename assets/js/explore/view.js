// Which part of the map is in view. It moves only when the person asks.

import { clamp } from "../dom.js";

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

/** Shows both ends, and the routes' bounds or else the painting, clear of the toolbar. */
export function fitView(map, { source, target, operations }, routes) {
  const painted = routes?.isValid()
    ? []
    : operations.flatMap((each) => each.points ?? each.rings[0]);
  const bounds = L.latLngBounds([source, target, ...painted].map((place) => place.toReversed()));
  if (routes?.isValid()) bounds.extend(routes);
  const [top, bottom] = map.getSize().x < 520 ? [56, 56] : [100, 30];
  const padding = { paddingTopLeft: [18, top], paddingBottomRight: [18, bottom] };
  map.fitBounds(bounds, { ...padding, maxZoom: 17, animate: false });
}
