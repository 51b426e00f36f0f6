// @ts-check
// Finds where a planner's controls lie over its map.

/** @import { Map as LeafletMap } from "leaflet" */

export const CONTROLS = ".floating, .leaflet-control";

/**
 * Returns the boxes of the elements over a map that match a selector, in the map's pixels.
 * @param {LeafletMap} map
 * @param {string} selector
 */
export function boxesOver(map, selector) {
  const container = map.getContainer();
  const frame = container.getBoundingClientRect();
  return [...(container.parentElement?.querySelectorAll(selector) ?? [])]
    .map((each) => each.getBoundingClientRect())
    .filter(({ height, bottom }) => height && bottom > frame.top)
    .map(({ x, y, width, height }) => ({ x: x - frame.x, y: y - frame.y, width, height }));
}
