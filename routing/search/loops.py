"""Finds round trips of about a given duration. They obey every rule, but may not be the best.

Each goes out by the cheapest way to a first corner. That way and its surroundings then cost more,
and two searches, on from the corner and back from the start, give a whole loop through every
second corner. Of those with the right duration, the roundest with the least U is taken. Where that
gives none, `loop_detours` searches for a loop of any shape.
"""

import math
import warnings
from collections.abc import Iterator
from functools import cached_property
from numbers import Integral, Real
from typing import NamedTuple

import numpy as np
from scipy.ndimage import binary_dilation

from routing.arrays import Floats, Ints, frozen
from routing.checkpoints import checkpoint
from routing.errors import NoRoute, RoutingError
from routing.indexes import index_of
from routing.kernels.costs import NONE, Costs, Terminals, at_nodes, terminals
from routing.network import sphere
from routing.network.graph import UNREACHED, Graph
from routing.network.network import Network
from routing.network.sides import is_backward, street_of
from routing.network.snapping import End, point_of
from routing.network.streets import WHOLE, Form
from routing.phrases import phrase
from routing.preference.preference import Preference
from routing.route import Route, remarks_on
from routing.search.dijkstra import Dijkstra, Tree, steps_to
from routing.search.loop_detours import DetourSearch
from routing.trip import Trip

LEAST_SECONDS, MOST_SECONDS, MOST_COUNT = 60, 12 * 3600, 20

_PER_UNPREFERRED = 3  # what a second of U costs, beyond the second of T that it is
# How many times as much these cost: the way out, the streets near it, and those of other loops.
_AGAIN, _BESIDE, _TAKEN = 8, 2.5, 3
_CELL = 0.015  # of the way out's reach, within which a street is near it
# How many times its time a street of each form costs, since nobody goes out to see it.
_DISLIKED = {Form.SERVICE: 1.3, Form.DRIVEWAY: 2, Form.PLATFORM: 3, Form.LIFT: 3, Form.FERRY: 10}
_DISLIKED[Form.TRAIN] = _DISLIKED[Form.FERRY]
_DIRECTIONS, _ROUNDS = 6, 8
# To either side of a first corner, so many second ones are tried, at most so many ranks apart.
_TRIED, _APART = 12, 8
_MOST_SHARED = 0.5  # of a loop's length, with another that is offered
_MOST_STARTS = 3  # places near the given start, from which a search is made in full
_ENOUGH = 20  # loops by detours, to choose from
# Limits on the share by which a loop misses its duration, and on the share that it travels twice.
# A bearable loop is offered only where no good one is found.
_GOOD, _BEARABLE = (0.095, 0.095), (0.25, 0.35)


class _Loop(NamedTuple):
    route: Route
    miss: float  # of the duration, as a share
    repeated: float  # the share of its length that it travels twice
    score: float  # lower is better
    metres: dict[int, float]  # by street

    def is_within(self, limits: tuple[float, float]) -> bool:
        return self.miss <= limits[0] and self.repeated <= limits[1]

    def differs_from(self, other: "_Loop") -> bool:
        both = self.metres.keys() & other.metres.keys()
        return all(
            sum(each[street] for street in both) <= _MOST_SHARED * sum(each.values())
            for each in (self.metres, other.metres)
        )


def round_trips(
    preference: Preference, start: End, *, duration: float, count: int = 3, seed: int = 0
) -> list[Route]:
    """Returns different routes from a start back to it, by rising share of unpreferred time.

    They keep to preferred streets where they can. A heuristic finds them, so better ones may exist.

    Args:
        preference: A network with a map, and which of its streets are preferred.
        start: A node's name, or a Shapely `Point(lon, lat)`.
        duration: About how many seconds each should take, from 60 to 43,200.
        count: The most routes to return, up to 20.
        seed: Another whole number gives other routes.

    Raises:
        NoRoute: If there is no such loop.

    >>> import routing
    >>> from shapely import Point
    >>> quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
    >>> (loop,) = routing.round_trips(quiet, Point(11.95, 57.695), duration=600, count=1)
    >>> round(loop.total / 600), loop.geometry.is_closed
    (1, True)
    """
    found = loops_from(preference, start, duration, count, seed)
    for remark in remarks_on(found):
        warnings.warn(str(remark), stacklevel=2)
    return found


