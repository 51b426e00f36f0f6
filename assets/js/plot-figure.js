// Builds the Plotly figure of a front. Its ranges are fixed, so that an overlay can match.

const INK = "#55606e";
const MOST_TICKS = 7;
const GRID = "#ecebe6";

/** Returns the axes' ranges in milliseconds, with room for the routes and a budget of `reach`. */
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

/** Returns how far along an axis a time lies, from 0 to 1. */
export const shareOf = ([low, high], time) => (time - low) / (high - low);

export const unitOf = (ranges) =>
  ranges.total[1] < 120_000 ? [1000, "seconds"] : [60_000, "minutes"];

/** Returns how many letters the longest number at the U axis has. */
export function longestTick(ranges) {
  const [low, high] = ranges.unpreferred.map((time) => time / unitOf(ranges)[0]);
  const decimals = Math.ceil(-Math.log10((2 * (high - low)) / MOST_TICKS));
  return high.toFixed(Math.max(decimals, 0)).length;
}

/**
 * Returns the figure. A front that is proven only up to the time `gapAfter` is dotted beyond. The
 * U axis has its full title if that fits into `titleRoom` pixels.
 */
export function figureOf(
  { front, others, ringed = [], gapAfter },
  ranges,
  words,
  { fontSize = 12, titleRoom = 0 } = {},
) {
  const isJoined = (route) => gapAfter === undefined || route.total <= gapAfter;
  const [unit, unitName] = unitOf(ranges);
  const dot = Math.round(0.6 * fontSize);
  const letters = `${words.say("plot.unpreferred-in-full")} (min)`.length;
  const fitsInFull = letters * 0.56 * fontSize <= titleRoom;
  const points = (routes) => ({
    x: routes.map((route) => route.total / unit),
    y: routes.map((route) => route.unpreferred / unit),
  });
  const axis = (title, range) => ({
    title: {
      text: `${words.say(title)} (${words.say(`plot.${unitName}`)})`,
      standoff: 6,
      font: { size: fontSize },
    },
    range: range.map((time) => time / unit),
    visible: front.length > 0,
    gridcolor: GRID,
    zeroline: false,
    nticks: MOST_TICKS,
    ticklabelstandoff: 4,
  });
  return {
    data: [
      {
        ...points(front.filter(isJoined)),
        name: words.say("plot.traces.front"),
        mode: "lines+markers",
        line: { color: INK, width: 1.5 },
        marker: { color: INK, size: front.length > 60 ? 4 : dot },
      },
      {
        ...points(others),
        name: words.say("plot.traces.others"),
        mode: "markers",
        marker: { color: INK, size: dot, symbol: "circle-open", line: { width: 1.2 } },
      },
      {
        ...points(ringed),
        name: words.say("plot.traces.unweighted"),
        mode: "markers",
        marker: { color: "#8b3fb8", size: 15, symbol: "square-open", line: { width: 1.5 } },
      },
      {
        ...points(gapAfter === undefined ? [] : front.filter(({ total }) => total >= gapAfter)),
        name: words.say("plot.traces.unproven"),
        mode: "lines+markers",
        line: { color: INK, width: 1.5, dash: "dot" },
        marker: { color: INK, size: dot },
      },
    ],
    layout: {
      showlegend: false,
      separators: words.decimalMark, // and none for thousands
      font: { family: "Wellworn Inter, system-ui, sans-serif", size: fontSize - 1, color: INK },
      paper_bgcolor: "transparent",
      plot_bgcolor: "transparent",
      xaxis: axis("plot.total", ranges.total),
      yaxis: axis(fitsInFull ? "plot.unpreferred-in-full" : "plot.unpreferred", ranges.unpreferred),
    },
  };
}
