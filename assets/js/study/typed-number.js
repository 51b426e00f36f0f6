// @ts-check
// Reads a number as a participant types it. A browser's own field drops a comma in silence.

/**
 * Returns a typed number, with either decimal mark. It gives NaN for anything else, and for a number such as "1,000"
 * whose mark is not the language's own, and so may stand between thousands.
 * @param {string} typed
 * @param {string} ownMark
 */
export function typedNumber(typed, ownMark) {
  const text = typed.trim().replace("−", "-");
  const mark = text.match(/^[+-]?[1-9]\d{0,2}([.,])\d{3}$/)?.[1] ?? ownMark;
  const isPlain = /^[+-]?(\d+[.,]?\d*|[.,]\d+)$/.test(text);
  return isPlain && mark === ownMark ? Number(text.replace(",", ".")) : Number.NaN;
}
