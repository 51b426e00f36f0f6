// @ts-check
// Shows the loops from the start as cards and lines, and asks for another duration or for others.

/** @import { RouteLines } from "../../map/route-lines.js" */
/** @import { Context } from "../planner.js" */

import { element, setText } from "../../dom.js";
import { unpackRoutes } from "../../lines.js";
import { fillCard } from "../../route-card.js";
import { differs } from "../request.js";

const MINUTES = { usual: 45, slider: 180, most: 720 }; // as in routing/plans/request.py

export class Loops {
  /** @type {any[]} */
  routes = [];
  #chosen = 0;
  #isNew = true; // whether these are other loops than the view was fitted to
  #context;
  #lines;
  #onChoice;
  #looks;

  /**
   * @param {Context} context
   * @param {RouteLines} lines
   * @param {() => void} onChoice
   */
  constructor(context, lines, onChoice) {
    const { part, words, state, history, notices } = context;
    this.#context = context;
    this.#lines = lines;
    this.#onChoice = onChoice;
    this.#looks = context.loopLooks.map((look, i) => ({
      ...look,
      brief: words.say("loops.name", { number: i + 1 }),
    }));
    for (const [i, look] of this.#looks.entries()) {
      const card = part(`loop-${i + 1}`);
      setText(card.querySelector("h3"), look.brief);
      card.onpointerenter = card.onfocus = () => lines.preview(this.routes[i], look);
      card.onpointerleave = ({ pointerType }) =>
        pointerType === "mouse" && lines.preview(undefined);
      card.onblur = () => lines.preview(undefined);
      card.onclick = () => history.change({ loop: i + 1 });
      card.onkeydown = ({ key }) => void (key === "Enter" && card.click());
    }
    const ariaLabel = words.say("loops.minutes");
    const field = element("input", {
      type: "number",
      min: 1,
      max: MINUTES.most,
      step: "any",
      ariaLabel,
    });
    const slider = element("input", {
      type: "range",
      min: 5,
      max: MINUTES.slider,
      step: 5,
      ariaLabel,
    });
    part("loop-duration").append(element("label", {}, field, words.say("plot.minutes")));
    part("loop-slider").append(slider);
    /** @param {number} minutes */
    function showDuration(minutes) {
      field.valueAsNumber = slider.valueAsNumber = minutes;
      slider.style.setProperty("--filled", `${(slider.valueAsNumber - 5) / (MINUTES.slider - 5)}`);
    }
    const current = () => (state.request.duration ?? 60 * MINUTES.usual) / 60;
    slider.oninput = () => showDuration(slider.valueAsNumber);
    slider.onchange = field.onchange = () => {
      if (field.value && field.checkValidity())
        return history.change({ duration: Math.round(60 * field.valueAsNumber), loop: undefined });
      notices.show("refusal", words.say("loops.range", { most: MINUTES.most }));
      showDuration(current());
    };
    part("other-loops").onclick = () =>
      history.change({ seed: (state.request.seed ?? 0) + 1, loop: undefined });
    state.on("request", (request, before) => {
      showDuration(current());
      this.#isNew ||=
        Boolean(before) && differs(request, before, ["asks", "duration", "seed", "profile"]);
      if (this.routes.length && differs(request, before, ["loop"])) this.#showChoice();
    });
  }

  /** Shows the answer's loops, and returns whether they are new, and so should be in view. */
  showAnswer() {
    const { part, words, state } = this.#context;
    const { loops } = state.answer;
    this.routes = loops ? unpackRoutes(/** @type {any} */ (loops)) : [];
    for (const i of this.#looks.keys()) {
      const [card, route] = [part(`loop-${i + 1}`), this.routes[i]];
      card.hidden = !route;
      fillCard(card, words, route, route && words.preferredShare(route));
    }
    const wanted = 1000 * (state.request.duration ?? 60 * MINUTES.usual);
    const isOff = this.routes.some(({ total }) => Math.abs(total / wanted - 1) > 0.1);
    const note = isOff ? "off" : this.routes.length < this.#looks.length ? "few" : "heuristic";
    setText(part("loop-note"), loops ? words.say(`loops.${note}`) : "");
    if (!loops) return false;
    this.#lines.show(this.routes.map((route, i) => ({ route, look: this.#looks[i] })));
    const isNew = this.#isNew;
    this.#isNew = false;
    this.#showChoice();
    return isNew;
  }

  /** Returns the loops, the chosen one first. */
  offered() {
    const all = this.routes.map((route, i) => ({ kind: "loop", route, look: this.#looks[i] }));
    return [...all.splice(this.#chosen, 1), ...all];
  }

  /** @type {(path: string, route: any, signal: AbortSignal) => Promise<any>} */
  ask(path, route, signal) {
    const { state } = this.#context;
    const query = `${path.includes("?") ? "&" : "?"}loop=${this.routes.indexOf(route) + 1}`;
    return state.client.call(path + query, state.request, signal);
  }

  #showChoice() {
    const wanted = (this.#context.state.request.loop ?? 1) - 1;
    this.#chosen = this.routes[wanted] ? wanted : 0;
    for (const i of this.#looks.keys())
      this.#context.part(`loop-${i + 1}`).ariaCurrent = `${i === this.#chosen}`;
    this.#onChoice();
  }
}
