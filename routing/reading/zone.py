"""Defines a zone, and turns a file's features into zones with names."""

import re
from collections.abc import Iterable, Mapping
from itertools import compress, repeat
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.errors import RoutingError
from routing.reading.scores import column_of_scores

Feature: TypeAlias = tuple[BaseGeometry, dict[Any, Any]]  # a lon/lat shape and its properties

_NAME = re.compile(r"name|nome|nombre|naam|namn|navn|nimi|nazwa|^nom|title|label")
_NOT_A_NAME = re.compile(r"(?i)date|time|_at$|url|descr|style|colou?r|fill|stroke|^wellworn$")
_GIVE_AS_SCORES = "give it to --scores or to Preference.from_scores, or drop it on the page"
AVOIDED = {"wellworn": "avoid"}  # the property by which a saved painting marks such an area


class Zone(NamedTuple):
    """An area, or a line that stands for the band along it."""

    shape: BaseGeometry  # in lon/lat
    name: str = ""
    avoided: bool = False  # Only a saved painting says so.
    scores: tuple[str, str] | None = None  # the file and the column that give it a score
    properties: Mapping[Any, Any] = {}


def zones_of(features: list[Feature], name: str) -> list[Zone]:
    """Returns a zone for each feature that has an area or a line."""
    shapes, rows = np.array([shape for shape, _ in features], object), [row for _, row in features]
    require_lon_lat(shapes, name)
    dimensions = np.where(shapely.is_empty(shapes), -1, shapely.get_dimensions(shapes))
    if dimensions.max(initial=-1) == 0:
        raise RoutingError(f"{name} holds only points. Zones need areas or lines.")
    avoided = [str(row.get("wellworn")) == AVOIDED["wellworn"] for row in rows]
    zones = list(map(Zone, shapes, _names(rows), avoided, repeat(None), rows))
    for dimension in 1, 2:
        numbers = np.flatnonzero(dimensions == dimension)
        if column := column_of_scores([rows[each] for each in numbers], are_lines=dimension == 1):
            for each in numbers:
                zones[each] = zones[each]._replace(scores=(name, column))
    return list(compress(zones, dimensions > 0))


def require_no_scores(zones: Iterable[Zone], advice: str = _GIVE_AS_SCORES) -> None:
    """Raises if some zones have scores, since the worst would count as much as the best.

    The `advice` says how to give them as scores, and may name their `{column}`.
    """
    for name, column in filter(None, (zone.scores for zone in zones)):
        raise RoutingError(
            f"{name} has scores in its column {column!r}, but a zone counts wholly or not at all. "
            f"To prefer streets by degrees, {advice.format(column=column)}. Or keep only the "
            "shapes that should count, and leave that column out."
        )


def require_lon_lat(shapes: np.ndarray, name: str) -> None:
    """Raises if any coordinate is too large to be in degrees."""
    if not (np.abs(shapely.get_coordinates(shapes)) <= (720, 90)).all():
        advice = "If they are in metres, its coordinate system must be stated."
        raise RoutingError(f"{name} has coordinates that are not longitude and latitude. {advice}")


def _names(rows: list[dict[Any, Any]]) -> list[str]:
    """Returns the shapes' names, from the column that looks most like names.

    A column of numbers lends its title, so that `district` gives "District 3".
    """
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
