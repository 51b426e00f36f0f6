"""Cuts the offline base map into tiles, which assets/js/map/base-map.js paints."""

import math
from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.arrays import Floats, Ints
from routing.maps.osm.basemap_areas import Feature
from routing.network.streets import Lines, Rank, Streets

SIZE = 512  # pixels
MAX_ZOOM = 19

_MARGIN = 16  # pixels, so that a wide street just outside is still painted
_STEPS_PER_PIXEL = 4
# By rank, the zoom from which a street is drawn, and from which it is named.
_DRAWN_FROM = np.array([0, 0, 10, 12, 14, 14, 0])
_NAMED_FROM = np.array([12, 12, 13, 14, 16, 16, 14])
_PIXELS_PER_LETTER = 5


class Shapes(NamedTuple):
    """Holds the base map's areas in a spatial index, with the kind of feature that each is."""

    tree: shapely.STRtree
    feature: Ints


def tile(streets: Streets, basemap_areas: Shapes, zoom: int, x: int, y: int) -> dict[str, Any]:
    """Returns what one tile of the base map shows.

    `basemap_areas` by feature, `roads` by rank and `tunnels` are flat lists of quarter pixels.
    `names` says where to write the streets' names.
    """
    world, corner = 256 * 2**zoom, np.array([x, y]) * SIZE
    west, north = _lon_lat((corner - _MARGIN) / world)
    east, south = _lon_lat((corner + SIZE + _MARGIN) / world)
    near = streets.in_box(west, south, east, north)
    near = near[_DRAWN_FROM[streets.rank[near]] <= zoom]
    points, offsets = streets.lines(near)
    shapes = Lines(_mercator(points) * world - corner, offsets).to_shapely()
    shapes = shapely.simplify(shapes, 0.3, preserve_topology=False)
    rank, tunnel = streets.rank[near], streets.tunnel[near]
    named = (streets.name[near] > 0) & (_NAMED_FROM[rank] <= zoom) & ~tunnel
    under = basemap_areas.tree.query(shapely.box(west, south, east, north))
    areas = shapely.transform(
        basemap_areas.tree.geometries[under], lambda p: _mercator(p) * world - corner
    )
    return {
        "basemap_areas": [_flat(areas[basemap_areas.feature[under] == each]) for each in Feature],
        "roads": [_flat(shapes[(rank == each) & ~tunnel]) for each in Rank],
        "tunnels": _flat(shapes[tunnel & (rank <= Rank.LOCAL)]),
        "names": _names(streets, near[named], shapes[named]),
    }


def _flat(shapes: np.ndarray) -> list[list[int]]:
    edge = SIZE + _MARGIN
    parts = shapely.get_parts(shapely.clip_by_rect(shapes, -_MARGIN, -_MARGIN, edge, edge))
    if (shapely.get_dimensions(parts) == 2).any():  # an area's holes wind the other way
        parts = shapely.get_rings(shapely.orient_polygons(parts))
    steps = np.rint(shapely.get_coordinates(parts) * _STEPS_PER_PIXEL).astype(int).ravel().tolist()
    stops = (2 * np.cumsum(shapely.get_num_coordinates(parts))).tolist()
    return [steps[start:stop] for start, stop in zip([0, *stops], stops, strict=False)]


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


def _mercator(points: Floats) -> Floats:
    """Projects lon/lat to Web Mercator's unit square, whose y runs south."""
    latitude = np.radians(np.clip(points[:, 1], -85.06, 85.06))
    return 0.5 + np.column_stack((points[:, 0] / 360, -np.arcsinh(np.tan(latitude)) / math.tau))


def _lon_lat(point: Floats) -> tuple[float, float]:
    x, y = point - 0.5
    return 360 * x, math.degrees(math.atan(math.sinh(-math.tau * y)))
