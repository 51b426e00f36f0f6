// @ts-check
// Measures upright rectangles, each given by its centre and its size in pixels.

/**
 * @typedef {[number, number]} Point
 * @typedef {{width: number, height: number}} Size
 * @typedef {Size & {x: number, y: number}} Box
 */

/** @type {(centre: Point, width: number, height?: number) => Box} */
export const boxAt = ([x, y], width, height = width) => ({ x, y, width, height });

/** @type {(a: number, aSide: number, b: number, bSide: number) => number} */
const shared = (a, aSide, b, bSide) =>
  Math.max(0, Math.min((aSide + bSide) / 2 - Math.abs(a - b), aSide, bSide));

/** @type {(a: Box, b: Box) => number} The area that two boxes share. */
export const overlap = (a, b) =>
  shared(a.x, a.width, b.x, b.width) * shared(a.y, a.height, b.y, b.height);

/** @type {(a: Box, b: Box) => number} The shortest distance between two boxes. */
export const gapBetween = (a, b) =>
  Math.hypot(
    Math.max(0, Math.abs(a.x - b.x) - (a.width + b.width) / 2),
    Math.max(0, Math.abs(a.y - b.y) - (a.height + b.height) / 2),
  );

/**
 * Whether two boxes are nearer than a gap on both axes. It is far quicker than `gapBetween`.
 * @type {(gap: number, a: Box, b: Box) => boolean}
 */
export const areWithin = (gap, a, b) =>
  Math.abs(a.x - b.x) < (a.width + b.width) / 2 + gap &&
  Math.abs(a.y - b.y) < (a.height + b.height) / 2 + gap;

/** @type {(box: Box) => Box} The attributes of an SVG `rect`, which is given by its corner. */
export const rectOf = ({ x, y, width, height }) => ({
  x: x - width / 2,
  y: y - height / 2,
  width,
  height,
});

/** @type {(from: Point, to: Point, em: number) => Box[]} Small boxes that cover a line. */
export function boxesAlong([x, y], [u, v], em) {
  const side = 0.7 * em;
  const count = Math.ceil(Math.max(Math.abs(u - x), Math.abs(v - y)) / side);
  return Array.from({ length: count }, (_, i) => {
    const share = (i + 0.5) / count;
    return boxAt([x + share * (u - x), y + share * (v - y)], side);
  });
}
