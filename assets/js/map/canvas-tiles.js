import { element } from "../dom.js";

export const TILE = 512; // pixels, as in server/tiles.py

/** A layer of sharp canvases, each filled by `paint(context, coords)`, which may be async. */
export function canvasTiles(map, zIndex, paint, options = {}) {
  const layer = L.gridLayer({ tileSize: TILE, zIndex, updateWhenZooming: false, ...options });
  const canvases = new Map();
  const ratio = Math.min(devicePixelRatio, 2);

  function fill(canvas, coords) {
    const context = canvas.getContext("2d");
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    context.clearRect(0, 0, TILE, TILE);
    context.lineCap = context.lineJoin = "round";
    return paint(context, coords);
  }

  layer.createTile = (coords, done) => {
    const canvas = element("canvas", { width: TILE * ratio, height: TILE * ratio });
    canvases.set(canvas, coords);
    Promise.resolve(fill(canvas, coords)).then(() => done(null, canvas), done);
    return canvas;
  };
  layer.on("tileunload tileabort", (event) => canvases.delete(event.tile));

  /** In place, since Leaflet's own `redraw` flickers. */
  layer.repaint = (isStale) => {
    for (const [canvas, coords] of canvases) if (isStale(coords)) fill(canvas, coords);
  };
  return layer.addTo(map);
}
