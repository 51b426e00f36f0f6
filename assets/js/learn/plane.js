// Draws the axes of a lesson's T–U plane, and the marks that figures put on it.

import { textWidth } from "../text-width.js";
import { boxAt, boxesAlong } from "./boxes.js";
import { placeNotes } from "./note-placement.js";
import { canvas, line, number, placeOf, svg, text } from "./svg.js";

const SLOP = 10; // pixels that a finger moves before it is clear which way it goes

export class Plane {
  #scene;
  #frame;

  /** `onDrag` is called with the [T, U] under a pressed pointer, `onPoint` with a hovered pixel. */
  constructor(holder, { onDrag, onPoint } = {}) {
    Object.assign(
      this,
      canvas(holder, (size) => (this.#scene ? this.#draw(size) : [])),
    );
    if (!onDrag) return;
    const { root } = this;
    root.classList.add("draggable");
    const drag = (event) => this.#frame && onDrag(this.#frame.costsAt(placeOf(event, root)));
    let landing; // Where a finger came down, while it may yet turn out to scroll the page.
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

  /** Draws a scene. Its `points`, each a [T, U], set the axes, and `paint(frame)` returns marks. */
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

/** Returns a dashed limit on T (`axis` 0) or on U (1), with all that lies beyond it shaded. */
export function limit({ at, left, right, top, bottom }, axis, value) {
  const [x, y] = at([value, value]);
  const box = axis ? [left, top, right - left, y - top] : [x, top, right - x, bottom - top];
  const [width, height] = box.slice(2).map((side) => Math.max(side, 0));
  return [
    svg("rect", { x: box[0], y: box[1], width, height, class: "beyond" }),
    axis ? line([left, y], [right, y], "limit") : line([x, top], [x, bottom], "limit"),
  ];
}

/** Returns the budget's name, placed above its line. */
export function budgetName({ at, left, width, top, em }, budget, words) {
  const half = (0.85 * em * textWidth(words)) / 2;
  const x = Math.min(Math.max(at([budget, 0])[0], left + half), width - half);
  return text([x, top - 0.65 * em], words, "limit-name");
}

/**
 * Returns names beside points, placed to cover neither each other nor the `marks`, nor if possible
 * the line `through` some points. Names and marks are lists of `{at, radius}` in pixels, and a name
 * also has its `words`. A name that has no room is left out.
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

/** Returns round times within a range, at most about so many, and whole ones if it is wide. */
function ticks([low, high], most) {
  const least = (high - low) / Math.max(most, 2);
  const power = 10 ** Math.floor(Math.log10(least));
  const round = [1, 2, 5, 10].map((each) => each * power).find((each) => each >= least);
  const step = Math.max(round, high - low > 2500 ? 1000 : 1);
  const first = Math.ceil(Math.max(low, 0) / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}
