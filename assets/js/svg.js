// @ts-check

/**
 * A new SVG element. Children that are strings become text.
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

/**
 * Round values from zero on within a range, at most about so many.
 * @param {number[]} range
 * @param {number} most
 */
export function ticks([low, high], most, leastStep = 0) {
  const least = (high - low) / Math.max(most, 2);
  const power = 10 ** Math.floor(Math.log10(least));
  const nice = [1, 2, 5].map((each) => each * power).find((each) => each >= least) ?? 10 * power;
  const step = Math.max(nice, leastStep);
  const first = Math.ceil(Math.max(low, 0) / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}
