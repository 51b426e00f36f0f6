"""Reads GeoJSON, also where it is not written to the letter, and never drops a shape unsaid."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.preference.zones import Zone
from routing.reading.names import names_from
from routing.reading.text import MOST_VALUES, TOO_DEEP, decoded, require_few_values

AVOIDED = {"wellworn": "avoid"}  # the property by which a saved painting marks such an area

_HOLDERS = ("features", "geometries", "geometry")
# For each type of shape, its levels of lists and the fewest points in a line or ring.
_NESTING = {
    "Point": (1, 1),
    "MultiPoint": (2, 1),
    "LineString": (2, 2),
    "MultiLineString": (3, 2),
    "Polygon": (3, 3),
    "MultiPolygon": (4, 3),
}


def parsed_json(content: bytes, name: str, most_values: int = MOST_VALUES) -> Any:
    require_few_values(content, name, most_values)
    try:
        return json.loads(
            decoded(content).rstrip("\0\x1a"),
            parse_int=lambda digits: int(digits) if len(digits) < 19 else float(digits),
        )
    except RecursionError as error:
        raise RoutingError(f"{name} {TOO_DEEP}.") from error
    except json.JSONDecodeError as error:
        raise RoutingError(
            f"{name} is not valid JSON: {error.msg} at line {error.lineno}, column {error.colno}."
        ) from error


def geojson_zones(document: Any, name: str) -> list[Zone]:
    if not isinstance(document, dict) or "type" not in document:
        raise RoutingError(f'{name} is JSON, but not GeoJSON: it has no "type" at its top.')
    try:
        found = list(_shapes(document, {}, name))
    except RecursionError as error:
        raise RoutingError(f"{name} {TOO_DEEP}.") from error
    shapes = _in_lon_lat([shape for shape, _ in found], document.get("crs"), name)
    rows = [properties for _, properties in found]
    avoided = [row.get("wellworn") == AVOIDED["wellworn"] for row in rows]
    return list(map(Zone, shapes, names_from(rows), avoided))


def _shapes(
    member: object, properties: dict[str, Any], name: str
) -> Iterator[tuple[BaseGeometry, dict[str, Any]]]:
    if isinstance(member, list | tuple):
        for child in member:
            yield from _shapes(child, properties, name)
    elif not isinstance(member, dict):
        if member is not None:
            raise RoutingError(f"{name} has {str(member)[:30]!r} where a shape should be.")
    elif (kind := str(member.get("type"))) in _NESTING:
        if member.get("coordinates") in ([], ()):
            return
        if not _is_nested(member.get("coordinates"), *_NESTING[kind]):
            depth, points = _NESTING[kind]
            raise RoutingError(
                f"{name} has a {kind} whose coordinates are not numbers in {depth} levels of "
                f"lists, with at least {points} points to a part."
            )
        yield _shape(kind, member["coordinates"]), properties
    elif "coordinates" in member or not member.keys() & set(_HOLDERS):
        raise RoutingError(f"{name} has a shape of the unknown type {kind[:30]!r}.")
    else:
        own = member.get("properties")
        held = [member.get(key) for key in _HOLDERS]
        yield from _shapes(held, own if isinstance(own, dict) else properties, name)


def _is_nested(value: object, depth: int, points: int) -> bool:
    if not isinstance(value, list | tuple):
        return False
    if depth == 1:
        return len(value) >= 2 and all(
            type(n) is not bool and isinstance(n, int | float) and abs(n) < 1e18 for n in value[:2]
        )
    too_few = depth == 2 and 0 < len(value) < points
    return not too_few and all(_is_nested(item, depth - 1, points) for item in value)


def _shape(kind: str, coordinates: list[Any]) -> BaseGeometry:
    if kind.startswith("Multi"):
        return shapely.GeometryCollection([_shape(kind[5:], part) for part in coordinates if part])
    if kind == "Point":
        return shapely.Point(coordinates[:2])
    if kind == "LineString":
        return shapely.LineString([point[:2] for point in coordinates])
    rings = [[point[:2] for point in [*ring, ring[0]]] for ring in coordinates if ring]
    return shapely.Polygon(*rings[:1], holes=rings[1:])


def _in_lon_lat(shapes: list[BaseGeometry], crs: Any, name: str) -> list[BaseGeometry]:
    """Only a CRS's code is taken: a link or a definition could name another file or address."""
    stated = json.dumps(crs)
    if crs is None or re.search(r"CRS:*84|\b4326\b", stated):
        return shapes
    import pyproj  # slow to import

    code = re.search(r"(?i)\b(EPSG|ESRI)\b.*?(\d{4,6})\b", stated)
    try:
        source = pyproj.CRS.from_authority(*code.groups()) if code else None
        change = pyproj.Transformer.from_crs(source, 4326, always_xy=True)
    except pyproj.exceptions.ProjError as error:
        raise RoutingError(f"{name} has a crs that is no known EPSG code.") from error
    return list(shapely.transform(np.array(shapes, object), change.transform, interleaved=False))
