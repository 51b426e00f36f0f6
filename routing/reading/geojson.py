"""Reads the features of GeoJSON, also where it departs a little from the standard."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from routing.errors import RoutingError
from routing.reading.limits import TOO_DEEP
from routing.reading.zone import Feature

_HOLDERS = ("features", "geometries", "geometry")
_LEVELS = {"Point": 1, "LineString": 2, "Polygon": 3}  # of lists, and also the fewest points
_MANY_POINTS = 20  # from which a line is quicker to read as an array


def geojson_features(document: Any, name: str) -> list[Feature]:
    """Returns the features of a parsed document, in lon/lat.

    Only the code of a CRS is used, so that it cannot make PROJ open a file.
    """
    if not isinstance(document, dict) or "type" not in document:
        raise RoutingError(f'{name} is JSON, but not GeoJSON: it has no "type" at its top.')
    try:
        features, crs = list(_features(document, {}, name)), json.dumps(document.get("crs"))
    except RecursionError as error:
        raise RoutingError(f"{name} {TOO_DEEP}.") from error
    if re.search(r"^null$|CRS:*84|\b4326\b", crs):
        return features
    import pyproj  # slow to import

    code = re.search(r"(?i)\b(EPSG|ESRI)\b.*?(\d{4,6})\b", crs)
    try:
        source = pyproj.CRS.from_authority(*code.groups()) if code else None
        change = pyproj.Transformer.from_crs(source, 4326, always_xy=True).transform
    except pyproj.exceptions.ProjError as error:
        raise RoutingError(f"{name} has a crs that is no known EPSG code.") from error
    return [(shapely.transform(shape, change, interleaved=False), row) for shape, row in features]


def _features(member: Any, properties: dict[str, Any], name: str) -> Iterator[Feature]:
    """Yields the shapes at any depth of a member, each with the nearest properties."""
    if isinstance(member, list | tuple):
        for child in member:
            yield from _features(child, properties, name)
    elif isinstance(member, dict) and "coordinates" not in member and member.keys() & _HOLDERS:
        own, held = member.get("properties"), [member.get(key) for key in _HOLDERS]
        yield from _features(held, own if isinstance(own, dict) else properties, name)
    elif member is not None:
        try:
            if len(coordinates := _in_two_dimensions(member["coordinates"])):
                yield shapely.geometry.shape(member | {"coordinates": coordinates}), properties
        except (ShapelyError, ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            kind = str(member.get("type") if isinstance(member, dict) else member)[:30]
            raise RoutingError(f"{name} has {_fault_of(kind)}.") from None


def _fault_of(kind: str) -> str:
    """Describes what is wrong with a geometry of some type that could not be read."""
    if not (levels := _LEVELS.get(kind.removeprefix("Multi"))):
        return f"a shape of the unknown type {kind!r}"
    if kind == "Point":
        return "a Point whose coordinates are not a list of two numbers"
    depth = levels + 1 if "Multi" in kind else levels
    fewest = f", with at least {levels} points to a part" if levels > 1 else ""
    return f"a {kind} whose coordinates are not numbers in {depth} levels of lists{fewest}"


def _in_two_dimensions(coordinates: Any) -> list[Any] | np.ndarray:
    """Returns the coordinates without heights and without empty parts."""
    if len(coordinates) and not isinstance(coordinates[0], list | tuple):
        return [coordinates[0] + 0.0, coordinates[1] + 0.0]  # The sum fails for all but numbers.
    if len(coordinates) >= _MANY_POINTS:
        with suppress(ValueError):  # which parts of unequal length raise
            points = np.array(coordinates)
            if points.dtype.kind in "if" and points.ndim == 2 and points.shape[1] >= 2:
                return points[:, :2].astype(np.float64)
    return [_in_two_dimensions(part) for part in coordinates if len(part)]
