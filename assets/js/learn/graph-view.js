// Draws a small graph. Preferred streets are thick and solid, the others thin and dashed.

import { boxAt, gapBetween, rectOf } from "./boxes.js";
import { centreOf, layOut } from "./graph-layout.js";
import { drawNotes } from "./graph-notes.js";
import { canvas, line, number, pointsOf, svg, text } from "./svg.js";

export class GraphView {
  #scene;
  #layout = { nodes: {} };

  constructor(holder) {
    this.holder = holder;
    Object.assign(
      this,
      canvas(holder, (size) => (this.#scene ? this.#draw(size) : [])),
    );
  }

  /**
   * Draws a scene. It has `places` and `edges` as wellworn/learn/sketch.py gives them, and a
   * `description`. It may have a `frame` of places to fit, `ends`, a `path` to mark, a step that was
   * `tried`, each node's class in `kinds`, `zones` as lists of names, and `notes` (graph-notes.js).
   */
  show(scene) {
    this.#scene = scene;
    this.root.ariaLabel = scene?.description ?? "";
    this.redraw();
  }

  /** Returns the name of the nearest node within reach of a point. */
  nodeNear(point) {
    const { nodes, em } = this.#layout;
    const gap = (name) => gapBetween(nodes[name], boxAt(point, 0));
    return Object.keys(nodes)
      .filter((name) => gap(name) < 1.2 * em)
      .sort((a, b) => gap(a) - gap(b))[0];
  }

  #draw(size) {
    const { edges, path = [], tried, triedKind, zones = {}, kinds = {} } = this.#scene;
    this.#layout = layOut(this.#scene, size);
    const { nodes, streets, em } = this.#layout;
    this.root.style.fontSize = `${em}px`;
    const at = (name) => centreOf(nodes[name]);
    const halo = (names) =>
      svg("polygon", { class: "zone", points: pointsOf(hull(names.map(at))) });
    const { leaders, notes } = drawNotes(this.#scene, this.#layout, size);
    return [
      Object.values(zones).map(halo),
      svg("polyline", { class: "path", points: pointsOf(path.map(at)) }),
      tried && line(at(tried[0]), at(tried[1]), `path ${triedKind}`),
      leaders,
      streets.map((street, i) => edgeLine(edges[i], i, street, em)),
      streets.map(({ time }, i) => weight(edges[i], i, time, em)),
      Object.entries(nodes).map(([name, shape]) => node(name, shape, kinds[name])),
      notes,
    ];
  }
}

function node(name, shape, kind = "") {
  const rx = kind.includes("closed") ? 3 : shape.height / 2;
  return svg(
    "g",
    { class: `node ${kind}`, "data-node": name },
    svg("rect", { ...rectOf(shape), rx }),
    text(centreOf(shape), name),
  );
}

function edgeLine({ preferred, kind = "" }, index, { from, to, tip, arrow }, em) {
  const degrees = (Math.atan2(to[1] - from[1], to[0] - from[0]) * 180) / Math.PI;
  const transform = `translate(${tip}) rotate(${degrees}) scale(${em})`;
  return svg(
    "g",
    { class: `edge ${preferred ? "preferred" : ""} ${kind}`, "data-edge": index },
    line(from, to, "reach"),
    line(from, to, "street"),
    arrow && svg("path", { d: "M0 0 -0.9 0.45V-0.45Z", transform }),
  );
}

function weight({ time, kind = "" }, index, box, em) {
  return svg(
    "g",
    { class: `weight ${kind}`, "data-weight": index },
    svg("rect", { ...rectOf(box), rx: 0.5 * em }),
    text(centreOf(box), number(time)),
  );
}

/** Returns the convex hull, by Andrew's monotone chain. */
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
