// Unpacks the lines and routes of components/service/page/drawing.py. A line is a list of Leaflet
// points in Web Mercator, scaled so that the world is 1 wide.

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

/**
 * Returns the routes, each with two methods. `runs()` returns its lines in order, preferred and
 * unpreferred by turns. `ends()` returns the points at which it begins, stops and ends.
 */
export function unpackRoutes({ routes, parts, sections, preferred, lines }) {
  const unpacked = unpackLines(lines);
  function runsOf(partNumbers) {
    const runs = [];
    for (const section of partNumbers.flatMap((part) => parts[part])) {
      for (let line = sections[section]; line < sections[section + 1]; line++) {
        const liked = preferred[line] === 1;
        if (runs.at(-1)?.preferred === liked) runs.at(-1).points.push(...unpacked[line].slice(1));
        else runs.push({ preferred: liked, points: [...unpacked[line]] });
      }
    }
    return runs;
  }
  const endsOf = (partNumbers) => [
    runsOf(partNumbers)[0]?.points[0],
    ...partNumbers.map((part) => runsOf([part]).at(-1)?.points.at(-1)),
  ];
  return routes.map((route) => ({
    ...route,
    runs: () => runsOf(route.parts),
    ends: () => endsOf(route.parts),
  }));
}
