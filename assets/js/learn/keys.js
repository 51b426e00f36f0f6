// Lets the arrow keys and a presenter's remote move a figure, and reach the table under it.

import { byId } from "../dom.js";

const MOVES = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
const TABLE_KEYS = ["t", "b", "."]; // a remote's button for a blank screen sends B or a full stop

/**
 * The keys work wherever the focus is but in a field. While presenting, a move past the figure's end
 * goes on to what lies below it, and a move back returns.
 */
export function onArrows(move, isAtEnd) {
  byId("figure").addEventListener("key", ({ detail: event }) => {
    const isPresenting = byId("learn").classList.contains("presenting");
    const isBelow = isPresenting && byId("figure").firstChild.getBoundingClientRect().bottom < 0;
    if (isPresenting && TABLE_KEYS.includes(event.key.toLowerCase()))
      return isBelow ? scrollTo(0, 0) : scrollOn();
    const by = MOVES[event.key];
    const isOurs = event.key.startsWith("Page")
      ? isPresenting
      : !event.target.closest(".street-map");
    if (!by || !isOurs) return;
    event.preventDefault();
    if (isBelow && by < 0) scrollTo(0, 0);
    else if (isBelow || (isPresenting && by > 0 && isAtEnd())) {
      if (!event.repeat) scrollOn(); // a key that is held down stops at the end
    } else move(by);
  });
}

/** To the figure's table, or on to the notes if that is in view already or there is none. */
function scrollOn() {
  const hidden = byId("figure").getBoundingClientRect().bottom - innerHeight;
  scrollBy(0, hidden > 1 ? hidden + 12 : 0.85 * innerHeight);
}
