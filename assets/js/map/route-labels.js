// Names routes on a map, beside the part that each has to itself.

import { element, symbolOf } from "../dom.js";

const SAMPLES = 40;
const SMALLEST = { named: 170, marked: 50 }; // pixels across: labels would hide smaller routes

/** Returns a marker for each distinct route. `lanes` has `{route, look, runs}`s in pixels. */
export function routeLabels(map, lanes, words) {
  const groups = [...new Set(lanes.map((lane) => lane.route))].map((route) =>
    lanes.filter((lane) => lane.route === route),
  );
  const samples = groups.map(([{ runs }]) => evenlyAlong(runs.flatMap((run) => run.points)));
  const across = groups.length && L.bounds(samples.flat()).getSize().distanceTo([0, 0]);
  if (across < SMALLEST.marked) return [];
  const isNamed = across >= SMALLEST.named && map.getSize().x >= 520;
  const size = isNamed ? L.point(140, 36) : L.point(30, 30);
  const isAllOne = groups.length === 1 && lanes.length > 1;
  const taken = [samples[0][0], samples[0].at(-1)];
  return groups.map((group, i) => {
    const others = samples.filter((_, j) => j !== i).flat();
    // A name is wide, so it needs more room across than up and down.
    const rooms = samples[i].map((at) => gap(at, others, 150) + 2 * gap(at, taken, 30, 3));
    const index = rooms.indexOf(Math.max(...rooms));
    const spot = samples[i][index];
    taken.push(spot);

    const name = isAllOne
      ? words.say("route.one")
      : group.map(({ look }) => look.brief).join(" =\n");
    const symbols = group.map((lane) => symbolOf(lane.look));
    const html = element("span", {}, ...symbols, element("b", { hidden: !isNamed }, name));
    const side = freeSide(samples[i], index, others, size, map.getPixelBounds());
    html.style.translate = [side.x, side.y]
      .map((s) => `calc(${50 * (s - 1)}% + ${7 * s}px)`)
      .join(" ");
    const icon = L.divIcon({ html, className: "route-label", iconSize: [0, 0] });
    const options = { icon, interactive: false, keyboard: false, zIndexOffset: -1000 };
    return L.marker(map.unproject(spot), { ...options, route: group[0].route });
  });
}

function gap(point, points, enough, across = 1) {
  const gaps = points.map(({ x, y }) => Math.hypot((x - point.x) / across, y - point.y));
  return Math.min(enough, ...gaps);
}

/** Returns the diagonal direction from a spot in which a label is in view and covers least. */
function freeSide(own, index, others, size, view) {
  const sides = [L.point(1, 1), L.point(1, -1), L.point(-1, 1), L.point(-1, -1)];
  const rooms = sides.map((side) => {
    const reach = side.scaleBy(size);
    const room = gap(own[index].add(reach.divideBy(2)), [...own, ...others], 100, size.x / size.y);
    return view.contains(own[index].add(reach)) ? room : room - 100;
  });
  return sides[rooms.indexOf(Math.max(...rooms))];
}

function evenlyAlong(points) {
  const steps = points.slice(1).map((point, i) => point.distanceTo(points[i]));
  const spacing = steps.reduce((sum, step) => sum + step, 0) / SAMPLES || 1;
  const samples = [points[0]];
  let along = spacing;
  for (const [i, step] of steps.entries()) {
    const direction = points[i + 1].subtract(points[i]);
    for (; along <= step; along += spacing) {
      samples.push(points[i].add(direction.multiplyBy(along / step)));
    }
    along -= step;
  }
  return samples;
}
