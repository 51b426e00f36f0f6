// The tool in hand, and what it does with the map.

import { byId, clamp, element, setPressed, setText } from "../dom.js";
import { pixelsPerMetre } from "../lines.js";
import { Brush } from "../map/brush.js";
import { lonLatOf } from "../map/end-pin.js";
import { PolygonTool } from "../map/polygon-tool.js";
import { allowSidePanning } from "../map/side-panning.js";
import { distance } from "../words.js";

const WIDTHS = [20, 30, 50, 75, 100, 150, 200, 300, 400, 600, 1000, 1500, 2000]; // metres
const ACTIONS = { brush: "add", eraser: "erase", avoid: "avoid" };

const touch = matchMedia("(pointer: coarse)").matches;
const click = touch ? "Tap" : "Click";
const moving = touch ? "Two fingers move the map." : "Hold Space to move the map.";
const HINTS = {
  pan: "Green streets are familiar. Paint more with the brush, or move the detour slider.",
  blank: "Paint streets you know with the brush, or bring them in under “Your streets”.",
  brush: touch ? moving : `Drag over streets you know. ${moving}`,
  eraser: touch ? moving : `Drag to erase paint. ${moving}`,
  avoid: touch ? moving : `Drag over streets that no route may enter. ${moving}`,
  street: `${click} a street to prefer all of it.`,
  stop: `${click} each stop, in the order you pass them.`,
  polygon: `${click} each corner of an area, then the first one again.`,
  source: `${click} where the trip starts, or drag its pin.`,
  target: `${click} where the trip ends, or drag its pin.`,
  aiming: "Aim with the arrow keys, and press Enter.",
};
const USUAL_WIDTH = 55; // pixels: until a person sets the width, it follows the zoom

export class Tools {
  #tool;
  #paused = false;
  #widthIsSet = false;
  #width = element("input", { type: "range", min: 0, max: WIDTHS.length - 1 });
  #widthName = element("output");

  constructor(map, history, onStreet, hints = {}) {
    this.hints = { ...HINTS, ...hints };
    this.onStreet = onStreet;
    this.map = map;
    this.history = history;
    this.brush = new Brush(map, (stroke) => history.paint(stroke));
    this.polygon = new PolygonTool(map, {
      polygon: (polygon) => history.paint(polygon),
      corners: (count) => {
        byId("finish-polygon").hidden = count < 3;
      },
    });
    allowSidePanning(map);
    map.on("click", ({ latlng }) => ACTIONS[this.#tool] || this.useAt(latlng));
    for (const button of document.querySelectorAll("button[data-tool]")) {
      button.addEventListener("click", () => this.choose(button.dataset.tool));
    }
    byId("finish-polygon").addEventListener("click", () => this.polygon.finish());
    this.#width.ariaLabel = "Brush width";
    this.#width.addEventListener("input", () => this.widen(0));
    byId("brush-size").append(this.#width, this.#widthName);
    this.#fitWidthToZoom();
    map.on("zoomend", () => this.#widthIsSet || this.#fitWidthToZoom());
    this.choose("pan");
  }

  choose(tool) {
    this.polygon.finish();
    this.polygon.cancel();
    this.#tool = tool;
    for (const button of document.querySelectorAll("button[data-tool]")) {
      setPressed(button, button.dataset.tool === tool);
    }
    this.showHint();
    byId("brush-size").hidden = !ACTIONS[tool];
    this.pause(this.#paused);
  }

  showHint() {
    const idle = this.history.request.operations.length ? "pan" : "blank";
    const busy = this.map.getContainer().classList.contains("aiming") ? "aiming" : this.#tool;
    setText(byId("hint"), this.hints[this.#tool === "pan" ? idle : busy]);
  }

  /** While the tool is paused, a drag moves the map. */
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
    this.#width.ariaValueText = this.#widthName.value = distance(metres);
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

  /** Drops what is half drawn, or else puts the tool down. */
  escape() {
    this.brush.cancel();
    if (this.polygon.count) this.polygon.cancel();
    else this.choose("pan");
  }
}
