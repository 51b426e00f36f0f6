// Runs the card "Your streets": the layers, and the presets that can be added to them.

import { LatestOnly, pathIn } from "../../calls.js";
import { element, icon, setPressed, setText } from "../../dom.js";
import {
  isGiven,
  keyWithRole,
  layersOf,
  REST,
  roleOf,
  rolesFor,
  switched,
  withLayer,
  withRole,
} from "../../layers.js";
import { DECIDES_THE_FRONT, differs } from "../request.js";

const KEPT_OFF = ["main-roads", "unpaved", "steps", "steep"]; // the presets that usually are

/** Returns a button with a cross, which a screen reader calls "Remove" and `what`. */
export function removeButton(words, what, onclick) {
  const [ariaLabel, title] = [words.say("layers.remove", { what }), words.say("button.remove")];
  return element("button", { className: "button", ariaLabel, title, onclick }, icon("x"));
}

export class LayerList {
  #presetsFor;

  constructor({ part, state, history, server, words, signal }) {
    Object.assign(this, { part, history, server, words });
    this.loading = new LatestOnly(signal);
    state.on(
      "request",
      (request, before) => differs(request, before, DECIDES_THE_FRONT) && this.show(),
    );
    this.part("open-layers").addEventListener("click", () => {
      if (!this.part("layers").hidden) return this.part("close-layers").click();
      this.open();
      this.part("close-layers").focus();
    });
    this.part("close-layers").addEventListener("click", () => {
      this.open(false);
      this.part("open-layers").focus();
    });
    this.part("layers").addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && !this.part("layers").matches(".importing"))
        this.part("close-layers").click();
    });
    // On a phone, the card would hide the routes that the click changes.
    this.part("tool-street").addEventListener("click", () => this.makeRoom());
  }

  open(wanted = true) {
    this.part("layers").hidden = !wanted;
    this.part("open-layers").ariaExpanded = wanted;
    this.show();
  }

  /** Closes the card if it takes the place of the routes, as it does on a phone. */
  makeRoom() {
    if (getComputedStyle(this.part("layers")).gridRowStart === "panel") this.open(false);
  }

  show() {
    const { request } = this.history;
    const layers = layersOf(request);
    setText(this.part("layer-count"), layers.length ? `${layers.length}` : "");
    if (this.part("layers").hidden) return;
    this.#showRows(layers);
    if (this.#presetsFor !== request.profile) this.#loadPresets(request);
    for (const chip of this.part("layers").querySelectorAll(".chip[value]"))
      setPressed(chip, !!this.#layerOf(chip.value)?.on);
  }

  /** Makes the rows anew, and gives the focus back to the same control of the same layer. */
  #showRows(layers) {
    const list = this.part("layer-list");
    const focused = list.querySelector(":focus");
    const rows = layers.map((layer) => this.#row(layer));
    list.replaceChildren(...rows);
    if (!focused) return;
    const row = rows.find(({ dataset }) => dataset.layer === focused.closest("li").dataset.layer);
    const controls = [...(row?.querySelectorAll("input, select, button") ?? [])];
    (controls.find(({ type }) => type === focused.type) ?? this.part("close-layers")).focus();
  }

  #row(layer) {
    const [{ history, words }, { key, title: phrase, on, operations }] = [this, layer];
    const title = words.tell(phrase);
    const box = element("input", { type: "checkbox", checked: on, ariaLabel: title });
    box.onchange = () => history.change(switched(history.request, key, box.checked));
    const swatch = element("span", {
      className: `swatch swatch-${key === REST ? "rest" : operations[0].action}`,
    });
    swatch.classList.toggle("swatch-scores", operations[0].shape === "scores");
    const remove = removeButton(words, title, () => history.removeLayer(key));
    remove.hidden = isGiven(operations[0]);
    const label = element("label", {}, box, swatch, element("span", { title }, title));
    const tracks = operations.filter((each) => each.times?.some((times) => times > 1));
    const thresholds = tracks.map((each) => this.#threshold(each));
    const row = element("li", {}, label, this.#roleMenu(layer, title), remove, ...thresholds);
    row.dataset.layer = key;
    return row;
  }

  #roleMenu(layer, title) {
    const [{ history, words }, action] = [this, roleOf(layer)];
    if (!action) return element("span");
    const option = (value) =>
      element("option", { value, selected: value === action }, words.say(`role.${value}`));
    const select = element(
      "select",
      { ariaLabel: words.say("role.label", { layer: title }) },
      ...rolesFor(layer).map(option),
    );
    select.onchange = () => {
      select.closest("li").dataset.layer = keyWithRole(history.request, layer.key); // for the focus
      history.change(withRole(history.request, layer.key, select.value));
    };
    return select;
  }

  #threshold(operation) {
    const { history, words } = this;
    const max = operation.times.reduce((a, b) => Math.max(a, b));
    const field = element("input", { type: "number", min: 1, max, value: operation.at_least });
    field.ariaLabel = words.say("layers.at-least.field", { layer: operation.layer });
    field.onchange = () => {
      if (!field.value || !field.checkValidity()) return this.show(); // which restores it
      const changed = { ...operation, at_least: field.valueAsNumber };
      const { operations } = history.request;
      history.change({
        operations: operations.map((each) => (each === operation ? changed : each)),
      });
    };
    return element(
      "label",
      { className: "threshold" },
      words.say("layers.at-least.before"),
      field,
      words.say("layers.at-least.after"),
    );
  }

  #layerOf(preset) {
    return layersOf(this.history.request).find(({ operations }) => operations[0].name === preset);
  }

  #loadPresets(request) {
    this.#presetsFor = request.profile;
    const chip = ([name, title]) => {
      const onclick = () => this.#toggle(name, title);
      const words = this.words.say(`preferred.${name}.title`);
      return element("button", { className: "button chip", value: name, onclick }, words);
    };
    this.loading.run(
      (signal) => this.server.call(pathIn(request, "presets"), { signal }),
      (presets) => {
        const those = (isOff) => presets.filter(([name]) => KEPT_OFF.includes(name) === isOff);
        this.part("presets").replaceChildren(...those(false).map(chip));
        this.part("off-presets").replaceChildren(...those(true).map(chip));
        this.show();
      },
      () => {
        this.#presetsFor = undefined;
      },
    );
  }

  #toggle(name, title) {
    const [{ request }, layer] = [this.history, this.#layerOf(name)];
    const action = KEPT_OFF.includes(name) ? "off" : "add";
    if (layer?.on) this.history.removeLayer(layer.key);
    else if (layer) this.history.change(switched(request, layer.key, true));
    else this.history.change(withLayer(request, title, [{ action, shape: "preset", name }]));
  }
}
