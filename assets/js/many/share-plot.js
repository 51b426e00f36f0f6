// @ts-check
// Plots the share of connected trips against the detour. A click or a drag in it sets the detour.

/** @import { Context } from "../planner/planner.js" */
/** @import { Detour } from "../planner/route-texts.js" */
/** @import { Share } from "./client.js" */
/** @import { Curve } from "./curve.js" */

import { clamp } from "../dom.js";
import { svg } from "../svg.js";
import { inUnitOf, shareAt, sharesUpTo } from "./curve.js";

const MARGIN = { left: 40, right: 10, top: 16, bottom: 18 }; // pixels
const [STEPS, TICKS, MINUTE] = [200, 5, 60_000];
const TOPS = [0.04, 0.1, 0.2, 0.4, 0.6, 0.8, 1]; // of the share's axis

/**
 * Starts the plot, and returns the function that updates it.
 * @param {Context} context
 */
export function startSharePlot({ part, history, words, signal }) {
  const frame = part("share-plot");
  /** @type {{result?: Share, accepted: Detour}} */
  let shown = { accepted: {} };
  let [width, height, most] = [0, 0, 1];

  function draw() {
    const { result, accepted } = shown;
    const share = result ? shareAt(result.curve, accepted) : Number.NaN;
    if (!result || !width || Number.isNaN(share)) return frame.replaceChildren();
    const [inMinutes, allowed] = [
      accepted.detour !== undefined,
      inUnitOf(result.curve, accepted)[1],
    ];
    const usual = inMinutes ? 10 * MINUTE : 1;
    most = Math.max(Math.ceil((10 * allowed) / usual) / 10, 1) * usual;
    /** @param {Curve} curve */
    const sharesOf = (curve) => sharesUpTo(curve, inUnitOf(curve, accepted)[0], most, STEPS);
    const now = sharesOf(result.curve);
    const before = result.baseline ? sharesOf(result.baseline.curve) : [];
    const top = TOPS.find((each) => each >= Math.max(now[STEPS], before[STEPS] || 0)) ?? 1;
    /** @param {number} along From 0 to 1. */
    const x = (along) => MARGIN.left + along * (width - MARGIN.left - MARGIN.right);
    /** @param {number} value */
    const y = (value) => MARGIN.top + (1 - value / top) * (height - MARGIN.top - MARGIN.bottom);
    /** @type {(shares: number[], name: string) => Element | false} */
    const line = (shares, name) =>
      Number.isFinite(shares[0]) &&
      svg("polyline", {
        class: name,
        points: shares.map((s, i) => `${x(i / STEPS)},${y(s)}`).join(" "),
      });
    const levels = [0, top / 2, top].flatMap((level) => [
      svg("line", { class: "grid", x1: x(0), x2: x(1), y1: y(level), y2: y(level) }),
      svg("text", { x: x(0) - 6, y: y(level) + 4, "text-anchor": "end" }, words.percent(level)),
    ]);
    const ticks = Array.from({ length: TICKS + 1 }, (_, i) => {
      const value = (most * i) / TICKS;
      const text = inMinutes ? words.duration(value) : words.percent(value);
      const anchor = i === TICKS ? "end" : "middle";
      return svg("text", { x: x(i / TICKS), y: height - 3, "text-anchor": anchor }, text);
    });
    const at = x(allowed / most);
    const baseline = result.baseline ? `┄ ${words.say("many.plot.baseline")}` : "";
    frame.replaceChildren(
      svg("svg", { width, height, "aria-hidden": true }, levels, ticks, [
        svg("text", { x: x(0), y: 10 }, words.say("many.plot.title")),
        svg("text", { x: x(1), y: 10, "text-anchor": "end" }, baseline),
        line(before, "before"),
        line(now, "now"),
        svg("line", { class: "allowed", x1: at, x2: at, y1: y(0), y2: y(top) }),
        svg("circle", { cx: at, cy: y(share), r: 4.5 }),
      ]),
    );
  }

  /** @param {PointerEvent} event */
  function setDetour({ clientX }) {
    const across = clientX - frame.getBoundingClientRect().x - MARGIN.left;
    const value = most * clamp(across / (width - MARGIN.left - MARGIN.right), 0, 1);
    if (shown.accepted.detour === undefined) history.change({ epsilon: Number(value.toFixed(2)) });
    else history.change({ detour: 6 * Math.round(value / 6000) });
  }
  // A finger that comes down on the plot may only want to scroll, so it sets nothing until it lifts.
  frame.addEventListener("pointerup", (event) => event.button === 0 && setDetour(event));
  frame.addEventListener("pointermove", (event) => {
    if (event.pointerType === "mouse" && event.buttons === 1) setDetour(event);
  });
  const sizes = new ResizeObserver(([{ contentRect }]) => {
    ({ width, height } = contentRect);
    draw();
  });
  sizes.observe(frame);
  signal.addEventListener("abort", () => sizes.disconnect());

  /** @type {(result: Share | undefined, accepted: Detour) => void} */
  return (result, accepted) => {
    if (result === shown.result && accepted === shown.accepted) return;
    shown = { result, accepted };
    draw();
  };
}
