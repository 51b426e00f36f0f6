// Turns clicks on a map into a polygon.

import { lonLatOf } from "./end-pin.js";
import { WASH } from "./paint-layer.js";

const SAME_SPOT = 12; // pixels
const STYLE = { color: "#17705a", weight: 2, interactive: false };

export class PolygonTool {
  #corners = [];

  /** `on` has `polygon(operation)`, and `corners(count)` for whenever that number changes. */
  constructor(map, on) {
    this.map = map;
    this.on = on;
    const fill = { fillColor: WASH.colour, fillOpacity: WASH.opacity, dashArray: "5 5" };
    this.outline = L.polygon([], { ...STYLE, ...fill }).addTo(map);
    this.dots = L.layerGroup().addTo(map);
    map.on("mousemove", ({ latlng }) => {
      if (this.count) this.outline.setLatLngs([...this.#corners, latlng]);
    });
  }

  get count() {
    return this.#corners.length;
  }

  /** Adds a corner. The first again, or the last again as in a double click, closes the polygon. */
  add(latLng) {
    const isHere = (corner) =>
      corner && this.map.project(corner).distanceTo(this.map.project(latLng)) < SAME_SPOT;
    if (isHere(this.#corners[0]) || isHere(this.#corners.at(-1))) this.finish();
    else this.#set([...this.#corners, latLng]);
  }

  dropLast() {
    this.#set(this.#corners.slice(0, -1));
  }

  finish() {
    if (this.count < 3) return;
    const ring = this.#corners.map(lonLatOf);
    this.cancel();
    this.on.polygon({ action: "add", shape: "polygon", rings: [ring] });
  }

  cancel() {
    this.#set([]);
  }

  #set(corners) {
    this.#corners = corners;
    this.outline.setLatLngs(corners);
    this.dots.clearLayers();
    for (const corner of corners) {
      const dot = { ...STYLE, radius: 5, fillColor: "#fff", fillOpacity: 1 };
      L.circleMarker(corner, dot).addTo(this.dots);
    }
    this.on.corners(this.count);
  }
}
