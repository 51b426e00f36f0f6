// Small requests for the tests.

import { History } from "../../assets/js/planner/history.js";
import { VERSION } from "../../assets/js/planner/request.js";

export const LIMITS = { stops: 2, operations: 5, vertices: 100, points: 10 };

export const dab = (lon, more = {}) => ({
  action: "add",
  shape: "stroke",
  points: [[lon, 60]],
  radius: 50,
  ...more,
});

export const plan = (fields = {}) => ({
  version: VERSION,
  city: "town",
  profile: "bike",
  source: [10, 60],
  via: [],
  target: [11, 60],
  epsilon: 0.3,
  operations: [],
  hidden: [],
  ...fields,
});

/** Returns a history, and the list of all that it tells its listener. */
export function historyOf(request, limits = LIMITS) {
  const told = [];
  const history = new History(request, limits, {
    change: (_, __, cause) => told.push(cause),
    refusal: ({ code }) => told.push(code),
    exampleOff: () => told.push("example off"),
  });
  return { history, told };
}

/** Gives whole numbers below a bound, always the same for a seed. */
export function seeded(seed) {
  let state = seed + 1;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}
