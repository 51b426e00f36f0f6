// Numbers as people say them. Times are in milliseconds.

const MINUTE = 60_000;

export function duration(time) {
  if (time > 0 && time < 500) return "under 1 s";
  const seconds = Math.round(time / 1000);
  if (seconds < 60) return `${seconds} s`;
  if (seconds < 3600) return joined(Math.floor(seconds / 60), "min", seconds % 60, "s");
  const minutes = Math.round(seconds / 60);
  return joined(Math.floor(minutes / 60), "h", minutes % 60, "min");
}

/** For the time of a journey, which nobody knows to the second. */
export function estimate(time) {
  const near = rounded(time, estimate);
  if (time > 0 && !near) return "under 5 s";
  return near > MINUTE && near % MINUTE ? `${Math.floor(near / MINUTE)}½ min` : duration(near);
}

function rounded(time, inWords) {
  const coarse = time < MINUTE ? 5000 : time < 10 * MINUTE ? MINUTE / 2 : MINUTE;
  const step = inWords === estimate ? coarse : 1000;
  return step * Math.round(time / step);
}

function joined(large, largeUnit, small, smallUnit) {
  return small ? `${large} ${largeUnit} ${small} ${smallUnit}` : `${large} ${largeUnit}`;
}

export function distance(metres) {
  return metres < 999.5 ? `${Math.round(metres)} m` : `${(metres / 1000).toFixed(1)} km`;
}

/** Here and below, `inWords` is `duration` or `estimate`. */
export function unfamiliar(route, inWords = duration) {
  if (!route.total) return "no travel";
  return route.unpreferred ? `${inWords(route.unpreferred)} unfamiliar` : "all familiar";
}

/** What a route costs and gains beside the shortest one. */
export function trade(route, shortest, inWords = duration) {
  // The difference of the times as they are shown, so that a reader's own sum agrees.
  const shown = (time) => rounded(time, inWords);
  const between = (high, low) => inWords(shown(high) - shown(low) || high - low || 1);
  const longer = between(route.total, shortest.total);
  const less = between(shortest.unpreferred, route.unpreferred);
  return `${longer} longer, ${less} less on unfamiliar streets`;
}
