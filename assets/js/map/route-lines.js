// Draws routes side by side, as on a transit map: solid where preferred, dashed elsewhere.

import { worldSize } from "../lines.js";
import { routeLabels } from "./route-labels.js";

const WIDTH = 4; // pixels
const LANE = 5.5;
const FINGER = 22; // pixels from a line, within which a tap is on it
const SMOOTHING = 1.5;
const PREVIEW = { colour: "#8b3fb8" };

export class RouteLines {
  #shown = [];
  #lanes = [];
  #previewed;

  constructor(map, words) {
    this.words = words;
    this.map = map;
    this.routes = L.layerGroup().addTo(map);
    this.previews = L.layerGroup().addTo(map);
    this.labels = L.layerGroup().addTo(map);
    map.on({ zoomend: () => this.redraw(), moveend: () => this.relabel() });
  }

  /** Shows a list of `{route, look}`, from the left lane to the right one. */
  show(marked) {
    const isSame = ({ route }, i) => route === this.#shown[i].route;
    if (marked.length === this.#shown.length && marked.every(isSame)) return;
    this.#shown = marked;
    this.redraw();
  }

  /** Shows one route over the others, which fade. Without a route, it ends the preview. */
  preview(route, look = PREVIEW) {
    this.#previewed = route && { route, look };
    this.previews.clearLayers();
    this.map.getContainer().classList.toggle("previewing", Boolean(route));
    this.#markPreviewedLabel();
    if (route) {
      this.#draw(this.previews, [{ runs: this.#inPixels(route, 0), look }], "route-preview");
    }
  }

  /** Returns the bounds of the routes shown, which are not valid if there are none. */
  bounds() {
    const lines = this.routes.getLayers();
    return lines.reduce((all, line) => all.extend(line.getBounds()), L.latLngBounds([]));
  }

  /** Returns the route whose label or line is at a point of the map's container, if any is. */
  routeAt(point) {
    const corner = this.map.getContainer().getBoundingClientRect();
    const [x, y] = [corner.left + point.x, corner.top + point.y];
    const label = this.labels.getLayers().find((layer) => {
      const box = layer.getElement().firstChild.getBoundingClientRect();
      return box.left <= x && x <= box.right && box.top <= y && y <= box.bottom;
    });
    if (label) return label.options.route;
    const at = this.map.project(this.map.containerPointToLatLng(point));
    const gaps = this.#lanes.map(({ runs }) => {
      const line = runs.flatMap((run) => run.points);
      return Math.min(
        ...line.slice(1).map((to, i) => L.LineUtil.pointToSegmentDistance(at, line[i], to)),
      );
    });
    const least = Math.min(...gaps);
    return least <= FINGER ? this.#lanes[gaps.indexOf(least)].route : undefined;
  }

  redraw() {
    const middle = (this.#shown.length - 1) / 2;
    const lanes = this.#shown
      .map(({ route, look }, i) => ({
        route,
        look,
        runs: this.#inPixels(route, (i - middle) * LANE),
      }))
      .filter(({ runs }) => runs.length);
    this.#lanes = lanes;
    this.routes.clearLayers();
    this.#draw(this.routes, lanes, "route-line");
    this.relabel();
    this.preview(this.#previewed?.route, this.#previewed?.look);
  }

  /** Places the labels anew, in view and clear of the controls. */
  relabel() {
    this.labels.clearLayers();
    for (const label of routeLabels(this.map, this.#lanes, this.words)) label.addTo(this.labels);
    this.#markPreviewedLabel();
  }

  #markPreviewedLabel() {
    const route = this.#previewed?.route;
    for (const label of this.labels.getLayers())
      label.getElement().classList.toggle("previewed", label.options.route === route);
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
}

/** Returns a line moved to its right by so many pixels. Sharp corners are blunted. */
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
