"""A city's source files, and the networks that are made of them through the cache."""

import datetime
import hashlib
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self, TypeAlias, TypeVar, cast

import numpy as np

from routing.errors import RoutingError
from routing.files import user_path
from routing.maps import dimacs, map_cache
from routing.maps.elevation.rasters import ElevationModel
from routing.maps.elevation.relief import Relief
from routing.maps.from_ways import build_basemap_roads, build_network
from routing.maps.kept_tags import NODE_KEYS, WAY_KEYS
from routing.maps.landmarks import with_landmarks
from routing.maps.library import DEMO_CITY, RECORD_FILE, CitySource, map_name
from routing.maps.osm.basemap_areas import BasemapAreas, read_basemap_areas
from routing.maps.osm.buildings import Buildings, read_buildings
from routing.maps.osm.osm_file import opened
from routing.maps.osm.places import read_places
from routing.maps.osm.ways import Ways, read_ways
from routing.maps.places.gazetteer import gazetteer
from routing.maps.places.index import PlaceIndex
from routing.maps.timing.delays import control_of
from routing.maps.timing.surroundings import Surroundings
from routing.maps.timing.timed import timed
from routing.network import store
from routing.network.network import Network
from routing.network.profiles import PROFILES, Profile, Timing, profile_named
from routing.network.streets import Streets

PathLike: TypeAlias = str | os.PathLike[str]
Stored = TypeVar("Stored", Network, Streets)


