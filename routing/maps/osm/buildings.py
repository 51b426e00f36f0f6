"""Reads the outlines of buildings, for the base map."""

from typing import NamedTuple

import numpy as np
import osmium
import shapely
from osmium.filter import KeyFilter

from routing.arrays import Floats, Ints, offsets_of
from routing.maps.osm.osm_file import node_locations
from routing.maps.osm.shapes import tagged_shapes
from routing.network.streets import Lines, boxes_meeting


class Buildings(NamedTuple):
    """The outlines of buildings as flat arrays. A courtyard's ring winds the other way."""

    points: Floats
    offsets: Ints
    boxes: Floats

    @classmethod
    def of(cls, outlines: list[shapely.Geometry]) -> "Buildings":
        areas = shapely.get_parts(shapely.build_area(np.array(outlines, dtype=object)))
        rings = shapely.get_rings(shapely.orient_polygons(areas))
        lines = Lines(
            shapely.get_coordinates(rings), offsets_of(shapely.get_num_coordinates(rings))
        )
        return cls(*lines, lines.boxes())

    def in_box(self, west: float, south: float, east: float, north: float) -> Lines:
        near = boxes_meeting(self.boxes, west, south, east, north)
        return Lines(self.points, self.offsets).some(near)


def read_buildings(file: osmium.io.File) -> Buildings:
    """Returns the buildings that stand above ground."""
    found = tagged_shapes(file, node_locations(file), KeyFilter("building"))
    return Buildings.of(
        [shape for _, tags, shape in found if tags["building"] != "no" and _is_above_ground(tags)]
    )


def _is_above_ground(tags: osmium.osm.TagList) -> bool:
    return tags.get("location") != "underground" and not (tags.get("layer") or "").startswith("-")
