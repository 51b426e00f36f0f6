// Lets a participant choose among routes that have only letters. It is not told which is which.

import { byId, element, setText } from "../dom.js";
import { unpackRoutes } from "../lines.js";
import { Plot } from "../plot.js";
import { fillCard } from "../route-card.js";

export class RouteChoice {
  position; // of the selected one, from 1
  #marked = [];

  /** `note(kind, position)` is told of each look and each selection. */
  constructor(lines, services, note) {
    Object.assign(this, { lines, note, words: services.words });
    this.cards = [...byId("choosing").querySelectorAll(".card")];
    this.radios = this.cards.map((card, i) => {
      const radio = element("input", {
        type: "radio",
        name: "route",
        onchange: () => this.#select(i),
      });
      card.firstChild.prepend(radio);
      card.removeAttribute("tabindex");
      card.addEventListener("click", () => this.#select(i));
      card.addEventListener(
        "pointerenter",
        ({ pointerType }) => pointerType === "mouse" && this.#look(i),
      );
      card.addEventListener("pointerleave", () => this.#look(-1));
      return radio;
    });
    const indexOf = (route) => this.#marked.findIndex((each) => each.route === route);
    lines.map.on("click", ({ containerPoint }) => {
      const index = indexOf(lines.routeAt(containerPoint));
      if (index >= 0) this.#select(index);
    });
    this.plot = new Plot(byId("options-plot"), services, {
      preview: (route) => this.#look(indexOf(route)),
      pick: (index) => this.#select(indexOf(this.byTotal[index])),
      budget() {},
    });
  }

  /** Shows a trial's routes. Without a trial that has any, it forgets the last one's. */
  show({ options, looks } = {}, hidden = []) {
    this.position = undefined;
    this.#marked = [];
    if (!options) return;
    const routes = unpackRoutes(options);
    this.#marked = routes.map((route, i) => {
      const label = this.words.say("study.option", { letter: looks[i].letter });
      return { route, look: { ...looks[i], label, brief: label } };
    });
    for (const [i, card] of this.cards.entries()) {
      card.hidden = i >= routes.length;
      this.radios[i].checked = false;
      if (card.hidden) continue;
      card.style.setProperty("--route", looks[i].colour);
      card.querySelector(".symbol").className = `symbol symbol-${looks[i].symbol}`;
      setText(card.querySelector("h3"), this.#marked[i].look.label);
      this.radios[i].ariaLabel = this.#marked[i].look.label;
      fillCard(card, this.words, hidden.includes("numbers") ? undefined : routes[i]);
    }
    this.lines.preview(undefined);
    this.lines.show(this.#marked);
    if (routes.length === 1) this.mark(1);
    if (hidden.includes("plot")) return;
    this.byTotal = routes.toSorted((a, b) => a.total - b.total);
    this.plot.showFront({ front: this.byTotal, others: [], gapAfter: -1, isEven: true });
    this.plot.showChoice(0, this.#marked);
  }

  /** Makes a route stand out on the map. At -1 it is the selected one, since a phone cannot point. */
  #look(index) {
    const { route, look } = this.#marked[index] ?? this.#marked[this.position - 1] ?? {};
    this.lines.preview(route, look);
    if (index >= 0) this.note("look", index + 1);
  }

  #select(index) {
    if (this.position === index + 1) return;
    this.mark(index + 1);
    this.note("select", this.position);
  }

  /** Shows the route at a position as the selected one. */
  mark(position) {
    this.position = position;
    this.radios[position - 1].checked = true;
    this.#look(-1);
  }
}
