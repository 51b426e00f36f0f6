// Works out what ALGO-U holds after some of the steps that wellworn/learn/steps.py sends.

export const PRUNES = ["at_closed_node", "over_budget", "over_bound", "dominated"];

const byPrediction = ({ predicted: a }, { predicted: b }) =>
  a && b ? a[1] - b[1] || a[0] - b[0] : Number(!a) - Number(!b);

/** Returns the index of the first step at which two traces differ, or else Infinity. */
export function firstDifference(steps, others) {
  const factsOf = ({ kind, path, costs, predicted, bound } = {}) =>
    JSON.stringify([kind, path, costs, predicted, bound]);
  const index = steps.findIndex((step, i) => factsOf(step) !== factsOf(others[i]));
  return index < 0 ? Infinity : index;
}

/**
 * Returns the state after a step: the `labels` in the order in which they were queued, each with
 * its `fate`; those still `waiting`; the same in the order of the `queue`; the `dropped` labels;
 * and the `closed` nodes.
 */
export function stateAt(steps, index) {
  const [labels, dropped, closed] = [new Map(), [], new Set()];
  for (const step of steps.slice(0, index + 1)) {
    const { kind, label, node } = step;
    if (kind === "queued") labels.set(label, { ...step, fate: "queued" });
    else if (kind === "popped" || kind === "found") labels.get(label).fate = "popped";
    else if (kind === "closed_node") closed.add(node);
    else if (PRUNES.includes(kind)) {
      labels.delete(label);
      if (kind !== "at_closed_node") dropped.push(step);
    }
  }
  const waiting = [...labels.values()].filter(({ fate }) => fate === "queued");
  // Of labels with the same prediction, the search's own heap decides which comes first.
  const turn = ({ label }) => {
    const at = steps.findIndex((step, i) => i > index && step.label === label && step.line <= 7);
    return at < 0 ? steps.length : at;
  };
  const queue = waiting.toSorted((a, b) => byPrediction(a, b) || turn(a) - turn(b));
  return { labels: [...labels.values()], waiting, queue, dropped, closed };
}
