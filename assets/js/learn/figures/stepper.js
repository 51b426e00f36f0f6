// Steps through a trace of ALGO-U. The whole trace comes at once, so a step calls no server.

import { byId, clamp, element, setText } from "../../dom.js";
import { onArrows } from "../keys.js";
import { showLemmas } from "../lemma-switches.js";
import { dot, limit, Plane } from "../plane.js";
import { Player } from "../player.js";
import { questionBefore } from "../questions.js";
import { PRUNES, stateAt } from "../replay.js";
import { number, pair, svg, text } from "../svg.js";
import { table } from "../table.js";
import { Workbench } from "../workbench.js";

const MOST_SHOWN = { atNode: 3, inQueue: 30, withWays: 16 };

export function start(page) {
  let index = 0;
  let question; // about the step after `index`, while it waits for a guess
  let pointed; // a node whose TU and UT are wanted
  let verdict = "";
  const score = { right: 0, asked: 0 };

  const bench = new Workbench(page, (isFirst) => {
    showLemmas(bench);
    player.pause();
    const linked = Math.trunc(Number(bench.linkedView.step)) || 0;
    goTo(isFirst ? linked : Math.min(index, 3), "", !isFirst);
  });
  const plane = new Plane(byId("plane"));
  const player = new Player(
    "Step",
    (to) => goTo(to),
    () => ({ every: 1600, by: 1 }),
  );
  const move = (by) => (by > 0 ? forward() : player.moveTo(question ? index : index - 1));
  onArrows(move);
  byId("step-forward").addEventListener("click", () => move(1));
  byId("step-back").addEventListener("click", () => move(-1));
  byId("predict").addEventListener("click", () => {
    byId("predict").ariaChecked = !isPredicting();
    player.moveTo(isPredicting() ? Math.max(index, 4) : index);
  });
  byId("learn").addEventListener("pointerover", ({ target }) => {
    const node = target.closest("[data-node]")?.dataset.node;
    if (node === pointed || !bench.data) return;
    pointed = node;
    show();
  });

  const isPredicting = () => byId("predict").ariaChecked === "true";

  function forward() {
    player.pause();
    if (!bench.data) return;
    question = isPredicting() && !question ? questionBefore(bench.data, index + 1) : undefined;
    if (question) show();
    else goTo(index + 1);
  }

  function goTo(wanted, judged = "", isRemembered = true) {
    if (!bench.data) return;
    [index, question, verdict] = [clamp(wanted, 0, bench.data.steps.length - 1), undefined, judged];
    if (isRemembered) bench.remember({ step: index });
    show();
  }

  function guess({ isRight, whyNot }) {
    score.asked += 1;
    score.right += isRight;
    const tally = `(${score.right} of ${score.asked})`;
    goTo(
      index + 1,
      isRight ? `✓ Right ${tally}. ` : `✗ Not quite ${tally}. ${whyNot ? `${whyNot} ` : ""}`,
    );
    byId("step-forward").focus();
  }

  function show() {
    const { steps } = bench.data;
    const [step, state] = [steps[index], stateAt(steps, index)];
    setText(byId("step-note"), question?.words ?? verdict + step.note);
    byId("step-note").dataset.kind = question ? "question" : step.kind;
    if (byId("guesses").contains(document.activeElement)) byId("step-forward").focus();
    byId("guesses").replaceChildren(
      ...(question?.choices ?? []).map((each) =>
        element("button", { className: "button chip", onclick: () => guess(each) }, each.words),
      ),
    );
    player.show(index, `${index} of ${steps.length - 1}`, { max: steps.length - 1 });
    byId("step-back").classList.toggle("idle", index === 0);
    byId("step-forward").classList.toggle("idle", index === steps.length - 1);
    for (const line of byId("code").children) {
      line.ariaCurrent = !question && Number(line.dataset.line) === step.line ? "step" : "false";
    }
    const focus = question?.tried
      ? { kind: "asked", node: question.tried.at(-1), path: question.tried }
      : step;
    bench.view.show(graphScene(bench, focus, state, pointed));
    showQueue(isPredicting() ? state.waiting : state.queue, step, bench.data.budget);
    plane.show(planeScene(bench.data, step, state));
  }
}

