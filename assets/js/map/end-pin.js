// Shows the pin of a start, a stop or a destination.

import { element } from "../dom.js";
import { worldSize } from "../lines.js";

export const PIN = { width: 32, height: 40 }; // pixels

/** @type {(at: {lng: number, lat: number}) => [number, number]} */
export const lonLatOf = ({ lng, lat }) => [Number(lng.toFixed(6)), Number(lat.toFixed(6))];

/** @param {[number, number]} place */
export const latLngOf = ([lon, lat]) => L.latLng(lat, lon);

export class EndPin {
  #dragged = false;
  #isHidden = false;

  /** `on` has `drag(place)` for each step of a drag, and `move(place)` for its end. */
  constructor(map, face, title, on) {
    const html = element("span", {}, face);
    const icon = L.divIcon({
      html,
      className: "end-pin",
      iconSize: [PIN.width, PIN.height],
      iconAnchor: [PIN.width / 2, PIN.height],
    });
    this.map = map;
    this.marker = L.marker([0, 0], {
      icon,
      title,
      draggable: true,
      autoPan: true,
      keyboard: false,
    });
    const dots = { color: "#55606e", weight: 2.5, dashArray: "0 6", interactive: false };
    this.walk = L.polyline([], dots).addTo(map);
    this.marker.addTo(map).on({
      dragstart: () => {
        this.#dragged = true;
        this.joinTo(undefined);
      },
      drag: () => on.drag(lonLatOf(this.marker.getLatLng())),
      dragend: () => {
        this.#dragged = false;
        on.move(lonLatOf(this.marker.getLatLng()));
      },
    });
  }

  setMovable(isMovable) {
    this.marker.getElement()?.classList.toggle("fixed", !isMovable);
  }

  setHidden(isHidden) {
    this.#isHidden = isHidden;
    this.marker.getElement()?.toggleAttribute("hidden", isHidden);
    if (isHidden) this.joinTo(undefined);
  }

  offerRemoval(ariaLabel, onclick) {
    const cross = element("span", { className: "icon icon-x" });
    const button = element("button", { onclick, ariaLabel, title: ariaLabel }, cross);
    L.DomEvent.disableClickPropagation(button);
    this.marker.getElement().append(button);
  }

  remove() {
    this.marker.remove();
    this.walk.remove();
  }

  moveTo([lon, lat]) {
    if (this.#dragged || this.marker.getLatLng().equals([lat, lon])) return;
    this.marker.setLatLng([lat, lon]);
    this.joinTo(undefined);
  }

  /** Draws dots from the pin to where its route meets the street, a point as in lines.js. */
  joinTo(point) {
    const street = point && this.map.unproject(point.multiplyBy(worldSize(0)), 0);
    this.walk.setLatLngs(
      street && !this.#dragged && !this.#isHidden ? [this.marker.getLatLng(), street] : [],
    );
  }
}
