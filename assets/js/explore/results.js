// Shows a front, and the three routes that the allowance picks from it. It never calls the server.

import { bestWithin, budgetOf } from "../budget.js";
import { byId, setText } from "../dom.js";
import { unpackRoutes } from "../lines.js";
import { Plot } from "../plot.js";
import { fillCard } from "../route-card.js";
import { trade } from "../words.js";
import { AllowanceControl } from "./allowance.js";

export class Results {
  front = [];
  complete = true;
  #chosen = {};

  constructor(looks, lines, onAllowance) {
    this.looks = looks;
    this.lines = lines;
    this.control = new AllowanceControl(onAllowance);
    this.plot = new Plot("pareto", {
      preview: (route) => this.#preview(route),
      pick: (index) => {
        this.control.select(index);
        this.#preview(undefined);
      },
      budget: (time) => this.control.setBudget(time),
    });
    for (const [kind, look] of Object.entries(looks)) {
      const card = byId(`route-${kind}`);
      card.addEventListener("pointerenter", () => lines.preview(this.#chosen[kind], look));
      card.addEventListener("pointerleave", () => lines.preview(undefined));
    }
  }

  /** Takes the `front` of an answer, or nothing where there was a problem. */
  setFront(packed) {
    const routes = packed ? unpackRoutes(packed) : [];
    this.front = routes.slice(0, packed?.count);
    this.complete = packed?.complete ?? true;
    this.lines.preview(undefined);
    this.plot.showFront(this.front, routes.slice(this.front.length));
  }

  show(request) {
    const { front } = this;
    const [shortest, mpup] = [front[0], front.at(-1)];
    const budget = shortest && budgetOf(request, shortest.total);
    const mpnsp = bestWithin(front, budget);
    this.#chosen = { shortest, mpnsp, mpup };

    const marked = Object.entries(this.#chosen).map(([kind, route]) => {
      fillCard(byId(`route-${kind}`), route, route && this.#verdict(kind));
      return { route, look: this.looks[kind] };
    });
    this.lines.show(shortest ? marked : []);
    if (shortest) this.plot.showChoice(budget, marked);
    this.control.show(request, front);
    setText(byId("coincidence"), shortest ? this.#remark(request) : "");
  }

  #preview(route) {
    const kind = ["mpnsp", "shortest", "mpup"].find((each) => this.#chosen[each] === route);
    this.lines.preview(route, this.looks[kind]);
  }

  #verdict(kind) {
    const { shortest, [kind]: route } = this.#chosen;
    if (kind === "shortest") return "";
    return route === shortest ? "The same route as the shortest" : trade(route, shortest);
  }

  #remark({ operations }) {
    const { shortest, mpnsp, mpup } = this.#chosen;
    if (!this.complete)
      return "The plot is partial: the search met its limit. The routes are exact.";
    if (shortest.total === 0) return "The start and the destination are the same place.";
    if (shortest === mpup) {
      if (!operations.length) return "All three are the same route: nothing is painted yet.";
      if (!shortest.unpreferred) return "All three are the same route: it never leaves your paint.";
      return "All three are the same route: no detour through your paint helps.";
    }
    if (mpnsp === shortest) return "The first two are the same route. Accept a longer detour.";
    if (mpnsp === mpup) return "The last two are the same route: it fits your detour.";
    return "";
  }
}
