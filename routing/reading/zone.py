"""Says what a zone is, and makes named zones of a file's features."""

import re
from itertools import compress
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError

Feature: TypeAlias = tuple[BaseGeometry, dict[Any, Any]]  # a lon/lat shape and its properties

_NAME = re.compile(r"name|nome|nombre|naam|namn|navn|nimi|nazwa|^nom|title|label")
_NOT_A_NAME = re.compile(r"(?i)date|time|_at$|url|descr|style|colou?r|fill|stroke|^wellworn$")
AVOIDED = {"wellworn": "avoid"}  # the property by which a saved painting marks such an area


class Zone(NamedTuple):
    shape: BaseGeometry  # in lon/lat
    name: str = ""
    avoided: bool = False  # only a saved painting says so


def zones_of(features: list[Feature], name: str) -> list[Zone]:
    """Returns a zone for each feature that has an area or a line."""
    shapes, rows = np.array([shape for shape, _ in features], object), [row for _, row in features]
    require_lon_lat(shapes, name)
    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    if dimensions.max(initial=-1) == 0:
        raise RoutingError(f"{name} holds only points. Zones need areas or lines.")
    avoided = [str(row.get("wellworn")) == AVOIDED["wellworn"] for row in rows]
    return list(compress(map(Zone, shapes, _names(rows), avoided), dimensions > 0))


def require_lon_lat(shapes: np.ndarray, name: str) -> None:
    if not (np.abs(shapely.get_coordinates(shapes)) <= (720, 90)).all():
        advice = "If they are in metres, its coordinate system must be stated."
        raise RoutingError(f"{name} has coordinates that are not longitude and latitude. {advice}")


def _names(rows: list[dict[Any, Any]]) -> list[str]:
    """Returns the names in the column that looks most like them. Numbers give "District 3"."""
    best: tuple[tuple[bool, ...], int, list[str]] = ((), 0, [""] * len(rows))
    for key in dict.fromkeys(key for row in rows for key in row):
        values = [row.get(key) for row in rows]
        is_text = any(isinstance(value, str) for value in values)
        names = [_as_name(value, "" if is_text else f"{str(key).title()} ") for value in values]
        distinct = len(set(names) - {""})
        if distinct and not _NOT_A_NAME.search(str(key)):
            title = str(key).lower()
            rank = 2 * distinct > len(rows), title == "name", bool(_NAME.search(title)), is_text
            best = max(best, (rank, distinct, names), key=lambda each: each[:2])
    return best[2]


def _as_name(value: object, title: str) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        return ""
    return " ".join(f"{title}{value}".encode(errors="replace").decode().split())[:100]
