// @ts-check
// Words and places the names of the plot's marks, for the page and for the saved figure.

/** @import { Box, Point } from "./label-placement.js" */
/** @import { Costs, Words } from "./words.js" */

import { evenlyAlong, nearestPoint, placeLabels } from "./label-placement.js";
import { shareOf } from "./plot-figure.js";
import { textWidth } from "./text-width.js";

/**
 * @typedef {{text?: string, term?: string, colour?: string}} Row One without a colour is a remark.
 *
 * @typedef {object} Shown What a plot shows.
 * @property {{front: Costs[], others: Costs[], own?: Costs}} points
 * @property {Record<"total" | "unpreferred", [number, number]>} ranges
 * @property {number} budget
 * @property {{route: Costs, look: {brief: string, term: string, colour: string}}[]} marked
 * @property {Costs} [sweet]
 */

export const LINE_HEIGHT = 1.25;
export const SWEET_COLOUR = "#17705a";
const OWN_COLOUR = "#7a32a6";

/**
 * Returns the labels, each with its rows and its box. One that had to stand far from its mark also
 * has the two ends of a line that leads there.
 * @param {Shown} shown
 * @param {{width: number, height: number, fontSize: number, withTimes?: boolean}} area Of the points.
 * @param {Words} words
 * @returns {{rows: Row[], box: Box, leader?: Point[]}[]}
 */
export function plotLabels(shown, { width, height, fontSize, withTimes }, words) {
  const { points, ranges, budget, marked, sweet } = shown;
  /** @param {Costs} route */
  const pixelOf = ({ total, unpreferred }) => ({
    x: width * shareOf(ranges.total, total),
    y: height * (1 - shareOf(ranges.unpreferred, unpreferred)),
  });
  const named = [...new Set(marked.map(({ route }) => route))].map((route) => {
    const looks = marked.filter((mark) => mark.route === route).map(({ look }) => look);
    /** @type {Row[]} */
    let rows = looks.map(({ brief, term, colour }) => ({ text: brief, term, colour }));
    // A narrow label finds more room near its mark.
    const [{ text, term, colour }] = rows;
    if (rows.length === 1 && term)
      rows = [
        { text, colour },
        { term, colour },
      ];
    const times = `T ${words.duration(route.total)} · U ${words.duration(route.unpreferred)}`;
    if (withTimes) rows.push({ text: times });
    return { route, rows, radius: 0.72 * fontSize * (0.55 + 0.45 * looks.length) };
  });
  /** @type {(route: Costs, key: string, colour: string) => number} */
  const nameRing = (route, key, colour) =>
    named.push({ route, rows: [{ text: words.say(key), colour }], radius: 8 });
  if (sweet) nameRing(sweet, "advice.mark", SWEET_COLOUR);
  if (points.own) nameRing(points.own, "compare.mark", OWN_COLOUR);

  const labels = named.map(({ route, rows }) => {
    const texts = rows.map(textOf);
    return {
      width: fontSize * Math.max(...texts.map(textWidth)) + 4,
      height: fontSize * LINE_HEIGHT * rows.length,
      spots: [pixelOf(route)],
    };
  });
  /** @type {(centre: Point, radius: number) => Box} */
  const square = ({ x, y }, radius) => ({
    x: x - radius,
    y: y - radius,
    width: 2 * radius,
    height: 2 * radius,
  });
  const rings = points.others.map(pixelOf).flatMap((each) => cornersOf(square(each, 3)));
  const { x } = pixelOf({ total: budget, unpreferred: 0 });
  const limit = [0, height].map((y) => ({ x: Math.min(x, width), y }));
  const places = placeLabels(labels, {
    frame: { x: 2, y: 0, width: width - 2, height: height - 1 },
    boxes: named.map(({ route, radius }) => square(pixelOf(route), radius)),
    points: [...evenlyAlong(points.front.map(pixelOf), 4), ...evenlyAlong(limit, 20), ...rings],
    gaps: [1.1, 1.5, 2, 2.5, 3, 4, 5.5, 7, 9].map((ems) => ems * fontSize),
  });
  return named.map(({ rows, radius }, i) => {
    const { box, spot } = places[i];
    const near = nearestPoint(box, spot);
    const gap = Math.hypot(near.x - spot.x, near.y - spot.y);
    if (gap < radius + 1.2 * fontSize) return { rows, box };
    const share = (radius + 2) / gap;
    const rim = { x: spot.x + (near.x - spot.x) * share, y: spot.y + (near.y - spot.y) * share };
    return { rows, box, leader: [rim, near] };
  });
}

/** @param {Row} row */
export const textOf = ({ text, term }) => [text, term].filter(Boolean).join(" ");

/** @param {Box} box */
const cornersOf = ({ x, y, width, height }) =>
  [x, x + width].flatMap((across) => [y, y + height].map((down) => ({ x: across, y: down })));
