// The Plotly figure of a front. Its margins and ranges are fixed, so an overlay can match it.

export const MARGIN = { l: 46, r: 10, t: 8, b: 38 };

const INK = "#55606e";
const GRID = "#ecebe6";

/** The axes' ranges in milliseconds, with room round the points, and for a budget up to `reach`. */
export function rangesFor(routes, reach) {
  const padded = (values) => {
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const room = 0.08 * (high - low || Math.max(high, 1000));
    return [low - room, high + (high === low ? 10 : 1) * room];
  };
  return {
    total: padded([...routes.map((route) => route.total), reach]),
    unpreferred: padded(routes.map((route) => route.unpreferred)),
  };
}

export const unitOf = (ranges) => (ranges.total[1] < 120_000 ? [1000, "s"] : [60_000, "min"]);

/** Where the front is known only up to the total time `gapAfter`, its line stops there. */
export function figureOf({ front, others, ringed = [], gapAfter }, ranges) {
  const isJoined = (route) => gapAfter === undefined || route.total <= gapAfter;
  const [unit, unitName] = unitOf(ranges);
  const points = (routes) => ({
    x: routes.map((route) => route.total / unit),
    y: routes.map((route) => route.unpreferred / unit),
  });
  const axis = (title, range) => ({
    title: { text: `${title} (${unitName})`, standoff: 6, font: { size: 12 } },
    range: range.map((time) => time / unit),
    visible: front.length > 0,
    gridcolor: GRID,
    zeroline: false,
    nticks: 7,
    ticklabelstandoff: 4,
  });
  return {
    data: [
      {
        ...points(front.filter(isJoined)),
        name: "Front",
        mode: "lines+markers",
        line: { color: INK, width: 1.5 },
        marker: { color: INK, size: front.length > 60 ? 4 : 7 },
      },
      {
        ...points(others),
        name: "Dominated",
        mode: "markers",
        marker: { color: INK, size: 7, symbol: "circle-open", line: { width: 1.2 } },
      },
      {
        ...points(ringed),
        name: "Out of reach of weights",
        mode: "markers",
        marker: { color: "#8b3fb8", size: 15, symbol: "square-open", line: { width: 1.5 } },
      },
      {
        ...points(front.filter((route) => !isJoined(route))),
        name: "Front, beyond its proven part",
        mode: "markers",
        marker: { color: INK, size: 7 },
      },
    ],
    layout: {
      margin: { ...MARGIN, autoexpand: false },
      showlegend: false,
      font: { family: "Inter, system-ui, sans-serif", size: 11, color: INK },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
      xaxis: axis("Total time T", ranges.total),
      yaxis: axis("Unfamiliar U", ranges.unpreferred),
    },
  };
}
