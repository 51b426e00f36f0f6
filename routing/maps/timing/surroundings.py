"""Looks up the roads, lights and signs at and around the points of streets."""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from routing.arrays import Bools, Floats, Ints
from routing.maps.timing.driving_side import keeps_left
from routing.network import sphere
from routing.network.roads import Tags
from routing.network.streets import Rank, Streets


class Meeting(NamedTuple):
    """The roads at some points. A road that runs on through a point has two arms there."""

    arms: Ints
    main: Ints  # the rank of the greatest main road that runs through; else that of a ferry
    least: Ints  # the rank of the smallest road


class Surroundings:
    """All of a map's roads and controls, whichever profile may use them.

    Points are matched by their coordinates, so a bridge does not meet the road below it.
    """

    def __init__(self, ways: Streets, controls: Mapping[tuple[float, float], Tags]) -> None:
        """Takes all of a map's ways, and the tags of its lights and signs by place."""
        self._ways = ways
        self.controls = list(controls.values())
        self._control_points = np.array(list(controls), dtype=np.float64).reshape(-1, 2)
        self._scale = sphere.metres_per_degree(ways.points[0, 1])

    @cached_property
    def keeps_left(self) -> bool:
        return keeps_left(self._ways)

    def control_at(self, points: Floats) -> Ints:
        """Returns for each point its place in `controls`, or -1."""
        keys = _keys(self._control_points)
        order = np.argsort(keys)
        return np.append(order, -1)[_find(keys[order], _keys(points))]

    def meeting_at(self, points: Floats) -> Meeting:
        keys, _, meetings = self._roads
        found = _find(keys, _keys(points))
        return Meeting(*(column[found] for column in meetings))

    def to_junction(self, points: Floats) -> Floats:
        """Returns the metres east and north to the nearest junction of roads, or infinity."""
        _, places, meetings = self._roads
        junctions = places[meetings.arms[:-1] > 2] * self._scale
        nearest = KDTree(junctions).query(points * self._scale)[1]
        return np.vstack((junctions, [np.inf, np.inf]))[nearest] - points * self._scale

    def has_near(self, points: Floats, is_wanted: Bools, metres: float) -> Bools:
        """Returns whether any of the wanted controls is within so many metres of each point."""
        tree = KDTree(self._control_points[is_wanted] * self._scale)
        return tree.query(points * self._scale, distance_upper_bound=metres)[0] <= metres

    @cached_property
    def _roads(self) -> tuple[Ints, Floats, Meeting]:
        """The keys, places and meetings of the roads' points.

        One more meeting stands for no road.
        """
        ways = self._ways
        rank = np.repeat(ways.rank, np.diff(ways.offsets))
        arms = np.full(len(rank), 2)
        arms[ways.offsets[:-1]] = arms[ways.offsets[1:] - 1] = 1
        on_road = np.flatnonzero(rank <= Rank.LOCAL)
        rank, arms, points = rank[on_road], arms[on_road], ways.points[on_road]
        keys, first, point = np.unique(_keys(points), return_index=True, return_inverse=True)

        def arms_of(*ranks: Rank) -> Ints:
            return np.bincount(point, arms * np.isin(rank, ranks), len(keys) + 1).astype(np.int64)

        is_through = [arms_of(Rank.MAIN) > 1, arms_of(Rank.MAIN, Rank.THROUGH) > 1]
        main = np.select(is_through, [Rank.MAIN, Rank.THROUGH], Rank.FERRY)
        least = np.zeros(len(keys) + 1, dtype=np.int8)
        np.maximum.at(least, point, rank)
        return keys, points[first], Meeting(arms_of(*Rank), main, least)


def _keys(points: Floats) -> Ints:
    """Returns one whole number for each lon/lat point."""
    units = np.rint(points * 1e7).astype(np.int64)
    return units[:, 0] * 2**31 + units[:, 1]


def _find(rising: Ints, wanted: Ints) -> Ints:
    """Returns where each wanted value is in a sorted array, or the array's length."""
    at = np.searchsorted(rising, wanted)
    return np.where(np.append(rising, 0)[at] == wanted, at, len(rising))
