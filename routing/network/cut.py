"""Cuts a city out of a regional extract."""

from pathlib import Path
from typing import NamedTuple

import osmium
from osmium.filter import TagFilter
from osmium.osm import NODE, RELATION, WAY

from routing.errors import RoutingError
from routing.network.backdrop import FEATURES
from routing.network.osm_file import objects, opened
from routing.network.ways import ROAD_TAGS


class Box(NamedTuple):
    west: float
    south: float
    east: float
    north: float

    def checked(self) -> "Box":
        if not (-180 <= self.west < self.east <= 180 and -90 <= self.south < self.north <= 90):
            raise RoutingError(f"{tuple(self)} is not west, south, east and north, in degrees.")
        return self


def cut(source: Path, box: Box, target: Path) -> None:
    """Keeps each way with a node in the box whole, and what rules and areas belong to those."""
    west, south, east, north = box.checked()
    inside, kept = osmium.IdTracker(), osmium.IdTracker()
    with opened(source, any_size=True) as file:
        for node in objects(file, NODE):
            at = node.location
            if node.id < 0:
                raise RoutingError(
                    f"{source.name} has an editor's unsaved nodes, so it cannot be cut."
                )
            if at.valid() and west <= at.lon <= east and south <= at.lat <= north:
                inside.add_node(node.id)
        for way in objects(file, WAY, inside.contains_filter()):
            inside.add_way(way.id)
            if any(way.tags.get(key) == value for key, value in (*ROAD_TAGS, *FEATURES)):
                kept.add_way(way.id)
        if not len(kept.way_ids()):
            raise RoutingError(f"{source.name} has no streets in that box. Is its order W,S,E,N?")
        rules = TagFilter(("type", "restriction"), ("type", "restriction:bicycle"), *FEATURES)
        for relation in objects(file, RELATION, rules, inside.contains_filter()):
            kept.add_relation(relation.id)
            if relation.tags.get("type") == "multipolygon":
                kept.add_references(relation)
        kept.complete_backward_references(file)
        with osmium.SimpleWriter(str(target)) as writer, osmium.io.Reader(file) as reader:
            osmium.apply(reader, kept.id_filter(), writer)
