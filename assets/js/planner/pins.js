// Shows the pins of the start, the stops and the destination.

import { element, icon } from "../dom.js";
import { EndPin } from "../map/end-pin.js";

export class Pins {
  #stops = [];

  constructor({ map, part, state, history, words }) {
    Object.assign(this, { map, part, state, history, words });
    const [start, destination] = [words.say("button.tool-source"), words.say("button.tool-target")];
    this.source = this.#pin(icon("circle-dot"), start, (source) => ({ source }));
    this.target = this.#pin(icon("flag"), destination, (target) => ({ target }));
  }

  /** Shows a request's pins. One can be moved only if the planner has the tool that places it. */
  show({ source, via, target, asks = "" }) {
    for (const pin of this.#stops.splice(via.length)) pin.remove();
    while (this.#stops.length < via.length) this.#stops.push(this.#stop(this.#stops.length));
    const places = [source, ...via, target];
    for (const [i, pin] of this.#all().entries()) {
      const tool = pin === this.source ? "source" : pin === this.target ? "target" : "stop";
      pin.moveTo(places[i]);
      pin.setHidden(asks === "many" || (Boolean(asks) && pin !== this.source));
      pin.setMovable(this.part(`tool-${tool}`)?.disabled === false);
    }
  }

  joinTo(route) {
    const points = route?.ends() ?? [];
    for (const [i, pin] of this.#all().entries()) pin.joinTo(points[i]);
  }

  #all() {
    return [this.source, ...this.#stops, this.target];
  }

  #stop(index) {
    const [{ history, words }, number] = [this, index + 1];
    const moved = (place) => ({ via: history.request.via.with(index, place) });
    const pin = this.#pin(element("b", {}, `${number}`), words.say("map.stop", { number }), moved);
    if (!this.part("tool-stop")) return pin;
    pin.offerRemoval(words.say("map.remove-stop", { number }), () => {
      this.map.getContainer().focus({ preventScroll: true }); // before its button goes
      history.change({ via: history.request.via.toSpliced(index, 1) });
    });
    return pin;
  }

  #pin(face, title, fieldsFor) {
    return new EndPin(this.map, face, title, {
      drag: (place) => this.state.glance({ ...this.history.request, ...fieldsFor(place) }),
      move: (place) => this.history.change(fieldsFor(place)),
    });
  }
}
