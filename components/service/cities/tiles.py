"""Cuts the base map and the preferred streets into tiles, which assets/js/map paints."""

import base64
import math
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from components.service.cities.basemap import Basemap
from components.service.cities.lit import lit_by_shade, lit_pieces
from components.service.cities.mercator import to_lon_lat, to_pixels
from routing.arrays import Floats, Ints, offsets_of
from routing.maps.osm.basemap_areas import Feature
from routing.network.graph import UNREACHED
from routing.network.streets import WHOLE, Lines, Rank, Streets
from routing.preference.operations import Marks
from routing.search.reach import Reach

SIZE = 512  # pixels
MAX_ZOOM = 19

_MARGIN = 16  # pixels, so that a wide street just outside is still painted
_LABEL_MARGIN = 120  # so that both tiles paint a name that lies across their edge
_STEPS_PER_PIXEL = 4
# By rank, the zoom from which a street is drawn, and from which it is named.
_DRAWN_FROM = np.array([0, 0, 10, 12, 14, 14, 0])
_NAMED_FROM = np.array([12, 12, 13, 14, 16, 16, 14])
_BUILDINGS_FROM = 15
_PIXELS_PER_LETTER = 5
_PIXELS_PER_SHADE = 8
_LIT_CELL = 3  # pixels. Only one of the streets that join the same two cells is sent.


class Tile(NamedTuple):
    """A square of `SIZE` pixels, by its column and row at a zoom."""

    zoom: int
    x: int
    y: int
    within: tuple[float, float, float, float] = (-720, -90, 720, 90)  # the box that it is cut to

    @property
    def corner(self) -> Floats:
        return np.array([self.x, self.y], np.float64) * SIZE

    def box(self, margin: int = _MARGIN) -> tuple[float, float, float, float]:
        """Returns its west, south, east and north."""
        corners = self.corner + np.array([[-margin, SIZE + margin], [SIZE + margin, -margin]])
        west, south, east, north = to_lon_lat(corners, self.zoom).ravel().tolist()
        left, bottom, right, top = self.within
        return max(west, left), max(south, bottom), min(east, right), min(north, top)

    def pixels(self, points: Floats) -> Floats:
        return to_pixels(points, self.zoom) - self.corner

    def shapes(self, lines: Lines) -> np.ndarray:
        shapes = Lines(self.pixels(lines.points), lines.offsets).to_shapely()
        return shapely.simplify(shapes, 0.3, preserve_topology=False)


def base_tile(basemap: Basemap, tile: Tile) -> dict[str, Any]:
    """Returns what one tile of the base map shows.

    `basemap_areas` by feature, `roads` by rank, `tunnels` and `buildings` are flat lists of quarter
    pixels. `names` and `places` say where to write those of streets, districts and stations.
    """
    streets, zoom = basemap.roads, tile.zoom
    near = streets.in_box(*tile.box())
    near = near[_DRAWN_FROM[streets.rank[near]] <= zoom]
    shapes = tile.shapes(streets.lines(near))
    rank, tunnel = streets.rank[near], streets.tunnel[near]
    named = (streets.name[near] > 0) & (_NAMED_FROM[rank] <= zoom) & ~tunnel
    under = basemap.areas.query(shapely.box(*tile.box()))
    areas = shapely.transform(basemap.areas.geometries[under], tile.pixels)
    rings = basemap.buildings.in_box(*tile.box(0)) if zoom >= _BUILDINGS_FROM else None
    return {
        "basemap_areas": [_flat(areas[basemap.feature[under] == each]) for each in Feature],
        "buildings": _steps(Lines(tile.pixels(rings.points), rings.offsets)) if rings else [],
        "roads": [_flat(shapes[(rank == each) & ~tunnel]) for each in Rank],
        "tunnels": _flat(shapes[tunnel & (rank <= Rank.LOCAL)]),
        "names": _names(streets, near[named], shapes[named]),
        "places": [
            [name, kind, *tile.pixels(np.array([point]))[0].round(1).tolist()]
            for name, kind, point in basemap.labels_in(zoom, *tile.box(_LABEL_MARGIN))
        ],
        "shade": _shade(basemap, tile),
    }


def lit_tile(streets: Streets, marks: Marks, tile: Tile) -> dict[str, Any]:
    """Returns a tile's lit stretches as flat lists of quarter pixels, with streets and shades."""
    lit = lit_pieces(lit_by_shade(streets, marks), streets.in_box(*tile.box()))
    kept, lines = _thinned(streets, lit.street, lit.low, lit.high, tile)
    shades = {} if marks.shares is None else {"shades": lit.shade[kept].tolist()}
    return shades | {"streets": lit.street[kept].tolist(), "lines": lines}


