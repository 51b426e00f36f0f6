"""Gives the networks and the base map of a map file in any format, through the cache on disk."""

import datetime
import os
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeAlias

import numpy as np

from routing.errors import RoutingError
from routing.files import user_path
from routing.maps import dimacs, map_cache
from routing.maps.elevation.rasters import ElevationModel
from routing.maps.elevation.relief import Relief
from routing.maps.library import DEMO_CITY, RECORD_FILE, CitySource, map_name
from routing.maps.osm.basemap_areas import BasemapAreas
from routing.maps.osm.buildings import Buildings
from routing.maps.osm_map import OsmMap
from routing.maps.places.gazetteer import gazetteer
from routing.maps.places.index import PlaceIndex
from routing.network.network import Network
from routing.network.profiles import PROFILES, Profile, Timing, profile_named
from routing.network.store import cached_arrays
from routing.network.streets import Streets

PathLike: TypeAlias = str | os.PathLike[str]


class MapFile:
    """A map file with its elevation. The files are parsed only for what the cache lacks."""

    def __init__(
        self,
        path: PathLike | None,
        lengths: Path | None = None,
        coordinates: Path | None = None,
        *,
        timing: Timing = "realistic",
        elevation: Sequence[Path] = (),
        date: datetime.date | None = None,
    ) -> None:
        """Hashes the files. `lengths` and `coordinates` are the other two of a DIMACS network."""
        self.path = DEMO_CITY if path is None else user_path(path)
        self.name, self.timing, self.elevation = map_name(self.path), timing, tuple(elevation)
        self._given_date = date
        self.is_dimacs = self.path.name.lower().endswith(dimacs.SUFFIXES)
        self.is_graphml = self.path.name.lower().endswith(".graphml")
        self._osm = None if self.is_dimacs or self.is_graphml else OsmMap(self.path, elevation)
        self.files: tuple[Path, ...] = (self.path,)
        if self.is_dimacs:
            self.files += dimacs.companions(self.path, lengths, coordinates)
        elif lengths or coordinates:
            raise RoutingError(
                f"Lengths and coordinates go with DIMACS times (.gr), not with {self.path.name}."
            )
        if self.is_dimacs and elevation:
            raise RoutingError("A DIMACS network's times are taken as they are, without elevation.")
        self.digest = map_cache.digest_of(self.files, elevation)
        self.folder = map_cache.folder_for(self.digest)

    @classmethod
    def of(cls, source: CitySource, timing: Timing = "realistic") -> Self:
        return cls(source.path, timing=timing, elevation=source.elevation, date=source.date)

    @cached_property
    def date(self) -> datetime.date | None:
        """The day on which conditional tags are judged, or None for a map that has no date."""
        if self._given_date or not (osm := self._osm):
            return self._given_date
        (day,) = cached_arrays(
            self.folder / "date", lambda: [np.array([osm.ways.date], "datetime64[D]").view("i8")]
        )
        return day.view("datetime64[D]").item()

    @property
    def variant(self) -> str:
        """A name for what the networks depend on besides the files: the timing and the date."""
        if self.is_dimacs:
            return "given"
        return f"{self.timing}-{self.date}" if self._osm and self.date else self.timing

    def network(self, profile: Profile) -> Network | None:
        """Returns a profile's network, or None where the map has no street for it."""
        folder = self.folder / f"{profile.name}-{self.variant}"
        network = map_cache.loaded_or_built(folder, lambda: self._build_network(profile))
        self.note_use()
        return network

    def required_network(self, profile: str) -> Network:
        """Returns a profile's network, or raises an error where the map has no street for it."""
        if (network := self.network(profile_named(profile))) is None:
            raise RoutingError(f"{self.path.name} has no streets for the profile {profile!r}.")
        return network

    def basemap_roads(self) -> Streets | None:
        """Returns the streets that the base map draws, or None if there are none."""
        if osm := self._osm:
            return map_cache.loaded_or_built(self.folder / "basemap_roads", lambda: osm.roads)
        found = [each.streets for each in map(self.network, PROFILES.values()) if each]
        return max(filter(None, found), key=len, default=None)

    def basemap_areas(self) -> BasemapAreas:
        if not (osm := self._osm):
            return BasemapAreas.of([])
        return BasemapAreas(*cached_arrays(self.folder / "basemap_areas", lambda: osm.areas))

    def buildings(self) -> Buildings:
        if not self._osm:
            return Buildings.of([])
        return Buildings(*cached_arrays(self.folder / "buildings", self._osm.buildings))

    def places(self, roads: Streets) -> PlaceIndex:
        """Returns the index of the map's names, given its `basemap_roads`."""

        def build() -> PlaceIndex:
            return PlaceIndex.of(gazetteer(self._osm.places if self._osm else [], roads))

        return PlaceIndex(*cached_arrays(self.folder / "places", build))

    def relief(self, roads: Streets) -> Relief | None:
        """Returns the hill shading round its `basemap_roads`, where the map has elevation."""

        def build() -> Relief:
            return Relief.of(ElevationModel(self.elevation, roads.land_points), roads.bounds)

        return Relief(*cached_arrays(self.folder / "relief", build)) if self.elevation else None

    def is_cached(self, profile: str | None = None) -> bool:
        """Returns whether a profile's network, or else any, loads without parsing the file."""
        timing = "given" if self.is_dimacs else self.timing
        return any(self.folder.glob(f"{profile or '*'}-{timing}*"))

    def note_use(self) -> None:
        """Tells the cache that this map is in use, so that it is kept."""
        is_prepared = self.path.with_name(RECORD_FILE).exists()
        map_cache.note_use(self.folder, self.path, is_prepared=is_prepared)

    def _build_network(self, profile: Profile) -> Network | None:
        if self._osm:
            return self._osm.network(profile, self.timing, self.date)
        if self.is_dimacs:
            return dimacs.read_dimacs(*self.files) if profile.name == "drive" else None
        from routing.maps.from_graph import build_from_graph  # NetworkX is slow to import.

        return build_from_graph(
            self._graph, profile, self.timing, None, self.path.name, self.elevation
        )

    @cached_property
    def _graph(self) -> Any:
        from routing.maps.from_graph import read_graphml

        return read_graphml(self.path)
