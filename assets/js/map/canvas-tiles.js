import { element } from "../dom.js";

export const TILE = 512; // pixels, as in server/cities/tiles.py

/** A layer of sharp canvases, each filled by `paint(context, coords)`, which may be async. */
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

  /** For changing tiles in place, since Leaflet's own `redraw` flickers. */
  layer.eachTile = (change) => {
    for (const [canvas, coords] of canvases) change(contextOf(canvas), coords);
  };
  return layer.addTo(map);
}
