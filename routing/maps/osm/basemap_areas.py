"""Water, parks and railways: what a base map shows under the streets."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import osmium
import shapely
from osmium.filter import IdFilter, TagFilter
from osmium.osm import RELATION, WAY

from routing.arrays import Ints, offsets_of
from routing.maps.osm.osm_file import node_locations, objects


class Feature(IntEnum):
    PARK = 0
    WATER = 1
    STREAM = 2  # this and the next are lines
    RAILWAY = 3


FEATURES = {
    ("leisure", "park"): Feature.PARK,
    ("leisure", "garden"): Feature.PARK,
    ("landuse", "forest"): Feature.PARK,
    ("landuse", "recreation_ground"): Feature.PARK,
    ("natural", "wood"): Feature.PARK,
    ("natural", "water"): Feature.WATER,
    ("waterway", "riverbank"): Feature.WATER,
    ("landuse", "reservoir"): Feature.WATER,
    ("natural", "coastline"): Feature.STREAM,
    ("waterway", "river"): Feature.STREAM,
    ("waterway", "canal"): Feature.STREAM,
    ("railway", "rail"): Feature.RAILWAY,
    ("railway", "light_rail"): Feature.RAILWAY,
}


class BasemapAreas(NamedTuple):
    """Water, parks and railways. Shape `i` is the WKB in `wkb[offsets[i]:offsets[i + 1]]`."""

    feature: Ints
    wkb: Ints
    offsets: Ints

    @classmethod
    def of(cls, found: list[tuple[Feature, Any]]) -> "BasemapAreas":
        kept = [(feature, shape.wkb) for feature, shape in found if not shape.is_empty]
        wkb = np.frombuffer(b"".join(shape for _, shape in kept), dtype=np.int8)
        features = np.array([feature for feature, _ in kept], dtype=np.int8)
        return cls(features, wkb, offsets_of([len(shape) for _, shape in kept]))

    def shapes(self) -> np.ndarray:
        parts = [part.tobytes() for part in np.split(self.wkb, self.offsets[1:])[:-1]]
        return shapely.from_wkb(np.array(parts, dtype=object))

    def parks(self) -> Ints:
        """Returns all the parks as one WKB collection."""
        parks = shapely.GeometryCollection(list(self.shapes()[self.feature == Feature.PARK]))
        return np.frombuffer(parks.wkb, dtype=np.int8)


def read_basemap_areas(file: osmium.io.File) -> BasemapAreas:
    """Reads water, parks and railways, leaving out an area that the file does not close."""
    locations, wanted = node_locations(file), TagFilter(*FEATURES)
    found = []
    for way in objects(file, WAY, wanted, locations):
        if way.tags.get("tunnel", "no") == "no":
            feature, line = _feature(way), _line(way)
            found.append((feature, line if feature >= Feature.STREAM else shapely.build_area(line)))
    areas = [
        (_feature(relation), [m.ref for m in relation.members if m.type == "w" and m.ref > 0])
        for relation in objects(file, RELATION, wanted)
        if relation.tags.get("type") == "multipolygon" and _feature(relation) < Feature.STREAM
    ]
    members = IdFilter(way for _, ways in areas for way in ways)
    lines = {way.id: _line(way) for way in objects(file, WAY, members, locations)}
    for feature, ways in areas:
        outline = shapely.union_all([lines[way] for way in ways if way in lines])
        found.append((feature, shapely.build_area(outline)))
    return BasemapAreas.of(found)


def _feature(item: Any) -> Feature:
    return next(
        feature for (key, value), feature in FEATURES.items() if item.tags.get(key) == value
    )


def _line(way: Any) -> shapely.LineString:
    points = [(node.lon, node.lat) for node in way.nodes if node.location.valid()]
    return shapely.LineString(points if len(points) > 1 else [])
