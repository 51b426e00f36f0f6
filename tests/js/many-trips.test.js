import assert from "node:assert/strict";
import { test } from "node:test";
import { setImmediate as settled } from "node:timers/promises";
import { baselineOf, kindOfStreets } from "../../assets/js/many/baseline.js";
import { TripsClient } from "../../assets/js/many/client.js";
import { NEVER, shareAt, sharesUpTo } from "../../assets/js/many/curve.js";

const PRESET = { action: "add", shape: "preset", name: "low-stress", layer: "Low-stress streets" };
const STROKE = { action: "add", shape: "stroke", points: [[0, 0]], radius: 5 };
const PLAN = { asks: "many", profile: "bike", epsilon: 0.25, operations: [PRESET], hidden: [] };

function clientWithCalls() {
  const calls = [];
  const call = (path, _request, signal) =>
    new Promise((resolve, reject) => calls.push({ path, signal, resolve, reject }));
  return [new TripsClient({ call }, new AbortController().signal, () => {}), calls];
}

test("a trip is connected from exactly the detour that it needs", () => {
  const epsilon = [0, 0.25, NEVER, -1];
  const curve = { epsilon, extra: [0, 60_000, NEVER, -1], weights: [1, 2, 1, 50] };
  const detours = [{ epsilon: 0.24 }, { epsilon: 0.25 }, { detour: 59.999 }, { detour: 60 }];
  assert.deepEqual(
    detours.map((each) => shareAt(curve, each)),
    [0.25, 0.75, 0.25, 0.75],
  );
  assert.deepEqual(sharesUpTo(curve, epsilon, 1, 4), [0.25, 0.75, 0.75, 0.75, 0.75]);
});

test("paint is set against the other layers, and keeps their name", () => {
  const painted = { ...PLAN, operations: [PRESET, STROKE] };
  assert.deepEqual([baselineOf(painted), kindOfStreets(painted)], [[PRESET], "low-stress"]);
  assert.equal(kindOfStreets({ ...PLAN, operations: [STROKE] }), "familiar");
  assert.deepEqual(baselineOf({ ...painted, baseline: [] }), []);
});

test("a stroke hangs up on older work, and the slider spares the share", async () => {
  const [client, calls] = clientWithCalls();
  client.follow(PLAN);
  client.follow({ ...PLAN, epsilon: 0.5 });
  assert.deepEqual(
    calls.map(({ signal }) => signal.aborted),
    [false],
  );
  calls[0].resolve({});
  await settled();
  client.follow({ ...PLAN, operations: [PRESET, STROKE] });
  calls[1].resolve({});
  await settled();
  assert.deepEqual(
    calls.slice(1).map(({ path, signal }) => [path, signal.aborted]),
    [
      ["many-trips/flows", true],
      ["many-trips/share", false],
    ],
  );
  assert.deepEqual([client.isCurrent("share"), client.results.flows], [false, undefined]);
});

test("a refusal is not asked for again until the plan changes", async () => {
  const [client, calls] = clientWithCalls();
  client.follow(PLAN);
  calls[0].reject(new Error("No."));
  await settled();
  client.follow({ ...PLAN, epsilon: 0.5 });
  assert.deepEqual([calls.length, client.running], [1, undefined]);
  client.follow({ ...PLAN, profile: "walk" });
  assert.deepEqual([calls.length, client.failure], [2, undefined]);
});
