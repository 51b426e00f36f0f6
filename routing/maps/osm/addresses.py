"""Reads the addresses that no single object's tags give: by a relation, or along a line."""

import re
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import osmium
import shapely
from osmium.filter import KeyFilter, TagFilter
from osmium.osm import RELATION, WAY

from routing.maps.osm.osm_file import objects
from routing.maps.osm.shapes import Key
from routing.network import sphere

STREET_RELATIONS = ("associatedStreet", "street")
INTERPOLATION = "addr:interpolation"
_STEPS = {"even": 2, "odd": 2, "all": 1}
_MOST_BETWEEN = 500  # houses between two that are mapped. More are a mistake


def streets_of_houses(file: osmium.io.File) -> dict[Key, dict[str, str]]:
    """Returns the tags of an address that each house gets from the relation of its street."""
    houses: dict[Key, dict[str, str]] = {}
    for relation in objects(file, RELATION, TagFilter(*(("type", t) for t in STREET_RELATIONS))):
        tags = {"addr:street": relation.tags.get("name", "")} | _address_in(dict(relation.tags))
        members = [(each.type, each.ref) for each in relation.members if each.role != "street"]
        houses |= dict.fromkeys(members, tags)
    return houses


def interpolated(
    file: osmium.io.File, locations: Any, nodes: Mapping[Key, dict[str, str]]
) -> Iterator[tuple[dict[str, str], float, float]]:
    """Yields the tags and lon/lat of each house between the numbered `nodes` of a line."""
    for way in objects(file, WAY, KeyFilter(INTERPOLATION), locations):
        if not all(node.location.valid() for node in way.nodes):
            continue
        points = [(node.lon, node.lat) for node in way.nodes]
        tags = [_address_in(dict(way.tags)) | nodes.get(("n", node.ref), {}) for node in way.nodes]
        numbered = [at for at, each in enumerate(tags) if "addr:housenumber" in each]
        for first, last in pairwise(numbered):
            scale = sphere.metres_per_degree(points[first][1])
            line = shapely.LineString(points[first : last + 1] * scale)
            ends = tags[first]["addr:housenumber"], tags[last]["addr:housenumber"]
            for number, share in _between(*ends, way.tags[INTERPOLATION]):
                lon, lat = (line.interpolate(share, normalized=True).coords[0] / scale).tolist()
                yield _address_in(tags[last] | tags[first]) | {"addr:housenumber": number}, lon, lat


def _between(first: str, last: str, rule: str) -> list[tuple[str, float]]:
    """Returns the numbers between two houses, each with its share of the way.

    >>> _between("10", "2", "even"), _between("7a", "7c", "alphabetic")
    ([('4', 0.75), ('6', 0.5), ('8', 0.25)], [('7b', 0.5)])
    """
    start, end = (re.fullmatch(r"([0-9]{1,6}) ?([a-z]?)", each.lower()) for each in (first, last))
    if not start or not end:
        return []
    if rule == "alphabetic":
        a, b = (ord(each[2]) if each[2] else ord("a") - 1 for each in (start, end))
        letters = range(min(a, b) + 1, max(a, b)) if start[1] == end[1] else ()
        return [(start[1] + chr(code), (code - a) / (b - a)) for code in letters]
    a, b = int(start[1]), int(end[1])
    step = int(rule) if re.fullmatch("[1-9]", rule) else _STEPS.get(rule)
    if not step or abs(b - a) > step * _MOST_BETWEEN:
        return []
    return [(str(n), (n - a) / (b - a)) for n in range(min(a, b) + step, max(a, b), step)]


def _address_in(tags: dict[str, str]) -> dict[str, str]:
    keys = "addr:street", "addr:place", "addr:city", "addr:postcode"
    return {key: tags[key] for key in keys if key in tags}
