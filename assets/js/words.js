// Numbers as people say them. Times are in milliseconds.

export function duration(time) {
  if (time > 0 && time < 500) return "under 1 s";
  const seconds = Math.round(time / 1000);
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return joined(Math.floor(seconds / 60), "min", seconds % 60, "s");
  const minutes = Math.round(seconds / 60);
  return joined(Math.floor(minutes / 60), "h", minutes % 60, "min");
}

function joined(large, largeUnit, small, smallUnit) {
  return small ? `${large} ${largeUnit} ${small} ${smallUnit}` : `${large} ${largeUnit}`;
}

export function distance(metres) {
  return metres < 999.5 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`;
}

export function unfamiliar(route) {
  if (!route.total) return "no travel";
  return route.unpreferred ? `${duration(route.unpreferred)} unfamiliar` : "all familiar";
}

/** What a route costs and gains beside the shortest one. */
export function trade(route, shortest) {
  // The difference of the times as they are shown, so that a reader's own sum agrees.
  const between = (high, low) =>
    duration(1000 * (Math.round(high / 1000) - Math.round(low / 1000)) || 1);
  const longer = between(route.total, shortest.total);
  const less = between(shortest.unpreferred, route.unpreferred);
  return `${longer} longer, ${less} less on unfamiliar streets`;
}
