// @ts-check
// Makes a picture of the map into a figure for a report, with a title, a legend, a scale and credit.

/** @import { Map as LeafletMap } from "leaflet" */
/** @import { Words } from "../words.js" */

import { element } from "../dom.js";
import { pixelsPerMetre } from "../lines.js";

/**
 * @typedef {object} Caption
 * @property {string} title
 * @property {string} subtitle
 * @property {{colour: string, text: string}[]} keys
 * @property {string[]} notes
 */

const [INK, SOFT_INK] = ["#1f2730", "#5a6470"];
const [MARGIN, SWATCH, LONGEST_BAR] = [18, 26, 130]; // pixels

/**
 * @param {Blob} picture Of the map as it is now.
 * @param {Caption} caption
 * @param {{map: LeafletMap, words: Words, city: {credit: string}}} context
 * @returns {Promise<Blob>}
 */
export async function mapFigure(picture, caption, { map, words, city }) {
  const [image, size] = [await createImageBitmap(picture), map.getSize()];
  const canvas = element("canvas");
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  const family = getComputedStyle(map.getContainer()).fontFamily;
  let y = 0;

  /** @type {(text: string, pixels: number, colour: string, weight?: number) => void} */
  function write(text, pixels, colour, weight = 400) {
    Object.assign(pen, { font: `${weight} ${pixels}px ${family}`, fillStyle: colour });
    for (const line of wrapped(pen, text, size.x)) {
      y += 1.35 * pixels;
      pen.fillText(line, 0, y - 0.35 * pixels);
    }
  }

  function drawKeys() {
    pen.font = `13px ${family}`;
    let x = Number.POSITIVE_INFINITY;
    for (const { colour, text } of caption.keys) {
      const width = SWATCH + 7 + pen.measureText(text).width;
      if (x + width > size.x) [x, y] = [0, y + 20];
      pen.fillStyle = colour;
      pen.fillRect(x, y - 8, SWATCH, 7);
      pen.fillStyle = INK;
      pen.fillText(text, x + SWATCH + 7, y);
      x += width + 18;
    }
  }

  /** Draws the scale in the map's lower left corner, where the pen stands. */
  function drawScale() {
    const scale = pixelsPerMetre(map.getCenter().lat, map.getZoom());
    const power = 10 ** Math.floor(Math.log10(LONGEST_BAR / scale));
    const metres = power * ([5, 2].find((times) => times * power * scale <= LONGEST_BAR) ?? 1);
    const unit = metres < 1000 ? "unit.metres" : "unit.kilometres";
    pen.fillStyle = "#fffd";
    pen.fillRect(6, y - 38, metres * scale + 16, 32);
    Object.assign(pen, { font: `12px ${family}`, fillStyle: INK });
    pen.fillRect(14, y - 16, metres * scale, 3);
    pen.fillText(words.say(unit, { value: metres < 1000 ? metres : metres / 1000 }), 14, y - 21);
  }

  function draw() {
    y = 0;
    write(caption.title, size.x > 600 ? 21 : 16, INK, 650);
    write(caption.subtitle, 13, SOFT_INK);
    y = Math.ceil(y + 10);
    pen.drawImage(image, 0, y, size.x, size.y);
    y += size.y;
    drawScale();
    y += 4;
    drawKeys();
    y += 8;
    for (const note of caption.notes) write(note, 12, INK);
    y += 6;
    write(words.say("many.credit", { credit: city.credit }), 11, SOFT_INK);
  }

  draw(); // only to learn its height
  const ratio = image.width / size.x;
  Object.assign(canvas, { width: ratio * (size.x + 2 * MARGIN), height: ratio * (y + 2 * MARGIN) });
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.setTransform(ratio, 0, 0, ratio, ratio * MARGIN, ratio * MARGIN);
  draw();
  return new Promise((resolve, reject) =>
    canvas.toBlob((blob) => (blob ? resolve(blob) : reject(new Error("No picture.")))),
  );
}

/** @type {(pen: CanvasRenderingContext2D, text: string, width: number) => string[]} */
function wrapped(pen, text, width) {
  /** @type {string[]} */
  const lines = [];
  for (const word of text.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`;
    if (lines.length && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer;
    else lines.push(word);
  }
  return lines;
}
