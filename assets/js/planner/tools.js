// Keeps track of the chosen tool, shows its hint, and applies it to the map.

import { clamp, element, setPressed, setText } from "../dom.js";
import { pixelsPerMetre } from "../lines.js";
import { Brush } from "../map/brush.js";
import { lonLatOf } from "../map/end-pin.js";
import { PolygonTool } from "../map/polygon-tool.js";
import { allowSidePanning } from "../map/side-panning.js";

const WIDTHS = [20, 30, 50, 75, 100, 150, 200, 300, 400, 600, 1000, 1500, 2000]; // metres
const ACTIONS = { brush: "add", eraser: "erase", avoid: "avoid" };

const POINTER = matchMedia("(pointer: coarse)").matches ? "touch" : "mouse";
const USUAL_WIDTH = 55; // pixels: until a person sets the width, it follows the zoom

export class Tools {
  onStreet; // is given the place where a street was picked
  onChoice; // is given each tool that is chosen
  #tool;
  #actedOn = new Set(); // the tools whose hints have done their work
  #paused = false;
  #widthIsSet = false;
  #width = element("input", { type: "range", min: 0, max: WIDTHS.length - 1 });
  #widthName = element("output");

  constructor({ root, part, map, history, words }) {
    Object.assign(this, { part, map, history, words, isInStudy: root.matches(".neutral") });
    this.buttons = [...root.querySelectorAll("button[data-tool]")];
    this.brush = new Brush(map, (stroke) => history.paint(stroke));
    this.polygon = new PolygonTool(map, {
      polygon: (polygon) => history.paint(polygon),
      corners: (count) => {
        const finish = part("finish-polygon");
        if (count < 3 && finish.matches(":focus"))
          map.getContainer().focus({ preventScroll: true });
        finish.hidden = count < 3;
      },
    });
    allowSidePanning(map);
    map.on("click", ({ latlng, originalEvent }) => {
      // The second click of a double click closes a polygon, and must not repeat anything else.
      const isRepeat = originalEvent.detail > 1 && this.#tool !== "polygon";
      if (!ACTIONS[this.#tool] && !isRepeat) this.useAt(latlng);
    });
    for (const button of this.buttons) {
      button.addEventListener("click", () => this.choose(button.dataset.tool));
    }
    part("finish-polygon").addEventListener("click", () => this.polygon.finish());
    this.#width.ariaLabel = words.say("map.brush-width");
    this.#width.addEventListener("input", () => this.widen(0));
    part("brush-size").append(this.#width, this.#widthName);
    this.#fitWidthToZoom();
    map.on("zoomend", () => this.#widthIsSet || this.#fitWidthToZoom());
    this.choose("pan");
  }

  choose(tool) {
    this.polygon.finish();
    this.polygon.cancel();
    this.#tool = tool;
    for (const button of this.buttons) {
      setPressed(button, button.dataset.tool === tool);
    }
    this.showHint();
    this.part("brush-size").hidden = !ACTIONS[tool];
    this.pause(this.#paused);
    this.onChoice?.(tool);
  }

  showHint() {
    const key = this.#hint();
    setText(this.part("hint"), key ? this.words.say(key) : "");
    this.part("hint").dataset.about = key || "";
  }

  dropHint() {
    if (this.isInStudy) return;
    this.#actedOn.add(this.#tool);
    this.showHint();
  }

  /** Returns the catalogue's key for a hint, if there is one to give. */
  #hint() {
    if (this.#tool !== "pan") {
      if (this.map.getContainer().classList.contains("aiming")) return "hint.aiming";
      return !this.#actedOn.has(this.#tool) && `hint.${POINTER}.${this.#tool}`;
    }
    if (!this.isInStudy || this.part("tool-brush").disabled) return false;
    return this.history.request.operations.length ? "hint.pan" : "hint.blank";
  }

  /** Pauses or resumes the tool. While it is paused, a drag moves the map. */
  pause(paused) {
    this.#paused = paused;
    const tool = paused ? "pan" : this.#tool;
    this.map.getContainer().dataset.using = tool;
    this.brush.use(ACTIONS[tool]);
    this.map.dragging[ACTIONS[tool] ? "disable" : "enable"]();
    this.map.doubleClickZoom[tool === "pan" ? "enable" : "disable"]();
  }

  widen(steps) {
    this.#widthIsSet = true;
    this.#setWidth(this.#width.valueAsNumber + steps);
  }

  #fitWidthToZoom() {
    const metres = USUAL_WIDTH / pixelsPerMetre(this.map.getCenter().lat, this.map.getZoom());
    this.#setWidth(WIDTHS.findLastIndex((width) => width <= metres * 1.2));
  }

  #setWidth(index) {
    this.#width.value = clamp(index, 0, WIDTHS.length - 1);
    const metres = WIDTHS[this.#width.value];
    this.#width.ariaValueText = this.#widthName.value = this.words.distance(metres);
    this.#width.style.setProperty("--filled", this.#width.value / this.#width.max);
    this.brush.setWidth(metres);
  }

  useAt(latLng) {
    const tool = this.#tool;
    if (this.#paused || tool === "pan") return;
    if (ACTIONS[tool]) this.brush.dab(latLng);
    else if (tool === "polygon") this.polygon.add(latLng);
    else if (tool === "street") this.onStreet(lonLatOf(latLng));
    else this.history.place(tool, lonLatOf(latLng));
  }

  undo() {
    if (this.polygon.count) this.polygon.dropLast();
    else this.history.undo();
  }

  dropUnfinished() {
    this.brush.cancel();
    this.polygon.cancel();
  }

  /** Drops what is half drawn, or else puts the tool down. */
  escape() {
    const hadCorners = this.polygon.count > 0;
    this.dropUnfinished();
    if (!hadCorners) this.choose("pan");
  }
}