def loops_from(
    preference: Preference, start: End, duration: float, count: int = 3, seed: int = 0
) -> list[Route]:
    """Does what `round_trips` does, without warning of the routes' remarks."""
    if not isinstance(duration, Real) or not LEAST_SECONDS <= duration <= MOST_SECONDS:
        raise RoutingError(
            f"A loop takes from {LEAST_SECONDS} to {MOST_SECONDS:,} seconds, not {duration!r}."
        )
    if not isinstance(count, Integral) or not 1 <= count <= MOST_COUNT:
        raise RoutingError(f"count must be a whole number from 1 to {MOST_COUNT}, not {count!r}.")
    if not isinstance(seed, Integral) or seed < 0:
        raise RoutingError(f"seed must be a whole number from 0, not {seed!r}.")
    trips, searched = Trip.from_here(preference, start), 0
    preference.network.mapped_streets("A loop")
    for trip in trips:
        search = _LoopSearch(trip, round(1000 * float(duration)), np.random.default_rng(seed))
        if chosen := search.best(count):
            return sorted((each.route for each in chosen), key=_unpreferred_share)
        # A piece of street that can be left but not entered again is no attempt.
        if search.detours.has_room and (searched := searched + 1) == _MOST_STARTS:
            break
    raise NoRoute(phrase("no-route.loop", minutes=round(duration / 60)))


def _different(found: list[_Loop], limits: tuple[float, float], count: int) -> list[_Loop]:
    """Returns the best loops within the limits that differ from each other.

    The very best is left out if that makes room for more of them.
    """
    fit = sorted((each for each in found if each.is_within(limits)), key=lambda each: each.score)
    choices = []
    for first in range(min(len(fit), 4)):
        choices.append(chosen := list[_Loop]())
        for loop in fit[first:]:
            if len(chosen) < count and all(map(loop.differs_from, chosen)):
                chosen.append(loop)
    return max(choices, key=len, default=[])


def _unpreferred_share(route: Route) -> float:
    return route.unpreferred_ms / route.total_ms


class _Layout(NamedTuple):
    """Where a network's nodes and streets lie, in metres on a flat map."""

    scale: Floats
    nodes: Floats
    middles: Floats
    dislike: Floats  # of each arc: how many times its time it costs on an outing


