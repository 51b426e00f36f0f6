// Runs the cases of the rules that Python has too. tests/test_shared_rules.py runs them there.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { test } from "node:test";
import { budgetOf } from "../../assets/js/budget.js";
import { activeOperations, REST, withLayer, withRole } from "../../assets/js/layers.js";
import { sweetSpot } from "../../assets/js/sweet-spot.js";
import { Words } from "../../assets/js/words.js";
import { historyOf, plan } from "./plans.js";

const table = (name) => JSON.parse(readFileSync(new URL(`../rules/${name}.json`, import.meta.url)));

const ordersOf = (items) =>
  items.length
    ? items.flatMap((first, i) => ordersOf(items.toSpliced(i, 1)).map((rest) => [first, ...rest]))
    : [[]];

test("the budget", () => {
  for (const each of table("budget")) assert.equal(budgetOf(each, each.shortest), each.budget);
});

test("the sweet spot", () => {
  for (const each of table("sweet-spot")) {
    const front = each.front.map(([total, unpreferred]) => ({ total, unpreferred }));
    assert.equal(sweetSpot(front, front[each.mpnsp]), front[each.sweetSpot]);
  }
});

test("filling a message", () => {
  const messages = {};
  function phraseOf({ message, values }) {
    messages[message] = message;
    const nested = Object.entries(values).map(([name, value]) => [
      name,
      value.message ? phraseOf(value) : value,
    ]);
    return { code: message, values: Object.fromEntries(nested) };
  }
  const words = new Words(messages);
  for (const each of table("messages")) assert.equal(words.tell(phraseOf(each)), each.text);
});

/** An avoided area holds wherever it stands, and so does a layer among others of its role. */
function appliedIn(request) {
  const runs = [];
  const isAvoided = ({ action }) => Number(action === "avoid");
  const applied = activeOperations(request).toSorted((a, b) => isAvoided(a) - isAvoided(b));
  for (const [i, { action, layer }] of applied.entries()) {
    if (action !== applied[i - 1]?.action) runs.push([]);
    runs.at(-1).push(`${action} ${layer === REST ? "rest" : layer}`);
  }
  return runs.flatMap((run) => run.sort());
}

test("keeping off, in any order, and whether a role is given at once or later", () => {
  const { layers, cases } = table("keeping-off");
  for (const { given, applied, onlyInThisOrder } of cases) {
    for (const order of onlyInThisOrder ? [given] : ordersOf(given)) {
      const [atOnce, later] = [historyOf(plan()).history, historyOf(plan()).history];
      const roles = order.map((each) => each.split(" "));
      for (const [action, name] of roles) {
        atOnce.change(withLayer(atOnce.request, name, [{ ...layers[name], action }]));
        later.change(withLayer(later.request, name, [{ ...layers[name], action: "add" }]));
      }
      for (const [action, name] of roles) later.change(withRole(later.request, name, action));
      assert.deepEqual(appliedIn(atOnce.request), applied, `${order}`);
      assert.deepEqual(appliedIn(later.request), applied, `${order}, by the menu`);
    }
  }
});
