// Steps through a trace of ALGO-U. The whole trace comes at once, so a step calls no server.

import { byId, clamp, element, setText } from "../../dom.js";
import { fitText } from "../fit-text.js";
import { onArrows } from "../keys.js";
import { showLemmas } from "../lemma-switches.js";
import { budgetName, dot, limit, Plane, pointNames } from "../plane.js";
import { Player } from "../player.js";
import { questionBefore, tieAt } from "../questions.js";
import { QueueTable } from "../queue-table.js";
import { firstDifference, PRUNES, stateAt } from "../replay.js";
import { Score } from "../score.js";
import { number, pair, svg } from "../svg.js";
import { Workbench } from "../workbench.js";

const MOST_SHOWN = { atNode: 3, withWays: 16 };

export function start(page) {
  let index = 0;
  let question; // The question about the next step, while it waits for a guess.
  let pointed; // The node under the pointer, whose TU and UT are shown.
  let remark = ""; // What is said before the step's note, such as the verdict on a guess.
  let shownSteps = [];
  const score = new Score();

  const bench = new Workbench(
    page,
    (isFirst) => {
      player.pause();
      if (isFirst) openLink(bench.linkedView);
      else keepPlace();
      shownSteps = bench.data.steps;
    },
    () => bench.data && showLemmas(bench),
  );
  const plane = new Plane(byId("plane"));
  const queue = new QueueTable(byId("queue"), byId("queue-more"));
  const refit = fitText(byId("told"));
  const player = new Player("Step", goTo, () => ({ every: 1600, advance }));
  function move(by) {
    player.pause();
    if (by > 0) advance();
    else goTo(question ? index : index - 1);
  }
  onArrows(move, () => player.isAtEnd);
  byId("step-forward").addEventListener("click", () => move(1));
  byId("step-back").addEventListener("click", () => move(-1));
  byId("predict").addEventListener("click", () => {
    byId("predict").ariaChecked = !isPredicting();
    player.moveTo(isPredicting() ? Math.max(index, 4) : index);
  });
  byId("figure").querySelector(".controls").addEventListener("click", uncoverGraph);
  byId("learn").addEventListener("pointerover", ({ target }) => {
    const node = target.closest("[data-node]")?.dataset.node;
    if (node === pointed || !bench.data) return;
    pointed = node;
    showGraph();
  });

  const isPredicting = () => byId("predict").ariaChecked === "true";

  function openLink({ step, quiz }) {
    byId("predict").ariaChecked = ["on", "asking"].includes(quiz);
    index = clamp(Math.trunc(Number(step)) || 0, 0, bench.data.steps.length - 1);
    question = quiz === "asking" ? questionBefore(bench.data, index + 1) : undefined;
    show();
  }

  /** Stays at the step after a change, unless the search now differs at an earlier one. */
  function keepPlace() {
    const first = firstDifference(bench.data.steps, shownSteps);
    if (first >= index) goTo(index);
    else goTo(first, `Back from step ${index} to ${first}, where the search now first differs.`);
  }

  /** Goes to the next step, or first to the question about it, at which playing stops. */
  function advance() {
    if (!bench.data) return;
    question = isPredicting() && !question ? questionBefore(bench.data, index + 1) : undefined;
    if (!question) return goTo(index + 1);
    player.pause();
    remember();
    show();
  }

  function goTo(wanted, words = "") {
    if (!bench.data) return;
    [index, question, remark] = [clamp(wanted, 0, bench.data.steps.length - 1), undefined, words];
    remember();
    show();
  }

  function remember() {
    bench.remember({ step: index, ...(isPredicting() && { quiz: question ? "asking" : "on" }) });
  }

  function guess(choice) {
    player.pause();
    goTo(index + 1, score.judge(JSON.stringify([bench.query, index]), choice));
    byId("step-forward").focus({ preventScroll: true });
  }

  function show() {
    const { steps, budget } = bench.data;
    const [step, state] = [steps[index], stateAt(steps, index)];
    const told = [remark, step.note, tieAt(steps, index)].filter(Boolean).join(" ");
    setText(byId("step-note"), question?.words ?? told);
    byId("step-note").dataset.kind = question ? "question" : step.kind;
    if (byId("guesses").contains(document.activeElement))
      byId("step-forward").focus({ preventScroll: true });
    byId("guesses").replaceChildren(
      ...(question?.choices ?? []).map((each) =>
        element("button", { className: "button chip", onclick: () => guess(each) }, each.words),
      ),
    );
    refit();
    player.show(index, `${index} of ${steps.length - 1}`, { max: steps.length - 1 });
    byId("step-back").classList.toggle("idle", index === 0);
    byId("step-forward").classList.toggle("idle", index === steps.length - 1);
    for (const line of byId("code").children) {
      line.ariaCurrent = !question && Number(line.dataset.line) === step.line ? "step" : "false";
    }
    setText(
      byId("limits"),
      step.bound === null ? "" : `budget ${number(budget)} · bound ${number(step.bound)}`,
    );
    queue.show(isPredicting() ? state.waiting : state.queue, step.label);
    showGraph();
    plane.show(planeScene(bench.data, step, state));
  }

  function showGraph() {
    const { steps } = bench.data;
    const focus = question?.tried
      ? { kind: "asked", node: question.tried.at(-1), path: question.tried }
      : steps[index];
    bench.view.show(graphScene(bench, focus, stateAt(steps, index), pointed));
  }
}

