// @ts-check
// Draws the flows of many trips: blue on preferred streets, and above those, orange off them.

/** @import { Bounds, Coords, Map as LeafletMap, Point } from "leaflet" */
/** @import { Flows } from "./client.js" */

import { clamp } from "../dom.js";
import { unpackLines, worldSize } from "../lines.js";
import { canvasTiles, TILE } from "../map/canvas-tiles.js";

// These differ in lightness too, so they stay apart in grey and under any colour blindness.
export const [ON, OFF] = ["#5b9bd0", "#c23f00"];
const WIDEST = 7; // pixels, at the zoom of a whole city

export class FlowLayer {
  /** @type {{off: boolean, share: number, lines: {points: Point[], box: Bounds}[]}[]} */
  #classes = [];
  /** @type {Flows | undefined} */
  #shown;
  #map;
  /** @type {any} */
  #tiles;

  /** @param {LeafletMap} map */
  constructor(map) {
    this.#map = map;
    this.#tiles = canvasTiles(map, 2, this.#draw, { className: "flow-tiles" }).remove();
  }

  /** @param {Flows | undefined} result */
  show(result) {
    if (result === this.#shown) return;
    this.#shown = result;
    this.#classes = (result?.flows ?? []).map((each) => ({
      ...each,
      lines: unpackLines(each.lines).map((/** @type {Point[]} */ points) => ({
        points,
        box: L.bounds(points),
      })),
    }));
    if (!result) this.#tiles.remove();
    else if (this.#map.hasLayer(this.#tiles)) this.#tiles.eachTile(this.#draw);
    else this.#tiles.addTo(this.#map);
  }

  whenDrawn() {
    return this.#tiles.whenDrawn();
  }

  /** @type {(pen: CanvasRenderingContext2D, coords: Coords) => void} */
  #draw = (pen, { x, y, z }) => {
    const [size, widest] = [worldSize(z), WIDEST * clamp(1.25 ** (z - 13), 0.7, 2)];
    /** @type {(across: number, down: number, margin: number) => Point} */
    const corner = (across, down, margin) =>
      L.point(across * TILE + margin, down * TILE + margin).divideBy(size);
    const tile = L.bounds(corner(x, y, -widest), corner(x + 1, y + 1, widest));
    pen.clearRect(0, 0, TILE, TILE);
    for (const { off, share, lines } of this.#classes) {
      pen.beginPath();
      for (const { points } of lines.filter(({ box }) => tile.intersects(box))) {
        for (const [i, point] of points.entries())
          pen[i ? "lineTo" : "moveTo"](point.x * size - x * TILE, point.y * size - y * TILE);
      }
      pen.strokeStyle = off ? OFF : ON;
      pen.globalAlpha = Math.min(0.3 + 2 * share, 1);
      pen.lineWidth = Math.max(widest * share ** 1.3, 0.8);
      pen.stroke();
    }
  };
}
