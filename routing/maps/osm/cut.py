"""Cuts a city out of a regional extract."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import osmium
from osmium.osm import NODE, RELATION, WAY

from routing.errors import RoutingError
from routing.maps.osm.addresses import STREET_RELATIONS
from routing.maps.osm.basemap_areas import FEATURES
from routing.maps.osm.osm_file import objects, opened
from routing.maps.osm.places import is_place
from routing.maps.osm.ways import is_crossing_route, is_restriction, is_walked_area
from routing.network.roads import ROAD_TAGS


class Box(NamedTuple):
    """A bounding box in degrees."""

    west: float
    south: float
    east: float
    north: float

    def checked(self) -> "Box":
        if not (-180 <= self.west < self.east <= 180 and -90 <= self.south < self.north <= 90):
            raise RoutingError(f"{tuple(self)} is not west, south, east and north, in degrees.")
        return self


def cut(source: Path, box: Box, target: Path) -> None:
    """Writes the part of a map within a box to `target`.

    Each way with a node in the box is kept whole, with its turn restrictions and areas.
    """
    west, south, east, north = box.checked()
    inside, kept = osmium.IdTracker(), osmium.IdTracker()
    with opened(source, any_size=True) as file:
        for node in objects(file, NODE):
            at = node.location
            if at.valid() and west <= at.lon <= east and south <= at.lat <= north:
                inside.add_node(_id_of(node))
                if len(node.tags) and is_place(node.tags):
                    kept.add_node(node.id)
        has_streets = False
        for way in objects(file, WAY, inside.contains_filter()):
            inside.add_way(_id_of(way))
            has_streets |= _has_any(way, ROAD_TAGS)
            if _has_any(way, ROAD_TAGS) or _is_shown(way):
                kept.add_way(way.id)
        if not has_streets:
            raise RoutingError(f"{source.name} has no streets in that box. Is its order W,S,E,N?")
        for relation in objects(file, RELATION, inside.contains_filter()):
            if not (
                is_restriction(relation)
                or is_walked_area(relation)
                or is_crossing_route(relation)
                or relation.tags.get("type") in STREET_RELATIONS
                or (relation.tags.get("type") == "multipolygon" and _is_shown(relation))
            ):
                continue
            kept.add_relation(_id_of(relation))
            if relation.tags.get("type") == "multipolygon" or is_crossing_route(relation):
                kept.add_references(relation)
        kept.complete_backward_references(file)
        with osmium.io.Reader(file) as reader:
            header, key = osmium.io.Header(), "osmosis_replication_timestamp"  # the map's date
            header.set(key, reader.header().get(key))
            with osmium.SimpleWriter(str(target), header=header) as writer:
                osmium.apply(reader, kept.id_filter(), writer)


def _is_shown(item: Any) -> bool:
    """Returns whether the base map draws it, or a search finds it."""
    return "building" in item.tags or _has_any(item, FEATURES) or is_place(item.tags)


def _has_any(item: Any, tags: Iterable[tuple[str, str]]) -> bool:
    return any(item.tags.get(key) == value for key, value in tags)


def _id_of(item: Any) -> int:
    if item.id < 0:
        raise RoutingError("This map has an editor's unsaved objects, so it cannot be cut.")
    return int(item.id)