/** Scrolls the graph clear of the buttons, which on a phone float over the page. */
function uncoverGraph({ currentTarget: controls }) {
  const isFloating = getComputedStyle(controls).position === "sticky";
  const { top } = byId("figure").getBoundingClientRect();
  const isCovered =
    byId("graph").getBoundingClientRect().bottom > controls.getBoundingClientRect().top;
  if (isFloating && isCovered && top > 0) scrollBy(0, top);
}

function graphScene({ graph, ends, data }, step, { labels, closed }, pointed) {
  const isCut = PRUNES.includes(step.kind) || step.kind === "asked";
  const isDense = Object.keys(graph.places).length > MOST_SHOWN.withWays;
  const [notes, kinds] = [{}, {}];
  for (const [node, way] of Object.entries(data.extensions)) {
    const ways = way ? [`TU ${pair(way.slice(0, 2))}`, `UT ${pair(way.slice(2))}`] : ["no way on"];
    const isAsked = step.kind !== "start" && (node === step.node || node === pointed);
    const count = isAsked ? 2 : isDense ? 0 : ({ tu: 1, ut: 2, bound: 2 }[step.kind] ?? 0);
    notes[node] = labelWordings(labels.filter((label) => label.node === node)).map((rows) => [
      ...ways.slice(0, count).map((words) => ({ words, kind: "way" })),
      ...rows,
      ...(isCut && node === step.node && step.costs
        ? [{ words: `✕ ${pair(step.costs)}`, kind: "dropped" }]
        : []),
    ]);
    kinds[node] = `${closed.has(node) ? "closed" : ""} ${node === step.node ? "current" : ""}`;
  }
  const path = step.path ?? [];
  return {
    ...graph,
    ends,
    notes,
    kinds,
    inFocus: [step.node, pointed],
    path: isCut ? path.slice(0, -1) : path,
    triedKind: step.kind === "asked" ? "asked" : "tried",
    tried: isCut && path.length > 1 ? path.slice(-2) : undefined,
    description: `The graph${path.length ? `, with the path ${path.join(" ")}` : ""}`,
  };
}

/** Returns ways to list a node's labels: in full, then with more and more of them only counted. */
function labelWordings(labels) {
  const rows = labels.map(({ costs, fate }) => ({ words: pair(costs), kind: fate }));
  const wordings = rows.length <= MOST_SHOWN.atNode + 1 ? [rows] : [];
  for (let shown = Math.min(rows.length - 2, MOST_SHOWN.atNode); shown >= 0; shown--) {
    const counted = rows.length - shown;
    const words = `${counted} ${shown ? "more" : "labels"}`;
    wordings.push([{ words, kind: "count" }, ...rows.slice(counted)]);
  }
  return wordings;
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
      const hasLimits = step.bound !== null;
      const lineEnd = [frame.right, frame.at([0, step.bound])[1]];
      const names = [
        isDrawn && { at: at(step), radius: 0.62 * em, words: step.node },
        hasLimits && { at: lineEnd, radius: 0, words: "bound", isLimit: true },
      ].filter(Boolean);
      const marks = known([...dropped, ...labels]).map((each) => ({
        at: at(each),
        radius: 0.3 * em,
      }));
      return [
        hasLimits && [...limit(frame, 0, budget), budgetName(frame, budget, "budget")],
        hasLimits && limit(frame, 1, step.bound),
        known(dropped).map((each) => cross(at(each))),
        known(labels).map((each) =>
          dot(at(each), 0.3 * em, each.fate === "queued" ? "filled" : "hollow"),
        ),
        isDrawn && dot(at(step), 0.62 * em, "ring"),
        pointNames(frame, names, marks),
      ];
    },
  };
}
