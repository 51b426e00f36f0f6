import assert from "node:assert/strict";
import { test } from "node:test";
import { detourText, threeRoutes, tradeText } from "../../assets/js/planner/route-texts.js";
import { figureOf, rangesFor, unitOf } from "../../assets/js/plot-figure.js";
import { fillCard } from "../../assets/js/route-card.js";
import { isNotablyFaster, isPoorTrade } from "../../assets/js/sweet-spot.js";
import { Words } from "../../assets/js/words.js";
import { seeded } from "./plans.js";

// The units are those of the catalogue. The sentences are cut down to their figures.
const MESSAGES = {
  "unit.metres": "{value} m",
  "unit.under": "under {seconds} s",
  "unit.seconds": "{seconds} s",
  "unit.minutes": "{minutes} min",
  "unit.minutes-seconds": "{minutes} min {seconds} s",
  "unit.hours": "{hours} h",
  "unit.hours-minutes": "{hours} h {minutes} min",
  "route.unpreferred": "{time}",
  "route.all-preferred": "0 s",
  "route.trade": "{longer} · {less}",
  "advice.poor": "{longer} · {less} · poor",
  "detour.none": "0 s · 0 s",
  "detour.at-most-both": "{more} · {equal}",
  "directions.share": "{share}",
};
const words = new Words(new Proxy(MESSAGES, { get: (known, key) => known[key] ?? key }));

/** Reads a time as a person would, in seconds. "Under 1 s" counts as none. */
function secondsIn(text) {
  assert.match(text, /^(under 1 s|(\d+ h ?)?(\d+ min ?)?(\d+ s)?)$/);
  if (text === "under 1 s") return 0;
  const parts = [...text.matchAll(/(\d+) (h|min|s)/g)];
  return parts.reduce((sum, [, count, unit]) => sum + count * { h: 3600, min: 60, s: 1 }[unit], 0);
}

function cardOf(three, kind) {
  const parts = {};
  const card = { dataset: {}, querySelector: (name) => (parts[name] ??= {}) };
  fillCard(card, words, three[kind], tradeText(words, three, kind, true));
  const [time, facts, trade] = Object.values(parts).map((each) => each.textContent.split(" · "));
  return { total: secondsIn(time[0]), unpreferred: secondsIn(facts[1]), trade };
}

/** Of seconds, minutes or hours, with steps from a millisecond up. */
function randomFront(draw) {
  const step = () => 1 + draw(10 ** (1 + draw(6)));
  const front = [{ total: step() + step(), length: 500 }];
  front[0].unpreferred = front[0].total - draw(front[0].total);
  for (let count = draw(8); count > 0 && front.at(-1).unpreferred > 0; count--) {
    const { total, unpreferred } = front.at(-1);
    front.push({
      total: total + step(),
      unpreferred: Math.max(unpreferred - step(), 0),
      length: 9,
    });
  }
  return front;
}

test("every number on a card agrees with the budget and the plot, at any detour", () => {
  const draw = seeded(0);
  const seen = new Set();
  for (let round = 0; round < 600; round++) {
    const front = randomFront(draw);
    const [first, some] = [front[0].total, front[draw(front.length)].total];
    // Also a budget that a route just meets, and one that it just misses.
    const extra = Math.max([some - first, some - first - 1, draw(2 * some)][draw(3)], 0);
    const percent = draw(300);
    const [detour, allowed] = draw(2)
      ? [{ detour: extra / 1000 }, extra]
      : [{ epsilon: percent / 100 }, Math.floor((percent * first) / 100)];
    const about = JSON.stringify({ front, detour });
    const agrees = (shown, time) => assert.ok(Math.abs(shown - time / 1000) <= 0.5 + 1e-6, about);

    const { budget, three } = threeRoutes(front, detour);
    assert.equal(budget, first + allowed, about);
    const ranges = rangesFor(front, budget);
    const [{ x, y }] = figureOf({ front, others: [] }, ranges, words).data;
    const [unit] = unitOf(ranges);
    const points = {
      shortest: 0,
      mpnsp: front.filter(({ total }) => total - first <= allowed).length - 1,
      mpup: front.length - 1,
    };
    const accepted = secondsIn(detourText(words, detour, first).split(" · ")[+!detour.detour]);
    agrees(accepted, allowed);

    for (const [kind, point] of Object.entries(points)) {
      const { total, unpreferred, trade } = cardOf(three, kind);
      agrees(total, x[point] * unit);
      agrees(unpreferred, y[point] * unit);
      seen.add(`${kind} ${trade.length}`);
      const isNoTrade = point === 0 || (kind === "mpup" && point === points.mpnsp);
      assert.equal(trade.length === 1, isNoTrade, about);
      if (isNoTrade) continue;
      const beside = trade[2] && kind === "mpup" ? points.mpnsp : 0;
      const [longer, less] = trade.slice(0, 2).map(secondsIn);
      agrees(longer, (x[point] - x[beside]) * unit);
      agrees(less, (y[beside] - y[point]) * unit);
      if (kind === "mpnsp") assert.ok(longer <= accepted, about);
      else if (beside === 0) assert.ok(longer >= accepted, about);
    }
  }
  assert.equal(seen.size, 7); // each kind of line on each card
});

test("a route that is 81 s or 6 s longer says so", () => {
  assert.equal(words.difference(404_000, 323_000), "1 min 21 s");
  assert.equal(words.difference(318_000, 312_000), "6 s");
});

test("only a route that is wholly preferred reads 100%", () => {
  const shares = [0, 1, 5000, 9999, 10_000].map((unpreferred) =>
    words.preferredShare({ total: 10_000, unpreferred }),
  );
  assert.deepEqual(shares, ["100%", "99%", "50%", "1%", ""]);
});

test("a trade is poor where it costs a minute or more, and over five times what it saves", () => {
  const route = (total, unpreferred) => ({ total: 1000 * total, unpreferred: 1000 * unpreferred });
  const fast = route(600, 300);
  const others = [route(659, 299), route(660, 289), route(660, 288)];
  assert.deepEqual(
    others.map((each) => [isNotablyFaster(fast, each), isPoorTrade(each, fast)]),
    [
      [false, false],
      [true, true],
      [true, false],
    ],
  );
});
