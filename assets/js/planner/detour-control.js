// Runs the control for the detour: a slider and a field, in percent or in minutes.

import { bestWithin, budgetOf, shortestDecimalFor } from "../budget.js";
import { element, setPressed, setText } from "../dom.js";
import { typedDetour } from "../typed-detour.js";
import { detourText } from "./route-texts.js";

const MINUTE = 60_000;
const MOST_MARKS = 200; // closer ones would merge anyway

export class DetourControl {
  tellsTimes = true;
  #detour;
  #beforeTyping;
  #wasMistyped = false;
  #front = [];
  #slider = element("input", { type: "range", min: 0, step: "any" });
  #field = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
  #unitName = element("span");
  #sentence = element("p");
  #marks = element("div", { className: "allowance-marks" });

  /** `onChange` is given `{epsilon, detour}`, of which one is undefined. */
  constructor({ part, words }, onChange) {
    Object.assign(this, { words, onChange });
    this.units = [part("unit-share"), part("unit-minutes")];
    this.#slider.ariaLabel = words.say("detour.slider");
    this.#slider.title = words.say("detour.marks");
    this.#slider.setAttribute("role", "slider");
    const readout = part("allowance-readout");
    readout.append(this.#sentence, element("label", {}, this.#field, this.#unitName));
    part("epsilon").append(this.#marks, this.#slider);
    this.#slider.addEventListener("input", () => this.#setRounded(this.#slider.valueAsNumber));
    this.#slider.addEventListener("keydown", (event) => this.#onKey(event));
    this.#field.addEventListener("input", () => this.#readField());
    this.#field.addEventListener("focus", () => {
      this.#beforeTyping = this.#detour;
    });
    this.#field.addEventListener("blur", () => this.#endTyping());
    this.units[0].addEventListener("click", () => this.#switchTo(false));
    this.units[1].addEventListener("click", () => this.#switchTo(true));
  }

  show({ epsilon, detour }, front) {
    const wasInMinutes = this.#detour && this.#inMinutes;
    const rescale = front !== this.#front || wasInMinutes !== (detour !== undefined);
    [this.#detour, this.#front] = [{ epsilon, detour }, front];
    if (rescale || this.#value > Number(this.#slider.max)) this.#rescale();
    this.#slider.value = this.#value;
    this.#slider.style.setProperty("--filled", this.#value / this.#slider.max);
    if (this.#typed() !== this.#value) this.#restoreField();
    setText(this.#unitName, this.#inMinutes ? this.words.say("plot.minutes") : "%");
    this.#field.ariaLabel = this.words.say(`detour.${this.#inMinutes ? "minutes" : "share"}.field`);
    setText(this.#sentence, this.#inWords());
    this.#slider.ariaValueText = this.#inWords();
    this.#slider.ariaValueNow = this.#value;
    setPressed(this.units[0], !this.#inMinutes);
    setPressed(this.units[1], this.#inMinutes);
  }

  /** Returns advice, once, if the last thing typed was no detour, and takes that typing back. */
  takeMistake() {
    if (this.#typed() === undefined) this.#endTyping();
    const advice = this.#wasMistyped && this.#advice;
    this.#wasMistyped = false;
    return advice;
  }

  /** Ends typing. After a mistake such as "5 km", it also takes back the 5, which was valid. */
  #endTyping() {
    const isWrong = this.#typed() === undefined;
    if (isWrong) this.onChange(this.#beforeTyping ?? this.#detour);
    this.#wasMistyped = isWrong;
    this.#restoreField();
    this.#rescale(); // a large number typed on the way may have stretched the slider
    this.show(this.#detour, this.#front);
  }

  get #advice() {
    return this.words.say(`detour.${this.#inMinutes ? "minutes" : "share"}.advice`);
  }

  /** Sets the shortest decimal that selects this route of the front. */
  select(index) {
    this.#set(shortestDecimalFor(this.#front, index, this.#unit()));
  }

  setBudget(time) {
    this.#setRounded((time - this.#front[0].total) / (this.#unit() || 1));
  }

  get #inMinutes() {
    return this.#detour.detour !== undefined;
  }

  get #value() {
    const { epsilon, detour } = this.#detour;
    return this.#inMinutes ? Number((detour / 60).toPrecision(12)) : epsilon;
  }

  /** Returns the milliseconds that a value of 1 stands for. */
  #unit(inMinutes = this.#inMinutes) {
    return inMinutes ? MINUTE : this.#front[0]?.total;
  }

  #extraTime() {
    return budgetOf(this.#detour, this.#front[0].total) - this.#front[0].total;
  }

  #inWords() {
    return detourText(
      this.words,
      this.#detour,
      this.tellsTimes ? this.#front[0]?.total : undefined,
    );
  }

  /** Scales the slider to ε = 1, or as far as the front's last route needs, and marks it. */
  #rescale() {
    const shortest = this.#front[0]?.total;
    const changes = this.#front.slice(1).map((route) => (route.total - shortest) / this.#unit());
    const usual = this.#inMinutes ? Math.max((shortest ?? 10 * MINUTE) / MINUTE, 1) : 1;
    const steps = this.#inMinutes ? 1 : 10;
    const most = Math.ceil(steps * Math.max(usual, this.#value, changes.at(-1) ?? 0)) / steps;
    this.#slider.max = most;
    const spots = new Set(changes.map((value) => Math.ceil((MOST_MARKS * value) / most)));
    this.#marks.replaceChildren(
      ...[...spots].map((spot) => element("i", { style: `left: ${(100 * spot) / MOST_MARKS}%` })),
    );
  }

  #set(value, inMinutes = this.#inMinutes) {
    this.#wasMistyped = false;
    this.onChange({
      epsilon: inMinutes ? undefined : value,
      detour: inMinutes ? Number((60 * value).toPrecision(12)) : undefined,
    });
  }

  #setRounded(value) {
    this.#set(Number(Math.max(value, 0).toFixed(this.#inMinutes ? 1 : 2)));
  }

  /** Switches the unit. The detour stays about the same, and the route exactly so. */
  #switchTo(inMinutes) {
    if (inMinutes === this.#inMinutes) return;
    const [front, unit] = [this.#front, this.#unit(inMinutes)];
    if (!front[0]?.total) return this.#set(inMinutes ? 5 : 0.3, inMinutes);
    const chosen = bestWithin(front, front[0].total + this.#extraTime());
    const near = Number((this.#extraTime() / unit).toFixed(inMinutes ? 1 : 2));
    this.#set(near, inMinutes);
    if (bestWithin(front, front[0].total + this.#extraTime()) !== chosen) {
      this.select(front.indexOf(chosen));
    }
  }

  #typed() {
    return typedDetour(this.#field.value, this.#inMinutes ? "minutes" : "percent");
  }

  #readField() {
    const value = this.#typed();
    const isWrong = value === undefined && !/^[.,]?$/.test(this.#field.value.trim());
    this.#field.ariaInvalid = isWrong;
    if (value !== undefined) this.#set(value);
    else if (isWrong) setText(this.#sentence, this.#advice);
  }

  #restoreField() {
    this.#field.value = this.words.typed(this.#value * (this.#inMinutes ? 1 : 100));
    this.#field.ariaInvalid = false;
    setText(this.#sentence, this.#inWords());
  }

  #onKey(event) {
    const arrow = { ArrowRight: 1, ArrowUp: 1, ArrowLeft: -1, ArrowDown: -1 }[event.key];
    const page = { PageUp: 1, PageDown: -1 }[event.key];
    if (arrow) {
      const step = this.#inMinutes ? 0.1 : 0.01;
      this.#setRounded(Math.min(this.#value + arrow * step, this.#slider.max));
    } else if (page && this.#front.length) {
      const chosen = bestWithin(this.#front, this.#front[0].total + this.#extraTime());
      const next = this.#front.indexOf(chosen) + page;
      if (this.#front[next]) this.select(next);
    } else return;
    event.preventDefault();
  }
}
