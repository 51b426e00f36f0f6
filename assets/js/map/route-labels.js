// Names routes on a map, beside the part that each has to itself.

import { element, symbolOf } from "../dom.js";
import { evenlyAlong, placeLabels } from "../label-placement.js";
import { textWidth } from "../text-width.js";
import { boxesOver, CONTROLS } from "./covering.js";

const SPACING = 6; // pixels between the points that stand for a line
const MOST_SPOTS = 40;
const APART = 120; // pixels from the other routes, beyond which no spot is better
const SMALLEST = { named: 170, marked: 50 }; // pixels across: labels would hide smaller routes

/** Returns a marker for each distinct route in view. `lanes` has `{route, look, runs}`s in pixels. */
export function routeLabels(map, lanes, words) {
  if (!lanes.length) return [];
  const [corner, size] = [map.getPixelBounds().min, map.getSize()];
  const lines = lanes.map(({ runs }) =>
    runs
      .flatMap((run) => run.points)
      .map((point) => ({ x: point.x - corner.x, y: point.y - corner.y })),
  );
  const across = L.bounds(lines.flat().map(({ x, y }) => [x, y]))
    .getSize()
    .distanceTo([0, 0]);
  if (across < SMALLEST.marked) return [];
  const isNamed = across >= SMALLEST.named && size.x >= 480;
  const isInView = ({ x, y }) => x >= 0 && y >= 0 && x <= size.x && y <= size.y;
  const seen = lines.map((line) => evenlyAlong(line, SPACING).filter(isInView));

  const labels = [...new Set(lanes.map((lane) => lane.route))].flatMap((route) => {
    const looks = lanes.filter((lane) => lane.route === route).map((lane) => lane.look);
    const own = seen[lanes.findIndex((lane) => lane.route === route)];
    const others = seen.filter((_, i) => lanes[i].route !== route).flat();
    const isAllOne = looks.length === lanes.length && lanes.length > 1;
    const name = isAllOne ? words.say("route.one") : looks.map(({ brief }) => brief).join(" =\n");
    const label = { route, looks, name, others, spots: spotsOn(own, others) };
    return own.length ? [{ ...label, ...sizeOf(looks.length, isNamed && name) }] : [];
  });
  const places = placeLabels(labels, {
    frame: { x: 4, y: 4, width: size.x - 8, height: size.y - 8 },
    boxes: boxesOver(map, `${CONTROLS}, .end-pin`),
    points: seen.flat(),
    gaps: [9, 14],
  });
  return labels.map(({ route, looks, name, width, height }, i) => {
    const { box, spot } = places[i];
    const text = element("b", { hidden: !isNamed }, name);
    const html = element("span", {}, ...looks.map(symbolOf), text);
    const [x, y] = [box.x + width / 2 - spot.x, box.y + height / 2 - spot.y];
    html.style.translate = `calc(${x}px - 50%) calc(${y}px - 50%)`;
    const icon = L.divIcon({ html, className: "route-label", iconSize: [0, 0] });
    const options = { icon, route, interactive: false, keyboard: false, zIndexOffset: -1000 };
    return L.marker(map.unproject(corner.add([spot.x, spot.y])), options);
  });
}

/** Returns spots along a route, the best first: far from the other routes, and near its middle. */
function spotsOn(own, others) {
  const step = Math.ceil(own.length / MOST_SPOTS);
  const spots = own.flatMap(({ x, y }, i) => {
    if (i % step) return [];
    let least = APART ** 2;
    for (const other of others) least = Math.min(least, (other.x - x) ** 2 + (other.y - y) ** 2);
    const room = Math.sqrt(least);
    return [{ x, y, cost: 2 * (APART - room) + 40 * Math.abs(i / own.length - 0.5) }];
  });
  return spots.sort((a, b) => a.cost - b.cost);
}

/** Returns the size that css/map.css gives to a label with some symbols, and perhaps a name. */
function sizeOf(symbols, name) {
  if (!name) return { width: 15 * symbols + 7, height: 22 };
  const rows = name.split("\n");
  const width = 19 * symbols + 14 + 12 * Math.max(...rows.map(textWidth));
  return { width, height: 15 * rows.length + 6 };
}
