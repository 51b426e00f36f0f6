// Simulates rides along a route, and compares the steps that Follow shows with the true ones.

import { Progress } from "../../assets/js/progress.js";

const METRES_PER_DEGREE = 111_195;

/** Returns the place so many metres east and north of a point on the equator. */
export const at = (east, north) => [east / METRES_PER_DEGREE, north / METRES_PER_DEGREE];

/** Returns a route's steps, with a turn at each corner and an arrival at the last. */
export function stepsThrough(corners) {
  const places = corners.map((corner) => at(...corner));
  return places.map((place, i) => ({ points: [place, places[i + 1] ?? place] }));
}

/** Returns seeded sources of uniform and of normal numbers. */
export function randomNumbers(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  function uniform() {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return (state + 0.5) / 2 ** 32;
  }
  const normal = () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
  return { uniform, normal };
}

/**
 * Rides a route with a position each second, and with waits of up to a minute. The error of a
 * position has a deviation of `noise` metres on each axis, and drifts as a receiver's does.
 * Returns the positions at which the step was `wrong`. Within `slack` metres of a turn the steps
 * before and after it are both right, and `judged` counts the positions where only one is.
 */
export function ride(steps, { seed, speed, noise, slack, drift = 0.9 }) {
  const { uniform, normal } = randomNumbers(seed);
  const progress = new Progress(steps);
  const { course, turns } = progress;
  const wrong = [];
  let [judged, waiting, error] = [0, 20, [noise * normal(), noise * normal()]];
  for (let along = 0; along < course.length; along += waiting ? 0 : speed) {
    waiting = waiting ? waiting - 1 : uniform() < speed / 400 ? Math.ceil(60 * uniform()) : 0;
    error = error.map((before) => drift * before + Math.sqrt(1 - drift ** 2) * noise * normal());
    const [x, y] = course.at(along);
    const [east, north] = at(...error);
    progress.move([x + east / Math.cos((y * Math.PI) / 180), y + north], 1.5 * noise);

    const earliest = turns.findIndex((turn) => turn >= along - slack);
    const latest = turns.findIndex((turn, i) => turn > along + slack || i === turns.length - 1);
    if (earliest === latest) judged += 1;
    if (progress.step < earliest || progress.step > latest)
      wrong.push({ along, shown: progress.step, earliest, latest });
  }
  return { judged, wrong };
}
