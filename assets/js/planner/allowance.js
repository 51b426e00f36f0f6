// The control for the detour: a slider and a field, in ε or in minutes.

import { bestWithin, budgetOf, shortestDecimalFor } from "../budget.js";
import { byId, element, setPressed, setText } from "../dom.js";
import { typedDetour } from "../typed-detour.js";
import { duration } from "../words.js";

const MINUTE = 60_000;
const MOST_MARKS = 200; // closer ones would merge anyway

export class AllowanceControl {
  tellsTimes = true;
  #allowance;
  #front = [];
  #slider = element("input", {
    type: "range",
    min: 0,
    step: "any",
    ariaLabel: "Detour",
    title: "The marks show where the route changes",
  });
  #field = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
  #unitName = element("span");
  #sentence = element("p");
  #marks = element("div", { className: "allowance-marks" });

  /** `onChange` is given `{epsilon, detour}`, of which one is undefined. */
  constructor(onChange, inWords) {
    this.timeInWords = inWords;
    this.onChange = onChange;
    this.#slider.setAttribute("role", "slider");
    const readout = byId("allowance-readout");
    readout.append(this.#sentence, element("label", {}, this.#unitName, this.#field));
    byId("epsilon").append(this.#marks, this.#slider);
    this.#slider.addEventListener("input", () => this.#setRounded(this.#slider.valueAsNumber));
    this.#slider.addEventListener("keydown", (event) => this.#onKey(event));
    this.#field.addEventListener("input", () => this.#readField());
    this.#field.addEventListener("blur", () => {
      this.#restoreField();
      this.#rescale(); // a large number typed on the way may have stretched the slider
      this.show(this.#allowance, this.#front);
    });
    byId("unit-share").addEventListener("click", () => this.#switchTo(false));
    byId("unit-minutes").addEventListener("click", () => this.#switchTo(true));
  }

  show({ epsilon, detour }, front) {
    const wasInMinutes = this.#allowance && this.#inMinutes;
    const rescale = front !== this.#front || wasInMinutes !== (detour !== undefined);
    [this.#allowance, this.#front] = [{ epsilon, detour }, front];
    if (rescale || this.#value > Number(this.#slider.max)) this.#rescale();
    this.#slider.value = this.#value;
    this.#slider.style.setProperty("--filled", this.#value / this.#slider.max);
    if (this.#typed() !== this.#value) this.#restoreField();
    setText(this.#unitName, this.#inMinutes ? "min" : "ε");
    setText(this.#sentence, this.#inWords());
    this.#slider.ariaValueText = this.#inWords();
    this.#slider.ariaValueNow = this.#value;
    setPressed(byId("unit-share"), !this.#inMinutes);
    setPressed(byId("unit-minutes"), this.#inMinutes);
  }

  /** Sets the shortest decimal that selects this route of the front. */
  select(index) {
    this.#set(shortestDecimalFor(this.#front, index, this.#unit()));
  }

  setBudget(time) {
    this.#setRounded((time - this.#front[0].total) / (this.#unit() || 1));
  }

  get #inMinutes() {
    return this.#allowance.detour !== undefined;
  }

  get #value() {
    const { epsilon, detour } = this.#allowance;
    return this.#inMinutes ? Number((detour / 60).toPrecision(12)) : epsilon;
  }

  /** The time that a value of 1 stands for. */
  #unit(inMinutes = this.#inMinutes) {
    return inMinutes ? MINUTE : this.#front[0]?.total;
  }

  #extraTime() {
    return budgetOf(this.#allowance, this.#front[0].total) - this.#front[0].total;
  }

  #inWords() {
    if (this.#value === 0) return "No longer than the shortest";
    const shortest = this.tellsTimes && this.#front[0]?.total;
    const percent = (share) => `${Number((100 * share).toFixed(1))}%`;
    if (this.#inMinutes) {
      const share = shortest ? ` (${percent(this.#extraTime() / shortest)})` : "";
      return `At most ${duration(1000 * this.#allowance.detour)} more${share}`;
    }
    const time = shortest ? ` (${this.timeInWords(this.#extraTime())})` : "";
    return `At most ${percent(this.#value)} more${time}`;
  }

  /** To ε = 1, or as far as the last route of the front needs. */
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
    this.onChange({
      epsilon: inMinutes ? undefined : value,
      detour: inMinutes ? Number((60 * value).toPrecision(12)) : undefined,
    });
  }

  #setRounded(value) {
    this.#set(Number(Math.max(value, 0).toFixed(this.#inMinutes ? 1 : 2)));
  }

  /** To about the same detour in the other unit, and in any case to the same route. */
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
    return typedDetour(this.#field.value, this.#inMinutes);
  }

  #readField() {
    const value = this.#typed();
    const isWrong = value === undefined && !/^[.,]?$/.test(this.#field.value.trim());
    const advice = this.#inMinutes ? "Type a time, as 5 or 1:30" : "Type a share, as 0.3 or 30%";
    this.#field.ariaInvalid = isWrong;
    if (value !== undefined) this.#set(value);
    else if (isWrong) setText(this.#sentence, advice);
  }

  #restoreField() {
    this.#field.value = this.#value;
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
