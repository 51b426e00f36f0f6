// Shows a switch for each lemma, the work that it saves, and the pseudocode as it then runs.

import { byId, element, setText } from "../dom.js";
import { pair } from "./svg.js";
import { table } from "./table.js";

const LEMMAS = {
  4.1: "cannot end within the budget",
  4.2: "is dominated",
  4.3: "lowers the upper bound",
  4.4: "cannot beat the upper bound",
  4.5: "closes its node",
};
const COUNTS = ["made", "queued", "popped"];

/** Fills the table and the pseudocode. A switch that awaits its reply is neither on nor off. */
export function showLemmas(bench) {
  const [{ work, code }, { off }, { off: wanted }] = [bench.data, bench.query, bench.wanted];
  const cells = (done) => [
    ...COUNTS.map((count) => {
      const more = done[count] - work.all[count];
      const words = `${done.answer ? "" : "over "}${done[count].toLocaleString("en")}`;
      return more > 0 && done.answer
        ? element("b", {}, `${words} (+${more.toLocaleString("en")})`)
        : words;
    }),
    done.answer ? pair(done.answer) : "gave up",
  ];
  const rows = Object.entries(LEMMAS).map(([lemma, meaning]) => {
    const box = element("input", {
      type: "checkbox",
      checked: !wanted.includes(lemma),
      indeterminate: wanted.includes(lemma) !== off.includes(lemma),
      id: `lemma-${lemma}`,
    });
    box.onchange = () => {
      const unticked = [...byId("lemmas").querySelectorAll("input:not(:checked)")];
      bench.change({ off: unticked.map(({ id }) => id.slice("lemma-".length)) });
    };
    const words = element(
      "span",
      {},
      element("b", {}, lemma),
      element("small", {}, ` a label ${meaning}`),
    );
    return [element("label", {}, box, words), ...cells(work[lemma])];
  });
  const focused = byId("lemmas").querySelector(":focus")?.id;
  const summary = [
    ["With all five", ...cells(work.all)],
    ...(off.length ? [["As switched now", ...cells(work.now)]] : []),
  ];
  byId("lemmas").replaceChildren(
    table(
      ["Lemma", "Labels made without it", "Queued without it", "Popped without it", "Answer"],
      [...rows, ...summary],
    ),
  );
  if (focused) byId(focused).focus({ preventScroll: true });
  for (const [i, { text, lemma, runs }] of code.entries()) {
    const line = byId("code").children[i];
    setText(line.children[1], text);
    line.classList.toggle("off", !runs);
    if (!lemma) continue;
    line.lastChild.ariaPressed = byId(`lemma-${lemma}`).indeterminate
      ? "mixed"
      : !off.includes(lemma);
    line.lastChild.onclick = () => byId(`lemma-${lemma}`).click();
  }
}
