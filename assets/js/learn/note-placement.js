// @ts-check
// Places notes beside what they describe, where they cover nothing that must be read.

import { clamp } from "../dom.js";
import { areWithin, boxAt, gapBetween, overlap } from "./boxes.js";

/**
 * @import { Box, Size } from "./boxes.js"
 *
 * @typedef {object} Note
 * @property {Box} anchor What the note describes.
 * @property {Size[]} sizes Of its wordings, from the fullest to the shortest.
 * @property {boolean} [isEssential] It is shown even where there is no room for it.
 *
 * @typedef {object} Surroundings
 * @property {Box} frame
 * @property {Box[]} solid What a note must not cover.
 * @property {Box[]} faint What it had better not cover.
 * @property {number} em
 *
 * @typedef {{box: Box, wording: number}} Placement
 */

const GAPS = [0.1, 0.6, 1.2, 2, 3]; // from the anchor, in em
const APART = 0.45; // in em, so that two notes do not read as one
const DIRECTIONS = 32;
const MOST_ROUNDS = 8;
const LOSS_WITHOUT_ROOM = 10; // where each shorter wording loses 1

/**
 * Returns each note's placement, or undefined for one that has no room, and a `loss`, which grows
 * with what was cut short or left out. Notes are placed greedily, and those that lost most choose
 * first in the next round.
 * @param {Note[]} notes
 * @param {Surroundings} surroundings
 */
export function placeNotes(notes, surroundings) {
  const spots = notes.map((note) => lazySpots(note, notes, surroundings));
  const isEssential = (/** @type {number} */ i) => Number(Boolean(notes[i].isEssential));
  let order = [...notes.keys()].sort((a, b) => isEssential(b) - isEssential(a));
  let best = { loss: Infinity, placed: /** @type {(Placement | undefined)[]} */ ([]) };
  for (let round = 0; round < MOST_ROUNDS && best.loss > 0; round++) {
    /** @type {(Placement | undefined)[]} */
    const placed = notes.map(() => undefined);
    const losses = notes.map(() => 0);
    for (const i of order) {
      const free = firstFree(notes[i], spots[i], placed, APART * surroundings.em);
      placed[i] = free ?? (isEssential(i) ? leastCovering(notes[i], surroundings, placed) : free);
      losses[i] = (free?.wording ?? LOSS_WITHOUT_ROOM) * (1 + 2 * isEssential(i));
    }
    const loss = losses.reduce((sum, each) => sum + each, 0);
    if (loss < best.loss) best = { loss, placed };
    order = order.toSorted((a, b) => losses[b] - losses[a]);
  }
  return best;
}

/**
 * Returns the best spot for the fullest wording that keeps clear of the notes placed so far.
 * @param {Note} note
 * @param {(wording: number) => Box[]} spotsFor
 * @param {(Placement | undefined)[]} placed
 * @param {number} apart
 */
function firstFree(note, spotsFor, placed, apart) {
  for (const wording of note.sizes.keys()) {
    const box = spotsFor(wording).find((spot) =>
      placed.every((other) => !other || !areWithin(apart, spot, other.box)),
    );
    if (box) return { box, wording };
  }
  return undefined;
}

/**
 * Returns a function from a wording to the boxes that cover nothing solid, with the best first.
 * @param {Note} note
 * @param {Note[]} notes
 * @param {Surroundings} surroundings
 */
function lazySpots({ anchor, sizes }, notes, surroundings) {
  const { frame, em } = surroundings;
  const [across, down] = [sizes.map(({ width }) => width), sizes.map(({ height }) => height)].map(
    (sides) => 2 * (Math.max(...sides) + Math.max(...GAPS) * em),
  );
  const reach = { ...anchor, width: anchor.width + across, height: anchor.height + down };
  const [solid, faint] = [surroundings.solid, surroundings.faint].map((boxes) =>
    boxes.filter((box) => overlap(box, reach)),
  );
  /** @type {Box[][]} */
  const known = [];
  /** @param {Box} box */
  function costOf(box) {
    const gap = gapBetween(box, anchor);
    const covered = faint.reduce((sum, each) => sum + overlap(box, each), 0) / em ** 2;
    const isAmbiguous = notes.some(
      (other) => other.anchor !== anchor && areWithin(gap, box, other.anchor),
    );
    // Up and to the right is the usual side, which keeps notes still from step to step.
    const unusual = Number(box.x < anchor.x) + Number(box.y > anchor.y);
    return (1.5 * gap) / em + covered + 2 * Number(isAmbiguous) + 0.15 * unusual;
  }
  return (/** @type {number} */ wording) => {
    known[wording] ??= around(anchor, sizes[wording], em)
      .filter((box) => outside(box, frame) < 1 && !solid.some((each) => areWithin(0, box, each)))
      .map((box) => ({ box, cost: costOf(box) }))
      .sort((a, b) => a.cost - b.cost)
      .map(({ box }) => box);
    return known[wording];
  };
}

/**
 * Returns the spot at which a note's shortest wording covers least, for when none is free.
 * @param {Note} note
 * @param {Surroundings} surroundings
 * @param {(Placement | undefined)[]} placed
 */
function leastCovering({ anchor, sizes }, { frame, solid, em }, placed) {
  const taken = [...solid, ...placed.flatMap((other) => other?.box ?? [])];
  const wording = sizes.length - 1;
  const costOf = (/** @type {Box} */ box) =>
    taken.reduce((sum, each) => sum + overlap(box, each), 10 * outside(box, frame));
  const box = around(anchor, sizes[wording], em).reduce((a, b) => (costOf(b) < costOf(a) ? b : a));
  return { box, wording };
}

/** @type {(box: Box, frame: Box) => number} */
const outside = (box, frame) => box.width * box.height - overlap(box, frame);

/**
 * Returns boxes of one size all round an anchor, at each of the gaps.
 * @param {Box} anchor
 * @param {Size} size
 * @param {number} em
 */
function around(anchor, { width, height }, em) {
  return GAPS.flatMap((gap) =>
    Array.from({ length: DIRECTIONS }, (_, turn) => {
      const angle = (2 * Math.PI * turn) / DIRECTIONS;
      const [across, down] = [Math.cos(angle), Math.sin(angle)].map((share) =>
        clamp(Math.SQRT2 * share, -1, 1),
      );
      const x = anchor.x + across * ((anchor.width + width) / 2 + gap * em);
      const y = anchor.y + down * ((anchor.height + height) / 2 + gap * em);
      return boxAt([x, y], width, height);
    }),
  );
}
