// The pins of the start, the stops and the destination.

import { element } from "../dom.js";
import { EndPin } from "../map/end-pin.js";

const icon = (name) => element("span", { className: `icon icon-${name}` });

export class Pins {
  #stops = [];

  /** `onDrag` is given the request as it would be if the pin were dropped now. */
  constructor(map, history, onDrag) {
    Object.assign(this, { map, history, onDrag });
    this.source = this.#pin(icon("circle-dot"), "Start", (source) => ({ source }));
    this.target = this.#pin(icon("flag"), "Destination", (target) => ({ target }));
  }

  show({ source, via, target }) {
    for (const pin of this.#stops.splice(via.length)) pin.remove();
    while (this.#stops.length < via.length) this.#stops.push(this.#stop(this.#stops.length));
    const places = [source, ...via, target];
    for (const [i, pin] of this.#all().entries()) pin.moveTo(places[i]);
  }

  joinTo(route) {
    const points = route?.ends() ?? [];
    for (const [i, pin] of this.#all().entries()) pin.joinTo(points[i]);
  }

  #all() {
    return [this.source, ...this.#stops, this.target];
  }

  #stop(index) {
    const { history } = this;
    const moved = (place) => ({ via: history.request.via.with(index, place) });
    const pin = this.#pin(element("b", {}, `${index + 1}`), `Stop ${index + 1}`, moved);
    pin.offerRemoval(() => history.change({ via: history.request.via.toSpliced(index, 1) }));
    return pin;
  }

  #pin(face, title, fieldsFor) {
    return new EndPin(this.map, face, title, {
      drag: (place) => this.onDrag({ ...this.history.request, ...fieldsFor(place) }),
      move: (place) => this.history.change(fieldsFor(place)),
    });
  }
}
