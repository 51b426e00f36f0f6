import assert from "node:assert/strict";
import { test } from "node:test";
import { budgetOf, shortestDecimalFor } from "../../assets/js/budget.js";
import { typedDetour } from "../../assets/js/typed-detour.js";
import { seeded } from "./plans.js";

test("the budget is that of the decimal as typed, with no rounding error", () => {
  const draw = seeded(0);
  for (let i = 0; i < 500; i++) {
    const [percent, hundreds] = [draw(300), draw(10_000)];
    assert.equal(budgetOf({ epsilon: percent / 100 }, 100 * hundreds), (100 + percent) * hundreds);
  }
});

test("the decimal for a point selects it, and none is shorter", () => {
  const draw = seeded(0);
  function firstThatSelects(shortest, low, high) {
    for (const scale of [10, 100, 1000]) {
      for (let digits = 0; digits < 3 * scale; digits++) {
        const budget = (scale + digits) * shortest;
        if (low * scale <= budget && budget < high * scale) return digits / scale;
      }
    }
  }
  for (let i = 0; i < 200; i++) {
    const shortest = 400 + draw(200);
    const low = shortest + 1 + draw(200);
    const totals = [shortest, low, low + 1 + draw(100)];
    const front = totals.map((total) => ({ total }));
    assert.equal(shortestDecimalFor(front, 1, shortest), firstThatSelects(...totals));
  }
});

test("a bare number is read in the unit that its field shows", () => {
  const cases = [
    ["20", "percent", 0.2],
    ["7,5 %", "percent", 0.075],
    ["0.3", "share", 0.3],
    ["30%", "share", 0.3],
    ["1:30", "minutes", 1.5],
    ["90 s", "minutes", 1.5],
    ["-1", "percent", undefined],
  ];
  for (const [typed, unit, value] of cases) assert.equal(typedDetour(typed, unit), value, typed);
});
