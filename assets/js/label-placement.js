// @ts-check
// Places labels beside what they name, where they cover nothing. The map and the plot both use it.

/**
 * All in pixels.
 * @typedef {{x: number, y: number}} Point
 * @typedef {Point & {width: number, height: number}} Box
 * @typedef {Point & {cost?: number}} Spot A place that a label may name. A cheaper one is better.
 *
 * @typedef {object} Surroundings
 * @property {Box} frame Within which the labels stay.
 * @property {Box[]} boxes What they keep off, such as controls and marks.
 * @property {Point[]} points Along lines, which they cover only where there is no other room.
 * @property {number[]} gaps How far from its spot a label may stand.
 */

import { clamp } from "./dom.js";

const SIDES = [
  [1, -1],
  [1, 0],
  [0, -1],
  [-1, 1],
  [-1, 0],
  [0, 1],
  [1, 1],
  [-1, -1],
];
const CLEARANCE = 3;
const APART = 20;
const COSTS = { box: 100_000, point: 150, other: 15 }; // beside 1 for each pixel from the spot

/**
 * Returns each label's box, and the spot that it names. Earlier labels get the better places.
 * @param {{width: number, height: number, spots: Spot[], others?: Point[]}[]} labels Each has a
 *   spot at least, and keeps further from the `others`, which it could seem to name.
 * @param {Surroundings} surroundings
 */
export function placeLabels(labels, { frame, boxes, points, gaps }) {
  const taken = [...boxes];
  return labels.map(({ width, height, spots, others = [] }) => {
    let best = { cost: Infinity, spot: spots[0], box: { ...spots[0], width, height } };
    for (const spot of spots) {
      if ((spot.cost ?? 0) >= best.cost) continue;
      // This runs at each step of the slider, so it looks only at what a label here could touch.
      const { x, y } = spot;
      const reach = Math.max(...gaps) + APART;
      /** @param {Point} point */
      const isNear = (point) =>
        Math.abs(point.x - x) < width + reach && Math.abs(point.y - y) < height + reach;
      const [nearPoints, nearOthers] = [points.filter(isNear), others.filter(isNear)];
      for (const box of boxesRound(spot, width, height, gaps, frame)) {
        const near = nearestPoint(box, spot);
        let cost = (spot.cost ?? 0) + Math.hypot(near.x - x, near.y - y);
        if (cost >= best.cost) continue;
        for (const other of taken) if (overlaps(box, other)) cost += COSTS.box;
        for (const point of nearPoints) if (holds(box, point, CLEARANCE)) cost += COSTS.point;
        for (const point of nearOthers) if (holds(box, point, APART)) cost += COSTS.other;
        if (cost < best.cost - 0.5) best = { cost, spot, box };
      }
    }
    taken.push(best.box);
    return best;
  });
}

/** @type {(spot: Point, width: number, height: number, gaps: number[], frame: Box) => Box[]} */
function boxesRound(spot, width, height, gaps, frame) {
  return gaps.flatMap((gap) =>
    SIDES.map(([across, down]) => {
      const step = gap / Math.hypot(across, down);
      const x = spot.x + across * step + ((across - 1) * width) / 2;
      const y = spot.y + down * step + ((down - 1) * height) / 2;
      return {
        x: clamp(x, frame.x, frame.x + frame.width - width),
        y: clamp(y, frame.y, frame.y + frame.height - height),
        width,
        height,
      };
    }),
  );
}

/** @type {(box: Box, other: Box) => boolean} */
const overlaps = (box, { x, y, width, height }) =>
  x < box.x + box.width + CLEARANCE &&
  y < box.y + box.height + CLEARANCE &&
  box.x < x + width + CLEARANCE &&
  box.y < y + height + CLEARANCE;

/** @type {(box: Box, point: Point, margin: number) => boolean} */
const holds = ({ x, y, width, height }, point, margin) =>
  point.x > x - margin &&
  point.x < x + width + margin &&
  point.y > y - margin &&
  point.y < y + height + margin;

/** @type {(box: Box, to: Point) => Point} Returns the point of a box that is nearest to another. */
export const nearestPoint = (box, to) => ({
  x: clamp(to.x, box.x, box.x + box.width),
  y: clamp(to.y, box.y, box.y + box.height),
});

/**
 * Returns points at even distances along a line.
 * @param {Point[]} line
 * @param {number} spacing
 */
export function evenlyAlong(line, spacing) {
  const points = line.slice(0, 1);
  let along = spacing;
  for (const [i, to] of line.slice(1).entries()) {
    const { x, y } = line[i];
    const length = Math.hypot(to.x - x, to.y - y);
    for (; along <= length; along += spacing)
      points.push({ x: x + ((to.x - x) * along) / length, y: y + ((to.y - y) * along) / length });
    along -= length;
  }
  return points;
}
