// A figure's state in the address's fragment, so that a link reopens it. See docs/architecture.md.

const VERSION = "1";
const PAUSE = 200; // milliseconds: browsers limit how often the address may change

let timer;
let unwritten;

/** The state's fields as text. A link of another version gives none, and says `isForeign`. */
export function readAddress() {
  const { v, ...fields } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return v === VERSION ? fields : { isForeign: v !== undefined };
}

export function writeAddress(fields) {
  unwritten = fields;
  clearTimeout(timer);
  timer = setTimeout(currentLink, PAUSE);
}

export function currentLink() {
  if (unwritten) {
    const fragment = new URLSearchParams({ v: VERSION, ...unwritten });
    history.replaceState(null, "", `${location.pathname}#${fragment}`);
  }
  unwritten = undefined;
  return location.href;
}
