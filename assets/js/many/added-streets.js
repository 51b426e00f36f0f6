// @ts-check
// Marks on the map what a plan prefers beyond its baseline.

/** @import { LatLngTuple, Map as LeafletMap } from "leaflet" */
/** @import { Packed } from "./client.js" */

export const ADDED = "#ffd21f";

/**
 * Returns packed lines in the form that Leaflet draws.
 * @param {Packed} packed
 * @returns {LatLngTuple[][]}
 */
export function latLngsOf({ counts, deltas }) {
  let [lon, lat, next] = [0, 0, 0];
  return counts.map((count) =>
    Array.from({ length: count }, () => {
      lon += deltas[next++];
      lat += deltas[next++];
      return [lat / 1e6, lon / 1e6];
    }),
  );
}

/**
 * Returns the function that shows some streets, in place of those before.
 * @param {LeafletMap} map
 */
export function addedStreets(map) {
  const drawn = L.layerGroup().addTo(map);
  /** @type {Packed | undefined} */
  let shown;
  /** @param {Packed | undefined} lines */
  return (lines) => {
    if (lines === shown) return;
    shown = lines;
    drawn.clearLayers();
    if (!lines) return;
    const [shape, interactive] = [latLngsOf(lines), false];
    L.polyline(shape, { color: "#1f2730", weight: 6, interactive }).addTo(drawn);
    L.polyline(shape, { color: ADDED, weight: 3.5, interactive, className: "added" }).addTo(drawn);
  };
}
