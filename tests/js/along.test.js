import assert from "node:assert/strict";
import { test } from "node:test";
import { Course } from "../../assets/js/along.js";
import { isNotablyFaster, isPoorTrade, sweetSpot } from "../../assets/js/sweet-spot.js";

const at = (east, north) => [east / 111_195, north / 111_195];
const rounded = ({ along, aside }) => [Math.round(along), Math.round(aside)];

test("a place is found along a course, and a distance leads back to it", () => {
  const course = new Course([at(0, 0), at(300, 0), at(300, 0), at(300, 400)]);
  assert.equal(Math.round(course.length), 700);
  assert.deepEqual(rounded(course.locate(at(320, 100))), [400, 20]);
  assert.deepEqual(rounded(course.locate(course.at(150))), [150, 0]);
  assert.deepEqual(course.at(9999), at(300, 400));
});

test("the sweet spot is the first with nine tenths of the gain, and a poor trade is told", () => {
  const seconds = [
    [600, 300],
    [620, 211],
    [640, 210],
    [900, 200],
  ];
  const front = seconds.map(([t, u]) => ({ total: 1000 * t, unpreferred: 1000 * u }));
  assert.equal(sweetSpot(front, front[3]), front[2]);
  assert.equal(sweetSpot(front, front[0]), front[0]);
  assert.deepEqual(
    [isNotablyFaster(front[2], front[3]), isNotablyFaster(front[1], front[2])],
    [true, false],
  );
  assert.deepEqual(
    [isPoorTrade(front[3], front[2]), isPoorTrade(front[3], front[0])],
    [true, false],
  );
});
