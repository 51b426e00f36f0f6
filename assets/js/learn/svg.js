// Helps to draw in SVG, in real pixels, so that type keeps its size on any screen.

import { svg } from "../svg.js";

export { svg };

export const line = ([x1, y1], [x2, y2], className) =>
  svg("line", { x1, y1, x2, y2, class: className });

export const text = ([x, y], words, className, anchor = "middle") =>
  svg("text", { x, y, class: className, "text-anchor": anchor }, words);

export const pointsOf = (places) => places.map((place) => place.join(",")).join(" ");

export const between = ([x, y], [u, v], share) => [x + share * (u - x), y + share * (v - y)];

/** Returns a time as the lessons write it. The server sends thousandths. */
export const number = (thousandths) => `${Math.round(thousandths) / 1000}`;

export const pair = (costs) => `(${costs.map(number).join(", ")})`;

/** Fills a holder with `draw({width, height, em})`'s elements, now and whenever its size changes. */
export function canvas(holder, draw) {
  const root = svg("svg", { role: "img" });
  holder.append(root);
  function redraw() {
    const { clientWidth: width, clientHeight: height } = holder;
    const em = Number.parseFloat(getComputedStyle(holder).fontSize);
    if (width && height)
      root.replaceChildren(...draw({ width, height, em }).flat().filter(Boolean));
  }
  new ResizeObserver(redraw).observe(holder);
  document.fonts.addEventListener("loadingdone", redraw); // Shapes are made to fit their words.
  return { root, redraw };
}

/** Returns where a pointer is within an element. */
export function placeOf(event, root) {
  const { left, top } = root.getBoundingClientRect();
  return [event.clientX - left, event.clientY - top];
}
