// "What happens next?": a question about the coming step, where there is something to predict.

import { stateAt } from "./replay.js";
import { number, pair } from "./svg.js";

const FATES = {
  at_closed_node: "Skipped: closed",
  over_budget: "Over the budget",
  over_bound: "Over the bound",
  dominated: "Dominated",
  queued: "None: queued",
};

/** Its `words`, and `choices`, each with `words`, `isRight` and, if there is one, `whyNot`. */
export function questionBefore({ steps, budget }, index) {
  const step = steps[index];
  if (step?.passed) {
    const way = step.path.slice(-2).join(" to ");
    return {
      words: `The search goes from ${way}, with ${pair(step.costs)}. The budget is ${number(budget)}, and the bound ${number(step.bound)}. Which check stops it first?`,
      tried: step.path,
      choices: Object.entries(FATES).map(([kind, words]) => ({
        words,
        isRight: kind === step.kind,
        whyNot: step.passed[kind],
      })),
    };
  }
  const { waiting } = stateAt(steps, index - 1);
  if (!["popped", "found"].includes(step?.kind) || waiting.length < 2) return undefined;
  const few = waiting.filter((each, i) => i < 5 || each.label === step.label);
  return {
    words: "Which label is popped next?",
    choices: few.map(({ node, costs, predicted }) => ({
      words: `${node} ${pair(costs)}`,
      isRight: `${predicted}` === `${step.predicted}`,
      whyNot: predicted && step.predicted && whyLater(node, predicted, step.predicted),
    })),
  };
}

function whyLater(node, [total, unpreferred], [, least]) {
  if (unpreferred > least)
    return `The least predicted U comes first, and ${node}’s is ${number(unpreferred)}.`;
  return `On equal U the least predicted T comes first, and ${node}’s is ${number(total)}.`;
}
