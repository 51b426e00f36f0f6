"""Matches tracks to one network's streets."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.spatial import KDTree

from routing.arrays import Floats, Ints, first_of_each_run, frozen, ranges
from routing.checkpoints import checkpoint
from routing.kernels.costs import NONE
from routing.matching.fixes import pieces_of
from routing.matching.tunnels import Tunnels
from routing.matching.viterbi import REACH, Costs, Roads, match
from routing.network import sphere
from routing.network.graph import adjacency
from routing.network.network import Network
from routing.network.sides import is_backward, opposite, street_of
from routing.network.streets import WHOLE

_SAMPLE_EVERY = 25.0  # metres along a street
_NEAREST_SAMPLES = 24
_WRONG_WAY = 2.5  # the cost of a metre against a one-way street
_STRAY = 250.0  # metres: a shorter way off the streets may be the receiver's fault
_PATIENT = Costs(0.0125, 50.0, _STRAY)  # for twice the usual noise
_BATCH = 20_000  # fixes, between which memory is given back and a person can cancel


# How a track is matched. `Matcher.match` explains each.
MatchMode: TypeAlias = Literal["marking", "free", "lawful", "patient"]


class Match(NamedTuple):
    """Where a track ran. A *pass* is a stretch of one street that it travelled."""

    passes: Ints  # a row of (street, low position, high position) for each
    metres: float  # of track within the map's bounds
    matched_metres: float
    ways: list[Floats]  # for each piece between gaps, its passes in order, as `match` gives them


class Matcher:
    """A network's streets on a flat map in metres, with an index of those near any point."""

    def __init__(self, network: Network) -> None:
        network, streets = network.without_turns, network.mapped_streets("A track")
        (west, south), (east, north) = streets.points.min(axis=0), streets.points.max(axis=0)
        self.scale = sphere.metres_per_degree((south + north) / 2)
        self._corners = np.array([[west, south], [east, north]]) * self.scale + [[-REACH], [REACH]]
        lengths = streets.lengths(np.arange(len(streets)))

        shapes = streets.points * self.scale, streets.offsets, streets.odometer, lengths

        def roads(tails: Ints, heads: Ints, sides: Ints, per_metre: Floats) -> Roads:
            arcs = frozen(per_metre), frozen(sides, np.int32), frozen(heads, np.int32)
            graphs = (
                adjacency(network.sink, tails, heads),
                adjacency(len(streets), street_of(sides), heads),
            )
            return Roads._make((*map(frozen, shapes), *arcs, *graphs, Costs()))

        tail, head, _, side, _ = network.arcs
        lawful = roads(tail, head, side, np.ones(len(side)))
        # Every street both ways and without turn restrictions, since people ignore signs.
        sides, starts = np.arange(2 * len(streets)), network.side_junction
        per_metre = np.where(np.isin(sides, side), 1, _WRONG_WAY)
        free = roads(starts, starts[opposite(sides)], sides, per_metre)
        self._roads: dict[MatchMode, Roads] = {
            "marking": free._replace(costs=Costs(per_metre_back=0.0)),
            "free": free,
            "lawful": lawful,
            "patient": lawful._replace(costs=_PATIENT),
        }

        counts = (lengths // _SAMPLE_EVERY).astype(np.int64) + 1
        number, street = ranges(np.zeros_like(counts), counts)
        at = ((number + 0.5) / counts[street] * WHOLE).astype(np.int64)
        self._tree = KDTree(streets.cut(street, at, at).points[::2] * self.scale)
        self._street_of_sample = np.append(street, NONE)
        self._tunnels = Tunnels(network, self.scale)

    def covers(self, points: Floats) -> bool:
        """Returns whether any of these lon/lat points lies within the map's bounds."""
        return bool(self._is_inside(points * self.scale).any())

    def match(self, segments: list[Floats], mode: MatchMode = "marking") -> Match:
        """Returns the stretches of street that a track's lon/lat segments ran on.

        The modes are:
        - `marking` is best at finding the streets, but may mistake the direction along them.
        - `free` also finds the direction. Like `marking`, it ignores the rules of the road.
        - `lawful` leaves a part unmatched where the track breaks those rules.
        - `patient` is lawful, and allows for a poor receiver: more noise, and short strays.
        """
        roads = self._roads[mode]
        passes, metres, matched = [np.empty((0, 3), dtype=np.int64)], 0.0, 0.0
        ways = []
        on_map = [points * self.scale for points in filter(self.covers, segments)]
        for points in self._tunnels.bridged(on_map):
            for fixes, weights in pieces_of(points):
                if mode == "patient":
                    fixes, weights = self._without_strays(fixes, weights)
                steps = np.hypot(*np.diff(fixes, axis=0).T)
                inside = self._is_inside(fixes)
                metres += steps[inside[:-1] & inside[1:]].sum()
                way = []
                for start in range(0, len(steps), _BATCH):
                    batch = slice(start, start + _BATCH + 1)
                    rows, on_street = match(
                        roads, fixes[batch], weights[batch], self._near(fixes[batch])
                    )
                    matched += steps[start : start + _BATCH][on_street].sum()
                    passes.append(self._positions(rows))
                    way.append(rows)
                    checkpoint()
                ways.append(np.concatenate(way))
        return Match(np.concatenate(passes), max(metres, matched), matched, ways)

    def _without_strays(self, fixes: Floats, weights: Ints) -> tuple[Floats, Ints]:
        """Drops the fixes that leave the streets for only a short way."""
        near = np.flatnonzero(self._tree.query(fixes)[0] < REACH / 2)
        along = np.append(0, np.hypot(*np.diff(fixes, axis=0).T).cumsum())
        is_stray = np.zeros(len(fixes), np.bool_)
        is_brief = np.diff(along[near]) < _STRAY
        is_stray[ranges(near[:-1][is_brief] + 1, near[1:][is_brief])[0]] = True
        return fixes[~is_stray], weights[~is_stray]

    def _is_inside(self, points: Floats) -> np.ndarray:
        return ((self._corners[0] <= points) & (points <= self._corners[1])).all(axis=1)

    def _near(self, fixes: Floats) -> Ints:
        """Returns a row of nearby streets for each fix, padded with NONE."""
        reach = REACH + _SAMPLE_EVERY / 2
        samples = self._tree.query(fixes, _NEAREST_SAMPLES, distance_upper_bound=reach)[1]
        streets = np.sort(self._street_of_sample[samples], axis=1)
        is_new = first_of_each_run(streets.ravel()).reshape(streets.shape)
        is_new[:, 0] = True
        return np.where(is_new, streets, NONE)

    def _positions(self, rows: Floats) -> Ints:
        """Turns passes in metres along a side into rows of (street, low and high position)."""
        rows = rows[(rows[:, 0] != NONE) & (rows[:, 2] > rows[:, 1])]
        side = rows[:, 0].astype(np.int64)
        shares = np.clip(rows[:, 1:] / self._roads["free"].length[street_of(side), None], 0, 1)
        shares = np.where(is_backward(side[:, None]), 1 - shares[:, ::-1], shares)
        return np.column_stack((street_of(side), np.rint(shares * WHOLE).astype(np.int64)))
