// @ts-check
// Asks which column of a dropped file has the scores, and what they mean if they are no shares.

/** @import { Words } from "../../words.js" */

import { element, setPressed, setText } from "../../dom.js";

/**
 * @typedef {{title: string, low: number, high: number, hasShares: boolean}} Column
 * @typedef {{column: string, scale: number[]}} ScoreChoice A scale is the worst value and the best.
 */

/**
 * Returns the form. It can be sent only once nothing is left to guess.
 * @param {Words} words
 * @param {Column[]} columns
 * @param {(choice: ScoreChoice) => void} onChosen
 */
export function scoreForm(words, columns, onChosen) {
  const format = new Intl.NumberFormat(words.language, { maximumSignificantDigits: 4 }).format;
  /** @param {Column} column */
  const described = ({ title, low, high }) => ({ title, low: format(low), high: format(high) });
  const select = element(
    "select",
    { ariaLabel: words.say("scores.column") },
    ...columns.map((each) => element("option", {}, words.say("scores.range", described(each)))),
  );
  const chosen = () => columns[select.selectedIndex];
  const fields = [0, 1].map(() => element("input", { type: "number", step: "any" }));
  const scale = () => fields.map((field) => field.valueAsNumber);
  const directions = ["higher", "lower"].map((better) => {
    const onclick = () => {
      const { low, high } = chosen();
      const ends = better === "higher" ? [low, high] : [high, low];
      for (const [i, field] of fields.entries()) field.valueAsNumber = ends[i];
      showScale();
    };
    const text = words.say(`scores.${better}`);
    return element("button", { type: "button", className: "button chip", onclick }, text);
  });
  const labels = ["worst", "best"].map((end, i) =>
    element("label", {}, words.say(`scores.${end}`), fields[i]),
  );
  const meaning = element("p", { role: "status" });
  const question = element("div", { className: "score-scale" }, ...directions, ...labels);
  const send = element("button", { className: "button strong" }, words.say("scores.use"));
  const form = element("form", { className: "score-form" }, select, meaning, question, send);

  function showScale() {
    const [worst, best] = scale();
    setPressed(directions[0], worst < best);
    setPressed(directions[1], worst > best);
    send.disabled = !(chosen().hasShares || worst < best || worst > best);
  }
  function showColumn() {
    const { hasShares } = chosen();
    for (const field of fields) field.value = "";
    question.hidden = hasShares;
    setText(meaning, words.say(hasShares ? "scores.shares" : "scores.no-shares"));
    showScale();
  }
  select.onchange = showColumn;
  question.oninput = showScale;
  form.onsubmit = (event) => {
    event.preventDefault();
    const { title, hasShares } = chosen();
    onChosen({ column: title, scale: hasShares ? [] : scale() });
  };
  showColumn();
  return form;
}
