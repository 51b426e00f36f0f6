// Makes the questions of "What happens next?", for the steps at which there is something to guess.

import { stateAt } from "./replay.js";
import { number, pair } from "./svg.js";

const MOST_CHOICES = 4;
const FATES = {
  at_closed_node: "Skipped: closed",
  over_budget: "Over the budget",
  over_bound: "Over the bound",
  dominated: "Dominated",
  queued: "None: queued",
};

/**
 * Returns the question about a step, if it has one: its `words` and its `choices`. A choice has
 * `words` and `isRight`, and may have `isTie` and `whyNot`.
 */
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
  const { waiting, queue } = stateAt(steps, index - 1);
  if (!isPop(step) || waiting.length < 2) return undefined;
  // The closest rivals are listed in the order of their queueing, which does not tell the answer.
  const few = waiting.filter((each) => queue.indexOf(each) < MOST_CHOICES);
  return {
    words: "Which label is popped next? Each is shown with its prediction.",
    choices: few.map(({ node, costs, predicted, label }) => ({
      words: `${node} ${pair(costs)} → ${predicted ? pair(predicted) : "never"}`,
      isRight: `${predicted}` === `${step.predicted}`,
      isTie: label !== step.label,
      whyNot: step.predicted && whyLater(node, predicted, step.predicted),
    })),
  };
}

/** Returns a sentence on any labels that could as well have been popped at this step. */
export function tieAt(steps, index) {
  const step = steps[index];
  if (!isPop(step)) return "";
  const { waiting } = stateAt(steps, index);
  const tied = waiting.filter(({ predicted }) => `${predicted}` === `${step.predicted}`);
  if (!tied.length) return "";
  return tied.length === 1
    ? `It ties with ${tied[0].node} ${pair(tied[0].costs)}, so either may go first.`
    : `It ties with ${tied.length} other labels, so any of them may go first.`;
}

const isPop = (step) => ["popped", "found"].includes(step?.kind);

function whyLater(node, predicted, [, least]) {
  if (!predicted) return `No way leads on from ${node}, so its label comes last.`;
  const [total, unpreferred] = predicted;
  if (unpreferred > least)
    return `The least predicted U comes first, and ${node}’s is ${number(unpreferred)}.`;
  return `On equal U the least predicted T comes first, and ${node}’s is ${number(total)}.`;
}