function graphScene({ graph, ends, data }, step, { labels, closed }, pointed) {
  const isCut = PRUNES.includes(step.kind) || step.kind === "asked";
  const isDense = Object.keys(graph.places).length > MOST_SHOWN.withWays;
  const [notes, kinds] = [{}, {}];
  for (const [node, way] of Object.entries(data.extensions)) {
    const ways = way ? [`TU ${pair(way.slice(0, 2))}`, `UT ${pair(way.slice(2))}`] : ["no way on"];
    const isAsked = step.kind !== "start" && (node === step.node || node === pointed);
    const count = isAsked ? 2 : isDense ? 0 : ({ tu: 1, ut: 2, bound: 2 }[step.kind] ?? 0);
    const own = labels.filter((label) => label.node === node);
    const hidden = own.length - MOST_SHOWN.atNode;
    notes[node] = [
      ...ways.slice(0, count).map((words) => ({ words, kind: "way" })),
      ...(hidden > 0 ? [{ words: `${hidden} more`, kind: "way" }] : []),
      ...own
        .slice(-MOST_SHOWN.atNode)
        .map(({ costs, fate }) => ({ words: pair(costs), kind: fate })),
      ...(isCut && node === step.node && step.costs
        ? [{ words: `✕ ${pair(step.costs)}`, kind: "dropped" }]
        : []),
    ];
    kinds[node] = `${closed.has(node) ? "closed" : ""} ${node === step.node ? "current" : ""}`;
  }
  const path = step.path ?? [];
  return {
    ...graph,
    ends,
    notes,
    kinds,
    path: isCut ? path.slice(0, -1) : path,
    triedKind: step.kind === "asked" ? "asked" : "tried",
    tried: isCut && path.length > 1 ? path.slice(-2) : undefined,
    description: `The graph${path.length ? `, with the path ${path.join(" ")}` : ""}`,
  };
}

function showQueue(queue, step, budget) {
  const limits =
    step.bound === null ? "" : `budget ${number(budget)} · bound ${number(step.bound)}`;
  setText(byId("limits"), limits);
  const rows = queue.slice(0, MOST_SHOWN.inQueue).map(({ node, costs, predicted, label }) => {
    const cells = [node, pair(costs), predicted ? pair(predicted) : "never"];
    return label === step.label ? cells.map((words) => element("mark", {}, words)) : cells;
  });
  if (queue.length > rows.length) rows.push(["…", `${queue.length - rows.length} more`, ""]);
  byId("queue").replaceChildren(table(["Node", "Label", "Predicted"], rows));
}

function planeScene({ steps, budget }, step, { labels, dropped }) {
  const shown = steps.filter((each) => each.predicted && each.kind !== "at_closed_node");
  return {
    short: true,
    points: [...shown.map((each) => each.predicted), [budget, steps[3].bound]],
    description: "Each label’s prediction, with the budget and the upper bound",
    paint(frame) {
      const { em } = frame;
      const at = ({ predicted }) => frame.at(predicted);
      const cross = ([x, y], r = 0.28 * em) =>
        svg("path", {
          d: `M${x - r} ${y - r}l${2 * r} ${2 * r}m0 ${-2 * r}l${-2 * r} ${2 * r}`,
          class: "cross",
        });
      const known = (list) => list.filter((each) => each.predicted);
      const isDrawn = shown.includes(step);
      return [
        step.bound !== null && limit(frame, 0, budget, "budget"),
        step.bound !== null && limit(frame, 1, step.bound, "bound"),
        known(dropped).map((each) => cross(at(each))),
        known(labels).map((each) =>
          dot(at(each), 0.3 * em, each.fate === "queued" ? "filled" : "hollow"),
        ),
        isDrawn && dot(at(step), 0.62 * em, "ring"),
        isDrawn &&
          text([at(step)[0] + 0.6 * em, at(step)[1] - 0.85 * em], step.node, "point-name", "start"),
      ];
    },
  };
}
