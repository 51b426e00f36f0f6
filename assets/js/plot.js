// Shows the interactive T–U plot. Plotly draws the points, and whatever moves is an HTML overlay,
// which is five times as quick.

import { clamp, element, setText, symbolOf } from "./dom.js";
import { figureOf, MARGIN, rangesFor } from "./plot-figure.js";

const REACH = { mouse: 14, other: 24 }; // pixels within which a point is pointed at
const DRAG_FROM = 4; // pixels
const LEAST_PAUSE = 250; // milliseconds between two drawings by Plotly
const A_FRAME = 20; // milliseconds

export class Plot {
  #front = [];
  #others = [];
  #own; // a recorded trip
  #ranges;
  #pointed;
  #figure;
  #isDue = false;
  #drawnAt = 0;
  #beyond = element("div", { className: "plot-beyond" }, element("span"));
  #marks = element("div");
  #ring = element("div", { className: "plot-ring", hidden: true });
  #tip = element("div", { className: "plot-tip", role: "status", hidden: true });

  /** `on` has `preview(route?)`, `pick(index in the front)` and `budget(milliseconds)`. */
  constructor(frame, { words, loadPlotly, signal }, on) {
    Object.assign(this, { frame, words, loadPlotly, on });
    this.graph = frame.querySelector(".plot-graph");
    const sizes = new ResizeObserver(() => this.#figure && this.#schedule());
    sizes.observe(frame);
    signal?.addEventListener("abort", () => sizes.disconnect());
    this.overlay = frame.querySelector(".plot-overlay");
    this.overlay.style.inset = `${MARGIN.t}px ${MARGIN.r}px ${MARGIN.b}px ${MARGIN.l}px`;
    this.overlay.append(this.#beyond, this.#marks, this.#ring, this.#tip);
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
    this.#figure = figureOf(points, this.#ranges, this.words);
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
    const { data, layout } = this.#figure;
    const size = { width: this.frame.offsetWidth, height: this.frame.offsetHeight };
    layout.yaxis.title.font.size = size.height < 160 ? 10 : 12; // so that it is not cut off
    // Our own overlay takes the pointer. The mode bar would offer an upload to a cloud service.
    const config = { staticPlot: true, displayModeBar: false };
    await plotly.react(this.graph, data, { ...layout, ...size }, config);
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
    const named = (route, className, key) => {
      const name = element("span", {}, this.words.say(key));
      this.#marks.prepend(this.#place(element("div", { className }, name), route));
    };
    if (sweet) named(sweet, "plot-sweet", "advice.mark");
    if (this.#own) named(this.#own, "plot-own", "compare.mark");
    this.#marks.firstChild.classList.toggle(
      "at-edge",
      this.#share("total", this.#own?.total) > 0.75,
    );
  }

  #share(cost, time) {
    const [low, high] = this.#ranges[cost];
    return (time - low) / (high - low);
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
