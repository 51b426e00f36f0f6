// Shows the interactive T–U plot. Plotly draws the points, and whatever moves is an HTML overlay,
// which is five times as quick. css/plot.css sets the overlay's margins and type, and Plotly follows.

import { clamp, element, setText, symbolOf } from "./dom.js";
import { figureOf, longestTick, rangesFor, shareOf } from "./plot-figure.js";
import { plotLabels } from "./plot-labels.js";

const REACH = { mouse: 14, other: 24 }; // pixels within which a point is pointed at
const DRAG_FROM = 4; // pixels
const LEAST_PAUSE = 250; // milliseconds between two drawings by Plotly
const LARGE_TYPE = 16; // pixels: a plot for a projector also gives each route's times
const A_FRAME = 20; // milliseconds

export class Plot {
  #front = [];
  #others = [];
  #own; // a recorded trip
  #ranges;
  #pointed;
  #points;
  #choice;
  #area; // the overlay's size and type, as of the last drawing
  #isDue = false;
  #drawnAt = 0;
  #beyond = element("div", { className: "plot-beyond" }, element("span"));
  #marks = element("div");
  #labels = element("div");
  #ring = element("div", { className: "plot-ring", hidden: true });
  #tip = element("div", { className: "plot-tip", role: "status", hidden: true });

