// @ts-check
// Measures along a route's line: where a distance leads, and how far along a place is.

/** @import { Place } from "./planner/request.js" */

const METRES_PER_DEGREE = 111_195;
const BEHIND = 30; // metres that a position may slip back at no cost
const COST_OF_JUMP = 0.02; // metres aside that count as much as a metre along the route
const MOST_COST = 25;

export class Course {
  /** @type {number[]} The metres from the start to each point. */
  #metres = [0];
  #points;
  #eastward;

  /** @param {Place[]} points */
  constructor(points) {
    this.#points = points;
    this.#eastward = METRES_PER_DEGREE * Math.cos((points[0][1] * Math.PI) / 180);
    for (const [i, point] of points.slice(1).entries()) {
      this.#metres.push(this.#metres[i] + Math.hypot(...this.#offset(points[i], point)));
    }
    this.length = this.metresTo(points.length - 1);
  }

  /** @param {number} index */
  metresTo(index) {
    return this.#metres[index];
  }

  /**
   * @param {number} metres
   * @returns {Place}
   */
  at(metres) {
    const next = this.#metres.findIndex((each) => each > metres);
    if (next <= 0) return this.#points[next ? this.#points.length - 1 : 0];
    const [[x, y], [u, v]] = this.#points.slice(next - 1);
    const share = (metres - this.#metres[next - 1]) / (this.#metres[next] - this.#metres[next - 1]);
    return [x + share * (u - x), y + share * (v - y)];
  }

  /**
   * @param {number} start
   * @param {number} end
   */
  between(start, end) {
    const inner = this.#points.filter((_, i) => start < this.#metres[i] && this.#metres[i] < end);
    return [this.at(start), ...inner, this.at(end)];
  }

  /**
   * How far along a place is, and how far aside. Where the route passes it twice, the pass that
   * comes next after `since` counts.
   * @param {Place} place
   * @param {number} [since]
   */
  locate(place, since) {
    let best = { along: 0, aside: Math.hypot(...this.#offset(this.#points[0], place)) };
    let least = Number.POSITIVE_INFINITY;
    for (const [i, end] of this.#points.slice(1).entries()) {
      const [[x, y], [u, v]] = [end, place].map((each) => this.#offset(this.#points[i], each));
      const share = Math.min(Math.max((x * u + y * v) / (x * x + y * y || 1), 0), 1);
      const along = this.#metres[i] + share * Math.hypot(x, y);
      const aside = Math.hypot(u - share * x, v - share * y);
      const jump = since === undefined ? 0 : along - since;
      const cost =
        jump < -BEHIND ? MOST_COST : Math.min(COST_OF_JUMP * Math.abs(jump), MOST_COST - 1);
      if (aside + cost < least) [best, least] = [{ along, aside }, aside + cost];
    }
    return best;
  }

  /** @type {(from: Place, to: Place) => [number, number]} */
  #offset([x, y], [u, v]) {
    return [(u - x) * this.#eastward, (v - y) * METRES_PER_DEGREE];
  }
}
