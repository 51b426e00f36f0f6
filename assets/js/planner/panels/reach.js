// @ts-check
// Colours the streets by the least unpreferred time to them, as far as a slider allows.

/** @import { Coords } from "leaflet" */
/** @import { Context } from "../planner.js" */
/** @import { Request } from "../request.js" */

import { clamp, element, setText } from "../../dom.js";
import { canvasTiles, pathOf, TILE } from "../../map/canvas-tiles.js";
import { roadScale } from "../../map/cartography.js";
import { lonLatOf } from "../../map/end-pin.js";

/** @typedef {{lines: number[][], total: number[], unpreferred: number[]}} ReachTile In seconds. */

// Each class is for up to so many seconds. They run from dark to light, which shows in grey too.
const CLASSES = /** @type {const} */ ([
  [30, "#00563f"],
  [60, "#008c6e"],
  [120, "#3d9bd0"],
  [300, "#b98ad6"],
  [600, "#f0a070"],
  [Number.POSITIVE_INFINITY, "#e8cf6a"],
]);
const USUAL_MINUTES = 30;

/**
 * Starts the panel, and returns the function that gives its picture a caption.
 * @param {Context} context
 * @param {() => void} onDestination Is told that a click has set one.
 */
export function reachPanel({ part, map, city, state, history, words }, onDestination) {
  const slider = element("input", {
    type: "range",
    min: 1,
    max: USUAL_MINUTES,
    value: USUAL_MINUTES,
  });
  slider.ariaLabel = words.say("reach.slider");
  part("reach-slider").append(slider);
  /** @type {{request: Request, tiles: Map<string, Promise<ReachTile>>, life: AbortController} | undefined} */
  let shown;
  let [minutes, isDue] = [USUAL_MINUTES, false];

  /** @type {(context: CanvasRenderingContext2D, coords: Coords) => Promise<void>} */
  async function draw(context, { z, x, y }) {
    const [own, path] = [shown, `reach/${z}/${x}/${y}`];
    if (own && !own.tiles.has(path))
      own.tiles.set(path, state.client.call(path, own.request, own.life.signal));
    const tile = await own?.tiles.get(path)?.catch(() => undefined);
    if (own !== shown) return;
    context.clearRect(0, 0, TILE, TILE);
    if (!tile) return;
    /** @type {number[][][]} */
    const byClass = CLASSES.map(() => []);
    for (const [i, line] of tile.lines.entries()) {
      if (tile.total[i] > 60 * minutes) continue;
      byClass[CLASSES.findIndex(([most]) => tile.unpreferred[i] <= most)].push(line);
    }
    context.lineWidth = clamp(3 * roadScale(z), 1.3, 5);
    for (const [i, lines] of [...byClass.entries()].reverse()) {
      context.strokeStyle = CLASSES[i][1];
      context.stroke(pathOf(lines));
    }
  }
  /** @type {any} */
  const layer = canvasTiles(map, 2, draw, { className: "reach-tiles" }).remove();

  function showLegend() {
    const time = words.duration(60_000 * minutes);
    slider.ariaValueText = time;
    slider.style.setProperty("--filled", `${(minutes - 1) / (Number(slider.max) - 1)}`);
    setText(part("reach-limit"), time);
    setText(part("reach-legend"), words.say("reach.legend", { time }));
  }
  const keys = CLASSES.map(([most, colour]) => {
    const text = Number.isFinite(most)
      ? words.say("reach.up-to", { time: words.duration(1000 * most) })
      : words.say("reach.more");
    return { colour, text };
  });
  part("reach-colours").append(
    ...keys.map(({ colour, text }) => element("li", { style: `--colour: ${colour}` }, text)),
  );
  slider.addEventListener("input", () => {
    minutes = slider.valueAsNumber;
    showLegend();
    if (isDue) return;
    isDue = true;
    requestAnimationFrame(() => {
      isDue = false;
      layer.eachTile(draw);
    });
  });
  state.on("answer", ({ reach }, isLatest, request) => {
    if (!isLatest) return;
    shown?.life.abort();
    shown = reach && { request, tiles: new Map(), life: new AbortController() };
    if (!reach) return void layer.remove();
    slider.max = `${clamp(Math.ceil(reach.most / 60_000), 2, 180)}`;
    minutes = slider.valueAsNumber;
    showLegend();
    if (map.hasLayer(layer)) layer.eachTile(draw);
    else layer.addTo(map);
  });
  map.on("click", ({ latlng }) => {
    if (!shown || map.getContainer().dataset.using !== "pan") return;
    history.change({ target: lonLatOf(latlng), via: [], asks: undefined });
    onDestination();
  });

  async function caption() {
    await state.whenAnswered();
    await Promise.allSettled([layer.whenDrawn(), ...(shown?.tiles.values() ?? [])]);
    const title = `${city.title}: ${words.say("reach.title")}`;
    return { title, subtitle: part("reach-legend").textContent ?? "", keys, notes: [] };
  }
  return { caption };
}