def reach_tile(streets: Streets, reach: Reach, tile: Tile) -> dict[str, Any]:
    """Returns a tile's streets that can be reached, with the least T and U to each in seconds."""
    near = streets.in_box(*tile.box())
    near = near[reach.total[near] < UNREACHED]
    near = near[np.argsort(reach.unpreferred[near], kind="stable")]
    kept, lines = _thinned(streets, near, np.zeros_like(near), np.full_like(near, WHOLE), tile)
    total, unpreferred = ((each[near[kept]] // 1000).tolist() for each in reach)
    return {"lines": lines, "total": total, "unpreferred": unpreferred}


def _thinned(
    streets: Streets, street: Ints, lows: Ints, highs: Ints, tile: Tile
) -> tuple[Ints, list[list[int]]]:
    """Returns stretches as a tile's lines, but only one of those that look alike at its zoom.

    The lines come after the numbers of their stretches.
    """
    ends = [
        tile.pixels(streets.points_at(street, at)) // _LIT_CELL @ (1, 1j) for at in (lows, highs)
    ]
    pairs = np.sort(np.column_stack(ends), axis=1)
    is_short = np.abs(pairs[:, 0] - pairs[:, 1]) < 3
    key = np.where(is_short, pairs @ (1, 1e4), -1e9 - np.arange(len(street)))
    kept = np.sort(np.unique(key, return_index=True)[1])
    shapes = tile.shapes(streets.cut(street[kept], lows[kept], highs[kept]))
    return kept, _steps(_lines_of(shapes))


def _shade(basemap: Basemap, tile: Tile) -> str:
    """Returns a square of signed bytes in base64, one cell wider than the tile on each side."""
    if basemap.relief is None:
        return ""
    centres = (np.arange(-1, SIZE // _PIXELS_PER_SHADE + 1) + 0.5) * _PIXELS_PER_SHADE
    pixels = np.column_stack([axis.ravel() for axis in np.meshgrid(centres, centres)])
    shade = basemap.relief.at(to_lon_lat(tile.corner + pixels, tile.zoom))
    return base64.b64encode(shade.tobytes()).decode() if shade.any() else ""


def _flat(shapes: np.ndarray) -> list[list[int]]:
    edge = SIZE + _MARGIN
    parts = shapely.get_parts(shapely.clip_by_rect(shapes, -_MARGIN, -_MARGIN, edge, edge))
    if (shapely.get_dimensions(parts) == 2).any():  # an area's holes wind the other way
        parts = shapely.get_rings(shapely.orient_polygons(parts))
    return _steps(_lines_of(parts))


def _lines_of(shapes: np.ndarray) -> Lines:
    return Lines(shapely.get_coordinates(shapes), offsets_of(shapely.get_num_coordinates(shapes)))


def _steps(lines: Lines) -> list[list[int]]:
    steps = np.rint(lines.points * _STEPS_PER_PIXEL).astype(int).ravel().tolist()
    return [steps[start:stop] for start, stop in pairwise((2 * lines.offsets).tolist())]


def _names(streets: Streets, ids: Ints, shapes: np.ndarray) -> list[list[Any]]:
    """Returns [name, x, y, angle] on each street's longest straight run, main streets first."""
    if not len(ids):
        return []
    order = np.lexsort((streets.rank[ids], streets.name[ids]))
    ids = ids[order]
    names, first, group = np.unique(streets.name[ids], return_index=True, return_inverse=True)
    whole = shapely.line_merge(shapely.multilinestrings(shapes[order], indices=group))
    parts, owner = shapely.get_parts(
        shapely.clip_by_rect(whole, 0, 0, SIZE, SIZE), return_index=True
    )
    points, part = shapely.get_coordinates(shapely.simplify(parts, 4), return_index=True)
    runs = np.flatnonzero(part[:-1] == part[1:])
    step, middle = points[runs + 1] - points[runs], (points[runs + 1] + points[runs]) / 2
    length, owner = np.hypot(*step.T), owner[part[runs]]
    longest = np.lexsort((-length, streets.rank[ids[first]][owner]))
    places = []
    for run in longest[np.sort(np.unique(owner[longest], return_index=True)[1])]:
        text = streets.names[names[owner[run]]].replace(";", " / ")
        if length[run] >= _PIXELS_PER_LETTER * len(text):
            upright = (math.atan2(step[run, 1], step[run, 0]) + math.pi / 2) % math.pi - math.pi / 2
            places.append([text, *middle[run].round(1).tolist(), round(upright, 3)])
    return places
