// Builds the lessons' tables, with headings that a screen reader can follow.

import { element } from "../dom.js";

/** Returns a table. A cell is a string or an element, and a row's first cell is its heading. */
export function table(headings, rows) {
  const row = ([first, ...rest]) =>
    element(
      "tr",
      {},
      element("th", { scope: "row" }, first),
      ...rest.map((cell) => element("td", {}, cell)),
    );
  const top = element("tr", {}, ...headings.map((words) => element("th", { scope: "col" }, words)));
  return element("table", {}, element("thead", {}, top), element("tbody", {}, ...rows.map(row)));
}