  /**
   * `on` has `preview(route?)`, `pick(index in the front)` and `budget(milliseconds)`. Only a plot
   * that `isLabelled` names its marks.
   */
  constructor(frame, { words, loadPlotly, signal }, on, isLabelled = false) {
    Object.assign(this, { frame, words, loadPlotly, on, isLabelled });
    this.graph = frame.querySelector(".plot-graph");
    const sizes = new ResizeObserver(() => this.#points && this.#schedule());
    sizes.observe(frame);
    signal?.addEventListener("abort", () => sizes.disconnect());
    this.overlay = frame.querySelector(".plot-overlay");
    this.overlay.append(this.#beyond, this.#marks, this.#labels, this.#ring, this.#tip);
    this.#listenToPointer();
    this.overlay.addEventListener("keydown", (event) => this.#onKey(event));
    this.overlay.addEventListener("blur", () => this.#pointAt(undefined));
  }

  /** Shows another front. `points` is as `figureOf` takes it. */
  showFront(points) {
    const { front, others, own } = points;
    this.#pointAt(undefined);
    [this.#front, this.#others, this.#own] = [front, others, own];
    this.overlay.hidden = front.length === 0;
    this.frame.classList.toggle("empty", front.length === 0);
    const all = [...front, ...others, ...(own ? [own] : [])];
    this.#ranges = front.length
      ? rangesFor(all, front[0].total * 1.1)
      : { total: [0, 1], unpreferred: [0, 1] };
    // Where the two times are to be weighed by eye, a second of U must not outshine one of T.
    const [total, unpreferred] = Object.values(this.#ranges).map(([low, high]) => high - low);
    const short = points.isEven ? Math.max(total - unpreferred, 0) / 2 : 0;
    this.#ranges.unpreferred = this.#ranges.unpreferred.map((end, i) => end + (i ? short : -short));
    this.#points = points;
    this.#schedule();
  }

  /**
   * Draws after the next frame, so that the routes on the map do not wait for Plotly, and in a drag
   * only now and then.
   */
  #schedule() {
    if (this.#isDue) return;
    this.#isDue = true;
    const pause = Math.max(A_FRAME, this.#drawnAt + LEAST_PAUSE - performance.now());
    requestAnimationFrame(() => setTimeout(() => this.draw(), pause));
  }

  /** Draws the figure. Plotly loads only once there is one, or it would delay the first routes. */
  async draw() {
    const isWanted = this.frame.offsetWidth && (this.#front.length || this.graph.data);
    const plotly = isWanted && (await this.loadPlotly());
    this.#isDue = false;
    if (!plotly) return;
    this.#drawnAt = performance.now();
    const size = { width: this.frame.offsetWidth, height: this.frame.offsetHeight };
    const margin = this.#fitMargins();
    const fontSize = Number.parseFloat(getComputedStyle(this.overlay).fontSize);
    const [width, height] = [size.width - margin.l - margin.r, size.height - margin.t - margin.b];
    this.#area = { width, height, fontSize, withTimes: fontSize >= LARGE_TYPE };
    this.#showLabels();
    const type = { fontSize, titleRoom: this.isLabelled ? height : 0 };
    const { data, layout } = figureOf(this.#points, this.#ranges, this.words, type);
    layout.margin = { ...margin, autoexpand: false };
    if (size.height < 160) layout.yaxis.title.font.size = 10; // so that it is not cut off
    // Our own overlay takes the pointer. The mode bar would offer an upload to a cloud service.
    const config = { staticPlot: true, displayModeBar: false };
    await plotly.react(this.graph, data, { ...layout, ...size }, config);
  }

  /** Returns the overlay's margins, after making room on the left for the axis's numbers. */
  #fitMargins() {
    this.overlay.style.setProperty("--tick-letters", longestTick(this.#ranges));
    const { top, right, bottom, left } = getComputedStyle(this.overlay);
    const [t, r, b, l] = [top, right, bottom, left].map(Number.parseFloat);
    return { t, r, b, l };
  }

  /** Shows the budget, the sweet spot, and a mark for each `{route, look}` of `marked`. */
  showChoice(budget, marked, sweet) {
    const share = this.#share("total", budget);
    this.#beyond.style.left = `${100 * Math.min(share, 1)}%`;
    this.#beyond.classList.toggle("early", share < 0.3); // where the front is still high
    this.#beyond.classList.toggle("at-edge", share > 0.74);
    setText(this.#beyond.firstChild, this.words.say("plot.budget") + (share > 1 ? " →" : ""));
    this.#marks.replaceChildren(
      ...marked.map((mark) => {
        const twins = marked.filter((other) => other.route === mark.route);
        const symbol = this.#place(symbolOf(mark.look), mark.route);
        symbol.style.scale = 1 + 0.45 * (twins.length - 1) - 0.6 * twins.indexOf(mark);
        return symbol;
      }),
    );
    const ring = (route, className) => this.#place(element("div", { className }), route);
    if (sweet) this.#marks.prepend(ring(sweet, "plot-sweet"));
    if (this.#own) this.#marks.prepend(ring(this.#own, "plot-own"));
    this.#choice = { budget, marked, sweet };
    this.#showLabels();
  }

  #showLabels() {
    if (!this.isLabelled || !this.#area || !this.#front.length) return;
    const shown = { ...this.#choice, points: this.#points, ranges: this.#ranges };
    this.#labels.replaceChildren(...plotLabels(shown, this.#area, this.words).flatMap(labelOf));
  }

  #share(cost, time) {
    return shareOf(this.#ranges[cost], time);
  }

  #place(mark, route) {
    mark.style.left = `${100 * this.#share("total", route.total)}%`;
    mark.style.top = `${100 - 100 * this.#share("unpreferred", route.unpreferred)}%`;
    return mark;
  }

  #nearest({ clientX, clientY, pointerType }) {
    const box = this.overlay.getBoundingClientRect();
    let [nearest, least] = [undefined, REACH[pointerType] ?? REACH.other];
    for (const route of [...this.#front, ...this.#others]) {
      const gap = Math.hypot(
        box.left + box.width * this.#share("total", route.total) - clientX,
        box.bottom - box.height * this.#share("unpreferred", route.unpreferred) - clientY,
      );
      if (gap < least) [nearest, least] = [route, gap];
    }
    return nearest;
  }

  #pointAt(route) {
    if (route === this.#pointed) return;
    this.#pointed = route;
    this.#ring.hidden = this.#tip.hidden = !route;
    this.overlay.classList.toggle("on-front", this.#front.includes(route));
    if (route) {
      this.#place(this.#ring, route);
      const { words } = this;
      const verdict = this.#front.includes(route) ? [] : [words.say("plot.beaten")];
      setText(
        this.#tip,
        [words.duration(route.total), words.unpreferred(route), ...verdict].join(" · "),
      );
    }
    this.on.preview(route);
  }

  #pick(route) {
    if (this.#front.includes(route)) this.on.pick(this.#front.indexOf(route));
  }

  #dragBudget({ clientX }) {
    const box = this.overlay.getBoundingClientRect();
    const [low, high] = this.#ranges.total;
    this.#pointAt(undefined);
    this.on.budget(low + (high - low) * clamp((clientX - box.left) / box.width, 0, 1));
  }

  #listenToPointer() {
    let press;
    const listen = (name, handler) => this.overlay.addEventListener(name, handler);
    listen("pointerdown", (event) => {
      if (event.button !== 0) return;
      press = { x: event.clientX, dragged: false };
      this.overlay.setPointerCapture(event.pointerId);
    });
    listen("pointermove", (event) => {
      if (press && Math.abs(event.clientX - press.x) > DRAG_FROM) press.dragged = true;
      if (press?.dragged) this.#dragBudget(event);
      else this.#pointAt(this.#nearest(event));
    });
    listen("pointerup", (event) => {
      if (press && !press.dragged) {
        this.#pointAt(this.#nearest(event));
        if (this.#pointed) this.#pick(this.#pointed);
        else this.#dragBudget(event);
      }
      press = undefined;
    });
    listen("pointercancel", () => {
      press = undefined;
      this.#pointAt(undefined);
    });
    // A finger leaves as it lifts, and what it tapped should stay in view.
    listen("pointerleave", (event) => event.pointerType === "mouse" && this.#pointAt(undefined));
  }

  #onKey(event) {
    const routes = [...this.#front, ...this.#others];
    const step = { ArrowRight: 1, ArrowDown: 1, ArrowLeft: -1, ArrowUp: -1 }[event.key];
    if (step)
      this.#pointAt(routes[clamp(routes.indexOf(this.#pointed) + step, 0, routes.length - 1)]);
    else if (event.key === "Enter" || event.key === " ") this.#pick(this.#pointed);
    else return;
    event.preventDefault();
  }
}

/** Returns the elements of one of `plotLabels`. */
function labelOf({ rows, box, leader }) {
  const lines = rows.map(({ text = "", term, colour = "" }) => {
    const line = element(colour ? "b" : "span", {}, text);
    if (term) line.append(" ", element("abbr", {}, term));
    line.style.setProperty("--route", colour);
    return line;
  });
  const label = element("div", { className: "plot-label" }, ...lines);
  label.style.cssText = `left: ${box.x}px; top: ${box.y}px; width: ${box.width}px`;
  if (!leader) return [label];
  const [from, to] = leader;
  const [across, down] = [to.x - from.x, to.y - from.y];
  const line = element("div", { className: "plot-leader" });
  line.style.cssText = `left: ${from.x}px; top: ${from.y}px; width: ${Math.hypot(across, down)}px`;
  line.style.rotate = `${Math.atan2(down, across)}rad`;
  return [line, label];
}
