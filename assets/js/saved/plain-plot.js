// @ts-check
// Draws the figure of plot-figure.js as plain SVG, since Plotly would triple a saved page.

import { svg, ticks } from "../svg.js";

export const plainPlot = {
  /**
   * @param {HTMLElement} holder
   * @param {any[]} traces
   * @param {any} layout
   */
  async react(holder, traces, { width, height, margin, font, xaxis, yaxis, separators }) {
    const [left, right, top, bottom] = [margin.l, width - margin.r, margin.t, height - margin.b];
    /** @type {(value: number, range: number[]) => number} */
    const share = (value, [low, high]) => (value - low) / (high - low);
    /** @param {number} value */
    const x = (value) => left + (right - left) * share(value, xaxis.range);
    /** @param {number} value */
    const y = (value) => bottom - (bottom - top) * share(value, yaxis.range);
    /** @param {number} value */
    const number = (value) => `${Number(value.toPrecision(12))}`.replace(".", separators);
    const middle = { "text-anchor": "middle" };
    const grid = { stroke: xaxis.gridcolor };
    const axes = [
      ...ticks(xaxis.range, 7).flatMap((at) => [
        svg("path", { d: `M${x(at)} ${top}V${bottom}`, ...grid }),
        svg("text", { x: x(at), y: bottom + 16, ...middle }, number(at)),
      ]),
      ...ticks(yaxis.range, 6).flatMap((at) => [
        svg("path", { d: `M${left} ${y(at)}H${right}`, ...grid }),
        svg("text", { x: left - 5, y: y(at) + 4, "text-anchor": "end" }, number(at)),
      ]),
      svg("text", { x: (left + right) / 2, y: height - 4, ...middle }, xaxis.title.text),
      svg(
        "text",
        { transform: `translate(11 ${(top + bottom) / 2}) rotate(-90)`, ...middle },
        yaxis.title.text,
      ),
    ];
    const marks = traces.flatMap(({ x: xs, y: ys, line, marker: { color, size, symbol } }) => {
      /** @type {number[][]} */
      const points = xs.map((/** @type {number} */ value, /** @type {number} */ i) => [
        x(value),
        y(ys[i]),
      ]);
      const look = symbol ? { fill: "none", stroke: color } : { fill: color };
      const dashes = line?.dash && "2 3";
      return [
        line &&
          svg("polyline", {
            points: points.join(" "),
            fill: "none",
            stroke: line.color,
            "stroke-dasharray": dashes,
          }),
        ...points.map(([cx, cy]) => svg("circle", { cx, cy, r: size / 2, ...look })),
      ];
    });
    const look = { fill: font.color, "font-size": font.size, "stroke-width": 1.3 };
    holder.replaceChildren(
      svg("svg", { width, height, "aria-hidden": true, ...look }, axes, marks),
    );
  },
};
