// @ts-check
// Draws the notes beside a graph's nodes: the tags of its ends, and what a figure adds.

import { textWidth } from "../text-width.js";
import { boxAt, boxesAlong, rectOf } from "./boxes.js";
import { centreOf } from "./graph-layout.js";
import { placeNotes } from "./note-placement.js";
import { line, svg, text } from "./svg.js";

/**
 * @import { Box, Size } from "./boxes.js"
 * @import { layOut } from "./graph-layout.js"
 *
 * @typedef {{words: string, kind: string, end?: string}} Row
 *
 * @typedef {object} Scene
 * @property {Record<string, string>} [ends]
 * @property {Record<string, Row[][]>} [notes] Each node's wordings, from the fullest to the shortest.
 * @property {string[]} [inFocus] The nodes whose notes matter most.
 */

const ROW = 1.15; // in em
const SMALLER_TYPE = [0.9, 0.8]; // for notes that would otherwise be cut short
const TAGS = { source: "start", target: "end" };

/**
 * Returns the `notes`, to be drawn over the graph, and the `leaders` that join them to their nodes.
 * @param {Scene} scene
 * @param {ReturnType<typeof layOut>} layout
 * @param {Size} size
 */
export function drawNotes(scene, { nodes, streets, em }, { width, height }) {
  const wanted = Object.entries(nodes)
    .map(([name, anchor]) => ({ name, anchor, wordings: wordingsOf(name, scene) }))
    .filter(({ wordings }) => wordings[0].length);
  const surroundings = {
    em,
    frame: boxAt([width / 2, height / 2], width, height),
    solid: [
      ...Object.values(nodes),
      ...streets.flatMap(({ time, arrow }) => (arrow ? [time, arrow] : [time])),
    ],
    faint: streets.flatMap(({ from, to }) => boxesAlong(from, to, em)),
  };
  const placedAt = (/** @type {number} */ type) => {
    const notes = wanted.map(({ name, anchor, wordings }) => ({
      anchor,
      sizes: wordings.map((rows) => sizeOf(rows, type)),
      isEssential: scene.inFocus?.includes(name) || wordings[0].some(({ end }) => end),
    }));
    return { type, ...placeNotes(notes, surroundings) };
  };
  let best = placedAt(em);
  for (const scale of SMALLER_TYPE) {
    const smaller = best.loss > 0 && placedAt(scale * em);
    if (smaller && smaller.loss < best.loss) best = smaller;
  }
  const drawn = wanted.flatMap(({ name, anchor, wordings }, i) => {
    const spot = best.placed[i];
    return spot ? [drawNote(name, anchor, wordings[spot.wording], spot.box, best.type)] : [];
  });
  const remark = "Some notes have no room. Point at a node for its own.";
  return {
    leaders: drawn.map(({ leader }) => leader),
    notes: [
      ...drawn.map(({ note }) => note),
      drawn.length < wanted.length && text([0, height - 0.5 * em], remark, "crowded", "start"),
    ],
  };
}

/** @type {(rows: Row[], em: number) => Size} */
const sizeOf = (rows, em) => ({
  width: Math.max(...rows.map((row) => widthOf(row, em))),
  height: rows.length * ROW * em,
});

/** @type {(row: Row, em: number) => number} */
const widthOf = ({ words }, em) => em * (0.85 * textWidth(words) + 0.45);

/**
 * Returns a node's wordings, each of which begins with its tag if the node is an end.
 * @param {string} name
 * @param {Scene} scene
 * @returns {Row[][]}
 */
function wordingsOf(name, { ends, notes }) {
  const tags = Object.entries(TAGS)
    .filter(([end]) => ends?.[end] === name)
    .map(([end, words]) => ({ words, kind: "end", end }));
  return (notes?.[name] ?? [[]]).map((rows) => [...tags, ...rows]);
}

/**
 * Draws one node's note and its leader. The rows keep to the side of the box that faces the node.
 * @param {string} name
 * @param {Box} anchor
 * @param {Row[]} rows
 * @param {Box} box
 * @param {number} em
 */
function drawNote(name, anchor, rows, box, em) {
  const boxes = rows.map((row, i) => {
    const slack = (box.width - widthOf(row, em)) / 2;
    const x = Math.min(Math.max(anchor.x, box.x - slack), box.x + slack);
    return boxAt([x, rectOf(box).y + (i + 0.5) * ROW * em], widthOf(row, em), ROW * em - 1.5);
  });
  const tags = rows.map(({ words, kind, end }, i) =>
    svg(
      "g",
      { class: `tag tag-${kind}`, "data-end": end },
      svg("rect", { ...rectOf(boxes[i]), rx: 0.3 * em }),
      text(centreOf(boxes[i]), words),
    ),
  );
  const nearest = boxes.reduce((a, b) =>
    Math.abs(b.y - anchor.y) < Math.abs(a.y - anchor.y) ? b : a,
  );
  const corner = rectOf(nearest);
  const x = Math.min(Math.max(anchor.x, corner.x + 0.4 * em), corner.x + corner.width - 0.4 * em);
  return {
    leader: line(centreOf(anchor), [x, nearest.y], "leader"),
    note: svg("g", { "data-notes": name, "font-size": em }, tags),
  };
}
