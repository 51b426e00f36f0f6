// @ts-check
// Works out where a graph's nodes, streets, arrows and times go on a canvas.

import { textWidth } from "../text-width.js";
import { boxAt, gapBetween, overlap } from "./boxes.js";
import { between, number } from "./svg.js";

/**
 * @import { Box, Point, Size } from "./boxes.js"
 *
 * @typedef {{u: string, v: string, one_way: boolean, time: number, kind?: string}} Edge
 *
 * @typedef {object} Scene
 * @property {Record<string, Point>} places
 * @property {Record<string, Point>} [frame] The places that must fit, if not those that are drawn.
 * @property {Edge[]} edges
 * @property {Record<string, string>} [kinds]
 * @property {object} [notes]
 *
 * @typedef {Box & {isRound: boolean}} Shape
 * @typedef {{from: Point, to: Point, tip: Point, arrow?: Box, time: Box}} Street
 */

const [RADIUS, ZONE_RADIUS, ARROW] = [0.95, 1.35, 1.1]; // in em
const SCALES = [1, 0.9, 0.8, 0.7]; // of the type, which shrinks where the graph is crowded
const TIME_SHARES = [0.5, 0.35, 0.65, 0.2, 0.8]; // along the visible part of a street

/**
 * Lays a scene out in pixels, in the largest type at which it is not crowded.
 * @param {Scene} scene
 * @param {Size & {em: number}} size
 * @returns {{em: number, nodes: Record<string, Shape>, streets: Street[]}}
 */
export function layOut(scene, size) {
  const { places, frame = places, edges, kinds } = scene;
  /** @type {(shown: Record<string, Point>, em: number, kinds?: Scene["kinds"]) => Record<string, Shape>} */
  const shapesOf = (shown, em, kinds = {}) => {
    const place = fitted(frame, { ...size, em }, scene.notes ? 1.25 : 1);
    return Object.fromEntries(
      Object.entries(shown).map(([name, at]) => [name, shapeOf(name, place(at), em, kinds[name])]),
    );
  };
  const ems = SCALES.map((scale) => scale * size.em);
  const em = ems.find((em) => isRoomy(shapesOf(frame, em), edges, em)) ?? Math.min(...ems);
  const nodes = shapesOf(places, em, kinds);
  /** @type {Box[]} */
  const taken = Object.values(nodes);
  return { em, nodes, streets: edges.map((edge) => streetOf(edge, edges, nodes, em, taken)) };
}

/** @type {(box: Box) => Point} */
export const centreOf = ({ x, y }) => [x, y];

/** @type {(name: string, em: number) => number} */
const nameWidth = (name, em) => em * (1.1 * textWidth(name) + 0.7);

/** @type {(edge: Edge, em: number) => Box} */
const timeBox = ({ time }, em) =>
  boxAt([0, 0], em * (0.95 * textWidth(number(time)) + 0.5), 1.2 * em);

/**
 * Returns a node's shape: a circle, or something wider for a long name.
 * @param {string} name
 * @param {Point} centre
 * @param {number} em
 * @returns {Shape}
 */
function shapeOf(name, centre, em, kind = "") {
  const height = 2 * em * (kind === "zone-node" ? ZONE_RADIUS : RADIUS);
  const width = Math.max(height, nameWidth(name, em));
  return { ...boxAt(centre, width, height), isRound: width === height && !kind.includes("closed") };
}

/**
 * Returns the distance from a shape's centre to its rim, along the line between two points.
 * @param {Box & {isRound?: boolean}} shape
 * @param {Point} from
 * @param {Point} to
 */
function rimOf({ width, height, isRound }, [x, y], [u, v]) {
  if (isRound) return width / 2;
  const angle = Math.atan2(v - y, u - x);
  return Math.min(width / Math.abs(Math.cos(angle)), height / Math.abs(Math.sin(angle))) / 2;
}

