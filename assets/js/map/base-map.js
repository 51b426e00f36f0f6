// Shows the offline street map, from the tiles of components/service/cities/tiles.py, or on
// request OpenStreetMap's own.

import { element } from "../dom.js";
import { canvasTiles } from "./canvas-tiles.js";
import { drawGround, drawNames } from "./cartography.js";
import { mapPicture } from "./map-picture.js";

const OSM =
  '<a href="https://www.openstreetmap.org/copyright" target="_blank" rel="noopener">OpenStreetMap</a>';
const KEPT_TILES = 100;

export function baseMap(map, city, { server, words, signal, tilesUrl = "" }) {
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
  const offline = [layerOf(1, drawGround), layerOf(3, drawNames)];
  const online = L.tileLayer(tilesUrl, { maxZoom: 19, zIndex: 1, className: "online-tiles" });
  // Leaflet takes a credit as HTML, so the words round the link are escaped.
  const credit = element("span", {}, words.say("map.credit", { name: "OpenStreetMap" })).innerHTML;
  map.attributionControl.setPrefix(false).addAttribution(credit.replace("OpenStreetMap", OSM));
  const [zoomInTitle, zoomOutTitle] = [words.say("map.zoom-in"), words.say("map.zoom-out")];
  L.control.zoom({ position: "bottomright", zoomInTitle, zoomOutTitle }).addTo(map);
  L.control.scale({ position: "bottomleft", imperial: false, maxWidth: 80 }).addTo(map);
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
    whenDrawn: () => Promise.all(offline.map((layer) => layer.whenDrawn())),
    /** Returns a picture of the map. It has our own tiles, as another site's cannot be read. */
    async picture() {
      const wasOnline = map.hasLayer(online);
      this.showOnline(false);
      await this.whenDrawn();
      const made = mapPicture(map);
      this.showOnline(wasOnline);
      return made;
    },
    showOnline(wanted) {
      for (const layer of wanted ? offline : [online]) layer.remove();
      for (const layer of wanted ? [online] : offline) layer.addTo(map);
    },
  };
}

/** Returns the elevation's credit as escaped HTML, cut short, with all of it in its tip. */
function elevationCredit(credit, words) {
  const [, ...parts] = credit.split("; elevation: ");
  const title = parts.join("; elevation: ");
  const name = title.split(",")[0].slice(0, 40);
  const brief = element("span", { title }, words.say("map.heights", { name }));
  return title && brief.outerHTML;
}
