// @ts-check
// Measures along a route's line: where a distance leads, and how far along a place is.

/** @import { Place } from "./planner/request.js" */

const METRES_PER_DEGREE = 111_195;

export class Course {
  /** @type {number[]} The metres from the start to each point. */
  #metres = [0];
  #points;
  #metresPerDegreeEast;

  /** @param {Place[]} points */
  constructor(points) {
    this.#points = points;
    this.#metresPerDegreeEast = METRES_PER_DEGREE * Math.cos((points[0][1] * Math.PI) / 180);
    for (const [i, point] of points.slice(1).entries()) {
      this.#metres.push(this.#metres[i] + this.beeline(points[i], point));
    }
    this.length = this.metresTo(points.length - 1);
  }

  /**
   * Returns the metres from the start to one of the line's points.
   * @param {number} index
   */
  metresTo(index) {
    return this.#metres[index];
  }

  /**
   * Returns the place that lies so many metres from the start, or else the nearer end.
   * @param {number} metres
   * @returns {Place}
   */
  at(metres) {
    const next = this.#metres.findIndex((each) => each > metres);
    if (next === 0) return this.#points[0];
    if (next < 0) return this.#points[this.#points.length - 1];
    const [[x, y], [u, v]] = [this.#points[next - 1], this.#points[next]];
    const share = (metres - this.#metres[next - 1]) / (this.#metres[next] - this.#metres[next - 1]);
    return [x + share * (u - x), y + share * (v - y)];
  }

  /**
   * Returns the part of the line between two distances from the start.
   * @param {number} start
   * @param {number} end
   */
  between(start, end) {
    const inner = this.#points.filter((_, i) => start < this.#metres[i] && this.#metres[i] < end);
    return [this.at(start), ...inner, this.at(end)];
  }

  /**
   * Returns how many metres along the line its nearest point to a place is, and how many aside.
   * @param {Place} place
   */
  locate(place) {
    let best = { along: 0, aside: this.beeline(this.#points[0], place) };
    for (const [i, end] of this.#points.slice(1).entries()) {
      const [[x, y], [u, v]] = [end, place].map((each) => this.#offset(this.#points[i], each));
      const share = Math.min(Math.max((x * u + y * v) / (x * x + y * y || 1), 0), 1);
      const aside = Math.hypot(u - share * x, v - share * y);
      if (aside < best.aside) best = { along: this.#metres[i] + share * Math.hypot(x, y), aside };
    }
    return best;
  }

  /**
   * Returns the metres between two places near the route, in a straight line.
   * @param {Place} from
   * @param {Place} to
   */
  beeline(from, to) {
    const [east, north] = this.#offset(from, to);
    return Math.sqrt(east * east + north * north);
  }

  /** @type {(from: Place, to: Place) => [number, number]} Metres to the east and to the north. */
  #offset([x, y], [u, v]) {
    return [(u - x) * this.#metresPerDegreeEast, (v - y) * METRES_PER_DEGREE];
  }
}
