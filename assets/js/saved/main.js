// @ts-check
// Starts a saved page (components/saved_page.py): a planner that reads its own file for a server.

import { byId, element } from "../dom.js";
import { Notices } from "../planner/notices.js";
import { startPlanner } from "../planner/planner.js";
import { Words } from "../words.js";

const NO_LINES = Array(7).fill([]);
const BLANK = {
  roads: NO_LINES,
  basemap_areas: NO_LINES,
  buildings: [],
  tunnels: [],
  names: [],
  places: [],
};
// The file holds no painting. This stands for it, so that the planner knows that there is one.
const SOME_STREETS = { action: "add", shape: "lines", deltas: [] };

/**
 * Returns the text that an element holds as gzip in base64.
 * @param {string} id
 */
function unpacked(id) {
  const bytes = Uint8Array.from(atob(byId(id).textContent ?? ""), (each) => each.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
  return new Response(stream).text();
}

const saved = JSON.parse(await unpacked("plan"));
const plotly = unpacked("plotly").then((source) => {
  document.head.append(element("script", {}, source));
  return window.Plotly;
});

// No server will search on where a front is partial, so the page must not say that one does.
saved.messages["remark.searching"] = saved.messages["saved.partial"];
const words = new Words(saved.messages, { language: saved.language });
words.preferred = saved.preferred;
words.fill(document.body);
const operations = saved.prefersAny ? [SOME_STREETS] : [];
const request = { profile: "drive", operations, hidden: [], ...saved.request };
const maxZoom = Math.max(...Object.keys(saved.tiles).map((key) => Number.parseInt(key, 10)));
const map = L.map("map", { zoomControl: false, boxZoom: false, maxZoom, maxBounds: saved.bounds });
const planner = startPlanner(byId("planner"), {
  ...saved,
  map,
  words,
  city: {
    name: "",
    bounds: saved.bounds,
    credit: saved.credit,
    profiles: [],
    remarks: [],
    example: request,
  },
  notices: new Notices(byId("notice")),
  server: {
    /** @param {string} path */
    call: async (path) => saved.tiles[`${path.match(/\d+\/\d+\/\d+/)}`] ?? BLANK,
  },
  loadPlotly: () => plotly,
});
planner.state.begin(request, { answer: saved.answer });
planner.fit();
