// @ts-check
// Lists the missing links and shows them on the map. A click tries one as a layer.

/** @import { Polyline } from "leaflet" */
/** @import { Context } from "../planner/planner.js" */
/** @import { Operation, Request } from "../planner/request.js" */
/** @import { Link, TripsClient } from "./client.js" */

import { clamp, element, setPressed, setText } from "../dom.js";
import { layersOf, switched, withLayer } from "../layers.js";
import { isSame } from "../planner/request.js";
import { showBounds } from "../planner/view.js";
import { ADDED, latLngsOf } from "./added-streets.js";
import { points } from "./headline.js";
import { beelineOf } from "./trip-picker.js";

export const LINK = "#2a1a5e";
const [USUAL_KM, MOST_KM] = [3, 50]; // as in routing/plans/request.py
const BADGE = 18; // pixels

/** @type {(link: Link) => Operation} */
const operationOf = ({ lines }) => ({ action: "add", shape: "lines", ...lines });

export class LinkList {
  /** @type {Link[]} */
  #links = [];
  /** @type {HTMLButtonElement[]} */
  #buttons = [];
  /** @type {Polyline[]} */
  #lines = [];
  #drawn = L.layerGroup();
  #badges = L.layerGroup();
  #pointed = L.layerGroup();
  #km = element("input", { type: "text", inputMode: "decimal", autocomplete: "off" });
  #context;
  #client;

