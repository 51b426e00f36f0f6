// @ts-check
// A saved page (components/saved_page.py): a planner whose server is the data in its own file.

import { byId } from "../dom.js";
import { Notices } from "../planner/notices.js";
import { startPlanner } from "../planner/planner.js";
import { Words } from "../words.js";
import { plainPlot } from "./plain-plot.js";

const NO_LINES = Array(7).fill([]);
const BLANK = {
  roads: NO_LINES,
  basemap_areas: NO_LINES,
  buildings: [],
  tunnels: [],
  names: [],
  places: [],
};
const SOME_STREETS = { action: "add", shape: "lines", deltas: [] }; // the file holds no painting

const bytes = Uint8Array.from(atob(byId("plan").textContent ?? ""), (each) => each.charCodeAt(0));
const unpacked = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("gzip"));
const saved = await new Response(unpacked).json();

// Beyond a partial front's proven part, nobody searches for the route of another detour.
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
  loadPlotly: async () => plainPlot,
});
planner.state.begin(request, { answer: saved.answer });
planner.fit();
