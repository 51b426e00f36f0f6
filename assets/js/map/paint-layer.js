// Shows a painting: a wash where the operations lie, and the streets that the server lit.

import { pixelsPerMetre, toWorld, unpackLines, worldSize } from "../lines.js";
import { roadScale } from "./base-map.js";
import { canvasTiles, TILE } from "./canvas-tiles.js";

export const WASH = { colour: "#35b389", opacity: 0.2 };
const LIT = "#4dbb95";
const LIT_MARGIN = 12; // pixels: half the widest lit street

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

  #repaint(shapes) {
    this.tiles.repaint((coords) => {
      const box = boxOf(coords);
      return shapes.some((shape) => box.intersects(shape.box));
    });
  }

  #shapeOf(operation) {
    if (!this.#shapes.has(operation)) {
      const { points, radius, rings = [points] } = operation;
      const lines = rings.map((ring) => ring.map(toWorld));
      const reach = radius ? (radius * pixelsPerMetre(points[0][1], 0)) / worldSize(0) : 0;
      const { min, max } = L.bounds(lines[0]);
      const box = L.bounds(min.subtract([reach, reach]), max.add([reach, reach]));
      this.#shapes.set(operation, { lines, reach, box });
    }
    return this.#shapes.get(operation);
  }

  #draw(context, coords) {
    const [box, size] = [boxOf(coords), worldSize(coords.z)];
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
    context.fillRect(0, 0, TILE, TILE);

    context.globalCompositeOperation = "source-over";
    context.beginPath();
    for (const lines of this.#lit.values()) {
      for (const line of lines) if (box.intersects(line.box)) trace(line.points);
    }
    context.strokeStyle = LIT;
    context.lineWidth = Math.max(2.4 * roadScale(coords.z), 0.8);
    context.stroke();
  }
}

function boxOf({ x, y, z }) {
  const corner = (step, margin) =>
    L.point((x + step) * TILE + margin, (y + step) * TILE + margin).divideBy(worldSize(z));
  return L.bounds(corner(0, -LIT_MARGIN), corner(1, LIT_MARGIN));
}
