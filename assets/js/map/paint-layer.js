// Shows a painting: a tint where the operations lie, and the streets that the server highlights.

import { clamp, element } from "../dom.js";
import { polygonsOf } from "../layers.js";
import { pixelsPerMetre, toWorld, unpackLines, worldSize } from "../lines.js";
import { canvasTiles, TILE } from "./canvas-tiles.js";
import { roadScale } from "./cartography.js";
import { LitTiles } from "./lit-tiles.js";
import { DARKEST, strokeShades } from "./shades.js";

export const WASH = { colour: "#35b389", opacity: 0.2 };
export const AVOIDED = "#b3261e";
const LIT = "#35ab83";
const KEPT_OFF = "#b5479b";
const MANY = 1500; // streets, from which they are drawn thin and pale
const MARGIN = 8; // pixels: more than half the widest lit street
const WHOLE_TILE = L.bounds([0, 0], [TILE, TILE]);

export class PaintLayer {
  #operations = [];
  #shapes = new WeakMap();
  #lit = new Map(); // from a street's number to its preferred lines
  #tiled; // what lies under those, where the painting has too many streets to send at once
  #loading;
  #areKeptOff = false;
  #areGraded = false; // whether the streets have shades, as scores give them

  /** Many streets are drawn pale, so that routes stand out, unless the layer `isBold`. */
  constructor(map, { isBold = false } = {}) {
    this.isBold = isBold;
    const draw = async (context, coords) => {
      if (this.#tiled) await this.#tiled.load(coords);
      this.#draw(context, coords);
    };
    this.tiles = canvasTiles(map, 2, draw, { className: "paint-tiles" });
    this.drawWhenLoaded = draw;
    map.on("unload", () => this.#tiled?.drop());
  }

  whenDrawn() {
    return Promise.all([this.tiles.whenDrawn(), this.#loading]);
  }

  showOperations(all) {
    const operations = all.filter((each) => polygonsOf(each).length);
    const [before, now] = [new Set(this.#operations), new Set(operations)];
    const changed = [...before, ...now].filter((each) => before.has(each) !== now.has(each));
    this.#operations = operations;
    this.#repaint(changed.map((operation) => this.#shapeOf(operation)));
  }

  /** Highlights the streets that an answer names in `lit`. `call` is as `LitTiles` needs it. */
  light(lit, call) {
    const [before, wereMany] = [this.#tiled, this.#areMany];
    if (lit.tiled || lit.afresh) {
      before?.drop();
      this.#tiled = lit.tiled ? new LitTiles(call) : undefined;
    } else if (before) before.call = call;
    if (lit.tiled) this.#lit.clear();
    [this.#areKeptOff, this.#areGraded] = [Boolean(lit.off), Boolean(lit.graded)];
    const stale = lit.tiled ? [] : this.#change(lit);
    const isNew = before !== this.#tiled || wereMany !== this.#areMany;
    const isChanged = isNew ? () => true : before?.replace(lit.changed);
    if (!isNew) this.#repaint(stale);
    const drawings = [];
    this.tiles.eachTile((context, coords) => {
      if (isChanged?.(coords)) drawings.push(this.drawWhenLoaded(context, coords));
    });
    this.#loading = Promise.all(drawings);
  }

  get #areMany() {
    return !this.isBold && (Boolean(this.#tiled) || this.#lit.size > MANY);
  }

  /** Updates the highlighted streets, and returns the lines that came or went. */
  #change({ afresh, changed, streets, lines, shades }) {
    const stale = [];
    for (const street of afresh ? [...this.#lit.keys()] : changed) {
      stale.push(...(this.#lit.get(street) ?? []));
      this.#lit.delete(street);
    }
    for (const [i, points] of unpackLines(lines).entries()) {
      const line = { points, box: L.bounds(points), shade: shades?.[i] ?? DARKEST };
      this.#lit.set(streets[i], [...(this.#lit.get(streets[i]) ?? []), line]);
      stale.push(line);
    }
    return stale;
  }

  /** Repaints just the rectangle round some shapes, since filling pixels is what takes time. */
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
      const { points, radius } = operation;
      const polygons = polygonsOf(operation).map((rings) => rings.map((ring) => ring.map(toWorld)));
      const reach = radius ? (radius * pixelsPerMetre(points[0][1], 0)) / worldSize(0) : 0;
      const box = grown(L.bounds(polygons.flatMap((rings) => rings[0])), reach);
      this.#shapes.set(operation, { polygons, reach, box });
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
    const trace = (pen, points) => {
      const pixel = ({ x, y }) => [x * size - coords.x * TILE, y * size - coords.y * TILE];
      pen.moveTo(...pixel(points[0]));
      for (const point of points) pen.lineTo(...pixel(point));
    };

    const near = this.#operations.filter((each) => box.intersects(this.#shapeOf(each).box));
    const wash = (pen, action, style, opacity) => {
      pen.fillStyle = pen.strokeStyle = WASH.colour;
      for (const operation of near) {
        // Avoided areas lie over all else, and only the eraser removes them.
        const isClosed = [action, operation.action].includes("avoid");
        if (isClosed && operation.action !== action && operation.action !== "erase") continue;
        pen.globalCompositeOperation =
          operation.action === action ? "source-over" : "destination-out";
        cover(pen, this.#shapeOf(operation), size, trace);
      }
      // Colour all of it at once, so that overlapping strokes are no darker.
      Object.assign(pen, {
        globalCompositeOperation: "source-in",
        fillStyle: style,
        globalAlpha: opacity,
      });
      pen.fillRect(...rectangle);
      pen.globalAlpha = 1;
    };
    wash(context, "add", WASH.colour, WASH.opacity);
    for (const action of ["off", "avoid"]) {
      if (!near.some((each) => each.action === action)) continue;
      const { width, height } = context.canvas;
      const pen = element("canvas", { width, height }).getContext("2d");
      pen.setTransform(context.getTransform());
      pen.lineCap = pen.lineJoin = "round";
      if (action === "off") wash(pen, action, KEPT_OFF, WASH.opacity);
      else wash(pen, action, hatching(pen), 0.45);
      context.globalCompositeOperation = "source-over";
      context.drawImage(pen.canvas, 0, 0, TILE, TILE);
    }

    context.globalCompositeOperation = "source-over";
    // A shade's streets are one path, so that those which cross or overlap are no darker.
    const pathIn = (_, shade) => new Path2D(this.#tiled?.pathAt(coords, shade));
    const paths = Array.from({ length: DARKEST + 1 }, pathIn);
    for (const lines of this.#lit.values()) {
      for (const line of lines) if (box.intersects(line.box)) trace(paths[line.shade], line.points);
    }
    const [scale, areMany] = [roadScale(coords.z), this.#areMany];
    if (this.#areGraded)
      strokeShades(context, paths, this.#areKeptOff, clamp(2.4 * scale, 1.1, 4.5));
    else {
      context.strokeStyle = this.#areKeptOff ? KEPT_OFF : LIT;
      context.globalAlpha = areMany ? clamp(0.35 + 0.25 * scale, 0.4, 0.75) : 1;
      context.lineWidth = areMany ? clamp(2 * scale, 0.8, 3.5) : clamp(2.4 * scale, 1.7, 3.5);
      context.stroke(paths[DARKEST]);
    }
    context.restore();
  }
}

function cover(pen, { polygons, reach }, size, trace) {
  for (const rings of polygons) {
    pen.beginPath();
    if (reach) {
      // A line of no length is not drawn, and a dab is one.
      trace(pen, [...rings[0], rings[0].at(-1).add([0.01 / size, 0])]);
      pen.lineWidth = 2 * reach * size;
      pen.stroke();
    } else {
      for (const ring of rings) trace(pen, ring);
      pen.fill("evenodd");
    }
  }
}

/** Returns a pattern of stripes, so that an avoided area differs from paint in more than colour. */
function hatching(context) {
  const pen = element("canvas", { width: 8, height: 8 }).getContext("2d");
  pen.fillStyle = `${AVOIDED}55`;
  pen.fillRect(0, 0, 8, 8);
  Object.assign(pen, { strokeStyle: AVOIDED, lineWidth: 2.5 });
  pen.stroke(new Path2D("M-2 2 2-2M0 8 8 0M6 10 10 6"));
  return context.createPattern(pen.canvas, "repeat");
}

const originOf = ({ x, y }) => L.point(x * TILE, y * TILE);

const grown = ({ min, max }, by) => L.bounds(min.subtract([by, by]), max.add([by, by]));
