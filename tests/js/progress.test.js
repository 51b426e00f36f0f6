import assert from "node:assert/strict";
import { test } from "node:test";
import { Progress } from "../../assets/js/progress.js";
import { at, randomNumbers, ride, stepsThrough } from "./rides.js";

/** Reads corners that are written as "east,north east,north". */
const route = (text) => stepsThrough(text.split(" ").map((pair) => pair.split(",").map(Number)));

const LOOP = route("0,0 400,0 400,400 0,400 0,0");
const OUT_AND_BACK = route("0,0 300,0 300,300 700,300 300,300 300,0 0,0");
const ROUTES = {
  "a loop": LOOP,
  "a way out and back": OUT_AND_BACK,
  "a loop at the end of a street": route("0,0 300,0 600,0 600,300 300,300 300,0 0,0"),
  "a figure of eight": route("0,0 600,0 600,300 300,300 300,-300 0,-300 0,0"),
  "a way back on the other side of the road": route("0,0 500,0 500,300 515,300 515,-15 0,-15"),
  "two laps": route("0,0 300,0 300,300 0,300 0,0 300,0 300,300 0,300 0,0"),
};
const RIDERS = [
  { speed: 5, noise: 0, slack: 20 },
  { speed: 1.4, noise: 5, slack: 35 },
  { speed: 5, noise: 10, slack: 60 },
  { speed: 5, noise: 10, slack: 60, drift: 0 },
  { speed: 14, noise: 10, slack: 60 },
];

function assertRight(steps, rider) {
  const { judged, wrong } = ride(steps, rider);
  assert.deepEqual(wrong.slice(0, 3), [], JSON.stringify(rider));
  assert.ok(judged > 20);
}

/** Moves in a straight line between two corners, and returns the steps shown, each once. */
function stepsShown(progress, [x, y], [u, v]) {
  const count = Math.hypot(u - x, v - y) / 5;
  const shown = new Set();
  for (let i = 0; i <= count; i++) {
    progress.move(at(x + ((u - x) * i) / count, y + ((v - y) * i) / count), 10);
    shown.add(progress.step);
  }
  return [...shown];
}

for (const [name, steps] of Object.entries(ROUTES)) {
  test(`the next turn is right all along ${name}`, () => {
    for (const [seed, rider] of RIDERS.entries()) assertRight(steps, { ...rider, seed });
  });
}

test("the next turn is right on random walks through a grid, which cross and retrace", () => {
  for (let seed = 0; seed < 13; seed++) {
    const { uniform } = randomNumbers(seed);
    const corners = [[0, 0]];
    while (corners.length < 10) {
      const [[x, y], by] = [corners.at(-1), uniform() < 0.5 ? -200 : 200];
      corners.push(uniform() < 0.5 ? [x + by, y] : [x, y + by]);
    }
    assertRight(stepsThrough(corners), { ...RIDERS[seed % RIDERS.length], seed });
  }
});

test("who comes to a loop's start along its last street begins at the first step", () => {
  const progress = new Progress(LOOP);
  assert.deepEqual(stepsShown(progress, [0, 120], [0, 0]), [0]);
  assert.deepEqual(stepsShown(progress, [0, 0], [200, 0]), [0, 1]);
});

test("who turns back early is soon shown the way home", () => {
  const progress = new Progress(OUT_AND_BACK);
  stepsShown(progress, [0, 0], [300, 0]);
  stepsShown(progress, [300, 0], [300, 250]);
  assert.deepEqual(stepsShown(progress, [300, 250], [300, 80]), [2, 5]);
});

test("who leaves the route is told how far, and goes on from where they rejoin it", () => {
  const progress = new Progress(LOOP);
  stepsShown(progress, [0, 0], [200, 0]);
  stepsShown(progress, [200, 0], [200, 200]);
  assert.deepEqual([progress.step, Math.round(progress.astray)], [1, 200]);
  stepsShown(progress, [200, 200], [200, 400]);
  assert.deepEqual([progress.step, progress.astray], [3, 0]);
});

test("after a reload, the step that was shown tells the way back from the way out", () => {
  for (const step of [2, 5]) {
    const progress = new Progress(OUT_AND_BACK, step);
    progress.move(at(300, 150), 10);
    assert.equal(progress.step, step);
  }
});

test("each of several turns in quick succession is shown", () => {
  const progress = new Progress(route("0,0 100,0 112,0 124,0 300,0"));
  assert.deepEqual(stepsShown(progress, [0, 0], [300, 0]), [0, 1, 2, 3, 4]);
});

test("a route of no length is at its arrival", () => {
  const progress = new Progress(route("0,0 0,0"));
  progress.move(at(3, 0), 10);
  assert.equal(progress.step, 1);
});
