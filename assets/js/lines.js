// Reads what server/drawing.py packs. A line is a list of Leaflet points in a world of size 1.

const { CRS, latLng, point } = L;
const WORLD = 256;

export const toWorld = ([lon, lat]) =>
  CRS.EPSG3857.latLngToPoint(latLng(lat, lon), 0).divideBy(WORLD);

export const worldSize = (zoom) => WORLD * 2 ** zoom;

export function pixelsPerMetre(latitude, zoom) {
  return worldSize(zoom) / (2 * Math.PI * CRS.Earth.R * Math.cos((latitude * Math.PI) / 180));
}

export function unpackLines({ counts, deltas }) {
  let [lon, lat, next] = [0, 0, 0];
  return counts.map((count) =>
    Array.from({ length: count }, () => {
      lon += deltas[next++];
      lat += deltas[next++];
      const north = Math.asinh(Math.tan((lat * Math.PI) / 180e6));
      return point(0.5 + lon / 360e6, 0.5 - north / (2 * Math.PI));
    }),
  );
}

/** Routes with `runs()`: their lines in order, preferred and unpreferred by turns. */
export function unpackRoutes({ routes, sections, preferred, lines }) {
  const unpacked = unpackLines(lines);
  function runsOf(route) {
    const runs = [];
    for (const section of route.sections) {
      for (let line = sections[section]; line < sections[section + 1]; line++) {
        const liked = preferred[line] === 1;
        if (runs.at(-1)?.preferred === liked) runs.at(-1).points.push(...unpacked[line].slice(1));
        else runs.push({ preferred: liked, points: [...unpacked[line]] });
      }
    }
    return runs;
  }
  return routes.map((route) => ({ ...route, runs: () => runsOf(route) }));
}
