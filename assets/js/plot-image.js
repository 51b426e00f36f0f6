// Saves the plot as a figure for print, with the budget, the marks and their names drawn into it.

import { figureOf, rangesFor, unitOf } from "./plot-figure.js";
import { plotLabels, SWEET_COLOUR, textOf } from "./plot-labels.js";

// At the width of a paper's column, 8.5 cm, the type is 7 points high.
const SIZE = { width: 520, height: 400 };
const FONT = { family: "Helvetica, Arial, sans-serif", size: 15, color: "#000" };
const MARGIN = { l: 68, r: 16, t: 52, b: 70 };
const SYMBOLS = { square: "square", diamond: "diamond", triangle: "triangle-up" };
const TYPES = { svg: "image/svg+xml", png: "image/png" };
const ON_PAPER = { xref: "paper", yref: "paper", showarrow: false, borderpad: 0 };

/** Escapes a label, since Plotly reads one as a kind of HTML, links included. */
const asPlainText = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");

/** Returns the image as a Blob. `shown` is as `plotLabels` takes it, less the ranges. */
export async function plotImage(shown, format, { city, words, loadPlotly }) {
  const options = { format, ...SIZE, scale: format === "png" ? 4 : 1, imageDataOnly: true };
  const image = await (await loadPlotly()).toImage(printed(shown, city.credit, words), options);
  const bytes =
    format === "png" ? Uint8Array.from(atob(image), (each) => each.charCodeAt(0)) : image;
  return new Blob([bytes], { type: TYPES[format] });
}

function printed({ points: { own, ...points }, budget, marked, sweet }, credit, words) {
  const { front, others } = points;
  const isBudgetShown = budget <= 2 * front.at(-1).total;
  const ranges = rangesFor([...front, ...others], isBudgetShown ? budget : front[0].total);
  const [unit] = unitOf(ranges);
  const { data, layout } = figureOf(points, ranges, words, {
    fontSize: FONT.size,
    titleRoom: SIZE.height - 40,
  });
  for (const axis of [layout.xaxis, layout.yaxis]) {
    Object.assign(axis, { showgrid: false, showline: true, linecolor: "#000", ticks: "outside" });
    axis.title.text = asPlainText(axis.title.text).replace(/\b[TU]\b/, "<i>$&</i>");
  }
  const mark = (route, marker) => {
    const [x, y] = [[route.total / unit], [route.unpreferred / unit]];
    return { x, y, marker, mode: "markers", showlegend: false };
  };
  const marks = marked.map(({ route, look }, i) => {
    const size = look.symbol === "square" ? 12 : 16; // so that all look equally large
    const above = marked.slice(i + 1).filter((other) => other.route === route).length;
    return mark(route, {
      color: look.colour,
      symbol: SYMBOLS[look.symbol],
      size: size + 7 * above,
    });
  });
  if (sweet) marks.push(mark(sweet, { color: SWEET_COLOUR, symbol: "circle-open", size: 15 }));

  const width = SIZE.width - MARGIN.l - MARGIN.r;
  const height = SIZE.height - MARGIN.t - MARGIN.b;
  const onPaper = ({ x, y }) => ({ ...ON_PAPER, x: x / width, y: 1 - y / height });
  const shown = { points, ranges, budget, marked, sweet };
  const labels = plotLabels(shown, { width, height, fontSize: FONT.size }, words);
  const annotations = labels.map(({ rows, box }) => ({
    ...onPaper({ x: box.x + box.width / 2, y: box.y + box.height / 2 }),
    xanchor: "center",
    yanchor: "middle",
    text: rows.map(rowAsMarkup).join("<br>"),
  }));
  const shapes = labels
    .filter(({ leader }) => leader)
    .map(({ leader }) => {
      const [from, to] = leader.map(onPaper);
      const ends = { x0: from.x, y0: from.y, x1: to.x, y1: to.y };
      return { type: "line", xref: "paper", yref: "paper", ...ends, line: { width: 0.7 } };
    });
  if (isBudgetShown) {
    const [x, line] = [budget / unit, { color: "#000", dash: "dash", width: 1.2 }];
    const name = words.say("plot.traces.budget");
    data.push({ x: [x, x], y: layout.yaxis.range, name, mode: "lines", line });
    const epsilon = words.number(budget / front[0].total - 1 || 0, { maximumFractionDigits: 3 });
    const text = `<i>ε</i> = ${epsilon}`;
    annotations.push({ ...ON_PAPER, xref: "x", x, y: 1, yanchor: "bottom", text });
  }
  const corner = { ...ON_PAPER, x: 1, y: 0, yshift: 2 - MARGIN.b, font: { size: 9 } };
  annotations.push({ ...corner, text: asPlainText(credit) });
  Object.assign(layout, {
    margin: { ...MARGIN, autoexpand: false },
    font: FONT,
    paper_bgcolor: "#fff",
    showlegend: true,
    legend: { orientation: "h", x: 0, y: 1.07, yanchor: "bottom", font: { size: 12 } },
    annotations,
    shapes,
  });
  return { data: [...data.filter((trace) => trace.x.length), ...marks], layout };
}

const rowAsMarkup = (row) => `<span style="color:${row.colour}">${asPlainText(textOf(row))}</span>`;
