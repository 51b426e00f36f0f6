// Saves the plot as an image, with the budget and the marks that the page shows in an overlay.

import { figureOf, rangesFor, unitOf } from "./plot-figure.js";

const SIZE = { width: 800, height: 520 };
const SYMBOLS = { square: "square", diamond: "diamond", triangle: "triangle-up" };
const TYPES = { svg: "image/svg+xml", png: "image/png" };

/** Escapes a label, since Plotly reads one as a kind of HTML, links included. */
const asPlainText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** Returns the image as a Blob. `points` is as for `figureOf`, and `marked` as for a `Plot`. */
export async function plotImage(
  { points, budget, marked, sweet },
  format,
  { city, words, loadPlotly },
) {
  const { front, others } = points;
  const reach = Math.min(budget, 2 * front.at(-1).total);
  const ranges = rangesFor([...front, ...others], reach);
  const { data, layout } = figureOf(points, ranges, words);
  const [unit] = unitOf(ranges);
  const limit = {
    x: [budget / unit, budget / unit],
    y: layout.yaxis.range,
    name: words.say("plot.traces.budget"),
    mode: "lines",
    line: { color: "#cc5200", dash: "dash", width: 1.5 },
  };
  const marks = marked.map(({ route, look }, i) => ({
    x: [route.total / unit],
    y: [route.unpreferred / unit],
    name: look.term || look.label,
    mode: "markers",
    marker: { color: look.colour, symbol: SYMBOLS[look.symbol], size: 16 - i },
  }));
  if (sweet) {
    const [x, y] = [[sweet.total / unit], [sweet.unpreferred / unit]];
    const marker = { color: "#17705a", symbol: "circle-open", size: 16, line: { width: 2 } };
    marks.push({ x, y, name: words.say("plot.traces.sweet-spot"), mode: "markers", marker });
  }
  const corner = { xref: "paper", yref: "paper", x: 1, y: 0, yshift: -66, showarrow: false };
  Object.assign(layout, {
    margin: { l: 64, r: 20, t: 56, b: 72 },
    showlegend: true,
    legend: { orientation: "h", y: 1.02, yanchor: "bottom" },
    font: { ...layout.font, family: "Arial, Helvetica, sans-serif", size: 13 },
    paper_bgcolor: "#fff",
    annotations: [{ ...corner, text: asPlainText(city.credit), font: { size: 10 } }],
  });
  const figure = { data: [...data.filter((trace) => trace.x.length), limit, ...marks], layout };
  const scale = format === "png" ? 2 : 1;
  const image = await (await loadPlotly()).toImage(figure, {
    format,
    ...SIZE,
    scale,
    imageDataOnly: true,
  });
  const bytes =
    format === "png" ? Uint8Array.from(atob(image), (each) => each.charCodeAt(0)) : image;
  return new Blob([bytes], { type: TYPES[format] });
}
