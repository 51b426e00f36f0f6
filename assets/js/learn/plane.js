// The T–U plane of a lesson. A figure draws on it by `paint(frame)`.

import { ticks as roundValues } from "../svg.js";
import { boxAt, boxesAlong } from "./boxes.js";
import { placeNotes } from "./note-placement.js";
import { canvas, line, number, placeOf, svg, text } from "./svg.js";
import { textWidth } from "./text-width.js";

const SLOP = 10; // pixels that a finger moves before it is clear which way it goes

export class Plane {
  #scene;
  #frame;

  /** `onDrag` is given the [T, U] under a pointer that is down, and `onPoint` its pixel otherwise. */
  constructor(holder, { onDrag, onPoint } = {}) {
    Object.assign(
      this,
      canvas(holder, (size) => (this.#scene ? this.#draw(size) : [])),
    );
    if (!onDrag) return;
    const { root } = this;
    root.classList.add("draggable");
    const drag = (event) => this.#frame && onDrag(this.#frame.costsAt(placeOf(event, root)));
    let landing; // of a finger that may yet turn out to scroll the page
    root.addEventListener("pointerdown", (event) => {
      root.setPointerCapture(event.pointerId);
      landing = event.pointerType === "mouse" ? undefined : event;
      if (!landing) drag(event);
    });
    root.addEventListener("pointermove", (event) => {
      if (!root.hasPointerCapture(event.pointerId))
        return this.#frame && onPoint?.(placeOf(event, root), this.#frame);
      const moved = (axis) => Math.abs(event[axis] - landing[axis]);
      if (landing && moved("clientX") > Math.max(SLOP, moved("clientY"))) landing = undefined;
      if (!landing) drag(event);
    });
    // A scroll ends in `pointercancel`, so this is a tap.
    root.addEventListener("pointerup", (event) => landing && drag(event));
    root.addEventListener("pointerleave", () => onPoint?.());
  }

  /** `points`, each a [T, U], are what must be in view. `paint` gives elements. */
  show(scene) {
    this.#scene = scene;
    this.root.ariaLabel = scene?.description ?? "";
    this.redraw();
  }

  #draw({ width, height, em }) {
    const { points, paint, short } = this.#scene;
    const [left, right] = [(short ? 2.2 : 3.2) * em, width - (short ? 1.3 : 0.6) * em];
    const [top, bottom] = [1.3 * em, height - (short ? 1.5 : 2.9) * em];
    const [xs, ys] = [0, 1].map((axis) => rangeOf(points.map((point) => point[axis])));
    const share = (value, [low, high]) => (value - low) / (high - low);
    const at = ([t, u]) => [
      left + (right - left) * share(t, xs),
      bottom - (bottom - top) * share(u, ys),
    ];
    const along = (part, [low, high]) => low + part * (high - low);
    const costsAt = ([x, y]) => [
      along(share(x, [left, right]), xs),
      along(share(y, [bottom, top]), ys),
    ];
    this.#frame = { at, costsAt, left, right, top, bottom, em, width };
    const id = `${this.root.parentElement.id}-clip`;
    const box = { x: left, y: 0, width: width - left, height: bottom };
    const titles = short
      ? [
          text([width, bottom + 0.8 * em], "T", "axis", "end"),
          text([left - 0.4 * em, 0.5 * em], "U", "axis", "end"),
        ]
      : [
          text([(left + right) / 2, height - 0.7 * em], "Total time T", "axis"),
          svg(
            "g",
            { transform: `translate(${0.7 * em} ${(top + bottom) / 2}) rotate(-90)` },
            text([0, 0], "Unpreferred time U", "axis"),
          ),
        ];
    return [
      svg("clipPath", { id }, svg("rect", box)),
      ticks(xs, (right - left) / (2.6 * em)).flatMap((t) => {
        const [x] = at([t, 0]);
        return [
          line([x, top], [x, bottom], "grid"),
          text([x, bottom + 0.8 * em], number(t), "tick"),
        ];
      }),
      ticks(ys, (bottom - top) / (1.7 * em)).flatMap((u) => {
        const [, y] = at([0, u]);
        return [
          line([left, y], [right, y], "grid"),
          text([left - 0.4 * em, y], number(u), "tick", "end"),
        ];
      }),
      svg("g", { "clip-path": `url(#${id})` }, paint(this.#frame).flat()),
      titles,
    ];
  }
}

/** A dashed line, with all beyond it shaded: to the right for `axis` 0, and above for 1. */
export function limit({ at, left, right, top, bottom }, axis, value) {
  const [x, y] = at([value, value]);
  const box = axis ? [left, top, right - left, y - top] : [x, top, right - x, bottom - top];
  const [width, height] = box.slice(2).map((side) => Math.max(side, 0));
  return [
    svg("rect", { x: box[0], y: box[1], width, height, class: "beyond" }),
    axis ? line([left, y], [right, y], "limit") : line([x, top], [x, bottom], "limit"),
  ];
}

/** The budget's name, above its line. */
export function budgetName({ at, left, width, top, em }, budget, words) {
  const half = (0.85 * em * textWidth(words)) / 2;
  const x = Math.min(Math.max(at([budget, 0])[0], left + half), width - half);
  return text([x, top - 0.65 * em], words, "limit-name");
}

/**
 * Names beside points, where they cover neither each other nor the `marks`. Both are lists of
 * `{at, radius}`, in pixels, and a name also has its `words`. One without room is left out.
 * They also shun the line `through` some points.
 */
export function pointNames({ left, top, bottom, width, em }, names, marks, through = []) {
  const boxOf = ({ at, radius }) => boxAt(at, 2 * radius);
  const notes = names.map((name) => ({
    anchor: boxOf(name),
    sizes: [{ width: em * (name.isLimit ? 0.85 : 1) * textWidth(name.words), height: 1.1 * em }],
  }));
  const frame = boxAt([(left + width) / 2, (top + bottom) / 2], width - left, bottom - top);
  const solid = [...names, ...marks].map(boxOf);
  const faint = through.slice(1).flatMap((to, i) => boxesAlong(through[i], to, em));
  return placeNotes(notes, { frame, solid, faint, em }).placed.map((placement, i) => {
    const { words, isLimit } = names[i];
    const { x, y } = placement?.box ?? {};
    return placement && text([x, y], words, isLimit ? "limit-name" : "point-name");
  });
}

export const dot = ([cx, cy], r, className) => svg("circle", { cx, cy, r, class: className });

export function diamond([x, y], r) {
  return svg("path", { d: `M${x} ${y - r}l${r} ${r} ${-r} ${r} ${-r} ${-r}z`, class: "chosen" });
}

function rangeOf(values) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const room = Math.max(0.14 * (high - low), high === low ? 1000 : 0);
  return [low - room, high + room];
}

const ticks = (range, most) => roundValues(range, most, range[1] - range[0] > 2500 ? 1000 : 1);
