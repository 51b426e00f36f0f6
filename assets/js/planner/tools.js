// The tool in hand, and what it does with the map.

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
  #tool;
  #paused = false;
  #widthIsSet = false;
  #width = element("input", { type: "range", min: 0, max: WIDTHS.length - 1 });
  #widthName = element("output");

  constructor({ root, part, map, history, words }) {
    Object.assign(this, { part, map, history, words });
    this.buttons = [...root.querySelectorAll("button[data-tool]")];
    this.brush = new Brush(map, (stroke) => history.paint(stroke));
    this.polygon = new PolygonTool(map, {
      polygon: (polygon) => history.paint(polygon),
      corners: (count) => {
        part("finish-polygon").hidden = count < 3;
      },
    });
    allowSidePanning(map);
    map.on("click", ({ latlng }) => ACTIONS[this.#tool] || this.useAt(latlng));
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
  }

  showHint() {
    const canPaint = this.part("tool-brush")?.disabled === false;
    const idle = this.history.request.operations.length ? "hint.pan" : "hint.blank";
    const isAiming = this.map.getContainer().classList.contains("aiming");
    const busy = isAiming ? "hint.aiming" : `hint.${POINTER}.${this.#tool}`;
    const key = this.#tool === "pan" ? canPaint && idle : busy;
    setText(this.part("hint"), key ? this.words.say(key) : "");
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
