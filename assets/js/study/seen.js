// @ts-check
// Measures how long a trial, its plot and each of its alternatives were in view.

/**
 * @typedef {{trial: number, plot: number, alternatives: number[]}} Times In milliseconds.
 */

const EVERY = 100; // milliseconds
const INSET = 6; // pixels, so that a rounded corner or a border does not count

/**
 * Says whether an element's top and its bottom are both on the screen, and under nothing else.
 * @param {Element} target
 */
function isInView(target) {
  const { left, top, width, height } = target.getBoundingClientRect();
  const edges = [top + INSET, top + height - INSET];
  return edges.every((y) => target.contains(document.elementFromPoint(left + width / 2, y)));
}

export class Seen {
  #timer;
  #last = performance.now();
  #plot;
  #cards;
  /** @type {Set<Element>} Those that have been in view, or were scrolled to. */
  #met = new Set();

  /**
   * Begins to measure.
   * @param {Element | undefined} plot
   * @param {Element[]} cards
   * @param {() => void} onMore Is told about once a second, so that the times can be kept.
   */
  constructor(plot, cards, onMore) {
    this.#plot = plot;
    this.#cards = cards;
    /** @type {Times} */
    this.times = { trial: 0, plot: 0, alternatives: cards.map(() => 0) };
    let ticks = 0;
    this.#timer = setInterval(() => {
      this.measure();
      if (++ticks % 10 === 0) onMore();
    }, EVERY);
  }

  /** Counts the time since the last look for what is in view now. */
  measure() {
    const now = performance.now();
    // A longer gap means that the device slept.
    const step = Math.ceil(Math.min(now - this.#last, 10 * EVERY));
    this.#last = now;
    if (document.hidden) return;
    /** @param {Element | undefined} target */
    const timeOf = (target) => {
      if (!target || !isInView(target)) return 0;
      this.#met.add(target);
      return step;
    };
    const { times } = this;
    times.trial += step;
    times.plot += timeOf(this.#plot);
    for (const [i, card] of this.#cards.entries()) times.alternatives[i] += timeOf(card);
  }

  /** Scrolls to the first part that was never in view, but only once. Returns whether it did. */
  revealMissed() {
    this.measure();
    const missed = [...this.#cards, this.#plot].find((each) => each && !this.#met.has(each));
    if (!missed) return false;
    this.#met.add(missed);
    missed.scrollIntoView({ block: "center" });
    return true;
  }

  stop() {
    clearInterval(this.#timer);
  }
}

/**
 * Adds up the times of a trial's loads, as the `Seen` of wellworn/study/submissions.py.
 * @param {Times[]} loads
 */
export function summed(loads) {
  /** @type {(timeOf: (times: Times) => number) => number} */
  const sum = (timeOf) => loads.reduce((all, each) => all + timeOf(each), 0);
  return {
    width: innerWidth,
    height: innerHeight,
    loads: loads.length,
    trial_ms: sum(({ trial }) => trial),
    plot_ms: sum(({ plot }) => plot),
    alternatives_ms: loads[0].alternatives.map((_, i) =>
      sum(({ alternatives }) => alternatives[i]),
    ),
  };
}
