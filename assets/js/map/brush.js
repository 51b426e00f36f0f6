// Turns drags on a map into strokes.

import { element } from "../dom.js";
import { pixelsPerMetre } from "../lines.js";
import { lonLatOf } from "./end-pin.js";
import { AVOIDED, WASH } from "./paint-layer.js";

const TRAILS = {
  add: { color: WASH.colour, opacity: 0.35 },
  avoid: { color: AVOIDED, opacity: 0.3 },
  erase: { color: "#fff", opacity: 0.75 },
};

const CONTROLS = ".leaflet-control, .end-pin button"; // a press on these paints nothing

export class Brush {
  #action; // an operation's action, or undefined while another tool is in use
  #width = 200; // metres
  #stroke;
  #cursor = element("div", { className: "brush-cursor", hidden: true });

  constructor(map, onStroke) {
    this.map = map;
    this.onStroke = onStroke;
    const container = map.getContainer();
    container.append(this.#cursor);
    container.addEventListener("pointerdown", (event) => this.#begin(event), true);
    container.addEventListener("pointermove", (event) => this.#move(event), true);
    container.addEventListener("pointerup", (event) => this.#finish(event), true);
    container.addEventListener("pointercancel", () => this.cancel(), true);
    container.addEventListener("pointerleave", () => this.showCursorAt(undefined));
    map.on("zoomend moveend", () => this.#resize());
  }

  use(action) {
    this.#action = action;
    this.showCursorAt(undefined);
  }

  setWidth(metres) {
    this.#width = metres;
    this.#resize();
  }

  showCursorAt(pixel) {
    this.#cursor.hidden = !(pixel && this.#action);
    if (pixel) this.#cursor.style.translate = `${pixel.x}px ${pixel.y}px`;
  }

  dab(latLng) {
    this.#hand(this.#action, [latLng]);
  }

  cancel() {
    this.#stroke?.trail.remove();
    this.#stroke = undefined;
  }

  #pixels() {
    return this.#width * pixelsPerMetre(this.map.getCenter().lat, this.map.getZoom());
  }

  #resize() {
    this.#cursor.style.setProperty("--size", `${this.#pixels()}px`);
    this.#stroke?.trail.setStyle({ weight: this.#pixels() });
  }

  #begin(event) {
    if (!event.isPrimary) this.cancel(); // a second finger means a pinch
    const paints = this.#action && event.isPrimary && event.button === 0;
    if (!paints || event.target.closest(CONTROLS)) return;
    const start = this.map.mouseEventToLatLng(event);
    const style = { ...TRAILS[this.#action], weight: this.#pixels(), interactive: false };
    const trail = L.polyline([start, start], style).addTo(this.map);
    this.#stroke = { pointer: event.pointerId, action: this.#action, trail };
    this.map.getContainer().setPointerCapture(event.pointerId);
  }

  #move(event) {
    const overControl = event.target.closest(CONTROLS);
    this.showCursorAt(overControl ? undefined : this.map.mouseEventToContainerPoint(event));
    if (this.#stroke?.pointer === event.pointerId) {
      this.#stroke.trail.addLatLng(this.map.mouseEventToLatLng(event));
    }
  }

  #finish(event) {
    if (this.#stroke?.pointer !== event.pointerId) return;
    const { action, trail } = this.#stroke;
    this.cancel();
    this.#hand(action, trail.getLatLngs());
  }

  #hand(action, latLngs) {
    const pixels = latLngs.map((latLng) => this.map.project(latLng));
    const kept = L.LineUtil.simplify(pixels, Math.min(1, this.#pixels() / 20));
    const points = kept.map((pixel) => lonLatOf(this.map.unproject(pixel)));
    this.onStroke({ action, shape: "stroke", points, radius: this.#width / 2 });
  }
}
