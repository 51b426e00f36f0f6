export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * A new element. Children that are strings become text, never markup.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @returns {HTMLElementTagNameMap[Tag]}
 */
export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Leaves an unchanged text alone, so that a screen reader does not repeat it. */
export function setText(target, text) {
  if (target.textContent !== text) target.textContent = text;
}

export function setPressed(button, pressed) {
  button.setAttribute("aria-pressed", pressed);
}

/** The coloured shape that stands for a route. */
export function symbolOf(look) {
  const symbol = element("span", { className: `symbol symbol-${look.symbol}` });
  symbol.style.setProperty("--route", look.colour);
  return symbol;
}

/** Whether it worked. A page without HTTPS has no `navigator.clipboard`. */
export async function copyText(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    const [focused, field] = [document.activeElement, element("textarea", { value: text })];
    focused.after(field);
    field.select();
    const copied = document.execCommand("copy");
    field.remove();
    focused.focus();
    return copied;
  }
}

export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** A page without HTTPS has no `crypto.randomUUID`. */
export const randomHex = (bytes) =>
  Array.from(crypto.getRandomValues(new Uint8Array(bytes)), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");
