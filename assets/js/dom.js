// Makes and changes elements, and has the few other helpers that every page needs.

export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * Returns a new element. Children that are strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Sets an element's text, unless it is the same: a screen reader would repeat it. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export function setPressed(button, pressed) {
  button.setAttribute("aria-pressed", pressed);
}

/** Returns one of the icons of css/icons.css. */
export const icon = (name) => element("span", { className: `icon icon-${name}` });

/** Returns the coloured shape that stands for a route. */
export function symbolOf(look) {
  const symbol = element("span", { className: `symbol symbol-${look.symbol}` });
  symbol.style.setProperty("--route", look.colour);
  return symbol;
}

/** Copies a text to the clipboard, and returns whether that worked. */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page without HTTPS has no `navigator.clipboard`.
    const [focused, field] = [document.activeElement, element("textarea", { value: text })];
    focused.after(field);
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    focused.focus();
    return copied;
  }
}

/** Saves a Blob as a file of that name. */
export function download(name, content) {
  const href = URL.createObjectURL(content);
  element("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** Returns random bytes in hex. Unlike `crypto.randomUUID`, it works without HTTPS. */
export const randomHex = (bytes) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");
