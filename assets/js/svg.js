// @ts-check
// Helps to draw small charts in SVG.

/**
 * Returns a new SVG element. Children that are strings become text.
 * @param {string} tag
 * @param {Record<string, unknown>} attributes
 * @param {...any} children
 */
export function svg(tag, attributes = {}, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (value !== undefined) made.setAttribute(name, `${value}`);
  }
  made.append(...children.flat().filter(Boolean));
  return made;
}
