// Keeps a figure's state in the address's fragment, so that a link reopens it.

const VERSION = "1";
const PAUSE = 200; // milliseconds: browsers limit how often the address may change

let timer;
let unwritten;

/** Returns the state's fields as text, or only `isForeign` for a link of another version. */
export function readAddress() {
  const { v, ...fields } = Object.fromEntries(new URLSearchParams(location.hash.slice(1)));
  return v === VERSION ? fields : { isForeign: v !== undefined };
}

/** Puts a state into the address, once it has stopped changing for a moment. */
export function writeAddress(fields) {
  unwritten = fields;
  clearTimeout(timer);
  timer = setTimeout(currentLink, PAUSE);
}

/** Writes any state that is still waiting, and returns the address. */
export function currentLink() {
  if (unwritten) {
    const fragment = new URLSearchParams({ v: VERSION, ...unwritten });
    history.replaceState(null, "", `${location.pathname}#${fragment}`);
  }
  unwritten = undefined;
  return location.href;
}
