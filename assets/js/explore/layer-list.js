// The card "Your streets": the layers, and the presets that can be added to them.

import { call, latestOnly, pathIn } from "../calls.js";
import { byId, element, setPressed, setText } from "../dom.js";
import { layersOf, switched, withLayer, withoutLayer } from "../layers.js";

export function removeButton(what, onclick) {
  const cross = element("span", { className: "icon icon-x" });
  return element(
    "button",
    { className: "button", ariaLabel: `Remove ${what}`, title: "Remove", onclick },
    cross,
  );
}

export class LayerList {
  #presetsFor;

  constructor(history) {
    this.history = history;
    byId("open-layers").addEventListener("click", () => {
      if (!byId("layers").hidden) return byId("close-layers").click();
      this.open();
      byId("close-layers").focus();
    });
    byId("close-layers").addEventListener("click", () => {
      this.open(false);
      byId("open-layers").focus();
    });
    byId("layers").addEventListener("keydown", ({ key }) => {
      if (key === "Escape" && !byId("layers").matches(".importing")) byId("close-layers").click();
    });
    // On a phone, the card would hide the routes that the click changes.
    byId("tool-street").addEventListener("click", () => this.makeRoom());
  }

  open(wanted = true) {
    byId("layers").hidden = !wanted;
    byId("open-layers").ariaExpanded = wanted;
    this.show();
  }

  makeRoom() {
    if (getComputedStyle(byId("layers")).position === "fixed") this.open(false);
  }

  show() {
    const { request } = this.history;
    const layers = layersOf(request);
    setText(byId("layer-count"), layers.length ? `${layers.length}` : "");
    if (byId("layers").hidden) return;
    const focused = document.activeElement.closest("#layer-list *")?.ariaLabel;
    byId("layer-list").replaceChildren(...layers.map((layer) => this.#row(layer)));
    if (focused) {
      const controls = [...byId("layer-list").querySelectorAll("[aria-label]")];
      (controls.find((each) => each.ariaLabel === focused) ?? byId("close-layers")).focus();
    }
    if (this.#presetsFor !== request.profile) this.#loadPresets(request);
    for (const chip of byId("presets").children) setPressed(chip, !!this.#layerOf(chip.value)?.on);
  }

  #row({ key, title, on, operations }) {
    const { history } = this;
    const box = element("input", { type: "checkbox", checked: on, ariaLabel: title });
    box.onchange = () => history.change(switched(history.request, key, box.checked));
    const swatch = element("span", { className: `swatch swatch-${operations[0].action}` });
    const remove = removeButton(title, () => history.change(withoutLayer(history.request, key)));
    const label = element("label", {}, box, swatch, element("span", { title }, title));
    const tracks = operations.filter((each) => each.times?.some((times) => times > 1));
    return element("li", {}, label, remove, ...tracks.map((each) => this.#threshold(each)));
  }

  #threshold(operation) {
    const { history } = this;
    const max = operation.times.reduce((a, b) => Math.max(a, b));
    const field = element("input", { type: "number", min: 1, max, value: operation.at_least });
    field.ariaLabel = `Least number of times, in ${operation.layer}`;
    field.onchange = () => {
      if (!field.value || !field.reportValidity()) return;
      const changed = { ...operation, at_least: field.valueAsNumber };
      const { operations } = history.request;
      history.change({
        operations: operations.map((each) => (each === operation ? changed : each)),
      });
    };
    return element("label", { className: "threshold" }, "Travelled at least ", field, " times");
  }

  #layerOf(preset) {
    return layersOf(this.history.request).find(({ operations }) => operations[0].name === preset);
  }

  #loadPresets = latestOnly(
    (request) => {
      this.#presetsFor = request.profile;
      return call(pathIn(request, "presets"));
    },
    (presets) => {
      const chip = ([name, title]) => {
        const onclick = () => this.#toggle(name, title);
        return element("button", { className: "button chip", value: name, onclick }, title);
      };
      byId("presets").replaceChildren(...presets.map(chip));
      this.show();
    },
    () => {
      this.#presetsFor = undefined; // the page's own notice tells of a lost server
    },
  );

  #toggle(name, title) {
    const [{ request }, layer] = [this.history, this.#layerOf(name)];
    if (layer?.on) this.history.change(withoutLayer(request, layer.key));
    else if (layer) this.history.change(switched(request, layer.key, true));
    else this.history.change(withLayer(request, title, [{ action: "add", shape: "preset", name }]));
  }
}
