"""Holds all that a city's base map shows, and chooses the places that it names at each zoom."""

import numpy as np
from shapely import STRtree

from components.service.cities.mercator import to_pixels
from routing.arrays import Floats, Ints
from routing.maps.map_file import MapFile
from routing.maps.osm.basemap_areas import BasemapAreas
from routing.maps.osm.buildings import Buildings
from routing.maps.osm.places import KINDS
from routing.maps.places.index import PlaceIndex
from routing.network.streets import Streets

# The zooms at which each kind of place is named. A lesser one of its kind begins two later.
_ZOOMS = {"town": (0, 13), "district": (12, 16), "station": (13, 19)}
_LESSER = 2.3  # importance
_PIXELS_PER_LETTER, _ROOM = 7, (24, 26)
_MOST_LETTERS = 30


class Basemap:
    """The roads, areas, buildings, hill shading and names from which tiles are cut."""

    def __init__(self, roads: Streets, places: PlaceIndex, file: MapFile | None = None) -> None:
        """Loads a file's base map. Without a file, as for a notebook's graph, it has only roads."""
        stored = file.basemap_areas() if file else BasemapAreas.of([])
        self.areas, self.feature = STRtree(stored.shapes()), stored.feature
        self.roads, self.buildings = roads, file.buildings() if file else Buildings.of([])
        self.relief = file.relief(roads) if file else None
        self._places, self._labelled = places, dict[int, Ints]()

    def labels_in(
        self, zoom: int, west: float, south: float, east: float, north: float
    ) -> list[tuple[str, str, Floats]]:
        """Returns the name, kind and point of each place in a box that is named at a zoom."""
        if zoom not in self._labelled:
            self._labelled[zoom] = self._without_overlaps(zoom)
        places, labelled = self._places, self._labelled[zoom]
        points = places.points[labelled]
        inside = ((points >= (west, south)) & (points <= (east, north))).all(axis=1)
        return [
            (places.texts_of(each)[0], KINDS[places.kind[each]], places.points[each])
            for each in labelled[inside]
        ]

    def _without_overlaps(self, zoom: int) -> Ints:
        """Returns the places to name at a zoom, for the whole map so that its tiles agree."""
        places = self._places
        is_due = np.zeros(len(places.kind), np.bool_)
        for kind, (first, last) in _ZOOMS.items():
            since = first + 2 * (places.importance < _LESSER)
            is_due |= places.is_kind(kind) & (since <= zoom) & (zoom <= last)
        is_due &= places.name_length <= _MOST_LETTERS
        due = np.flatnonzero(is_due)  # the most important first
        pixels = to_pixels(places.points[due], zoom)
        halves = places.name_length[due] * _PIXELS_PER_LETTER / 2
        is_free = np.ones(len(due), np.bool_)
        for i in range(len(due)):
            if is_free[i]:
                across, down = np.abs(pixels[i + 1 :] - pixels[i]).T
                is_free[i + 1 :] &= (across > halves[i] + halves[i + 1 :] + _ROOM[0]) | (
                    down > _ROOM[1]
                )
        return due[is_free]
