// Draws a small graph. Preferred streets are thick and solid, the others thin and dashed.

import { freeSpot } from "./free-spot.js";
import { between, canvas, line, number, pointsOf, svg, text } from "./svg.js";

const RADIUS = 0.95; // of a node, in em

export class GraphView {
  #scene;
  #at = {};
  #em;

  constructor(holder) {
    this.holder = holder;
    Object.assign(
      this,
      canvas(holder, (size) => (this.#scene ? this.#draw(size) : [])),
    );
  }

  /**
   * `places` by name and `edges`, as server/teaching/sketch.py gives them, and a `description`.
   * Optional: the `frame` of places to fit, `ends`, a `path` to mark, a `tried` step that failed,
   * and by name `kinds` (classes), `notes` (lists of `{words, kind}`) and `zones` (lists of names).
   */
  show(scene) {
    this.#scene = scene;
    this.root.ariaLabel = scene?.description ?? "";
    this.redraw();
  }

  /** The name of the node within reach of a point. */
  nodeNear([x, y]) {
    const near = ([u, v]) => Math.hypot(u - x, v - y) < 2.2 * this.#em;
    return Object.keys(this.#at).find((name) => near(this.#at[name]));
  }

  #draw(size) {
    const { places, frame = places, edges, ends, path = [], tried, zones = {} } = this.#scene;
    const place = fitted(Object.values(frame), size, this.#scene.notes ? 1.25 : 1);
    const at = Object.fromEntries(Object.entries(places).map(([name, p]) => [name, place(p)]));
    const em = size.em;
    [this.#at, this.#em] = [at, em];
    const halo = (names) =>
      svg("polygon", { class: "zone", points: pointsOf(hull(names.map((name) => at[name]))) });
    const ways = edges.map((edge) => wayOf(edge, edges, at, em));
    const square = ([x, y], side, weight) => ({
      x,
      y,
      width: side * em,
      height: side * em,
      weight,
    });
    const along = ({ from, to }) =>
      [0.2, 0.3, 0.4, 0.6, 0.7, 0.8].map((share) => square(between(from, to, share), 0.7, 1));
    const taken = [
      ...Object.entries(at).map(([name, place]) => square(place, 1.8 * this.#radiusOf(name), 10)),
      ...ways.flatMap((way) => [square(way.middle, 1.2, 8), ...along(way)]),
    ];
    return [
      Object.values(zones).map(halo),
      svg("polyline", { class: "path", points: pointsOf(path.map((name) => at[name])) }),
      tried && line(at[tried[0]], at[tried[1]], `path ${this.#scene.triedKind}`),
      ways.map(({ from, to }, i) => edgeLine(edges[i], i, from, to, em)),
      ways.map(({ middle }, i) => weight(edges[i], i, middle, em)),
      Object.keys(at).map((name) => this.#node(name, em)),
      Object.keys(at).map((name) => this.#notes(name, ends, taken, size)),
    ];
  }

  #radiusOf(name) {
    return Math.max(this.#scene.kinds?.[name] === "zone-node" ? 1.35 : RADIUS, 0.33 * name.length);
  }

  #node(name, em) {
    const [x, y] = this.#at[name];
    const kind = this.#scene.kinds?.[name] ?? "";
    const r = em * this.#radiusOf(name);
    const body = kind.includes("closed")
      ? svg("rect", { x: x - r, y: y - r, width: 2 * r, height: 2 * r, rx: 3 })
      : svg("circle", { cx: x, cy: y, r });
    return svg("g", { class: `node ${kind}`, "data-node": name }, body, text([x, y], name));
  }

  /** Its end's tag and its notes, where they cover least. Then that place is `taken` too. */
  #notes(name, ends, taken, { width, height, em }) {
    const tags = Object.entries({ source: "start", target: "end" })
      .filter(([end]) => ends?.[end] === name)
      .map(([end, words]) => ({ words, kind: "end", end }));
    const notes = [...tags, ...(this.#scene.notes?.[name] ?? [])];
    if (!notes.length) return undefined;
    const widthOf = ({ words }) => em * (0.42 * words.length + 0.6);
    const row = 1.15 * em;
    const size = { width: Math.max(...notes.map(widthOf)), height: notes.length * row };
    const frame = { x: width / 2, y: height / 2, width, height };
    const spot = freeSpot(this.#at[name], (this.#radiusOf(name) + 0.35) * em, size, taken, frame);
    taken.push({ ...spot, weight: 6 });
    const [centre, top] = [spot.x, spot.y - size.height / 2];
    const rows = notes.map((note, i) => {
      const box = { x: centre - widthOf(note) / 2, y: top + i * row, width: widthOf(note) };
      return svg(
        "g",
        { class: `tag tag-${note.kind}`, "data-end": note.end },
        svg("rect", { ...box, height: row - 1.5, rx: 0.3 * em }),
        text([centre, box.y + row / 2 - 0.5], note.words),
      );
    });
    const [node, centred] = [this.#at[name], [spot.x, spot.y]];
    const rim = between(
      node,
      centred,
      (this.#radiusOf(name) * em) / Math.hypot(spot.x - node[0], spot.y - node[1]),
    );
    const back = svg("rect", {
      x: centre - size.width / 2,
      y: top,
      ...size,
      rx: 0.3 * em,
      class: "notes-back",
    });
    return svg("g", { "data-notes": name }, line(rim, centred, "leader"), back, rows);
  }
}

/** A function from places to pixels. In a tall frame the graph runs down, not across. */
function fitted(places, { width, height, em }, roominess) {
  const axes = height > 1.05 * width ? [1, 0] : [0, 1];
  const margins = [Math.min(3.2 * em * roominess, 0.13 * width), 2.6 * em * roominess];
  const scales = axes.map((axis, i) => {
    const values = places.map((place) => place[axis]);
    const [low, high] = [Math.min(...values), Math.max(...values)];
    const room = [width, height][i] - 2 * margins[i];
    return (place) =>
      margins[i] + room * (high - low > 0.05 ? (place[axis] - low) / (high - low) : 0.5);
  });
  return (place) => scales.map((scale) => scale(place));
}

/** Two one-way streets between the same nodes run side by side. */
function wayOf({ u, v, one_way }, edges, at, em) {
  const [[x1, y1], [x2, y2]] = [at[u], at[v]];
  const isPaired = one_way && edges.some((other) => other.u === v && other.v === u);
  const aside = isPaired ? (0.45 * em) / (Math.hypot(x2 - x1, y2 - y1) || 1) : 0;
  const moved = ([x, y]) => [x - aside * (y2 - y1), y + aside * (x2 - x1)];
  const [from, to] = [moved(at[u]), moved(at[v])];
  return { from, to, middle: between(from, to, isPaired ? 0.38 : 0.5) };
}

function edgeLine({ preferred, one_way, kind = "" }, index, from, to, em) {
  const [across, down] = [to[0] - from[0], to[1] - from[1]];
  const tip = between(to, from, ((RADIUS + 0.3) * em) / (Math.hypot(across, down) || 1));
  const transform = `translate(${tip}) rotate(${(Math.atan2(down, across) * 180) / Math.PI}) scale(${em})`;
  return svg(
    "g",
    { class: `edge ${preferred ? "preferred" : ""} ${kind}`, "data-edge": index },
    line(from, to, "reach"),
    line(from, to, "street"),
    one_way && svg("path", { d: "M0.15 0 -0.75 0.45V-0.45Z", transform }),
  );
}

function weight({ time, kind = "" }, index, [x, y], em) {
  const width = em * (0.6 * number(time).length + 0.6);
  return svg(
    "g",
    { class: `weight ${kind}`, "data-weight": index },
    svg("rect", { x: x - width / 2, y: y - 0.62 * em, width, height: 1.24 * em, rx: 0.5 * em }),
    text([x, y], number(time)),
  );
}

/** The convex hull, by Andrew's monotone chain. */
function hull(points) {
  const half = (sorted) =>
    sorted.reduce((chain, [x, y]) => {
      const turn = ([a, b], [c, d]) => (c - a) * (y - b) - (d - b) * (x - a);
      while (chain.length > 1 && turn(chain.at(-2), chain.at(-1)) <= 0) chain.pop();
      chain.push([x, y]);
      return chain;
    }, []);
  const sorted = points.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]);
  return [...half(sorted), ...half(sorted.toReversed())];
}
