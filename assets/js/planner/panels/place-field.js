// @ts-check
// Finds places as one types into a field: by name, by coordinates, or where the person is.

/** @import { Context } from "../planner.js" */
/** @import { Place } from "../request.js" */

import { LatestOnly, Refusal } from "../../calls.js";
import { element, randomHex, setText } from "../../dom.js";
import { latLngOf, lonLatOf } from "../../map/end-pin.js";
import { noLocation } from "../../map/own-position.js";
import { typedPlace } from "../../typed-place.js";

/**
 * @typedef {{name: string, aside: string, place?: Place}} Option Without a place, it is "here".
 *
 * @typedef {object} Found As components/service/page/map_endpoints.py sends it.
 * @property {string} name
 * @property {string} kind
 * @property {Place} point
 * @property {string} street
 * @property {string} district
 * @property {string} lacking A house number that was typed, but that the map does not have.
 * @property {number} metres
 */

const MOST_LETTERS = 100; // as in routing/maps/places/search.py

export class PlaceField {
  input = element("input", {
    type: "text",
    autocomplete: "off",
    spellcheck: false,
  });
  #list = element("ul", { role: "listbox", id: `wellworn-places-${randomHex(4)}`, hidden: true });
  #status = element("p", { role: "status" });
  element = element("div", { className: "place-field" }, this.input);
  /** @type {Option[]} */
  #options = [];
  #active = 0;
  #name = "";
  #isEdited = false;
  /** @type {Promise<unknown>} */
  #search = Promise.resolve();
  #context;
  #onChosen;
  #onlyStreets;
  #latest;

