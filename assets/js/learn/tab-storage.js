// @ts-check
// Keeps small values from lesson to lesson, and over a reload, until the tab is closed.

/**
 * @param {string} key
 * @returns {any}
 */
export function keptInTab(key) {
  try {
    return JSON.parse(sessionStorage.getItem(key) ?? "null");
  } catch {
    return null;
  }
}

/**
 * @param {string} key
 * @param {unknown} value
 */
export function keepInTab(key, value) {
  try {
    sessionStorage.setItem(key, JSON.stringify(value));
  } catch {
    // A browser that stores nothing only forgets the value on leaving the page.
  }
}
