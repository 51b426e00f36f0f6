// Shows on a map how many of a search's labels have ended on each street so far.

import { element } from "../dom.js";
import { worldSize } from "../lines.js";

const SHADES = ["#e7b7f5", "#c27be0", "#8b3fb8", "#55207c", "#240c3a"]; // from 1, 3, 9, 27, 81

export class SpreadLayer {
  #scene;

  constructor(map) {
    this.map = map;
    this.canvas = element("canvas", { className: "spread" });
    map.getPane("overlayPane").append(this.canvas);
    map.on("move resize zoomend", () => this.#draw());
  }

  /** Draws `labels`, each the index of one of `streets`, and a `route`. Lines are as in lines.js. */
  show(streets, labels, route) {
    const counts = new Uint32Array(streets.length);
    for (const street of labels) counts[street] += 1;
    this.#scene = { streets, counts, route };
    this.#draw();
  }

  #draw() {
    if (!this.#scene) return;
    const { map, canvas } = this;
    const { streets, counts, route } = this.#scene;
    const [{ x: width, y: height }, ratio] = [map.getSize(), Math.min(devicePixelRatio, 2)];
    Object.assign(canvas, { width: width * ratio, height: height * ratio });
    canvas.style.width = `${width}px`;
    L.DomUtil.setPosition(canvas, map.containerPointToLayerPoint([0, 0]));
    const [size, corner] = [worldSize(map.getZoom()), map.getPixelBounds().min];
    const pen = canvas.getContext("2d");
    pen.scale(ratio, ratio);
    pen.lineCap = pen.lineJoin = "round";
    const stroke = (lines, strokeStyle, lineWidth) => {
      pen.beginPath();
      for (const points of lines) {
        for (const [i, { x, y }] of points.entries())
          pen[i ? "lineTo" : "moveTo"](x * size - corner.x, y * size - corner.y);
      }
      Object.assign(pen, { strokeStyle, lineWidth }).stroke();
    };
    const shadeOf = (count) =>
      Math.min(Math.floor(Math.log(count) / Math.log(3)), SHADES.length - 1);
    for (const [shade, colour] of SHADES.entries()) {
      stroke(
        streets.filter((_, i) => shadeOf(counts[i]) === shade),
        colour,
        2.5 + 0.7 * shade,
      );
    }
    if (route) {
      stroke([route], "#fff", 6.5);
      stroke([route], "#cc5200", 3.5);
    }
  }
}
