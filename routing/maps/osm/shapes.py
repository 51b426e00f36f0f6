"""Reads the outlines of an OpenStreetMap file's ways and multipolygons."""

from collections.abc import Iterator
from typing import Any

import osmium
import shapely
from osmium.filter import IdFilter
from osmium.osm import RELATION, WAY

from routing.maps.osm.osm_file import objects


def tagged_shapes(
    file: osmium.io.File, locations: osmium.NodeLocationsForWays, wanted: Any
) -> Iterator[tuple[Any, shapely.Geometry]]:
    """Yields the tags and the lines of what passes a filter. Tags are valid until the next."""
    factory = osmium.geom.WKBFactory()

    def line_of(way: Any) -> shapely.LineString:
        try:
            return shapely.from_wkb(factory.create_linestring(way))
        except (osmium.InvalidLocationError, RuntimeError):  # the file lacks some of its nodes
            points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
            return shapely.LineString(points if len(points) > 1 else [])

    for way in objects(file, WAY, wanted, locations):
        yield way.tags, line_of(way)
    areas = [
        (dict(relation.tags), [m.ref for m in relation.members if m.type == "w" and m.ref > 0])
        for relation in objects(file, RELATION, wanted)
        if relation.tags.get("type") == "multipolygon"
    ]
    members = IdFilter(way for _, ways in areas for way in ways)
    lines = {way.id: line_of(way) for way in objects(file, WAY, members, locations)}
    for tags, ways in areas:
        yield tags, shapely.union_all([lines[way] for way in ways if way in lines])
