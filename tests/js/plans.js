// Small requests for the tests.

export const LIMITS = { stops: 2, operations: 5, vertices: 100, points: 10 };

export const dab = (lon, more = {}) => ({
  action: "add",
  shape: "stroke",
  points: [[lon, 60]],
  radius: 50,
  ...more,
});

export const plan = (fields = {}) => ({
  version: 2,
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

/** Gives whole numbers below a bound, always the same for a seed. */
export function seeded(seed) {
  let state = seed + 1;
  return (bound) => {
    state = (state * 48271) % 2147483647;
    return state % bound;
  };
}
