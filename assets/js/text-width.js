// @ts-check
// Measures words before they are drawn, so that a shape can be made to hold them.

const SIZE = 100; // pixels, at which rounding does not matter
const context = /** @type {CanvasRenderingContext2D} */ (
  document.createElement("canvas").getContext("2d")
);

/**
 * Returns the width in em of words in the boldest type that labels have.
 * @param {string} words
 */
export function textWidth(words) {
  context.font = `650 ${SIZE}px "Wellworn Inter", system-ui, sans-serif`;
  return context.measureText(words).width / SIZE;
}
