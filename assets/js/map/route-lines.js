// Routes side by side, as on a transit map: solid where preferred, dashed elsewhere.

import { element, symbolOf } from "../dom.js";
import { worldSize } from "../lines.js";

const WIDTH = 4; // pixels
const LANE = 5.5;
const SMOOTHING = 1.5;
const PREVIEW = { colour: "#8b3fb8" };

export class RouteLines {
  #shown = [];
  #previewed;

  constructor(map) {
    this.map = map;
    this.routes = L.layerGroup().addTo(map);
    this.previews = L.layerGroup().addTo(map);
    map.on("zoomend", () => this.#redraw());
  }

  /** A list of `{route, look}`, from the left lane to the right one. */
  show(marked) {
    const isSame = ({ route }, i) => route === this.#shown[i].route;
    if (marked.length === this.#shown.length && marked.every(isSame)) return;
    this.#shown = marked;
    this.#redraw();
  }

  /** One route over the others, which fade. No route ends the preview. */
  preview(route, look = PREVIEW) {
    this.#previewed = route && { route, look };
    this.previews.clearLayers();
    this.map.getContainer().classList.toggle("previewing", Boolean(route));
    if (route) {
      this.#draw(this.previews, [{ runs: this.#inPixels(route, 0), look }], "route-preview");
    }
  }

  /** Round all the routes shown; not valid where there are none. */
  bounds() {
    const lines = this.routes.getLayers().filter((layer) => layer.getBounds);
    return lines.reduce((all, line) => all.extend(line.getBounds()), L.latLngBounds([]));
  }

  #redraw() {
    const middle = (this.#shown.length - 1) / 2;
    const lanes = this.#shown
      .map(({ route, look }, i) => ({ runs: this.#inPixels(route, (i - middle) * LANE), look }))
      .filter(({ runs }) => runs.length);
    this.routes.clearLayers();
    this.#draw(this.routes, lanes, "route-line");
    this.#label(lanes);
    this.preview(this.#previewed?.route, this.#previewed?.look);
  }

  #inPixels(route, aside) {
    const size = worldSize(this.map.getZoom());
    const runs = route.runs().map(({ preferred, points }) => {
      const pixels = points.map((point) => point.multiplyBy(size));
      return { preferred, points: L.LineUtil.simplify(pixels, SMOOTHING) };
    });
    const moved = shifted(
      [...runs.flatMap((run) => run.points.slice(0, -1)), ...(runs.at(-1)?.points.slice(-1) ?? [])],
      aside,
    );
    let next = 0;
    return runs.map(({ preferred, points }) => {
      const start = next;
      next += points.length - 1;
      return { preferred, points: moved.slice(start, next + 1) };
    });
  }

  #draw(group, lanes, className) {
    const add = (runs, style) => {
      const lines = runs.map((run) => run.points.map((point) => this.map.unproject(point)));
      L.polyline(lines, { interactive: false, smoothFactor: 0, className, ...style }).addTo(group);
    };
    for (const { runs } of lanes) add(runs, { color: "#fff", weight: WIDTH + 3.5 });
    for (const { runs, look } of lanes) {
      const style = { color: look.colour, weight: WIDTH };
      const those = (preferred) => runs.filter((run) => run.preferred === preferred);
      add(those(false), { ...style, dashArray: "6 5", lineCap: "butt" });
      add(those(true), style);
    }
  }

  /** Names each route where it is furthest from the others, and from the names before it. */
  #label(lanes) {
    const samples = lanes.map(({ runs }) => evenlyAlong(runs.flatMap((run) => run.points)));
    const labels = [];
    for (const [i, { look }] of lanes.entries()) {
      const others = samples.filter((_, j) => j !== i).flat();
      const ends = [samples[i][0], samples[i].at(-1)];
      // A name is wide, so it needs more room across than up and down.
      const gap = (point, points, enough, across = 1) =>
        Math.min(
          enough,
          ...points.map(({ x, y }) => Math.hypot((x - point.x) / across, y - point.y)),
        );
      const room = (point) => gap(point, others, 150) + 5 * gap(point, [...labels, ...ends], 45, 3);
      const rooms = samples[i].map(room);
      const spot = samples[i][rooms.indexOf(Math.max(...rooms))];
      labels.push(spot);
      const html = element("span", {}, symbolOf(look), element("b", {}, look.short_label));
      const icon = L.divIcon({ html, className: "route-label", iconSize: [0, 0] });
      const options = { icon, interactive: false, keyboard: false, zIndexOffset: -1000 };
      L.marker(this.map.unproject(spot), options).addTo(this.routes);
    }
  }
}

/** A line moved to its right by so many pixels. Sharp corners are blunted. */
function shifted(points, pixels) {
  const normal = (from, to) => {
    const length = from && to && from.distanceTo(to);
    return length ? L.point(from.y - to.y, to.x - from.x).divideBy(length) : undefined;
  };
  return points.map((point, i) => {
    const [before, after] = [normal(points[i - 1], point), normal(point, points[i + 1])];
    const [a, b] = [before ?? after, after ?? before];
    if (!a) return point;
    return point.add(a.add(b).multiplyBy(pixels / Math.max(1 + a.x * b.x + a.y * b.y, 0.7)));
  });
}

function evenlyAlong(points, count = 40) {
  const steps = points.slice(1).map((point, i) => point.distanceTo(points[i]));
  const spacing = steps.reduce((sum, step) => sum + step, 0) / count || 1;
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
