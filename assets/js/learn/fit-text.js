// @ts-check
// Shrinks the type in a box of fixed size until all of it shows, so that nothing around it moves.

const SCALES = [1, 0.92, 0.85, 0.78, 0.7];

/**
 * Sets `--fit` on the box whenever its size changes. Call the result after changing its words.
 * @param {HTMLElement} box
 */
export function fitText(box) {
  function refit() {
    for (const scale of SCALES) {
      box.style.setProperty("--fit", `${scale}`);
      if (box.scrollHeight <= box.clientHeight) return;
    }
  }
  new ResizeObserver(refit).observe(box);
  document.fonts.addEventListener("loadingdone", refit);
  return refit;
}