  /**
   * @param {Context} context
   * @param {string} label
   * @param {(place: Place, name: string) => void} onChosen The name is empty if it is not known.
   */
  constructor(context, label, onChosen, { onlyStreets = false } = {}) {
    this.#context = context;
    this.#onChosen = onChosen;
    this.#onlyStreets = onlyStreets;
    this.#latest = new LatestOnly(context.signal);
    const { input } = this;
    Object.assign(input, { role: "combobox", ariaAutoComplete: "list", ariaExpanded: "false" });
    Object.assign(input, { ariaLabel: label, placeholder: label, enterKeyHint: "search" });
    input.setAttribute("aria-controls", this.#list.id);
    this.#list.ariaLabel = context.words.say("search.found");
    const found = element("div", { className: "places floating" }, this.#list, this.#status);
    this.element.append(found);
    found.addEventListener("mousedown", (event) => event.preventDefault()); // it keeps the focus
    input.addEventListener("focus", () => input.select());
    // A click into a selection would undo the selecting below.
    input.addEventListener("mousedown", () => this.#isEdited || input.setSelectionRange(0, 0));
    input.addEventListener("click", () => {
      if (this.#isEdited) return;
      input.select();
      this.#find("");
    });
    input.addEventListener("input", () => {
      this.#isEdited = true;
      this.#find(input.value.trim());
    });
    // What was typed stays while the person looks something up in another window.
    input.addEventListener("blur", () => document.activeElement === input || this.#close());
    input.addEventListener("keydown", (event) => this.#onKey(event));
  }

  /** @param {string} name What it shows while nobody is typing. */
  show(name) {
    if (name === this.#name) return;
    this.#name = name;
    if (!this.#isEdited) this.#restore();
  }

  #restore() {
    this.input.value = this.input.title = this.#name;
    if (document.activeElement === this.input) this.input.select();
  }

  #close() {
    this.#latest.cancel();
    this.#isEdited = false;
    this.#offer([]);
    this.#restore();
  }

  /** @param {KeyboardEvent} event */
  async #onKey(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const isOpen = this.#isEdited || this.#options.length > 0;
    const marked = this.#options[this.#active];
    if (event.key === "Tab" && this.#isEdited && marked?.place && !this.#onlyStreets)
      return this.#take(marked, marked.place);
    if (event.isComposing || !(step || (isOpen && ["Enter", "Escape"].includes(event.key)))) return;
    event.preventDefault();
    event.stopPropagation();
    if (event.key === "Escape") this.#close();
    else if (!isOpen) this.#find("");
    else if (step)
      this.#activate((this.#active + step + this.#options.length) % this.#options.length);
    else {
      // A quick typist presses Enter before the last letter is answered.
      const search = this.#search;
      await search;
      const option = search === this.#search && this.#options[this.#active];
      if (option) this.#choose(option);
    }
  }

  /** @param {string} text */
  #find(text) {
    const { words, city } = this.#context;
    const lack = city.hasAddresses || this.#onlyStreets ? "search.nothing" : "search.only-streets";
    this.#search = this.#latest.run(
      (signal) => this.#optionsFor(text, signal),
      (options) => this.#offer(options, options.length || !text ? "" : words.say(lack)),
      (error) => this.#offer([], words.explain(error)),
    );
  }

  /**
   * @param {string} text
   * @param {AbortSignal} signal
   * @returns {Promise<Option[]>}
   */
  async #optionsFor(text, signal) {
    const { words, city, map, server } = this.#context;
    if (!this.#onlyStreets) {
      const place = typedPlace(text, (each) => this.#isInCity(each));
      if (place) return [{ name: text, aside: words.say("search.coordinates"), place }];
      const here = words.say("search.here");
      const meansHere = text.length > 5 && here.toLowerCase().startsWith(text.toLowerCase());
      if (!text || meansHere) return [{ name: here, aside: "" }];
    }
    if (!text) return [];
    const body = {
      text: [...text].slice(0, MOST_LETTERS).join(""),
      near: lonLatOf(map.getCenter()),
      only_streets: this.#onlyStreets,
    };
    /** @type {Found[]} */
    const found = await server.call(`cities/${encodeURIComponent(city.name)}/places`, {
      body,
      signal,
    });
    return found.map(({ name, kind, point, street, district, lacking, metres }) => {
      const away = words.say("search.away", { distance: words.distance(metres) });
      const what = lacking
        ? words.say("search.lacking", { number: lacking })
        : words.say(`search.kind.${kind}`);
      const facts = [what, street, district, away];
      const aside = facts.filter((each) => each && !name.startsWith(`${each} `)).join(" · ");
      return { name, aside, place: point };
    });
  }

  /** @param {Option[]} options */
  #offer(options, status = "") {
    this.#options = options;
    const rows = options.map((option, i) => {
      const properties = {
        role: "option",
        id: `${this.#list.id}-${i}`,
        onclick: () => this.#choose(option),
      };
      return element("li", properties, option.name, element("small", {}, option.aside));
    });
    this.#list.replaceChildren(...rows);
    this.#list.hidden = !rows.length;
    this.input.ariaExpanded = `${rows.length > 0}`;
    this.#activate(0);
    setText(this.#status, status);
  }

  /** @param {number} index */
  #activate(index) {
    this.#active = index;
    const rows = [...this.#list.children];
    for (const [i, row] of rows.entries()) row.ariaSelected = `${i === index}`;
    rows[index]?.scrollIntoView({ block: "nearest" });
    if (rows[index]) this.input.setAttribute("aria-activedescendant", rows[index].id);
    else this.input.removeAttribute("aria-activedescendant");
  }

  /** @param {Option} option */
  #choose(option) {
    const { words } = this.#context;
    if (!option.place) this.#offer([], words.say("search.locating"));
    this.#latest.run(
      async () => option.place ?? (await ownPlace()),
      (found) => this.#take(option, found),
      (error) => this.#offer([], words.explain(error)),
    );
  }

  /** @type {(option: Option, found: Place) => void} */
  #take({ name, aside, place }, found) {
    const { words } = this.#context;
    if (!this.#isInCity(found)) return this.#offer([], words.say("search.outside"));
    this.#close();
    const isNamed = place && aside !== words.say("search.coordinates");
    this.#onChosen(lonLatOf(latLngOf(found)), isNamed ? name : "");
  }

  /** @param {Place} place */
  #isInCity(place) {
    return L.latLngBounds(this.#context.city.bounds).pad(0.1).contains(latLngOf(place));
  }
}

/** @returns {Promise<Place>} */
function ownPlace() {
  return new Promise((resolve, reject) => {
    const refused = () => reject(new Refusal({ code: noLocation() }));
    /** @type {PositionCallback} */
    const found = ({ coords }) => resolve([coords.longitude, coords.latitude]);
    if (!navigator.geolocation) return refused();
    navigator.geolocation.getCurrentPosition(found, refused, { timeout: 15_000 });
  });
}
