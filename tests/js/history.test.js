import assert from "node:assert/strict";
import { test } from "node:test";
import { EXAMPLE, kindOfPreference, switched, withRole } from "../../assets/js/layers.js";
import { History } from "../../assets/js/planner/history.js";
import { isSame } from "../../assets/js/planner/request.js";
import { dab, historyOf, LIMITS, plan, seeded } from "./plans.js";

test("undo and redo walk through the work as a list of all its states does", () => {
  for (let seed = 0; seed < 50; seed++) {
    const draw = seeded(seed);
    const { history } = historyOf(plan(), { ...LIMITS, operations: 99 });
    const workOf = ({ operations, source }) => ({ operations, source });
    let [states, at] = [[workOf(plan())], 0];
    for (let step = 1; step < 40; step++) {
      const [now, other] = [states[at], { operations: [dab(-step)], source: [step, 0] }];
      const push = (state) => {
        states = [...states.slice(0, ++at), state];
      };
      const acts = [
        () => [
          history.paint(dab(step)),
          push({ ...now, operations: [...now.operations, dab(step)] }),
        ],
        () => [history.place("source", [step, 1]), push({ ...now, source: [step, 1] })],
        () => [history.replace(plan(other)), push(other)],
        () => [history.follow(plan(other)), push(other)],
        () => history.change({ epsilon: step }),
        () => [history.undo(), at > 0 && at--],
        () => [history.redo(), at < states.length - 1 && at++],
      ];
      acts[draw(acts.length)]();
      assert.deepEqual(workOf(history.request), states[at], `seed ${seed}, step ${step}`);
    }
  }
});

test("whatever takes back a replacement or another tab's change is a replacement", () => {
  const { history, told } = historyOf(plan());
  history.paint(dab(1));
  history.follow(plan({ operations: [dab(1), dab(2)] }));
  history.clear();
  for (const step of ["undo", "undo", "undo", "redo", "redo"]) history[step]();
  const [edit, replacement] = ["edit", "replacement"];
  assert.deepEqual(told, [
    edit,
    "followed",
    replacement,
    replacement,
    replacement,
    edit,
    edit,
    replacement,
  ]);
});

test("undoing a plan file brings back the detour whole, in its own unit", () => {
  const { history } = historyOf(plan());
  history.replace(plan({ operations: [dab(1)], epsilon: 0.5, pace: { bike: 20 } }));
  history.change({ epsilon: undefined, detour: 60 });
  history.undo();
  assert.ok(isSame(history.request, plan()));
});

test("following keeps the operations that are the same, and a detour alone is no step", () => {
  const { history } = historyOf(plan({ operations: [dab(1)] }));
  const { operations } = history.request;
  history.follow(plan({ operations: [dab(1)], epsilon: 0.1 }));
  assert.equal(history.request.operations, operations);
  assert.equal(history.canUndo, false);
  history.follow(plan({ operations: [dab(1), dab(2)] }));
  assert.equal(history.request.operations[0], operations[0]);
});

test("the example goes off with the first own streets, and stays on if that is chosen", () => {
  const { history, told } = historyOf(plan({ operations: [dab(0, { layer: EXAMPLE })] }));
  history.paint(dab(1, { action: "avoid" }));
  assert.deepEqual(history.request.hidden, []);
  history.paint(dab(2));
  assert.deepEqual([history.request.hidden, told.at(-1)], [[EXAMPLE], "example off"]);
  history.change(switched(history.request, EXAMPLE, true));
  history.paint(dab(3));
  assert.deepEqual(history.request.hidden, []);
  history.change(switched(history.request, "add", false));
  history.change(switched(history.request, "add", true));
  assert.deepEqual(history.request.hidden, [EXAMPLE]);
});

test("a change over a limit is refused by that limit's name", () => {
  const { history, told } = historyOf(
    plan({
      via: [
        [1, 1],
        [2, 2],
      ],
    }),
  );
  const before = history.request;
  history.place("stop", [3, 3]);
  history.change({ operations: Array(6).fill(dab(1)) });
  history.paint(dab(1, { points: Array(11).fill([1, 1]) }));
  assert.deepEqual(told, ["limit.stops", "limit.operations", "limit.points"]);
  assert.equal(history.request, before);
});

test("what is preferred goes by the layers that are on", () => {
  const lanes = { action: "add", shape: "preset", name: "bike-lanes", layer: "Lanes" };
  const kind = (operations, hidden = []) => kindOfPreference(plan({ operations, hidden }));
  assert.equal(kind([]), "familiar");
  assert.equal(kind([lanes, dab(1, { action: "erase" })]), "bike-lanes");
  assert.equal(kind([lanes, dab(1)]), "chosen");
  assert.equal(kind([lanes, dab(1)], ["Lanes"]), "familiar");
});

test("a first layer to keep off brings all other streets, which go with the last", () => {
  const example = { action: "add", shape: "stroke", layer: EXAMPLE, points: [[0, 0]] };
  const off = { action: "off", shape: "preset", name: "steps", layer: "Steps" };
  const own = { ...example, layer: undefined };
  const quiet = { change() {}, refusal() {}, exampleOff() {} };
  for (const [operations, shapes, hidden] of [
    [[example], ["rest", "stroke", "preset"], [EXAMPLE]],
    [[own], ["stroke", "preset"], []],
  ]) {
    const history = new History({ operations, hidden: [], via: [] }, {}, quiet);
    history.paint(off);
    assert.deepEqual(
      [history.request.operations.map((each) => each.shape), history.request.hidden],
      [shapes, hidden],
    );
    history.removeLayer("Steps");
    assert.deepEqual(history.request.operations, operations);
  }
});

test("painting that is avoided and then preferred again leaves the avoided areas avoided", () => {
  const { history } = historyOf(plan({ operations: [dab(1), dab(2, { action: "avoid" })] }));
  history.change(withRole(history.request, "add", "avoid"));
  history.change(withRole(history.request, "Painting 1", "add"));
  assert.deepEqual(
    history.request.operations.map((each) => each.action),
    ["add", "avoid"],
  );
});
