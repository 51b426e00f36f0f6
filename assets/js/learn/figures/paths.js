// Shows a graph beside its paths as points, of which a budget or a weighted sum chooses one.

import { bestWithin, budgetOf, shortestDecimalFor } from "../../budget.js";
import { byId, clamp, setText } from "../../dom.js";
import { onArrows } from "../keys.js";
import { budgetName, diamond, dot, limit, Plane, pointNames } from "../plane.js";
import { Player } from "../player.js";
import { line, number, pair, pointsOf, svg } from "../svg.js";
import { Workbench } from "../workbench.js";

const costsOf = ({ total, unpreferred }) => [total, unpreferred];

export function start(page) {
  const bench = new Workbench(page, () => show());
  const rule = (page.figure === "weights" ? byWeight : byBudget)(bench);
  let pointed;

  const set = (value) => {
    if (!bench.data) return;
    rule.set(value);
    show();
  };
  const slider = new Player(rule.name, set);
  onArrows(
    (move) => bench.data && slider.moveTo(rule.next(move)),
    () => Boolean(bench.data) && rule.isAtEnd(),
  );
  const plane = new Plane(byId("plane"), {
    onDrag: (costs) => slider.moveTo(rule.valueAt(costs)),
    onPoint([x, y] = [], frame = undefined) {
      const isNear = ([u, v]) => Math.hypot(u - x, v - y) < frame.em;
      const path = frame && all().find((each) => isNear(frame.at(costsOf(each))));
      if (path === pointed) return;
      pointed = path;
      show();
    },
  });

  const all = () => (bench.data ? [...bench.data.front, ...bench.data.others] : []);
  const nameOf = (path) => bench.pathNames[path.nodes.join(" ")] ?? "";
  const told = (path) =>
    `${nameOf(path) && `${nameOf(path)} = `}${path.nodes.join(" ")}, at ${pair(costsOf(path))}`;

  function show() {
    if (!bench.data) return;
    const { front, others } = bench.data;
    const { chosen, sentence, readout, value, range, paint, inView, ringed } = rule.state(told);
    const shown = all().includes(pointed) ? pointed : chosen;
    const verdict = front.includes(shown) ? "is on the front" : "is dominated";
    setText(
      byId("figure-note"),
      shown === chosen ? sentence : `The path ${told(shown)}, ${verdict}.`,
    );
    slider.show(value, readout, range);
    bench.view.show({
      ...bench.graph,
      ends: bench.ends,
      path: shown.nodes,
      description: `The graph, with the path ${told(shown)}`,
    });
    plane.show({
      points: [...all().map(costsOf), ...inView],
      description: `The front: ${front.map((path) => pair(costsOf(path))).join(", ")}`,
      paint(frame) {
        const { em } = frame;
        const at = (path) => frame.at(costsOf(path));
        // A name keeps clear of the largest mark, so that it stays still when its point is chosen.
        const names = all()
          .map((path) => ({
            at: at(path),
            radius: 0.75 * em,
            words: [nameOf(path), path === ringed && "MPNSP"].filter(Boolean).join(" = "),
          }))
          .filter(({ words }) => words);
        const marks = all().map((path) => ({ at: at(path), radius: 0.36 * em }));
        return [
          paint(frame),
          svg("polyline", { points: pointsOf(front.map(at)), class: "front" }),
          others.map((path) => dot(at(path), 0.3 * em, "hollow")),
          front.map((path) => dot(at(path), 0.36 * em, "filled")),
          pointNames(frame, names, marks, front.map(at)),
          diamond(at(chosen), 0.75 * em),
          shown !== chosen && dot(at(shown), 0.7 * em, "ring"),
        ];
      },
    });
  }
}

