// Paints one tile of the base map, as components/service/cities/tiles.py sends it.

import { element } from "../dom.js";
import { pathOf, TILE } from "./canvas-tiles.js";

// The styles by rank, from motorway to path and ferry. Widths are pixels at zoom 15, and never
// under `least`. Zoomed out, a street is one line in the colour `afar`.
const ROADS = [
  { width: 6, fill: "#f6dfae", edge: "#d2b983", afar: "#d4ac5e", least: 2 },
  { width: 6, fill: "#fdf3d7", edge: "#cfc2a3", afar: "#c4ad7e", least: 1.6 },
  { width: 5, fill: "#fff", edge: "#c5c0b4", afar: "#b0a999", least: 1.1 },
  { width: 3.2, fill: "#fff", edge: "#d0cbbf", afar: "#cbc5b8", least: 0.7 },
  { width: 1.4, fill: "#fbfaf7", least: 0.7 },
  { width: 0.8, fill: "#d6d1c5", least: 0.7 },
  { width: 1, fill: "#8fb4d0", least: 0.8 },
];
const PARK = "#e1e4cd"; // olive, so that it is not taken for paint
const WATER = "#c5dae8";
const BUILDING = "#e0dcd1";
const FAMILY = '"Wellworn Inter", system-ui, sans-serif';
const PLACES = {
  town: { font: `650 14px ${FAMILY}`, fillStyle: "#3d4652" },
  district: { font: `600 12px ${FAMILY}`, fillStyle: "#5a6470" },
  station: { font: `600 11px ${FAMILY}`, fillStyle: "#39557f" },
};
const SHADE = { pixels: 8, dark: [70, 66, 56, 0.3], lit: [255, 255, 255, 0.5] };
const AFAR = 12; // the zoom at and below which two edges would merge

export const roadScale = (zoom) => 1.5 ** (zoom - 15);

export function drawGround(context, tile, zoom) {
  const stroke = (path, colour, width) => {
    Object.assign(context, { strokeStyle: colour, lineWidth: width });
    context.stroke(path);
  };
  const roads = ROADS.map((road, rank) => ({
    ...road,
    width: Math.max(road.width * roadScale(zoom), road.least),
    ...(zoom <= AFAR && { fill: road.afar ?? road.fill, edge: undefined }),
    path: pathOf(tile.roads[rank]),
  })).reverse();
  const [parks, waters, streams, railways, coast] = tile.basemap_areas.map(pathOf);
  const fill = (path, colour) => {
    context.fillStyle = colour;
    context.fill(path);
  };
  fill(parks, PARK);
  if (tile.shade) drawShade(context, tile.shade);
  fill(waters, WATER);
  stroke(waters, WATER, 1); // the sea comes in parts, whose seams would show
  stroke(streams, WATER, Math.max(4 * roadScale(zoom), 1.5));
  stroke(coast, WATER, 2);
  fill(pathOf(tile.buildings), BUILDING);
  stroke(railways, "#c2bfc4", Math.max(roadScale(zoom), 0.7));
  stroke(pathOf(tile.tunnels), "#e4e1d8", 5 * roadScale(zoom));
  for (const road of roads) {
    if (road.edge) stroke(road.path, road.edge, road.width + 1.4);
    else stroke(road.path, road.fill, road.width);
  }
  for (const road of roads) if (road.edge) stroke(road.path, road.fill, road.width);
}

/** Draws the hill shading. One cell lies beyond each edge, so that smoothed tiles meet. */
function drawShade(context, base64) {
  const cells = Int8Array.from(atob(base64), (each) => each.charCodeAt(0));
  const size = Math.sqrt(cells.length);
  const image = new ImageData(size, size);
  for (const [i, light] of cells.entries()) {
    const [red, green, blue, most] = light < 0 ? SHADE.dark : SHADE.lit;
    image.data.set([red, green, blue, 2 * most * Math.abs(light)], 4 * i);
  }
  const canvas = element("canvas", { width: size, height: size });
  canvas.getContext("2d").putImageData(image, 0, 0);
  const { pixels } = SHADE;
  context.drawImage(canvas, -pixels, -pixels, size * pixels, size * pixels);
}

/** Writes the names of places, which the server has kept apart, and returns the spots covered. */
function drawPlaces(context, places) {
  return places.flatMap(([name, kind, x, y]) => {
    Object.assign(context, PLACES[kind]);
    const middle = kind === "station" ? y + 12 : y;
    if (kind === "station") {
      context.strokeRect(x - 3, y - 3, 6, 6);
      context.fillRect(x - 3, y - 3, 6, 6);
    }
    context.strokeText(name, x, middle);
    context.fillText(name, x, middle);
    return spotsOf(context, name, x, middle, 0);
  });
}

function spotsOf(context, name, x, y, angle) {
  const [half, spots] = [context.measureText(name).width / 2, []];
  for (let along = -half; along < half + 8; along += 8) {
    spots.push([x + along * Math.cos(angle), y + along * Math.sin(angle)]);
  }
  return spots;
}

/** Writes a tile's names, but no street's that the edge would cut or that would touch another. */
export async function drawNames(context, tile, zoom) {
  const font = `500 ${zoom < 16 ? 10.5 : 12}px ${FAMILY}`;
  await document.fonts.load(font).catch(() => "the fallback font will do");
  Object.assign(context, { textAlign: "center", textBaseline: "middle" });
  Object.assign(context, { lineWidth: 3, strokeStyle: "#fbfaf7" });
  const taken = drawPlaces(context, tile.places);
  Object.assign(context, { font, fillStyle: "#5f6670" });
  for (const [name, x, y, angle] of tile.names) {
    const spots = spotsOf(context, name, x, y, angle);
    const isFree = ([u, v]) =>
      Math.min(u, v, TILE - u, TILE - v) > 7 &&
      taken.every((spot) => Math.hypot(spot[0] - u, spot[1] - v) > 18);
    if (!spots.every(isFree)) continue;
    taken.push(...spots);
    context.save();
    context.translate(x, y);
    context.rotate(angle);
    context.strokeText(name, 0, 0);
    context.fillText(name, 0, 0);
    context.restore();
  }
}
