// Lets the arrow keys move a figure, and a presenter's remote go through all the lessons.

import { byId } from "../dom.js";

const MOVES = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 };
const TABLE_KEYS = ["t", "b", "."]; // a remote's button for a blank screen sends B or a full stop

/**
 * Calls `move` with 1 or -1 for each key that is pressed outside a field.
 *
 * While presenting, a move past the figure's end goes on to what lies below it, and from there to
 * the next lesson. A move back returns to the figure, and from its start to the lesson before.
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
    const isAtStart = Number(byId("slider").querySelector("input").value) === 0;
    const leavesFigure = isPresenting && (isBelow || (by > 0 ? isAtEnd() : isAtStart));
    if (!leavesFigure) move(by);
    else if (!event.repeat) (by > 0 ? goOn : goBack)(); // A key that is held down stops here.
  });
}

const openLesson = () => document.querySelector("nav [aria-current=page]");

function goOn() {
  const isAtBottom = scrollY + innerHeight >= document.documentElement.scrollHeight - 1;
  if (isAtBottom) openLesson().nextElementSibling?.click();
  else scrollOn();
}

function goBack() {
  if (scrollY > 0) scrollTo(0, 0);
  else openLesson().previousElementSibling?.click();
}

/** Scrolls to the figure's table, or on to the notes if that is in view already or there is none. */
function scrollOn() {
  const hidden = byId("figure").getBoundingClientRect().bottom - innerHeight;
  scrollBy(0, hidden > 1 ? hidden + 12 : 0.85 * innerHeight);
}
