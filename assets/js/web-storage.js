// @ts-check
// Keeps small values as JSON in localStorage or sessionStorage, which a browser may refuse.

/** @typedef {"localStorage" | "sessionStorage"} Area By name, since even reaching one may throw. */

/**
 * Returns a stored value, or null if it is absent or damaged, or the browser refuses.
 * @param {Area} area
 * @param {string} key
 * @returns {any}
 */
export function keptIn(area, key) {
  try {
    return JSON.parse(window[area].getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * Stores a value, and returns whether the browser took it.
 * @param {Area} area
 * @param {string} key
 * @param {unknown} value
 */
export function keepIn(area, key, value) {
  try {
    window[area].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
