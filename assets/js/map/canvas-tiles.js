// Draws map layers on tiles of canvas.

import { element } from "../dom.js";

export const TILE = 512; // pixels, as in components/service/cities/tiles.py
const STEPS_PER_PIXEL = 4;

/** Adds a layer of canvases to a map. `paint(context, coords)` fills each, and may be async. */
export function canvasTiles(map, zIndex, paint, options = {}) {
  const layer = L.gridLayer({ tileSize: TILE, zIndex, updateWhenZooming: false, ...options });
  const canvases = new Map();
  const ratio = Math.min(devicePixelRatio, 2);

  function contextOf(canvas) {
    const context = canvas.getContext("2d");
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.lineCap = context.lineJoin = "round";
    return context;
  }

  layer.createTile = (coords, done) => {
    const canvas = element("canvas", { width: TILE * ratio, height: TILE * ratio });
    canvases.set(canvas, coords);
    Promise.resolve(paint(contextOf(canvas), coords)).then(() => done(null, canvas), done);
    return canvas;
  };
  layer.on("tileunload tileabort", (event) => canvases.delete(event.tile));

  /** Changes the tiles in place, since Leaflet's own `redraw` flickers. */
  layer.eachTile = (change) => {
    for (const [canvas, coords] of canvases) change(contextOf(canvas), coords);
  };
  layer.whenDrawn = async () =>
    layer.isLoading() && new Promise((done) => layer.once("load", done));
  return layer.addTo(map);
}

/** Returns the path of a tile's lines, which come as flat lists of quarter pixels. */
export function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(line[0] / STEPS_PER_PIXEL, line[1] / STEPS_PER_PIXEL);
    for (let i = 2; i < line.length; i += 2) {
      path.lineTo(line[i] / STEPS_PER_PIXEL, line[i + 1] / STEPS_PER_PIXEL);
    }
  }
  return path;
}