class MapFile:
    """A city's source files. They are parsed at most once, and only where the cache is cold."""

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
        self.files: tuple[Path, ...] = (self.path,)
        if self.is_dimacs:
            self.files += dimacs.companions(self.path, lengths, coordinates)
        elif lengths or coordinates:
            raise RoutingError(
                f"Lengths and coordinates go with DIMACS times (.gr), not with {self.path.name}."
            )
        if self.is_dimacs and elevation:
            raise RoutingError("A DIMACS network's times are taken as they are, without elevation.")
        digests = [_digest_of(each, "map") for each in self.files]
        # A raster's name is its credit, and may say where it lies.
        digests += [_digest_of(each, "elevation") + os.fsencode(each.name) for each in elevation]
        self.digest = hashlib.sha256(b"".join(digests)).hexdigest()[:20]
        self.folder = map_cache.folder_for(self.digest)

    @classmethod
    def of(cls, source: CitySource, timing: Timing = "realistic") -> Self:
        return cls(source.path, timing=timing, elevation=source.elevation, date=source.date)

    @cached_property
    def date(self) -> datetime.date:
        """The day on which conditional tags are judged: the data's own, or else the file's."""
        if self._given_date:
            return self._given_date
        if not (self.is_dimacs or self.is_graphml):
            (ordinals,) = store.cached_arrays(self.folder / "date", self._own_date)
            if len(ordinals):
                return datetime.date.fromordinal(int(ordinals[0]))
        return datetime.datetime.fromtimestamp(self.path.stat().st_mtime, datetime.UTC).date()

    @property
    def variant(self) -> str:
        """What its networks depend on besides the files."""
        if self.is_dimacs:
            return "given"
        return self.timing if self.is_graphml else f"{self.timing}-{self.date}"

    def network(self, profile: Profile) -> Network | None:
        """Returns a profile's network, or None where the map has no street for it."""
        if self.is_dimacs and profile.name != "drive":
            return None
        return self._cached(f"{profile.name}-{self.variant}", lambda: self._built(profile))

    def required_network(self, profile: str) -> Network:
        if (network := self.network(profile_named(profile))) is None:
            raise RoutingError(f"{self.path.name} has no streets for the profile {profile!r}.")
        return network

    def basemap_roads(self) -> Streets | None:
        if self.is_dimacs or self.is_graphml:
            found = [each.streets for each in map(self.network, PROFILES.values()) if each]
            return max(filter(None, found), key=len, default=None)
        return self._cached("basemap_roads", lambda: self._basemap_roads)

    def basemap_areas(self) -> BasemapAreas:
        if self.is_dimacs or self.is_graphml:
            return BasemapAreas.of([])
        return BasemapAreas(
            *store.cached_arrays(self.folder / "basemap_areas", lambda: self._contents[1])
        )

    def buildings(self) -> Buildings:
        def read() -> Buildings:
            if self.is_dimacs or self.is_graphml:
                return Buildings.of([])
            with opened(self.path) as file:
                return read_buildings(file)

        return Buildings(*store.cached_arrays(self.folder / "buildings", read))

    def places(self, roads: Streets) -> PlaceIndex:
        """Returns the index of the map's names, given its `basemap_roads`."""

        def read() -> PlaceIndex:
            if self.is_dimacs or self.is_graphml:
                return PlaceIndex.of(gazetteer([], roads))
            with opened(self.path) as file:
                return PlaceIndex.of(gazetteer(read_places(file), roads))

        return PlaceIndex(*store.cached_arrays(self.folder / "places", read))

    def relief(self, roads: Streets) -> Relief | None:
        """Returns the hill shading round its `basemap_roads`, where the map has elevation."""
        if not self.elevation:
            return None

        def shaded() -> Relief:
            return Relief.of(ElevationModel(self.elevation, roads.points), roads.bounds)

        return Relief(*store.cached_arrays(self.folder / "relief", shaded))

    def is_cached(self, profile: str | None = None) -> bool:
        """Returns whether a profile's network, or else any, loads without parsing the file."""
        return any(
            self.folder.glob(f"{profile or '*'}-{'given' if self.is_dimacs else self.timing}*")
        )

    def note_use(self) -> None:
        is_prepared = self.path.with_name(RECORD_FILE).exists()
        map_cache.note_use(self.folder, self.path, is_prepared=is_prepared)

    def _own_date(self) -> list[np.ndarray]:
        days = [self._ways.date.toordinal()] if self._ways.date else []
        return [np.array(days, dtype=np.int64)]

    @property
    def _ways(self) -> Ways:
        return self._contents[0]

    @cached_property
    def _contents(self) -> tuple[Ways, BasemapAreas]:
        with opened(self.path) as file:
            ways = read_ways(file, WAY_KEYS, NODE_KEYS)
            is_ferry = np.array([tags["highway"] == "ferry" for tags in ways.kinds], np.bool_)
            on_land = ~np.repeat(is_ferry[ways.kind], np.diff(ways.offsets))
            land = ways.points[on_land & ~np.isnan(ways.points[:, 0])]
            return ways, read_basemap_areas(file, land)

    @cached_property
    def _graph(self) -> Any:
        from routing.maps.from_graph import read_graphml  # slow to import

        return read_graphml(self.path)

    @cached_property
    def _basemap_roads(self) -> Streets | None:
        return build_basemap_roads(self._ways)

    @cached_property
    def _surroundings(self) -> Surroundings:
        assert self._basemap_roads
        ways = self._ways
        controls = [node for node, tags in ways.nodes.items() if control_of(tags)]
        at = np.flatnonzero(np.isin(ways.node_ids, controls) & ~np.isnan(ways.points[:, 0]))
        found = zip(ways.points[at].tolist(), ways.node_ids[at].tolist(), strict=True)
        return Surroundings(
            self._basemap_roads, {(x, y): ways.nodes[node] for (x, y), node in found}
        )

    @cached_property
    def _model(self) -> ElevationModel | None:
        assert self._basemap_roads
        return (
            ElevationModel(self.elevation, self._basemap_roads.points) if self.elevation else None
        )

    def _built(self, profile: Profile) -> Network | None:
        if self.is_dimacs:
            return dimacs.read_dimacs(*self.files)
        if self.is_graphml:
            from routing.maps.from_graph import build_from_graph

            return build_from_graph(
                self._graph, profile, self.timing, None, self.path.name, self.elevation
            )
        if (untimed := build_network(self._ways, profile, self.date)) is None:
            return None
        network = timed(untimed, profile, self.timing, self._surroundings, self._model)
        assert network.streets
        assert self._basemap_roads
        streets = with_landmarks(network.streets, self._basemap_roads)
        return replace(network, streets=streets, parks=self.basemap_areas().parks())

    def _cached(self, name: str, build: Callable[[], Stored | None]) -> Stored | None:
        folder, nothing = self.folder / name, self.folder / f"no-{name}"
        if nothing.exists():
            return None
        if (stored := store.load(folder)) is None:
            map_cache.trim(spared=self.folder)
            if (built := build()) is not None:
                store.save(folder, built)
                stored = store.load(folder) or built  # mapped, for processes to share
        if stored is not None:
            self.note_use()
            return cast(Stored, stored)
        with suppress(OSError):
            nothing.mkdir(parents=True)
        return None


def _digest_of(path: Path, what: str) -> bytes:
    try:
        with path.open("rb") as file:
            if not file.peek(1):
                raise RoutingError(f"{path.name} is empty.")
            return hashlib.file_digest(file, "sha256").digest()
    except OSError as error:
        hint = " Only wellworn prepare takes that word." * (str(path) in ("download", "none"))
        raise RoutingError(f"Cannot read the {what} {path}: {error.strerror}.{hint}") from error