/** Returns the rule by which the slider sets ε, and so chooses the MPNSP. */
function byBudget(bench) {
  let scaledFor; // The data for which the slider and the axis got their length.
  let max;
  const shortest = () => bench.data.front[0].total;
  const budget = () => budgetOf(bench.query, shortest());
  return {
    name: "Budget",
    set: (epsilon) => bench.remember({}, { epsilon: Number(epsilon.toFixed(6)) }),
    valueAt: ([total]) => Math.round(100 * (total / (shortest() || 1) - 1)) / 100,
    isAtEnd: () => bestWithin(bench.data.front, budget()) === bench.data.front.at(-1),
    /** Returns the ε of the next or the previous path of the front. */
    next(move) {
      const { front } = bench.data;
      const index = clamp(front.indexOf(bestWithin(front, budget())) + move, 0, front.length - 1);
      return shortest() ? shortestDecimalFor(front, index, shortest()) : 0;
    },
    state(told) {
      const { front } = bench.data;
      const { epsilon } = bench.query;
      const chosen = bestWithin(front, budget());
      if (scaledFor !== bench.data) {
        // They reach beyond the MPUP and to the budget, and keep their length during a drag.
        const beyondMpup = front.at(-1).total / (shortest() || 1) - 0.95;
        [scaledFor, max] = [bench.data, Math.ceil(10 * Math.max(beyondMpup, epsilon, 0.3)) / 10];
      }
      const roles = [
        chosen === front[0] && "the shortest path",
        chosen === front.at(-1) && "the MPUP",
      ].filter(Boolean);
      return {
        chosen,
        value: epsilon,
        range: { max, step: 0.01 },
        readout: `ε = ${epsilon}, so T ≤ ${number(budget())}`,
        sentence: `The MPNSP is ${told(chosen)}.${roles.length ? ` It is also ${roles.join(" and ")}.` : ""}`,
        inView: [[(1 + max) * shortest(), chosen.unpreferred]],
        paint: (frame) => [
          ...limit(frame, 0, budget()),
          budgetName(frame, budget(), `budget ${number(budget())}`),
        ],
      };
    },
  };
}

/** Returns the rule by which the slider sets α, and so chooses the path with the least sum. */
function byWeight(bench) {
  const linked = Number(bench.linkedView.alpha ?? 0.8);
  let percent = Number.isFinite(linked) ? clamp(Math.round(100 * linked), 0, 100) : 80;
  // Costs are whole numbers, so that ties are exact. A tie goes to the faster path.
  const cost = ({ total, unpreferred }) => percent * total + (100 - percent) * unpreferred;
  const best = () => bench.data.front.reduce((a, b) => (cost(b) < cost(a) ? b : a));
  return {
    name: "Weight α",
    set(alpha) {
      percent = Math.round(100 * alpha);
      bench.remember({ alpha: percent / 100 });
    },
    isAtEnd: () => percent === 100,
    next: (move) => percent / 100 + 0.05 * move,
    /** Returns α for a dragged place: 0 at the left of the plane, and 1 at its right. */
    valueAt([total]) {
      const { front } = bench.data;
      return (total - front[0].total) / (front.at(-1).total - front[0].total || 1000);
    },
    state(told) {
      const { front } = bench.data;
      const [chosen, alpha] = [best(), percent / 100];
      const mpnsp = bestWithin(front, budgetOf(bench.query, front[0].total));
      const sum = (path) => number(cost(path) / 100);
      const other =
        cost(mpnsp) === cost(chosen)
          ? " The MPNSP ties with it, and a tie goes to the faster."
          : ` The MPNSP costs ${sum(mpnsp)}.`;
      return {
        chosen,
        value: alpha,
        range: { max: 1, step: 0.01 },
        readout: `cost = U + ${alpha} × (T − U)`,
        sentence: `The cheapest is ${told(chosen)}, for ${sum(chosen)}.${chosen === mpnsp ? " That is the MPNSP." : other}`,
        inView: [],
        ringed: mpnsp,
        paint({ at, em }) {
          const [total, unpreferred] = costsOf(chosen);
          const far = 20 * (front.at(-1).total + 1000);
          const ends = [-far, far].map((along) =>
            at([total + along * (1 - alpha), unpreferred - along * alpha]),
          );
          return [line(...ends, "weighing"), dot(at(costsOf(mpnsp)), 0.75 * em, "ring")];
        },
      };
    },
  };
}
