"""Reads what a base map shows under the streets: the sea, water, parks and railways."""

from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
import osmium
import shapely
from osmium.filter import TagFilter

from routing.arrays import Floats, Ints, offsets_of
from routing.maps.osm.osm_file import node_locations
from routing.maps.osm.sea import sea_beside
from routing.maps.osm.shapes import tagged_shapes


class Feature(IntEnum):
    PARK = 0
    WATER = 1
    STREAM = 2  # this and the rest are lines
    RAILWAY = 3
    COAST = 4


FEATURES = {
    ("leisure", "park"): Feature.PARK,
    ("leisure", "garden"): Feature.PARK,
    ("landuse", "forest"): Feature.PARK,
    ("landuse", "recreation_ground"): Feature.PARK,
    ("natural", "wood"): Feature.PARK,
    ("natural", "water"): Feature.WATER,
    ("waterway", "riverbank"): Feature.WATER,
    ("landuse", "reservoir"): Feature.WATER,
    ("natural", "coastline"): Feature.COAST,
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


def read_basemap_areas(file: osmium.io.File, land: Floats) -> BasemapAreas:
    """Reads water, parks and railways, leaving out an area that the file does not close.

    `land` has points of the map's roads, which say how far the sea is drawn.
    """
    found = []
    for _, tags, shape in tagged_shapes(file, node_locations(file), TagFilter(*FEATURES)):
        feature = next(each for (key, value), each in FEATURES.items() if tags.get(key) == value)
        is_line = feature >= Feature.STREAM
        if tags.get("tunnel", "no") == "no" and not (
            is_line and tags.get("type") == "multipolygon"
        ):
            found.append((feature, shape if is_line else shapely.build_area(shape)))
    coast = [shape for feature, shape in found if feature == Feature.COAST]
    return BasemapAreas.of(found + [(Feature.WATER, part) for part in sea_beside(coast, land)])
