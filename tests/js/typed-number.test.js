import assert from "node:assert/strict";
import { test } from "node:test";
import { typedNumber } from "../../assets/js/study/typed-number.js";

test("either decimal mark is read, unless it may stand between thousands", () => {
  const inGerman = (typed) => typedNumber(typed, ",");
  assert.deepEqual(
    ["2,5", " 2.5 ", "-3", ",5", "1,250", "0.125"].map(inGerman),
    [2.5, 2.5, -3, 0.5, 1.25, 0.125],
  );
  assert.deepEqual(["1.250", "1 000", "1,2,3", "", "1e3"].map(inGerman), Array(5).fill(Number.NaN));
});
