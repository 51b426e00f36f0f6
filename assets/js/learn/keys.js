import { byId } from "../dom.js";

const MOVES = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };

/** Arrow keys, and a presenter's remote, move a figure wherever the focus is but in a field. */
export function onArrows(move) {
  byId("figure").addEventListener("key", ({ detail: event }) => {
    const isPage = event.key.startsWith("Page");
    if (!MOVES[event.key] || event.target.closest(".street-map")) return;
    if (isPage && !byId("learn").classList.contains("presenting")) return;
    event.preventDefault();
    move(MOVES[event.key]);
  });
}
