// @ts-check
// Lists the labels in ALGO-U's queue, and says how many of them are out of sight.

import { element, setText } from "../dom.js";
import { pair } from "./svg.js";
import { table } from "./table.js";

/** @typedef {{node: string, label: number, costs: number[], predicted?: number[]}} Label */

const MOST_ROWS = 100;

export class QueueTable {
  #length = 0;

  /**
   * @param {HTMLElement} holder It scrolls.
   * @param {HTMLElement} remark Under the holder.
   */
  constructor(holder, remark) {
    this.holder = holder;
    this.remark = remark;
    holder.addEventListener("scroll", () => this.#countHidden());
    new ResizeObserver(() => this.#countHidden()).observe(holder);
  }

  /**
   * @param {Label[]} queue
   * @param {number} [marked] The label that this step is about.
   */
  show(queue, marked) {
    const rows = queue.slice(0, MOST_ROWS).map(({ node, costs, predicted, label }) => {
      const cells = [node, pair(costs), predicted ? pair(predicted) : "never"];
      return label === marked ? cells.map((words) => element("mark", {}, words)) : cells;
    });
    this.#length = queue.length;
    this.holder.replaceChildren(table(["Node", "Label", "Predicted"], rows));
    this.#countHidden();
  }

  #countHidden() {
    const { bottom } = this.holder.getBoundingClientRect();
    const rows = [...this.holder.querySelectorAll("tbody tr")];
    const isBelow = rows.map((row) => row.getBoundingClientRect().bottom > bottom + 1);
    for (const [i, row] of rows.entries()) row.classList.toggle("cut-off", isBelow[i]);
    const hidden = this.#length - isBelow.filter((each) => !each).length;
    setText(this.remark, hidden ? `and ${hidden} more below` : "");
  }
}
