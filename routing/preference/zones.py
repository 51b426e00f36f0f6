"""Makes one valid lon/lat area of some shapes."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.arrays import Ints
from routing.network import sphere
from routing.preference.crossings import require_few_crossings, union_of
from routing.reading.zone import require_lon_lat

LINE_REACH = 15.0  # metres to each side of a line that was given in place of an area
_PIECE = 48  # segments: widening a long scribble in one piece takes quadratic time


def area_of(shapes: list[BaseGeometry | None], name: str) -> BaseGeometry:
    """Returns the union of the shapes' polygons, repaired, and of a band along their lines."""
    parts, _ = simple_parts(shapes)
    require_lon_lat(parts, name)
    dimensions = shapely.get_dimensions(parts)
    parts = np.array([near_greenwich(part) for part in parts], dtype=object)
    polygons = parts[dimensions == 2]
    for polygon in polygons[shapely.get_num_coordinates(polygons) > _PIECE]:
        require_few_crossings([polygon])
    polygons = shapely.make_valid(polygons, method="structure", keep_collapsed=False)
    bands = [widen(line, LINE_REACH) for line in parts[dimensions == 1]]
    return union_of([*polygons, *bands])


def widen(shape: BaseGeometry, metres: float) -> BaseGeometry:
    """Returns everything within so many metres of a lon/lat point or line."""
    _, south, _, north = shape.bounds
    scale = sphere.metres_per_degree((south + north) / 2)
    pieces = [shapely.transform(shape, lambda points: points * scale)]
    if len(flat := shapely.get_coordinates(pieces)) > _PIECE:
        starts = range(0, len(flat) - 1, _PIECE)
        pieces = [shapely.LineString(flat[start : start + _PIECE + 1]) for start in starts]
    band = union_of([piece.buffer(metres, quad_segs=8) for piece in pieces])
    return shapely.transform(band, lambda points: points / scale)


def simple_parts(shapes: list[BaseGeometry | None] | np.ndarray) -> tuple[np.ndarray, Ints]:
    """Returns the single points, lines and polygons within some shapes, and whose each is.

    They have no heights.
    """
    parts, owner = shapely.get_parts(np.array(shapes, dtype=object), return_index=True)
    while (shapely.get_type_id(parts) >= shapely.GeometryType.MULTIPOINT).any():
        parts, within = shapely.get_parts(parts, return_index=True)
        owner = owner[within]
    is_there = ~shapely.is_empty(parts)
    return shapely.force_2d(parts[is_there]), owner[is_there]


def near_greenwich(shape: BaseGeometry) -> BaseGeometry:
    """Returns a shape within ±180° of longitude, which a map that was panned may exceed."""
    west, _, east, _ = shape.bounds
    middle = (west + east) / 2
    shift = sphere.wrap_longitude(middle) - middle
    return shapely.transform(shape, lambda points: np.add(points, (shift, 0))) if shift else shape
