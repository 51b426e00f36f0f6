// Makes a figure's slider with its readout, and lets the play button run it.

import { byId, clamp, element, setText } from "../dom.js";

export const reducedMotion = matchMedia("(prefers-reduced-motion: reduce)");

export class Player {
  #timer;

  /**
   * `onChange` is called with each new value. `pace()` returns `{every, by}`, so that playing moves
   * the slider `by` so much `every` so many milliseconds. A figure that may stop on the way returns
   * its own `advance` function in place of `by`.
   */
  constructor(label, onChange, pace) {
    Object.assign(this, { onChange, pace });
    this.input = element("input", { type: "range", min: 0, ariaLabel: label });
    this.readout = element("span", { className: "readout-words" });
    byId("slider").append(this.input, this.readout);
    this.input.addEventListener("input", () => this.moveTo(this.input.valueAsNumber));
    byId("play")?.addEventListener("click", () => (this.#timer ? this.pause() : this.play()));
  }

  get value() {
    return this.input.valueAsNumber;
  }

  get isAtEnd() {
    return this.value >= Number(this.input.max);
  }

  /** Sets the slider and its readout, without calling `onChange`. */
  show(value, words, range = {}) {
    const { input } = this;
    Object.assign(input, range, { value, ariaValueText: words });
    const share = (this.value - input.min) / (input.max - input.min || 1);
    input.style.setProperty("--filled", share);
    setText(this.readout, words);
  }

  moveTo(value) {
    this.pause();
    this.#set(value);
  }

  play() {
    if (this.isAtEnd) this.#set(0);
    const { every, by, advance = () => this.#set(this.value + by) } = this.pace();
    this.#showPlaying(
      setInterval(() => {
        advance();
        if (this.isAtEnd) this.pause();
      }, every),
    );
  }

  pause() {
    this.#showPlaying(undefined);
  }

  #set(value) {
    this.onChange(clamp(value, Number(this.input.min), Number(this.input.max)));
  }

  #showPlaying(timer) {
    clearInterval(this.#timer);
    this.#timer = timer;
    const button = byId("play");
    if (!button) return;
    button.ariaLabel = timer ? "Pause" : "Play";
    button.firstChild.className = `icon icon-${timer ? "pause" : "play"}`;
    setText(button.lastChild, button.ariaLabel);
  }
}
