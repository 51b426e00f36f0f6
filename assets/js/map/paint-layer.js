// Shows a painting: a wash where the operations lie, and the streets that the server lit.

import { clamp } from "../dom.js";
import { pixelsPerMetre, toWorld, unpackLines, worldSize } from "../lines.js";
import { roadScale } from "./base-map.js";
import { canvasTiles, TILE } from "./canvas-tiles.js";

export const WASH = { colour: "#35b389", opacity: 0.2 };
const LIT = "#4dbb95";
const MARGIN = 8; // pixels: more than half the widest lit street
const WHOLE_TILE = L.bounds([0, 0], [TILE, TILE]);

export class PaintLayer {
  #operations = [];
  #shapes = new WeakMap();
  #lit = new Map(); // from a street's number to its preferred lines

  constructor(map) {
    this.tiles = canvasTiles(map, 2, (context, coords) => this.#draw(context, coords), {
      className: "paint-tiles",
    });
  }

  showOperations(operations) {
    const [before, now] = [new Set(this.#operations), new Set(operations)];
    const changed = [...before, ...now].filter((each) => before.has(each) !== now.has(each));
    this.#operations = operations;
    this.#repaint(changed.map((operation) => this.#shapeOf(operation)));
  }

  /** Takes what `lit_streets` of server/drawing.py sends. */
  light({ afresh, changed, streets, lines }) {
    const stale = [];
    for (const street of afresh ? [...this.#lit.keys()] : changed) {
      stale.push(...(this.#lit.get(street) ?? []));
      this.#lit.delete(street);
    }
    for (const [i, points] of unpackLines(lines).entries()) {
      const line = { points, box: L.bounds(points) };
      this.#lit.set(streets[i], [...(this.#lit.get(streets[i]) ?? []), line]);
      stale.push(line);
    }
    this.#repaint(stale);
  }

  /** Only the rectangle round the shapes that changed: filling pixels is what takes time. */
  #repaint(shapes) {
    if (!shapes.length) return;
    const changed = shapes.reduce((all, shape) => all.extend(shape.box), L.bounds([]));
    this.tiles.eachTile((context, coords) => {
      const pixel = (corner) => corner.multiplyBy(worldSize(coords.z)).subtract(originOf(coords));
      const area = grown(L.bounds(pixel(changed.min).floor(), pixel(changed.max).ceil()), MARGIN);
      if (area.overlaps(WHOLE_TILE)) this.#draw(context, coords, area);
    });
  }

  #shapeOf(operation) {
    if (!this.#shapes.has(operation)) {
      const { points, radius, rings = [points] } = operation;
      const lines = rings.map((ring) => ring.map(toWorld));
      const reach = radius ? (radius * pixelsPerMetre(points[0][1], 0)) / worldSize(0) : 0;
      const box = grown(L.bounds(lines[0]), reach);
      this.#shapes.set(operation, { lines, reach, box });
    }
    return this.#shapes.get(operation);
  }

  #draw(context, coords, area = WHOLE_TILE) {
    const size = worldSize(coords.z);
    const inWorld = (corner) => corner.add(originOf(coords)).divideBy(size);
    const box = grown(L.bounds(inWorld(area.min), inWorld(area.max)), MARGIN / size);
    const rectangle = [area.min.x, area.min.y, area.getSize().x, area.getSize().y];
    context.save();
    context.beginPath();
    context.rect(...rectangle);
    context.clip();
    context.clearRect(...rectangle);
    const trace = (points) => {
      const pixel = ({ x, y }) => [x * size - coords.x * TILE, y * size - coords.y * TILE];
      context.moveTo(...pixel(points[0]));
      for (const point of points) context.lineTo(...pixel(point));
    };

    context.fillStyle = context.strokeStyle = WASH.colour;
    for (const operation of this.#operations) {
      const { lines, reach, box: extent } = this.#shapeOf(operation);
      if (!box.intersects(extent)) continue;
      context.globalCompositeOperation =
        operation.action === "add" ? "source-over" : "destination-out";
      context.beginPath();
      lines.forEach(trace);
      if (reach) {
        const last = lines[0].at(-1); // a line of no length is not drawn, and a dab is one
        context.lineTo(last.x * size - coords.x * TILE + 0.01, last.y * size - coords.y * TILE);
        context.lineWidth = 2 * reach * size;
        context.stroke();
      } else context.fill("evenodd");
    }
    // Fade all of it at once, so that overlapping strokes are no darker.
    context.globalCompositeOperation = "destination-in";
    context.fillStyle = `rgb(0 0 0 / ${WASH.opacity})`;
    context.fillRect(...rectangle);

    context.globalCompositeOperation = "source-over";
    context.beginPath();
    for (const lines of this.#lit.values()) {
      for (const line of lines) if (box.intersects(line.box)) trace(line.points);
    }
    context.strokeStyle = LIT;
    context.lineWidth = clamp(2.4 * roadScale(coords.z), 0.8, 3.5);
    context.stroke();
    context.restore();
  }
}

const originOf = ({ x, y }) => L.point(x * TILE, y * TILE);

const grown = ({ min, max }, by) => L.bounds(min.subtract([by, by]), max.add([by, by]));
