// @ts-check
// Draws streets that are preferred, or kept off, by degrees. assets/css/scores.css has the legend.

/** From the palest, as many as components/service/cities/lit.py has. */
const PREFERRED = ["#c4e8d3", "#94d6b5", "#66c49e", "#3aa981", "#17855f"];
const KEPT_OFF = ["#efd3e8", "#e0a9d3", "#cc79b8", "#ae4595", "#7f1f6b"];

export const DARKEST = PREFERRED.length - 1;

/**
 * Strokes a path for each shade. A darker one is also wider, so that colour is not the only sign.
 * @param {CanvasRenderingContext2D} context
 * @param {Path2D[]} paths
 * @param {boolean} areKeptOff
 * @param {number} width Of the darkest, in pixels.
 */
export function strokeShades(context, paths, areKeptOff, width) {
  for (const [shade, path] of paths.entries()) {
    context.strokeStyle = (areKeptOff ? KEPT_OFF : PREFERRED)[shade];
    context.lineWidth = width * (0.6 + (0.4 * shade) / DARKEST);
    context.stroke(path);
  }
}
