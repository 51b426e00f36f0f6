// Shows a front, and the three routes that the detour picks from it.

import { element, setText } from "../dom.js";
import { activeOperations } from "../layers.js";
import { unpackRoutes } from "../lines.js";
import { Plot } from "../plot.js";
import { fillCard } from "../route-card.js";
import { isNotablyFaster, sweetSpot } from "../sweet-spot.js";
import { DetourControl } from "./detour-control.js";
import { threeRoutes, tradeText } from "./route-texts.js";

export class Results {
  front = [];
  onChoice = () => {};
  #compared; // the costs of a recorded trip
  #taken; // the total time of a sweet spot that was taken, which gets no sweet spot of its own
  #offer = element("button", { className: "sweet-spot" });
  #others = [];
  #unweighted = [];
  #three = {};
  #points;
  #choice;

  constructor(context, lines) {
    const { root, part, words, state, history } = context;
    Object.assign(this, { part, words, state, lines, isNeutral: root.matches(".neutral") });
    this.looks = Object.fromEntries(
      Object.entries(context.looks).map(([kind, look]) => {
        const [label, brief] = ["label", "brief"].map((name) => words.say(`route.${kind}.${name}`));
        return [kind, { ...look, label, brief }];
      }),
    );
    this.control = new DetourControl(context, (detour) => history.change(detour));
    const onPlot = {
      preview: (route) => this.#preview(route),
      pick: (index) => {
        this.control.select(index);
        this.#preview(undefined);
      },
      budget: (time) => this.control.setBudget(time),
    };
    this.plot = new Plot(part("pareto"), context, onPlot, !this.isNeutral);
    for (const [kind, look] of Object.entries(this.looks)) {
      const card = part(`route-${kind}`);
      const single = () => lines.preview(this.#three[kind], look);
      const ifMouse = (action) => (event) => event.pointerType === "mouse" && action();
      card.addEventListener("pointerenter", ifMouse(single));
      card.addEventListener(
        "pointerleave",
        ifMouse(() => lines.preview(undefined)),
      );
      card.addEventListener("focus", single); // by Tab or by a tap
      card.addEventListener("blur", () => lines.preview(undefined));
      if (this.isNeutral) continue;
      card.addEventListener("click", () => this.choose(kind));
      card.addEventListener("keydown", ({ key }) => key === "Enter" && this.choose(kind));
    }
    state.on("request", (request, before) => {
      if (!this.isNeutral && (!before || request.route !== before.route)) this.#showChosenCard();
    });
    this.#offer.onpointerenter = ({ pointerType }) =>
      pointerType === "mouse" && this.#preview(this.#choice.sweet);
    this.#offer.onpointerleave = () => this.#preview(undefined);
    this.#offer.onclick = () => this.#take(this.#choice.sweet);
    const weights = part("weights");
    weights?.addEventListener("click", () => {
      weights.ariaChecked = weights.ariaChecked !== "true";
      this.#showPlot();
    });
  }

  /** Calls the server about a route of the front, which is the best within its own detour. */
  ask(path, route, signal) {
    const detour = (route.total - this.front[0].total) / 1000;
    return this.state.client.call(
      path,
      { ...this.state.request, epsilon: undefined, detour },
      signal,
    );
  }

  compareWith(costs) {
    if (!costs && !this.#compared) return;
    this.#compared = costs;
    this.#showPlot();
    if (this.front.length) this.show();
  }

  /** Chooses one of the three routes. The choice is part of the plan, so links and files keep it. */
  choose(kind) {
    if (kind === this.#kind) return;
    this.state.history.change({ route: kind === "mpnsp" ? undefined : kind });
  }

  get #kind() {
    return this.state.request.route ?? "mpnsp";
  }

  #showChosenCard() {
    for (const each of Object.keys(this.looks))
      this.part(`route-${each}`).ariaCurrent = each === this.#kind;
    this.onChoice();
  }

  #take(route) {
    this.#taken = route.total;
    this.part("route-mpnsp").focus({ preventScroll: true }); // before its button goes
    this.control.select(this.front.indexOf(route));
    this.choose("mpnsp");
    this.#preview(undefined);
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
    const { budget, three } = threeRoutes(front, request);
    const { shortest } = three;
    this.#three = three;

    const marked = Object.entries(this.#three).map(([kind, route]) => {
      const trade = route && tradeText(this.words, three, kind, !this.isNeutral);
      fillCard(this.part(`route-${kind}`), this.words, route, trade);
      return { route, look: this.looks[kind] };
    });
    const sweet = shortest && this.#sweetSpot();
    this.#choice = { budget, marked, sweet };
    this.lines.show(shortest ? marked : []);
    if (shortest) this.plot.showChoice(budget, marked, sweet);
    this.control.show(request, front);
    const remark = shortest && this.#remark();
    if (sweet) this.#showOffer(sweet);
    else setText(this.part("coincidence"), remark ? this.words.say(remark) : "");
  }

  /** Returns the sweet spot, if it is notably faster and the front is proven up to the MPNSP. */
  #sweetSpot() {
    const [{ mpnsp }, { answer, lacksRoute }] = [this.#three, this.state];
    if (this.isNeutral || lacksRoute || mpnsp.total === this.#taken) return undefined;
    if (answer.partial && this.front.indexOf(mpnsp) >= answer.front.proven) return undefined;
    const found = sweetSpot(this.front, mpnsp);
    return isNotablyFaster(found, mpnsp) ? found : undefined;
  }

  #showOffer(sweet) {
    const { words } = this;
    const sooner = words.difference(this.#three.mpnsp.total, sweet.total);
    const [text, action] = [words.say("advice.sweet-spot", { sooner }), words.say("advice.take")];
    if (this.#offer.textContent !== `${text} ${action}`)
      this.#offer.replaceChildren(text, " ", element("b", {}, action));
    if (!this.#offer.isConnected) this.part("coincidence").replaceChildren(this.#offer);
  }

  /** Returns all that the plot shows, for saving it as an image. */
  picture() {
    return { points: this.#points, ...this.#choice };
  }

  /**
   * Returns the three routes, the chosen one first.
   * @returns {{kind: string, route: any, look: any}[]}
   */
  offered() {
    return [...new Set([this.#kind, ...Object.keys(this.looks)])]
      .map((kind) => ({ kind, route: this.#three[kind], look: this.looks[kind] }))
      .filter(({ route }) => route);
  }

  #showPlot() {
    const isOn = this.part("weights")?.ariaChecked === "true";
    const counts = { some: this.#unweighted.length, all: this.front.length };
    const count = isOn && this.front.length ? this.words.say("plot.weights.count", counts) : "";
    if (!this.isNeutral) setText(this.part("weights-count"), count);
    const { partial, front: packed } = this.state.answer;
    const gapAfter = partial ? this.front[packed?.proven - 1]?.total : undefined;
    const ringed = isOn ? this.#unweighted : [];
    this.#points = {
      front: this.front,
      others: this.#others,
      ringed,
      gapAfter,
      own: this.#compared,
    };
    this.plot.showFront(this.#points);
  }

  #preview(route) {
    const kind = ["mpnsp", "shortest", "mpup"].find((each) => this.#three[each] === route);
    this.lines.preview(route, this.looks[kind]);
  }

  /** Returns the catalogue's key for a remark on the three routes, if there is one to make. */
  #remark() {
    const { shortest, mpnsp, mpup } = this.#three;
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
