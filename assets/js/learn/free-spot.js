// Finds room for a note beside its node. A box is {x, y, width, height}, by its centre.

const DIRECTIONS = 24;

const shared = (a, aSide, b, bSide) =>
  Math.max(0, Math.min((aSide + bSide) / 2 - Math.abs(a - b), aSide, bSide));
const overlap = (a, b) => shared(a.x, a.width, b.x, b.width) * shared(a.y, a.height, b.y, b.height);

/** The box of this size, `reach` from the node, that covers least. `taken` boxes have a `weight`. */
export function freeSpot([x, y], reach, { width, height }, taken, frame) {
  let best;
  for (let turn = 0; turn < DIRECTIONS; turn++) {
    const angle = (2 * Math.PI * turn) / DIRECTIONS - Math.PI / 4;
    const out = (share, side) => share * reach + (Math.max(-1, Math.min(2 * share, 1)) * side) / 2;
    const box = {
      x: x + out(Math.cos(angle), width),
      y: y + out(Math.sin(angle), height),
      width,
      height,
    };
    const outside = width * height - overlap(box, frame);
    const cost = taken.reduce((sum, each) => sum + each.weight * overlap(box, each), 12 * outside);
    // Up and to the right is the usual side, and another must be clearly better.
    if (!best || cost < best.cost - (width * height) / 12) best = { ...box, cost };
  }
  return best;
}
