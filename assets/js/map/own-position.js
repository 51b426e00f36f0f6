// @ts-check
// The dot that shows where the person is, for as long as it is wanted.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { Place } from "../planner/request.js" */

const BLUE = "#1a5fd0";

/** A key of the catalogue, for why the browser gives no position. */
export const noLocation = () => (isSecureContext ? "search.no-location" : "search.no-https");

/**
 * @param {LeafletMap} map
 * @param {{move: (place: Place, accuracy: number) => void, fail: () => void}} on
 * @param {AbortSignal} signal Ends it.
 */
export function showOwnPosition(map, on, signal) {
  if (!navigator.geolocation) return on.fail();
  const style = { interactive: false, fillColor: BLUE };
  const doubt = L.circle([0, 0], { ...style, radius: 0, stroke: false, fillOpacity: 0.12 });
  const icon = L.divIcon({ className: "own-position", iconSize: [20, 20] });
  const dot = L.marker([0, 0], { icon, interactive: false, keyboard: false });
  /** @type {PositionCallback} */
  function move({ coords: { longitude, latitude, accuracy } }) {
    doubt.setLatLng([latitude, longitude]).setRadius(accuracy).addTo(map);
    dot.setLatLng([latitude, longitude]).addTo(map);
    on.move([longitude, latitude], accuracy);
  }
  const watch = navigator.geolocation.watchPosition(move, on.fail, { enableHighAccuracy: true });
  signal.addEventListener("abort", () => {
    navigator.geolocation.clearWatch(watch);
    doubt.remove();
    dot.remove();
  });
}