def _layout(network: Network) -> _Layout:
    streets, sides = network.mapped_streets("A loop"), np.arange(len(network.side_junction))
    scale = sphere.metres_per_degree(float(np.mean(streets.bounds[1::2])))
    junctions = np.zeros((len(network.junction_names), 2))
    starts = streets.points_at(street_of(sides), is_backward(sides) * np.int64(WHOLE))
    junctions[network.side_junction] = starts
    middles = streets.points_at(np.arange(len(streets)), np.full(len(streets), WHOLE // 2))
    dislike = np.array([_DISLIKED.get(form, 1) for form in Form])[streets.form] + streets.tunnel
    by_arc = dislike[street_of(network.arcs.side)].astype(np.float32)
    return _Layout(scale, junctions[network.node_junction] * scale, middles * scale, by_arc)


class _LoopSearch:
    """The search for loops from one place on the network."""

    def __init__(self, trip: Trip, duration_ms: int, draw: np.random.Generator) -> None:
        self._trip, self._duration, self._draw = trip, duration_ms, draw
        network, self._streets = trip.network, trip.network.mapped_streets("A loop")
        self._layout, self._street = index_of(network, _layout), street_of(network.arcs.side)
        self._home = point_of(network, trip.source) * self._layout.scale
        total, unpreferred = trip.costs
        self._weights = frozen(
            total * self._layout.dislike + _PER_UNPREFERRED * unpreferred, np.int64
        )
        self._starts, self._finishes = map(self._weighted, (trip.starts, trip.finishes))
        self._out = self._tree(trip.forward, self._weights, self._starts, 0.45)
        # Shares of the duration: up to the first corner, and the most for either other side.
        self._way_out, self._side = (0.22, 0.33), 0.42
        self._usual_weights = self._weights

    @cached_property
    def detours(self) -> DetourSearch:
        return DetourSearch(self._trip, self._duration, int(self._duration * (1 + _BEARABLE[0])))

    def best(self, count: int) -> list[_Loop]:
        """Returns up to `count` different good loops, or else bearable ones, or else none."""
        found: list[_Loop] = []
        for _ in range(_ROUNDS):
            found += self._in_all_directions(max(_DIRECTIONS, 2 * count))
            if len(chosen := _different(found, _GOOD, count)) == count:
                break
            if not any(each.is_within(_BEARABLE) for each in found) and not self.detours.has_room:
                return []
            self._widen([street for each in chosen for street in each.metres])
        if chosen := chosen or _different(found, _BEARABLE, count):
            return chosen
        return _different(self._by_detours(), _BEARABLE, count)

    def _by_detours(self) -> list[_Loop]:
        """Returns bearable loops of any shape, such as a figure of eight."""
        found: list[_Loop] = []

        def fault_of(arcs: Ints) -> float:
            loop = self._judged(arcs)
            if loop.is_within(_BEARABLE):
                found.append(loop)
            excess = max(loop.miss - _BEARABLE[0], 0) + max(loop.repeated - _BEARABLE[1], 0)
            return 0 if len(found) == _ENOUGH else excess + 0.2 * (loop.miss + loop.repeated)

        self.detours.run(fault_of, self._draw)
        return found

    def _widen(self, taken: list[int]) -> None:
        """Allows lopsided loops from now on, and makes the streets that are taken cost more."""
        self._way_out, self._side = (0.08, 0.42), 0.7
        surcharges = np.where(np.isin(self._street, taken), _TAKEN, 1)
        self._weights = frozen(self._usual_weights * surcharges)
        self._out = self._tree(self._trip.forward, self._weights, self._starts, 0.55)

    def _in_all_directions(self, count: int) -> Iterator[_Loop]:
        """Yields loops through a first corner in each of so many sectors round the start."""
        share = self._draw.uniform(*self._way_out)
        # Aiming beyond the corner keeps that out of dead ends.
        beyond = self._out.secondary[:-1] / (self._duration * share * 1.2)
        aims = np.flatnonzero(np.abs(beyond - 1) < 0.1)
        east, north = (self._layout.nodes[aims] - self._home).T
        turn = np.arctan2(east, north) / math.tau + self._draw.random()
        sector = (turn % 1 * count).astype(np.int64)
        # A low cost for its time means preferred streets, and far for its time a direct way.
        reach = np.hypot(east, north)
        cost = self._out.primary[aims] / self._out.secondary[aims] - reach / reach.max(initial=1)
        cost += self._draw.random(len(aims)) * 0.4
        for number in np.unique(sector):
            checkpoint()
            corner = int(aims[sector == number][cost[sector == number].argmin()])
            while (
                self._out.secondary[corner] > self._duration * share
                and self._out.parent[corner] != NONE
            ):
                corner = int(self._out.parent[corner])
            if self._out.parent[corner] != NONE:  # or else the first street alone is too long
                yield from self._through(corner)

    def _through(self, corner: int) -> list[_Loop]:
        """Returns the best few loops through a first corner, clockwise and anticlockwise."""
        trip, layout = self._trip, self._layout
        way_out = steps_to(corner, self._out.arc, self._out.parent)
        weights = frozen(self._weights * self._surcharges(way_out)[self._street], np.int64)
        onward = self._tree(trip.forward, weights, at_nodes([corner]), self._side)
        home = self._tree(trip.backward, weights, self._finishes, self._side)
        totals = self._out.secondary[corner] + onward.secondary[:-1] + home.secondary[:-1]
        misses = np.abs(totals / self._duration - 1)
        nodes = np.flatnonzero(misses < _BEARABLE[0])
        # A second corner is no use if the way home begins by going back.
        arriving, leaving = onward.arc[nodes], home.arc[nodes]
        goes_on = (arriving != NONE) & (self._street[arriving] != self._street[leaving])
        nodes = nodes[goes_on]
        if (misses[nodes] < _GOOD[0] / 2).any():
            nodes = nodes[misses[nodes] < _GOOD[0] * 0.65]
        cost = (onward.primary[nodes] + home.primary[nodes]) / totals[nodes]
        (x, y), (u, v) = layout.nodes[corner] - self._home, (layout.nodes[nodes] - self._home).T
        area = x * v - y * u
        cost -= np.abs(area) / np.abs(area).max(initial=1)
        # Many nodes lie on one and the same loop, and so have the same total.
        order = np.argsort(cost)
        order = order[np.sort(np.unique(totals[nodes[order]], return_index=True)[1])]
        loops = []
        for side in (area[order] > 0, area[order] < 0):
            best = nodes[order[side]][:: min(_APART, side.sum() // _TRIED + 1)][:_TRIED]
            ways = [
                (
                    way_out,
                    steps_to(n, onward.arc, onward.parent),
                    steps_to(n, home.arc, home.parent)[::-1],
                )
                for n in best.tolist()
            ]
            judged = [self._judged(np.concatenate(way)) for way in ways]
            loops += sorted(judged, key=lambda each: (not each.is_within(_GOOD), each.score))[:2]
        return loops

    def _surcharges(self, way_out: Ints) -> Floats:
        """Returns what each street's cost is multiplied by, once a loop has gone out some way."""
        middles, used = self._layout.middles, self._street[way_out]
        line = self._layout.nodes[self._trip.network.arcs.head[way_out]]
        size = max(np.hypot(*(line - self._home).T).max(initial=0) * _CELL, 25)
        along = np.append(0, np.hypot(*np.diff(line, axis=0).T).cumsum())
        at = np.arange(0, along[-1] + size, size)
        line = np.column_stack([np.interp(at, along, axis) for axis in line.T])
        corner = line.min(axis=0) - 3 * size
        cells = ((line - corner) // size).astype(np.int64)
        is_near = np.zeros(cells.max(axis=0) + 4, np.bool_)
        is_near[tuple(cells.T)] = True
        is_near = binary_dilation(is_near, np.ones((3, 3)))
        cell = ((middles - corner) // size).astype(np.int64).clip(0, np.array(is_near.shape) - 1)
        surcharges = np.where(is_near[tuple(cell.T)], _BESIDE, 1)
        surcharges[used] = _AGAIN
        return surcharges

    def _tree(self, graph: Graph, weights: Ints, roots: Terminals, share: float) -> Tree:
        """Returns the cheapest ways to most of the nodes within a share of the duration."""
        search = Dijkstra(graph, Costs(weights, self._trip.network.arcs.time), roots)
        limit = int(share * self._duration * 1.5)
        while True:
            tree = search.settle(limit)
            edge = tree.secondary[(tree.primary > limit) & (tree.primary < UNREACHED)]
            if not len(edge) or np.quantile(edge, 0.7) > share * self._duration:
                return tree._replace(
                    secondary=np.where(tree.primary <= limit, tree.secondary, UNREACHED)
                )
            limit = max(int(limit * 1.3), int(tree.primary[tree.primary > limit].min()))

    def _weighted(self, ends: Terminals) -> Terminals:
        node, arc, total, unpreferred = (each[ends.node < self._trip.network.sink] for each in ends)
        return terminals(node, arc, total + _PER_UNPREFERRED * unpreferred, total)

    def _judged(self, arcs: Ints) -> _Loop:
        """Returns the loop along some arcs, with its measures and its score."""
        route = Route.along(self._trip, arcs)
        sides, starts, ends = route.legs()
        streets = street_of(sides)
        metres = self._streets.lengths(streets) * np.abs(ends - starts) / WHOLE
        length = max(metres.sum(), 1)
        known, group = np.unique(streets, return_inverse=True)
        by_street = np.bincount(group, metres)
        is_once = np.bincount(group)[group] == 1
        # A start in mid-street has a half of it on each side, and a loop may pass each half once.
        if self._trip.source.mid_street and sides[0] == sides[-1]:
            is_once[[0, -1]] = np.count_nonzero(group == group[0]) == 2
        repeated = float(metres[~is_once].sum() / length)
        x, y = (self._layout.nodes[self._trip.network.arcs.head[arcs]] - self._home).T
        roundness = 2 * math.tau * abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2 / length**2
        miss = abs(route.total_ms / self._duration - 1)
        score = _unpreferred_share(route) + 5 * repeated + miss + 0.6 * max(0.45 - roundness, 0)
        return _Loop(
            route, miss, repeated, score, dict(zip(known.tolist(), by_street.tolist(), strict=True))
        )