/**
 * Returns whether no nodes touch, and each street has room for its time and its arrow.
 * @param {Record<string, Shape>} nodes
 * @param {Edge[]} edges
 * @param {number} em
 */
function isRoomy(nodes, edges, em) {
  const shapes = Object.values(nodes);
  const hasRoom = (/** @type {Edge} */ edge) => {
    if (![edge.u, edge.v].every((name) => Object.hasOwn(nodes, name))) return true;
    const [u, v] = [nodes[edge.u], nodes[edge.v]];
    const rim = (/** @type {Box} */ shape) => rimOf(shape, centreOf(u), centreOf(v));
    const needed = rim(u) + rim(v) + 2 * rim(timeBox(edge, em)) + (edge.one_way ? ARROW * em : 0);
    return Math.hypot(u.x - v.x, u.y - v.y) >= needed;
  };
  return (
    shapes.every((a, i) => shapes.slice(0, i).every((b) => gapBetween(a, b) > 0)) &&
    edges.every(hasRoom)
  );
}

/**
 * Returns a function from places to pixels. On a tall canvas the graph runs down, not across.
 * @param {Record<string, Point>} frame
 * @param {Size & {em: number}} size
 * @param {number} roominess A factor on the margins, which notes need wider.
 * @returns {(place: Point) => Point}
 */
function fitted(frame, { width, height, em }, roominess) {
  const axes = height > 1.05 * width ? [1, 0] : [0, 1];
  const widest = Math.max(...Object.keys(frame).map((name) => nameWidth(name, em)));
  const margins = [
    Math.max(Math.min(3.2 * em * roominess, 0.13 * width), widest / 2 + 0.3 * em),
    Math.min(2.6 * em * roominess, 0.13 * height),
  ];
  const [across, down] = axes.map((axis, i) => {
    const values = Object.values(frame).map((place) => place[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const room = [width, height][i] - 2 * margins[i];
    return (/** @type {Point} */ place) =>
      margins[i] + room * (high - low > 0.05 ? (place[axis] - low) / (high - low) : 0.5);
  });
  return (place) => [across(place), down(place)];
}

/**
 * Lays out one street with its arrow and its time, and adds their boxes to those that are `taken`.
 * Two one-way streets between the same nodes run side by side. A time goes where it covers least.
 * @param {Edge} edge
 * @param {Edge[]} edges
 * @param {Record<string, Shape>} nodes
 * @param {number} em
 * @param {Box[]} taken
 * @returns {Street}
 */
function streetOf(edge, edges, nodes, em, taken) {
  const [u, v] = [nodes[edge.u], nodes[edge.v]];
  const length = Math.hypot(v.x - u.x, v.y - u.y) || 1;
  const isPaired = edge.one_way && edges.some((other) => other.u === edge.v && other.v === edge.u);
  const aside = isPaired ? (0.45 * em) / length : 0;
  const [from, to] = [u, v].map(
    ({ x, y }) => /** @type {Point} */ ([x - aside * (v.y - u.y), y + aside * (v.x - u.x)]),
  );
  const along = (/** @type {number} */ pixels) =>
    /** @type {Point} */ (between(from, to, pixels / length));
  const [start, end] = [rimOf(u, from, to), length - rimOf(v, from, to)];
  const arrow = edge.one_way ? boxAt(along(end - 0.65 * em), ARROW * em) : undefined;
  const visible = end - start - (arrow ? ARROW * em : 0);
  const { width, height } = timeBox(edge, em);
  const covered = (/** @type {Box} */ box) =>
    taken.reduce((sum, each) => sum + overlap(box, each), 0);
  if (arrow) taken.push(arrow);
  const time = TIME_SHARES.map((share) =>
    boxAt(along(start + share * visible), width, height),
  ).reduce((a, b) => (covered(b) < covered(a) - 0.1 * width * height ? b : a));
  if (edge.kind !== "inner") taken.push(time);
  return { from, to, tip: along(end - 0.2 * em), arrow, time };
}
