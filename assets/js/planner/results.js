// Shows a front, and the three routes that the detour picks from it. It never calls the server.

import { bestWithin, budgetOf } from "../budget.js";
import { setText } from "../dom.js";
import { activeOperations } from "../layers.js";
import { unpackRoutes } from "../lines.js";
import { Plot } from "../plot.js";
import { fillCard } from "../route-card.js";
import { DetourControl } from "./detour-control.js";

export class Results {
  front = [];
  #others = [];
  #unweighted = [];
  #chosen = {};
  #points;
  #choice;

  constructor(context, lines) {
    const { part, words, state, history } = context;
    Object.assign(this, { part, words, state, lines });
    this.looks = Object.fromEntries(
      Object.entries(context.looks).map(([kind, look]) => {
        const [label, brief] = ["label", "brief"].map((name) => words.say(`route.${kind}.${name}`));
        return [kind, { ...look, label, brief }];
      }),
    );
    this.control = new DetourControl(context, (detour) => history.change(detour));
    this.plot = new Plot(part("pareto"), context, {
      preview: (route) => this.#preview(route),
      pick: (index) => {
        this.control.select(index);
        this.#preview(undefined);
      },
      budget: (time) => this.control.setBudget(time),
    });
    for (const [kind, look] of Object.entries(this.looks)) {
      const card = part(`route-${kind}`);
      const single = () => lines.preview(this.#chosen[kind], look);
      const ifMouse = (action) => (event) => event.pointerType === "mouse" && action();
      card.addEventListener("pointerenter", ifMouse(single));
      card.addEventListener(
        "pointerleave",
        ifMouse(() => lines.preview(undefined)),
      );
      card.addEventListener("focus", single); // by Tab or by a tap
      card.addEventListener("blur", () => lines.preview(undefined));
    }
    const weights = part("weights");
    weights.addEventListener("click", () => {
      weights.ariaChecked = weights.ariaChecked !== "true";
      this.#showPlot();
    });
  }

  /** The best route within the detour. */
  get best() {
    return this.#chosen.mpnsp;
  }

  showAnswer() {
    const { front: packed } = this.state.answer;
    const routes = packed ? unpackRoutes(packed) : [];
    this.front = routes.slice(0, packed?.count);
    this.#others = routes.slice(this.front.length);
    this.#unweighted = this.front.filter((_, i) => !packed.weighted[i]);
    this.lines.preview(undefined);
    this.#showPlot();
    this.show();
  }

  show() {
    const [{ front }, { request }] = [this, this.state];
    const [shortest, mpup] = [front[0], front.at(-1)];
    const budget = shortest && budgetOf(request, shortest.total);
    const mpnsp = bestWithin(front, budget);
    this.#chosen = { shortest, mpnsp, mpup };

    const marked = Object.entries(this.#chosen).map(([kind, route]) => {
      fillCard(this.part(`route-${kind}`), this.words, route, route && this.#verdict(kind));
      return { route, look: this.looks[kind] };
    });
    this.#choice = { budget, marked };
    this.lines.show(shortest ? marked : []);
    if (shortest) this.plot.showChoice(budget, marked);
    this.control.show(request, front);
    const remark = shortest && this.#remark();
    setText(this.part("coincidence"), remark ? this.words.say(remark) : "");
  }

  /** All that the plot shows. */
  picture() {
    return { points: this.#points, ...this.#choice };
  }

  /** The three routes, then the others of the front. */
  offered() {
    const named = ["mpnsp", "shortest", "mpup"]
      .map((kind) => ({ kind, route: this.#chosen[kind], title: this.looks[kind].brief }))
      .filter(({ route }) => route);
    const others = this.front
      .map((route, i) => ({
        kind: "front",
        route,
        title: this.words.say("share.point", { number: i + 1 }),
      }))
      .filter(({ route }) => !named.some((each) => each.route === route));
    return [...named, ...others];
  }

  #showPlot() {
    const isOn = this.part("weights").ariaChecked === "true";
    const counts = { some: this.#unweighted.length, all: this.front.length };
    const count = isOn && this.front.length ? this.words.say("plot.weights.count", counts) : "";
    setText(this.part("weights-count"), count);
    const { partial, front: packed } = this.state.answer;
    const gapAfter = partial ? this.front[packed?.proven - 1]?.total : undefined;
    const ringed = isOn ? this.#unweighted : [];
    this.#points = { front: this.front, others: this.#others, ringed, gapAfter };
    this.plot.showFront(this.#points);
  }

  #preview(route) {
    const kind = ["mpnsp", "shortest", "mpup"].find((each) => this.#chosen[each] === route);
    this.lines.preview(route, this.looks[kind]);
  }

  #verdict(kind) {
    const { shortest, mpnsp, [kind]: route } = this.#chosen;
    if (kind === "shortest") return "";
    if (route === shortest) return this.words.say("route.as-shortest");
    if (kind === "mpup" && route === mpnsp) return this.words.say("route.as-above");
    return this.words.trade(route, shortest);
  }

  /** A key of the catalogue, if there is anything to remark. */
  #remark() {
    const { shortest, mpnsp, mpup } = this.#chosen;
    const { request, answer, lacksRoute } = this.state;
    if (lacksRoute) return "remark.searching";
    if (answer.partial) return answer.unfinished ? "remark.filling" : "remark.partial";
    if (shortest.total === 0) return "remark.same-place";
    if (shortest === mpup) {
      if (!activeOperations(request).some(({ action }) => action === "add")) return "remark.blank";
      return shortest.unpreferred ? "remark.no-gain" : "remark.all-preferred";
    }
    if (mpnsp === shortest) return "remark.small-detour";
    return mpnsp === mpup ? "remark.mpup-fits" : undefined;
  }
}
