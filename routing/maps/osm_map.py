"""Builds networks and the layers of the base map from one OpenStreetMap file."""

import datetime
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from pathlib import Path

import numpy as np

from routing.maps.elevation.rasters import ElevationModel
from routing.maps.from_ways import build_basemap_roads, build_network
from routing.maps.house_fronts import doors_of
from routing.maps.kept_tags import NODE_KEYS, WAY_KEYS
from routing.maps.landmarks import with_landmarks
from routing.maps.osm.basemap_areas import BasemapAreas, read_basemap_areas
from routing.maps.osm.buildings import Buildings, read_buildings
from routing.maps.osm.osm_file import opened
from routing.maps.osm.places import Place, read_places
from routing.maps.osm.ways import Ways, read_ways
from routing.maps.rules.borders import localised
from routing.maps.timing.delays import control_of
from routing.maps.timing.surroundings import Surroundings
from routing.maps.timing.timed import timed
from routing.network.network import Network
from routing.network.profiles import Profile, Timing
from routing.network.roads import CROSSINGS
from routing.network.streets import Streets


class OsmMap:
    """An OpenStreetMap file with its elevation. Its ways are parsed once, when first needed."""

    def __init__(self, path: Path, elevation: Sequence[Path] = ()) -> None:
        self._path, self._elevation = path, elevation

    def network(
        self, profile: Profile, timing: Timing, date: datetime.date | None
    ) -> Network | None:
        """Returns a profile's network under the rules of a date, or None if it has no street."""
        untimed = build_network(self.ways, profile, date)
        if untimed is None:
            return None
        network = timed(untimed, profile, timing, self.surroundings, self._model)
        assert self.roads
        streets = with_landmarks(network.mapped_streets("A landmark"), self.roads)
        doors = doors_of(self.places, streets)
        return replace(network, streets=streets, parks=self.areas.parks(), doors=doors)

    def buildings(self) -> Buildings:
        with opened(self._path) as file:
            return read_buildings(file)

    @cached_property
    def places(self) -> list[Place]:
        """The places and addresses, and each way of a street that has other names."""
        ways, middles = self.ways, self.ways.middles().tolist()
        with opened(self._path) as file:
            return read_places(file) + [
                Place(
                    ways.names[ways.name[way]],
                    "street",
                    middles[way][0],
                    middles[way][1],
                    0,
                    others,
                )
                for way, others in ways.aliases.items()
            ]

    @property
    def ways(self) -> Ways:
        return self._ways_and_areas[0]

    @property
    def areas(self) -> BasemapAreas:
        return self._ways_and_areas[1]

    @cached_property
    def roads(self) -> Streets | None:
        """All of the map's ways, whoever may use them."""
        return build_basemap_roads(self.ways)

    @cached_property
    def surroundings(self) -> Surroundings:
        """All of the map's roads, with the lights and signs on them."""
        assert self.roads
        ways = self.ways
        controls = [node for node, tags in ways.nodes.items() if control_of(tags)]
        at = np.flatnonzero(np.isin(ways.node_ids, controls) & ~np.isnan(ways.points[:, 0]))
        found = zip(ways.points[at].tolist(), ways.node_ids[at].tolist(), strict=True)
        return Surroundings(self.roads, {(x, y): ways.nodes[node] for (x, y), node in found})

    @cached_property
    def _ways_and_areas(self) -> tuple[Ways, BasemapAreas]:
        with opened(self._path) as file:
            ways = read_ways(file, WAY_KEYS, NODE_KEYS)
            kinds, kind = localised(ways.kinds, ways.kind, ways.middles())
            ways = replace(ways, kinds=kinds, kind=kind)
            is_ferry = np.array([tags["highway"] in CROSSINGS for tags in ways.kinds], np.bool_)
            on_land = ~np.repeat(is_ferry[ways.kind], np.diff(ways.offsets))
            land = ways.points[on_land & ~np.isnan(ways.points[:, 0])]
            return ways, read_basemap_areas(file, land)

    @cached_property
    def _model(self) -> ElevationModel | None:
        assert self.roads
        return ElevationModel(self._elevation, self.roads.land_points) if self._elevation else None
