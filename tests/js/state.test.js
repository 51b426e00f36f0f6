import assert from "node:assert/strict";
import { test } from "node:test";
import { PlannerState } from "../../assets/js/planner/state.js";
import { dab, LIMITS, plan } from "./plans.js";

const front = (totals, proven = totals.length) => ({
  routes: totals.map((total) => ({ total })),
  count: totals.length,
  proven,
});
const WHOLE = { front: front([100, 200]), lit: {}, painting: "key", names: [] };

/** A state whose server answers only when the test says so. */
function begun(task) {
  const calls = [];
  const server = {
    call: (_, { body, signal }) =>
      new Promise((resolve) => calls.push({ question: body(), signal, resolve })),
  };
  const state = new PlannerState(plan(), server, LIMITS);
  state.begin(plan(), task);
  async function reply(answer, call = calls.at(-1)) {
    call.resolve(answer);
    await new Promise(setImmediate);
  }
  return { state, calls, reply };
}

test("quick strokes wait for the call in flight, and then go together", async () => {
  const { state, calls, reply } = begun();
  for (const lon of [1, 2, 3]) state.history.paint(dab(lon));
  assert.equal(calls.length, 1);
  await reply(WHOLE);
  assert.deepEqual([state.isCurrent, calls[1].question.request.operations.length], [false, 3]);
  await reply(WHOLE);
  assert.deepEqual([state.isCurrent, state.client.pending, calls.length], [true, undefined, 2]);
});

test("only what is new is sent, and all of it again to a server that has forgotten", async () => {
  const { state, calls, reply } = begun();
  await reply(WHOLE);
  state.history.paint(dab(1));
  await reply({ ...WHOLE, painting: "one" });
  state.history.paint(dab(2));
  const sent = ({ question }) => [question.base, question.request.operations];
  assert.deepEqual(sent(calls.at(-1)), ["one", [dab(2)]]);
  await reply({ resend: true });
  assert.deepEqual(sent(calls.at(-1)), [undefined, [dab(1), dab(2)]]);
});

test("the detour asks again only beyond the proven part of a partial front", async () => {
  const { state, calls, reply } = begun();
  await reply({ ...WHOLE, front: front([100, 110, 125, 200], 2), partial: true });
  for (const epsilon of [0.1, 1, 0.3]) state.history.change({ epsilon });
  assert.deepEqual([calls.length, state.isCurrent], [1, true]);
  state.history.change({ epsilon: 0.5 });
  assert.deepEqual([calls.length, state.isCurrent], [2, false]);
});

test("an unfinished front is asked for in full, and given up for a newer request", async () => {
  const { state, calls, reply } = begun();
  await reply({ ...WHOLE, partial: true, unfinished: true });
  assert.deepEqual([calls[1].question.effort, state.isCurrent], ["full", true]);
  state.history.change({ profile: "walk" });
  assert.deepEqual([calls[1].signal.aborted, calls[2].question.effort], [true, "quick"]);
  await reply(WHOLE, calls[1]);
  assert.equal(state.isCurrent, false);
});

test("a task that brings its answer asks nothing, and a late answer does not reach it", async () => {
  const { state, calls, reply } = begun();
  const answer = { front: front([7]) };
  state.begin(plan(), { answer });
  state.history.change({ epsilon: 2 });
  await reply(WHOLE);
  assert.deepEqual([state.answer, calls.length, state.history.canUndo], [answer, 1, false]);
});
