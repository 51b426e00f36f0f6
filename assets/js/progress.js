// @ts-check
// Works out from GPS positions how far along a route somebody is, and which step comes next.
//
// The nearest point of the route will not do, since a route may pass a place twice. So every point
// near a position stays a candidate, with the cost of the likeliest way to have come there. This is
// Viterbi's algorithm, as in map matching. Costs are negative logarithms of likelihoods.

/** @import { Place } from "./planner/request.js" */

import { Course } from "./along.js";

/** @typedef {{along: number, cost: number}} Candidate */

// All in metres.
const SPACING = 4; // between candidates
const ASTRAY = 40; // from the route, beyond the position's own accuracy
const LEAST_ERROR = 10; // of a position, whatever it claims, since a street has a width
const MOST_PASSED = 30; // beyond a turn, by when the next one is shown at the latest
const START_AREA = 250; // round the start, in which nobody has finished before they set out
const MISFIT = 8; // of moving backwards or too fast, which cost 1

const JUMP_COST = 14; // of turning up anywhere else on the route, as after a shortcut

export class Progress {
  /** The metres from the start to where the person was last seen on the route. */
  along;
  /** The index of the step that they need next. */
  step;
  /** The metres from them to the route while they are off it, and otherwise 0. */
  astray = 0;
  /** @type {{along: number, place: Place}[]} Evenly spaced points of the route. */
  #marks = [];
  /** @type {Candidate[]} */
  #candidates;
  /** @type {Place | undefined} The last position that was used. */
  #last;
  #hasSetOut;
  #startRadius;
  /** The marks before the route first leaves the area round its start. */
  #firstMarks;

  /**
   * @param {{points: Place[]}[]} steps Each begins with its turn.
   * @param {number} step The index of the step that was shown last, as before a reload.
   */
  constructor(steps, step = 0) {
    const course = new Course(steps.flatMap(({ points }) => points));
    this.course = course;
    let count = 0;
    /** The metres from the start to each step's turn. */
    this.turns = steps.map(({ points }) => {
      count += points.length;
      return course.metresTo(count - points.length);
    });
    for (let metres = 0; metres < course.length + SPACING; metres += SPACING) {
      this.#marks.push({ along: Math.min(metres, course.length), place: course.at(metres) });
    }

    const fromStart = this.#marks.map(({ place }) => course.beeline(course.at(0), place));
    this.#startRadius = Math.min(START_AREA, fromStart.reduce((a, b) => Math.max(a, b)) / 2);
    // These reach well beyond the area, since a position near its rim may fall on either side.
    const leaving = fromStart.findIndex((metres) => metres >= 1.5 * this.#startRadius);
    this.#firstMarks = this.#marks.slice(0, leaving + 1);

    this.step = step;
    this.along = this.turns[Math.max(step - 1, 0)];
    this.#hasSetOut = this.turns[step] > this.#marks[leaving].along;
    this.#candidates = this.#marks
      .filter(({ along }) => this.along - SPACING <= along && along <= this.turns[step])
      .map(({ along }) => ({ along, cost: 0 }));
  }

  /**
   * Takes in a new position.
   * @param {Place} place
   * @param {number} accuracy In metres, as the browser gives it.
   */
  move(place, accuracy) {
    const { course } = this;
    const error = Math.max(accuracy, LEAST_ERROR);
    // A loop ends where it begins. Who comes to its start along its last street has not ridden it.
    const isAtStart = course.beeline(course.at(0), place) < this.#startRadius;
    const marks = isAtStart && !this.#hasSetOut ? this.#firstMarks : this.#marks;
    const gaps = marks.map((mark) => course.beeline(mark.place, place));
    const aside = gaps.reduce((a, b) => Math.min(a, b));
    this.astray = aside > ASTRAY + accuracy ? aside : 0;
    const moved = this.#last ? course.beeline(this.#last, place) : 0;
    if (this.astray || (this.#last && moved < SPACING)) return;

    const reach = aside + Math.min(3 * error, 2 * ASTRAY);
    // An error drifts slowly, so a position that is close to the last one counts for less.
    const weight = this.#last ? Math.min(moved / (2 * error), 1) : 1;
    /** @type {Candidate[]} */
    const candidates = [];
    for (const [i, { along }] of marks.entries()) {
      if (gaps[i] > reach) continue;
      const costOfGap = (weight * (gaps[i] / error) ** 2) / 2;
      candidates.push({ along, cost: costOfGap + this.#costOfComing(along, moved) });
    }
    const best = candidates.reduce((a, b) => (b.cost < a.cost ? b : a));
    this.#candidates = candidates.map(({ along, cost }) => ({ along, cost: cost - best.cost }));
    this.#last = place;
    this.#hasSetOut ||= !isAtStart;
    this.along = best.along;
    this.step = this.#stepAt(best.along, Math.min(error, MOST_PASSED));
  }

  /**
   * Returns the least cost of having come to a point of the route from an earlier candidate.
   * @param {number} along
   * @param {number} moved The metres between the last two positions.
   */
  #costOfComing(along, moved) {
    // The route may go round a corner between them, and a mark is only near where the person is.
    const farthest = 1.5 * moved + SPACING / 2;
    return this.#candidates.reduce((least, before) => {
      const advance = along - before.along;
      const misfit = Math.max(0, -advance, advance - farthest);
      return Math.min(least, before.cost + misfit / MISFIT);
    }, JUMP_COST);
  }

  /**
   * Returns the first step whose turn is not yet surely passed.
   * @param {number} along
   * @param {number} margin The metres beyond a turn from which that is sure.
   */
  #stepAt(along, margin) {
    const { turns } = this;
    // The margin ends halfway to the next turn, which would otherwise be shown too late.
    return turns.findIndex(
      (turn, i) =>
        i === turns.length - 1 || along < Math.min(turn + margin, (turn + turns[i + 1]) / 2),
    );
  }
}