  /**
   * @param {Context} context
   * @param {TripsClient} client
   */
  constructor(context, client) {
    const { part, map, history, words } = context;
    this.#context = context;
    this.#client = client;
    for (const layer of [this.#drawn, this.#badges, this.#pointed]) layer.addTo(map);
    map.on("zoomend", () => this.#placeBadges());
    this.#km.ariaLabel = words.say("many.links.field", { most: MOST_KM });
    this.#km.title = this.#km.ariaLabel;
    part("links-km").append(element("label", {}, this.#km, "km"));
    this.#km.addEventListener("change", () => {
      const km = Math.min(Number(this.#km.value.replace(",", ".")), MOST_KM);
      if (km > 0) history.change({ links_km: km });
      this.#showLength(history.request);
    });
    part("take-links").addEventListener("click", () => {
      if (!client.isCurrent("links") || !this.#links.length) return;
      const title = words.say("many.links.layer", { length: this.#length() });
      history.change(withLayer(history.request, title, this.#links.map(operationOf)));
    });
  }

  /** @param {Request} request */
  show(request) {
    const [{ part, words }, client] = [this.#context, this.#client];
    const links = (request.asks === "many" && client.results.links?.links) || [];
    if (links !== this.#links && (links.length || this.#links.length)) this.#replace(links);
    const isCurrent = client.isCurrent("links");
    const error = client.failure?.stage === "links" && client.failure.error;
    const note = isCurrent ? (links.length ? "ready" : "none") : "searching";
    setText(part("links-note"), error ? words.explain(error) : words.say(`many.links.${note}`));
    if (client.failure && !error) setText(part("links-note"), "");
    part("take-links").classList.toggle("idle", !isCurrent || !links.length);
    part("links").classList.toggle("stale", !isCurrent);
    for (const [i, button] of this.#buttons.entries()) {
      const isTaken = Boolean(this.#layerWith(links[i])?.on);
      setPressed(button, isTaken);
      this.#lines[i].setStyle({ opacity: isCurrent || isTaken ? 1 : 0.45 });
    }
    if (document.activeElement !== this.#km) this.#showLength(request);
  }

  /** @type {(link: Link, index: number) => string} Returns a link's line under a figure. */
  inWords({ name, metres, gain }, index) {
    const { words } = this.#context;
    const values = { name, length: words.distance(metres), points: points(words, gain) };
    return words.say("many.links.line", { number: index + 1, ...values });
  }

  stopPointing() {
    this.#pointed.clearLayers();
  }

  /** @param {Request} request */
  #showLength(request) {
    this.#km.value = this.#context.words.typed(request.links_km ?? USUAL_KM);
  }

  #length() {
    return this.#context.words.distance(this.#links.reduce((sum, each) => sum + each.metres, 0));
  }

  /** @param {Link} link */
  #layerWith({ lines }) {
    return layersOf(this.#context.history.request).find(({ operations }) =>
      operations.some(({ action, deltas }) => action === "add" && isSame(deltas, lines.deltas)),
    );
  }

  /** @param {Link[]} links */
  #replace(links) {
    const { root, part } = this.#context;
    const focused = this.#buttons.findIndex((button) => button.matches(":focus"));
    this.#links = links;
    this.#drawn.clearLayers();
    this.#pointed.clearLayers();
    const shapes = links.map(({ lines }) => latLngsOf(lines));
    for (const shape of shapes)
      L.polyline(shape, { color: "#fff", weight: 9, interactive: false }).addTo(this.#drawn);
    this.#lines = shapes.map((shape) =>
      L.polyline(shape, { color: LINK, weight: 5, interactive: false }).addTo(this.#drawn),
    );
    this.#buttons = links.map((link, i) => this.#button(link, i));
    part("links").replaceChildren(...this.#buttons.map((button) => element("li", {}, button)));
    if (focused >= 0) (this.#buttons[focused] ?? root).focus({ preventScroll: true });
    this.#placeBadges();
  }

  /** @type {(link: Link, index: number) => HTMLButtonElement} */
  #button(link, index) {
    const { map, words } = this.#context;
    const button = element(
      "button",
      { onclick: () => this.#toggle(link, index) },
      element("b", {}, `${index + 1}`),
      element("span", {}, words.tell(link.name)),
      element("small", {}, words.distance(link.metres)),
      element("strong", {}, points(words, link.gain)),
    );
    button.onpointerenter = () => this.#point(index);
    button.onpointerleave = button.onblur = () => this.stopPointing();
    // A new list takes the focus too, which must not move the map.
    button.onfocus = ({ relatedTarget }) => {
      if (!relatedTarget) return;
      this.#point(index);
      showBounds(map, this.#lines[index].getBounds());
    };
    return button;
  }

  /** @type {(link: Link, index: number) => void} */
  #toggle(link, index) {
    const { map, history, words } = this.#context;
    const layer = this.#layerWith(link);
    const title = words.tell(link.name).slice(0, 150);
    showBounds(map, this.#lines[index].getBounds());
    this.#point(index);
    if (layer) history.change(switched(history.request, layer.key, !layer.on));
    else history.change(withLayer(history.request, title, [operationOf(link)]));
  }

  /**
   * Singles out a link, with the beelines of the trips that it connects.
   * @param {number} index
   */
  #point(index) {
    const ends = this.#context.history.request.trips?.ends ?? this.#client.results.share?.ends;
    const beelines = this.#links[index].rows.map((row) => beelineOf(ends ?? [], row));
    const [shape, interactive] = [this.#lines[index].getLatLngs(), false];
    this.#pointed.clearLayers();
    for (const line of [
      L.polyline(beelines, {
        color: LINK,
        weight: 1,
        opacity: clamp(40 / beelines.length, 0.2, 0.7),
        className: "link-trips",
        interactive,
      }),
      L.polyline(/** @type {any} */ (shape), { color: ADDED, weight: 18, interactive }),
      L.polyline(/** @type {any} */ (shape), { color: LINK, weight: 7, interactive }),
    ])
      line.addTo(this.#pointed);
  }

  /** Numbers the links on the map, except where a better one's number is in the way. */
  #placeBadges() {
    const { map } = this.#context;
    /** @type {import("leaflet").Point[]} */
    const taken = [];
    this.#badges.clearLayers();
    for (const [i, line] of this.#lines.entries()) {
      const vertices = /** @type {import("leaflet").LatLng[][]} */ (line.getLatLngs()).flat();
      const middle = vertices[vertices.length >> 1];
      const pixel = map.project(middle);
      if (taken.some((other) => other.distanceTo(pixel) < BADGE + 2)) continue;
      taken.push(pixel);
      const icon = L.divIcon({
        html: `${i + 1}`,
        className: "map-badge",
        iconSize: [BADGE, BADGE],
        iconAnchor: [-3, BADGE + 3],
      });
      L.marker(middle, { icon, interactive: false, keyboard: false }).addTo(this.#badges);
    }
  }
}
