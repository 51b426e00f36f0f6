// Shows a front, and the three routes that the allowance picks from it. It never calls the server.

import { bestWithin, budgetOf } from "../budget.js";
import { byId, setText } from "../dom.js";
import { activeOperations } from "../layers.js";
import { unpackRoutes } from "../lines.js";
import { Plot } from "../plot.js";
import { fillCard } from "../route-card.js";
import { duration, trade } from "../words.js";
import { AllowanceControl } from "./allowance.js";

export class Results {
  front = [];
  unfinished = false; // whether a fuller answer is on its way
  #partialFor; // the request that a partial answer was for
  #provenTo;
  #others = [];
  #unweighted = [];
  #chosen = {};
  #points;
  #choice;

  /** A study tells times to the second, as it records them; the map page gives an `estimate`. */
  constructor(looks, lines, onAllowance, inWords = duration) {
    this.inWords = inWords;
    this.looks = looks;
    this.lines = lines;
    this.control = new AllowanceControl(onAllowance, inWords);
    this.plot = new Plot(
      "pareto",
      {
        preview: (route) => this.#preview(route),
        pick: (index) => {
          this.control.select(index);
          this.#preview(undefined);
        },
        budget: (time) => this.control.setBudget(time),
      },
      inWords,
    );
    for (const [kind, look] of Object.entries(looks)) {
      const card = byId(`route-${kind}`);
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
    const weights = byId("weights");
    weights.addEventListener("click", () => {
      weights.ariaChecked = weights.ariaChecked !== "true";
      this.#showPlot();
    });
  }

  setAnswer({ front: packed, partial, unfinished }, asked) {
    const routes = packed ? unpackRoutes(packed) : [];
    this.front = routes.slice(0, packed?.count);
    this.#others = routes.slice(this.front.length);
    this.#unweighted = this.front.filter((_, i) => !packed.weighted[i]);
    this.#partialFor = partial ? asked : undefined;
    this.#provenTo = this.front[packed?.proven - 1]?.total;
    this.unfinished = unfinished;
    this.lines.preview(undefined);
    this.#showPlot();
  }

  /** Between its proven part and the MPUP, a partial answer knows only the detour asked about. */
  lacksRouteFor(request) {
    const [asked, front] = [this.#partialFor, this.front];
    if (!asked || (asked.epsilon === request.epsilon && asked.detour === request.detour))
      return false;
    if (!front.length) return true;
    const budget = budgetOf(request, front[0].total);
    return this.#provenTo < budget && budget < front.at(-1).total;
  }

  /** Gives the best route within the detour. */
  show(request) {
    const { front } = this;
    const [shortest, mpup] = [front[0], front.at(-1)];
    const budget = shortest && budgetOf(request, shortest.total);
    const mpnsp = bestWithin(front, budget);
    this.#chosen = { shortest, mpnsp, mpup };

    const marked = Object.entries(this.#chosen).map(([kind, route]) => {
      fillCard(byId(`route-${kind}`), route, route && this.#verdict(kind), this.inWords);
      return { route, look: this.looks[kind] };
    });
    this.#choice = { budget, marked };
    this.lines.show(shortest ? marked : []);
    if (shortest) this.plot.showChoice(budget, marked);
    this.control.show(request, front);
    setText(byId("coincidence"), shortest ? this.#remark(request) : "");
    return mpnsp;
  }

  /** All that the plot shows. */
  picture() {
    return { points: this.#points, ...this.#choice };
  }

  /** The three routes, then the others of the front. */
  offered() {
    const named = ["mpnsp", "shortest", "mpup"]
      .map((kind) => ({ kind, route: this.#chosen[kind], title: this.looks[kind].short_label }))
      .filter(({ route }) => route);
    const others = this.front
      .map((route, i) => ({ kind: "front", route, title: `Point ${i + 1} of the plot` }))
      .filter(({ route }) => !named.some((each) => each.route === route));
    return [...named, ...others];
  }

  #showPlot() {
    const isOn = byId("weights").ariaChecked === "true";
    const count = `: ${this.#unweighted.length} of ${this.front.length}`;
    setText(byId("weights-count"), isOn && this.front.length ? count : "");
    const gapAfter = this.#partialFor && this.#provenTo;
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
    if (kind === "mpup" && route === mpnsp && route !== shortest) return "The same route as above";
    return route === shortest
      ? "The same route as the shortest"
      : trade(route, shortest, this.inWords);
  }

  #remark(request) {
    const { shortest, mpnsp, mpup } = this.#chosen;
    if (this.lacksRouteFor(request)) return "Searching for the best route within this detour…";
    if (this.#partialFor && this.unfinished) return "The plot is still filling in…";
    if (this.#partialFor) return "The search met its limit: the plot is partial, the routes exact.";
    if (shortest.total === 0) return "The start and the destination are the same place.";
    if (shortest === mpup) {
      if (!activeOperations(request).some(({ action }) => action === "add"))
        return "All three are the same route: no street is preferred yet.";
      if (!shortest.unpreferred) return "All three are the same route: it never leaves your paint.";
      return "All three are the same route: no detour helps.";
    }
    if (mpnsp === shortest) return "The shortest is also the best within so small a detour.";
    if (mpnsp === mpup) return "The most preferred route fits within your detour.";
    return "";
  }
}
