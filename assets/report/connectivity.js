// @ts-check
// Draws the map and the plot of the report on many trips. It stands inline there, and imports nothing.

/**
 * @typedef {{counts: number[], deltas: number[]}} Packed lines, as `Lines.packed` gives them
 * @typedef {object} ReportMap
 * @property {[number, number, number, number]} bounds west, south, east and north
 * @property {Packed} water
 * @property {Packed} parks
 * @property {Packed} unused the roads that no trip takes
 * @property {{off: boolean, share: number, lines: Packed}[]} flows `share` is of the widest line
 * @property {Packed} links
 * @property {Record<number, [string, number, number][]>} labels names with lon/lat, by zoom
 */

const { L, Plotly } = /** @type {any} */ (window);
const LAND_COLOURS = { parks: "#e4ecd9", water: "#cfe0ec" };
const [WIDEST, RANK_SIZE] = [7, 20]; // pixels

/** @param {string} name */
const colour = (name) => getComputedStyle(document.body).getPropertyValue(`--${name}`);

/**
 * Returns packed lines as lists of [lat, lon].
 * @param {Packed} packed
 */
function unpacked({ counts, deltas }) {
  let [lon, lat, at] = [0, 0, 0];
  return counts.map((count) =>
    Array.from({ length: count }, () => {
      lon += deltas[at++];
      lat += deltas[at++];
      return [lat / 1e6, lon / 1e6];
    }),
  );
}

/**
 * Returns a marker's icon that shows some text as text.
 * @param {string} text
 * @param {object} options
 */
function textIcon(text, options) {
  const html = Object.assign(document.createElement("span"), { textContent: text });
  return L.divIcon({ html, ...options });
}

/** @param {ReportMap} data */
function drawMap(data) {
  const [west, south, east, north] = data.bounds;
  // The wheel and one finger scroll the page, until the reader has clicked on the map.
  const options = {
    scrollWheelZoom: false,
    dragging: !L.Browser.mobile,
    attributionControl: false,
  };
  const map = L.map("map", { preferCanvas: true, zoomSnap: 0.25, maxZoom: 18, ...options });
  map.once("click", () => {
    map.scrollWheelZoom.enable();
    map.dragging.enable();
  });
  map.fitBounds(L.latLngBounds([south, west], [north, east]), { padding: [24, 24] });
  map.setMinZoom(map.getZoom() - 2);
  L.control.scale({ imperial: false }).addTo(map);

  for (const name of /** @type {const} */ (["parks", "water"])) {
    const style = { stroke: false, fillColor: LAND_COLOURS[name], fillOpacity: 1 };
    const rings = unpacked(data[name]);
    if (rings.length)
      L.polygon(rings, { ...style, fillRule: "nonzero", interactive: false }).addTo(map);
  }
  L.polyline(unpacked(data.unused), { color: "#d8d6cf", weight: 1, interactive: false }).addTo(map);
  for (const { off, share, lines } of data.flows) {
    const style = {
      weight: Math.max(WIDEST * share ** 1.3, 0.7),
      opacity: Math.min(0.3 + 2 * share, 1),
    };
    L.polyline(unpacked(lines), {
      color: colour(off ? "off" : "on"),
      interactive: false,
      ...style,
    }).addTo(map);
  }
  drawLabels(map, data.labels);
  drawLinks(map, unpacked(data.links));
}

/**
 * Names the towns and districts that suit the zoom.
 * @param {any} map
 * @param {ReportMap["labels"]} labels
 */
function drawLabels(map, labels) {
  const shown = L.layerGroup().addTo(map);
  const update = () => {
    shown.clearLayers();
    for (const [name, lon, lat] of labels[Math.floor(map.getZoom())] ?? []) {
      const icon = textIcon(name, { className: "place", iconSize: [0, 0] });
      L.marker([lat, lon], { icon, interactive: false, keyboard: false }).addTo(shown);
    }
  };
  map.on("zoomend", update);
  update();
}

/**
 * Draws the links with their ranks. A click on one, or on its row, shows it from near.
 * @param {any} map
 * @param {number[][][]} links
 */
function drawLinks(map, links) {
  const rows = [...document.querySelectorAll(".links tbody tr")];
  for (const points of links)
    L.polyline(points, { color: "#fff", weight: 10, interactive: false }).addTo(map);
  const markers = links.map((points, number) => {
    const line = L.polyline(points, { color: colour("link"), weight: 6 }).addTo(map);
    const icon = textIcon(`${number + 1}`, {
      className: "rank",
      iconSize: [RANK_SIZE, RANK_SIZE],
      iconAnchor: [-3, 23],
    });
    const title = rows[number].querySelector("button")?.textContent;
    const marker = L.marker(line.getCenter(), { icon, title, keyboard: false });
    const show = () => {
      for (const row of rows) row.classList.toggle("shown", row === rows[number]);
      map.fitBounds(line.getBounds(), { maxZoom: 16, padding: [40, 40] });
      map.getContainer().scrollIntoView({ block: "nearest" });
    };
    line.on("click", show);
    marker.on("click", show);
    rows[number].addEventListener("click", show);
    return marker;
  });
  map.on("zoomend", () => showApart(map, markers));
  showApart(map, markers);
}

/**
 * Shows the markers that no earlier one would cover at this zoom.
 * @param {any} map
 * @param {any[]} markers
 */
function showApart(map, markers) {
  /** @type {any[]} */
  const taken = [];
  for (const marker of markers) {
    const point = map.project(marker.getLatLng());
    if (taken.some((other) => other.distanceTo(point) < RANK_SIZE)) marker.remove();
    else {
      marker.addTo(map);
      taken.push(point);
    }
  }
}

/**
 * Plots the share against the detour, with a dot at the one that the report is for.
 * @param {{epsilons: number[], shares: number[]}} curve
 * @param {[number, number, string] | null} chosen its detour, its share, and that as the headline has it
 */
function drawCurve({ epsilons, shares }, chosen) {
  const hovertemplate = "%{y:.1%} with a detour of %{x:.1%}<extra></extra>";
  /** @type {object[]} */
  const traces = [
    { x: epsilons, y: shares, line: { color: colour("on"), width: 3 }, hovertemplate },
  ];
  if (chosen && chosen[0] <= Math.max(...epsilons)) {
    const dot = {
      mode: "markers+text",
      marker: { color: colour("ink"), size: 10 },
      cliponaxis: false,
    };
    const label = { text: [chosen[2]], textposition: "bottom right" };
    traces.push({ x: [chosen[0]], y: [chosen[1]], hoverinfo: "skip", ...dot, ...label });
  }
  const axis = {
    tickformat: "~%",
    ticklabelstandoff: 6,
    rangemode: "tozero",
    fixedrange: true,
    gridcolor: colour("line"),
  };
  const layout = {
    xaxis: { title: { text: "Accepted detour" }, ...axis },
    yaxis: { title: { text: "Connected trips" }, ...axis },
    font: { family: "system-ui, sans-serif", size: 13, color: colour("ink") },
    margin: { t: 10, r: 20, b: 50, l: 60 },
    showlegend: false,
  };
  Plotly.newPlot("curve", traces, layout, { displayModeBar: false, responsive: true });
}

const data = JSON.parse(document.getElementById("data")?.textContent ?? "");
drawMap(data.map);
drawCurve(data.curve, data.chosen);
