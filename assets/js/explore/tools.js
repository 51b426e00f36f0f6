// The tool in hand, and what it does with the map.

import { byId, clamp, element, setPressed, setText } from "../dom.js";
import { Brush } from "../map/brush.js";
import { lonLatOf } from "../map/end-pin.js";
import { PolygonTool } from "../map/polygon-tool.js";
import { allowSidePanning } from "../map/side-panning.js";
import { distance } from "../words.js";

const WIDTHS = [20, 30, 50, 75, 100, 150, 200, 300, 400, 600, 1000, 1500, 2000]; // metres
const ACTIONS = { brush: "add", eraser: "erase" };

const touch = matchMedia("(pointer: coarse)").matches;
const click = touch ? "Tap" : "Click";
const moving = touch ? "Two fingers move the map." : "Hold Space to move the map.";
const HINTS = {
  pan: "Green streets are ones you know. Paint more with the brush, or move the detour slider.",
  brush: `Drag over streets you know. ${moving}`,
  eraser: `Drag to erase paint. ${moving}`,
  polygon: `${click} each corner of an area, then the first one again.`,
  source: `${click} where the trip starts, or drag its pin.`,
  target: `${click} where the trip ends, or drag its pin.`,
};

export class Tools {
  #tool;
  #paused = false;
  #width = element("input", { type: "range", min: 0, max: WIDTHS.length - 1, value: 7 });
  #widthName = element("output");

  constructor(map, history) {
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
    this.widen(0);
    this.choose("pan");
  }

  choose(tool) {
    this.#tool = tool;
    this.polygon.cancel();
    for (const button of document.querySelectorAll("button[data-tool]")) {
      setPressed(button, button.dataset.tool === tool);
    }
    setText(byId("hint"), HINTS[tool]);
    byId("brush-size").hidden = !ACTIONS[tool];
    this.pause(this.#paused);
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
    this.#width.value = clamp(this.#width.valueAsNumber + steps, 0, WIDTHS.length - 1);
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
    else this.history.change({ [tool]: lonLatOf(latLng) });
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
