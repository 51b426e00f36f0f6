import assert from "node:assert/strict";
import { test } from "node:test";
import { questionBefore, tieAt } from "../../assets/js/learn/questions.js";
import { firstDifference } from "../../assets/js/learn/replay.js";
import { Score } from "../../assets/js/learn/score.js";

const step = (kind, label, node, predicted) => ({
  kind,
  label,
  node,
  costs: [1000, 1000],
  predicted,
  line: kind === "queued" ? 21 : 6,
});
const STEPS = [
  step("queued", 1, "c", [2000, 3000]),
  step("queued", 2, "a", [2000, 2000]),
  step("queued", 3, "b", [2000, 2000]),
  step("popped", 3, "b", [2000, 2000]),
];

test("of labels that tie any is the right guess, and a wrong one is told why", () => {
  const { choices } = questionBefore({ steps: STEPS }, 3);
  assert.deepEqual(
    choices.map(({ words }) => words),
    ["c (1, 1) → (2, 3)", "a (1, 1) → (2, 2)", "b (1, 1) → (2, 2)"],
  );
  assert.deepEqual(
    choices.map((choice) => new Score().judge("", choice)),
    [
      "✗ Not quite (0 of 1). The least predicted U comes first, and c’s is 3.",
      "✓ Right, by a tie (1 of 1).",
      "✓ Right (1 of 1).",
    ],
  );
  assert.equal(tieAt(STEPS, 3), "It ties with a (1, 1), so either may go first.");
});

test("only the first guess at a question counts", () => {
  const score = new Score();
  score.judge("first", { isRight: false });
  assert.equal(score.judge("first", { isRight: true }), "✓ Right (still 0 of 1).");
  assert.equal(score.judge("second", { isRight: true }), "✓ Right (1 of 2).");
});

test("two traces first differ where the search does, whatever their notes say", () => {
  const reworded = STEPS.map((each) => ({ ...each, note: "Other words." }));
  assert.equal(firstDifference(STEPS, reworded), Infinity);
  assert.equal(firstDifference(STEPS, reworded.with(2, step("over_bound", null, "b"))), 2);
  assert.equal(firstDifference(STEPS, STEPS.slice(0, 3)), 3);
});
