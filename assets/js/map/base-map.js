// The offline street map, from the tiles of server/cities/tiles.py, and OpenStreetMap's as a choice.

import { element } from "../dom.js";
import { canvasTiles, TILE } from "./canvas-tiles.js";

const OSM = '<a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>';
const ONLINE_TILES = "https://tile.openstreetmap.org/{z}/{x}/{y}.png";
const STEPS_PER_PIXEL = 4;
const KEPT_TILES = 100;

// By rank, from motorway to path and ferry. Widths are pixels at zoom 15. From afar a street is one line.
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
const AFAR = 12; // the zoom at and below which two edges would merge

export const roadScale = (zoom) => 1.5 ** (zoom - 15);

export function baseMap(map, city, { server, words, signal }) {
  const loaded = new Map();
  function tileAt({ z, x, y }) {
    const url = `cities/${encodeURIComponent(city.name)}/tiles/${z}/${x}/${y}.json?${city.version}`;
    if (!loaded.has(url)) {
      if (loaded.size > KEPT_TILES) loaded.delete(loaded.keys().next().value);
      const tile = server.call(url, { signal });
      loaded.set(url, tile);
      tile.catch(() => loaded.delete(url));
    }
    return loaded.get(url);
  }
  const layerOf = (zIndex, draw) =>
    canvasTiles(map, zIndex, async (context, at) => draw(context, await tileAt(at), at.z), {
      bounds: L.latLngBounds(city.bounds).pad(0.01),
    });
  const offline = [layerOf(1, drawRoads), layerOf(3, drawNames)];
  const online = L.tileLayer(ONLINE_TILES, { maxZoom: 19, zIndex: 1, className: "online-tiles" });
  // Leaflet takes a credit as HTML, so the words round the link are escaped.
  const credit = element("span", {}, words.say("map.credit", { name: "OpenStreetMap" })).innerHTML;
  map.attributionControl.setPrefix(false).addAttribution(credit.replace("OpenStreetMap", OSM));
  const [zoomInTitle, zoomOutTitle] = [words.say("map.zoom-in"), words.say("map.zoom-out")];
  L.control.zoom({ position: "bottomright", zoomInTitle, zoomOutTitle }).addTo(map);
  let heights;
  function showCredit() {
    map.attributionControl.removeAttribution(heights);
    heights = elevationCredit(city.credit, words);
    map.attributionControl.addAttribution(heights);
  }
  showCredit();

  return {
    showCredit,
    online,
    /** Resolves once every tile in view is drawn. */
    async whenDrawn() {
      const loading = offline.filter((layer) => layer.isLoading());
      await Promise.all(loading.map((layer) => new Promise((done) => layer.once("load", done))));
    },
    showOnline(wanted) {
      for (const layer of wanted ? offline : [online]) layer.remove();
      for (const layer of wanted ? [online] : offline) layer.addTo(map);
    },
  };
}

function pathOf(lines) {
  const path = new Path2D();
  for (const line of lines) {
    path.moveTo(line[0] / STEPS_PER_PIXEL, line[1] / STEPS_PER_PIXEL);
    for (let i = 2; i < line.length; i += 2) {
      path.lineTo(line[i] / STEPS_PER_PIXEL, line[i + 1] / STEPS_PER_PIXEL);
    }
  }
  return path;
}

function drawRoads(context, tile, zoom) {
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
  const [parks, waters, streams, railways] = tile.basemap_areas.map(pathOf);
  for (const [area, colour] of [
    [parks, PARK],
    [waters, WATER],
  ]) {
    context.fillStyle = colour;
    context.fill(area);
  }
  stroke(streams, WATER, Math.max(4 * roadScale(zoom), 1.5));
  stroke(railways, "#c2bfc4", Math.max(roadScale(zoom), 0.7));
  stroke(pathOf(tile.tunnels), "#e4e1d8", 5 * roadScale(zoom));
  for (const road of roads) {
    if (road.edge) stroke(road.path, road.edge, road.width + 1.4);
    else stroke(road.path, road.fill, road.width);
  }
  for (const road of roads) if (road.edge) stroke(road.path, road.fill, road.width);
}

/** A name is left out where it would be cut by the tile's edge, or touch a more important one. */
async function drawNames(context, tile, zoom) {
  const font = `500 ${zoom < 16 ? 10.5 : 12}px "Wellworn Inter", system-ui, sans-serif`;
  await document.fonts.load(font).catch(() => "the fallback font will do");
  Object.assign(context, { font, textAlign: "center", textBaseline: "middle", lineWidth: 3 });
  Object.assign(context, { fillStyle: "#5f6670", strokeStyle: "#fbfaf7" });
  const taken = [];
  for (const [name, x, y, angle] of tile.names) {
    const half = context.measureText(name).width / 2;
    const spots = [];
    for (let along = -half; along < half + 8; along += 8) {
      spots.push([x + along * Math.cos(angle), y + along * Math.sin(angle)]);
    }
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

/** Leaflet takes a credit as HTML, and this one is a file's own text. Its tip has all of it. */
function elevationCredit(credit, words) {
  const [, ...parts] = credit.split("; elevation: ");
  const title = parts.join("; elevation: ");
  const name = title.split(",")[0].slice(0, 40);
  const brief = element("span", { title }, words.say("map.heights", { name }));
  return title && brief.outerHTML;
}
