// @ts-check
// Copies the map into a PNG as it is shown: its tiles, routes, labels, pins and credit.

/** @import { Map as LeafletMap } from "leaflet" */

import { element } from "../dom.js";

const SCALE = 2;

/**
 * @param {LeafletMap} map
 * @returns {Promise<Blob>}
 */
export function mapPicture(map) {
  const container = map.getContainer();
  const frame = container.getBoundingClientRect();
  const canvas = element("canvas", { width: SCALE * frame.width, height: SCALE * frame.height });
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.scale(SCALE, SCALE);
  pen.translate(-frame.x, -frame.y);
  /** @param {string} selector */
  const shown = (selector) =>
    [...container.querySelectorAll(selector)].filter((each) => each.getClientRects().length);
  /** @type {(each: Element, colour: string, radius?: number) => void} */
  function fillBox(each, colour, radius = 0) {
    const { x, y, width, height } = each.getBoundingClientRect();
    pen.beginPath();
    pen.roundRect(x, y, width, height, radius);
    pen.fillStyle = colour;
    pen.fill();
  }
  /** @param {Element} each */
  function write(each) {
    const text = each.textContent ?? "";
    const [{ x, y, width, height }, style] = [each.getBoundingClientRect(), getComputedStyle(each)];
    const [font, lines] = [
      `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`,
      text.split("\n"),
    ];
    Object.assign(pen, {
      font,
      fillStyle: style.color,
      textAlign: "center",
      textBaseline: "middle",
    });
    for (const [i, line] of lines.entries())
      pen.fillText(line, x + width / 2, y + (height * (i + 0.5)) / lines.length);
  }

  fillBox(container, getComputedStyle(container).backgroundColor);
  /** @param {Element} tile */
  const depth = (tile) => Number(getComputedStyle(tile.closest(".leaflet-layer") ?? tile).zIndex);
  for (const tile of shown("canvas.leaflet-tile").sort((a, b) => depth(a) - depth(b))) {
    const { x, y, width, height } = tile.getBoundingClientRect();
    pen.globalAlpha = Number(getComputedStyle(tile.closest(".leaflet-layer") ?? tile).opacity);
    pen.drawImage(/** @type {HTMLCanvasElement} */ (tile), x, y, width, height);
  }
  pen.globalAlpha = 1;
  for (const path of /** @type {SVGPathElement[]} */ (shown(".leaflet-overlay-pane path"))) {
    const style = getComputedStyle(path);
    pen.save();
    const { a, b, c, d, e, f } = path.getScreenCTM() ?? new DOMMatrix();
    pen.transform(a, b, c, d, e, f);
    Object.assign(pen, {
      strokeStyle: style.stroke,
      lineWidth: Number.parseFloat(style.strokeWidth),
    });
    Object.assign(pen, {
      lineCap: style.strokeLinecap,
      lineJoin: "round",
      globalAlpha: style.strokeOpacity,
    });
    pen.setLineDash((style.strokeDasharray.match(/[\d.]+/g) ?? []).map(Number));
    pen.stroke(new Path2D(path.getAttribute("d") ?? ""));
    pen.restore();
  }
  for (const label of shown(".route-label > span")) fillBox(label, "#fff", 12);
  for (const symbol of shown(".route-label .symbol"))
    fillBox(symbol, getComputedStyle(symbol).backgroundColor, 7);
  for (const badge of shown(".map-badge"))
    fillBox(badge, getComputedStyle(badge).backgroundColor, 9);
  for (const pin of shown(".end-pin")) {
    const { x, bottom, width } = pin.getBoundingClientRect();
    pen.beginPath();
    pen.arc(x + width / 2, bottom, 11, 0, 2 * Math.PI);
    Object.assign(pen, {
      fillStyle: "#1f2730",
      font: "600 13px sans-serif",
      textAlign: "center",
      textBaseline: "middle",
    });
    pen.fill();
    pen.fillStyle = "#fff";
    pen.fillText(
      pin.textContent || (pin.querySelector(".icon-flag") ? "B" : "A"),
      x + width / 2,
      bottom + 1,
    );
  }
  for (const credit of shown(".leaflet-control-attribution")) fillBox(credit, "#fffc");
  for (const words of shown(".route-label b, .map-badge, .leaflet-control-attribution"))
    write(words);
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("No picture.")))),
  );
}
