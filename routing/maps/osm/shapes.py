"""Reads the outlines of an OpenStreetMap file's ways and multipolygons."""

from collections.abc import Callable, Iterator
from typing import Any, TypeAlias

import osmium
import shapely
from osmium.filter import IdFilter
from osmium.osm import RELATION, WAY

from routing.maps.osm.osm_file import objects

Key: TypeAlias = tuple[str, int]  # an object's type, which is "n", "w" or "r", and its id


def tagged_shapes(
    file: osmium.io.File,
    locations: osmium.NodeLocationsForWays,
    wanted: Any,
    unless: Callable[[Any], bool] = lambda _: False,
) -> Iterator[tuple[Key, Any, shapely.Geometry]]:
    """Yields the key, tags and lines of what passes a filter, `unless` its tags are of some kind.

    Tags are valid until the next.
    """
    factory = osmium.geom.WKBFactory()

    def line_of(way: Any) -> shapely.LineString:
        try:
            return shapely.from_wkb(factory.create_linestring(way))
        except (osmium.InvalidLocationError, RuntimeError):  # the file lacks some of its nodes
            points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
            return shapely.LineString(points if len(points) > 1 else [])

    for way in objects(file, WAY, wanted, locations):
        if not unless(way.tags):
            yield ("w", way.id), way.tags, line_of(way)
    areas = [
        (each.id, dict(each.tags), [m.ref for m in each.members if m.type == "w" and m.ref > 0])
        for each in objects(file, RELATION, wanted)
        if each.tags.get("type") == "multipolygon" and not unless(each.tags)
    ]
    members = IdFilter(way for *_, ways in areas for way in ways)
    lines = {way.id: line_of(way) for way in objects(file, WAY, members, locations)}
    for number, tags, ways in areas:
        yield ("r", number), tags, shapely.union_all([lines[way] for way in ways if way in lines])
