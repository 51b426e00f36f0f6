"""Finds the routes of a batch of trips, which are given by the locations of their ends."""

import math
from collections.abc import Collection, Iterable
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, ranges
from routing.batch.locations import Locations, finishes_of, starts_of
from routing.budget import Detour
from routing.checkpoints import checkpoint
from routing.errors import NoRoute, SearchLimit
from routing.indexes import index_of
from routing.kernels.costs import Costs
from routing.network.graph import UNREACHED
from routing.network.sides import is_backward
from routing.network.snapping import Location
from routing.network.streets import WHOLE
from routing.preference.preference import Preference
from routing.route import Route
from routing.search.batch_search import (
    LONGEST_MS,
    BatchGraph,
    Budget,
    Found,
    Kind,
    Outcome,
    Question,
    Scratch,
    search_batch,
)
from routing.search.dead_ends import open_dead_ends_and_chains
from routing.search.front import FrontSearch, visited_graphs
from routing.search.hierarchy.of_network import suits_hierarchy, workspaces_of
from routing.search.hierarchy.potential import Workspace
from routing.search.label_queue import new_queue
from routing.search.label_search import ARRIVAL, SETTLED_LABEL
from routing.search.limits import label_limit
from routing.search.metrics import Metrics
from routing.trip import Trip

BATCH = 200  # trips, which take a fraction of a second
_MOST_LABELS = 200_000  # beyond which the search for one trip, with its third bound, is faster
_BUCKETS = 2048
_ARCS_PER_ROUTE = 2000  # on average, for which a batch has room


class Wanted(NamedTuple):
    """Which routes to find for each trip. The limits on U are in milliseconds."""

    kinds: Collection[Kind]
    detour: Detour
    tolerance: int = 0
    most_unpreferred: int = UNREACHED - 1  # An MPNSP that has more is not looked for.


class Legs(NamedTuple):
    """The arcs of some routes in a row, with the positions at which each is entered and left."""

    trip: Ints
    arc: Ints
    start: Ints
    end: Ints


class BatchRoutes(NamedTuple):
    """The routes of a batch. An unsolved trip is one that met the limit on labels."""

    preference: Preference
    ends: Ints
    found: Found

    def trip(self, number: int) -> Trip:
        source, target = self.ends[number].tolist()
        return Trip(self.preference, Location(*source), Location(*target))

    def routes(self, number: int, kinds: Iterable[Kind]) -> list[Route]:
        """Returns one trip's routes of some kinds, which must have been found."""
        trip, arcs = self.trip(number), self.found.arcs
        total, unpreferred, first, end = (each[number].tolist() for each in self.found[1:5])
        return [Route(trip, arcs[first[k] : end[k]], total[k], unpreferred[k]) for k in kinds]

    def legs(self, kind: Kind) -> Legs:
        """Returns what `Route.legs` is for the routes of a kind."""
        found = self.found
        first, end = found.first[:, kind], found.end[:, kind]
        slots, trip = ranges(first, np.where(found.outcome == Outcome.OK, end, first))
        arcs = found.arcs[slots]
        starts = is_backward(self.preference.network.arcs.side[arcs]) * np.int64(WHOLE)
        ends = WHOLE - starts
        for positions, which, slot in (starts, 0, first), (ends, 1, end - 1):
            _, street, position = Locations.of(self.ends[:, which])
            is_cut = (slots == slot[trip]) & (street[trip] >= 0)
            positions[is_cut] = position[trip[is_cut]]
        return Legs(trip, arcs, starts, ends)


def distinct_trips(ends: Ints) -> tuple[Ints, Ints]:
    """Returns each pair of locations once, and which of them each given one is.

    Trips to the same target come together, since they share its bounds.
    """
    rows = ends[:, ::-1].reshape(len(ends), 6)
    order = np.lexsort(rows.T[::-1])
    is_new = np.ones(len(rows), np.bool_)
    is_new[1:] = (rows[order[1:]] != rows[order[:-1]]).any(axis=1)
    which = np.empty(len(rows), np.int64)
    which[order] = np.cumsum(is_new) - 1
    return ends[order[is_new]], which


def batches_of(values: np.ndarray) -> list[np.ndarray]:
    """Returns the rows of an array in batches."""
    return [values[first : first + BATCH] for first in range(0, len(values), BATCH)]


def prepare(preference: Preference) -> None:
    """Builds the indexes that batches need, which threads would otherwise each build."""
    if index_of(preference.network, suits_hierarchy):
        _batch_graph(preference)


def route_batch(preference: Preference, wanted: Wanted, ends: Ints) -> BatchRoutes:
    """Returns the routes that are wanted of each trip."""
    shape = len(ends), len(Kind)
    found = Found(
        np.full(len(ends), Outcome.UNSOLVED, np.int64),
        np.full(shape, UNREACHED),
        np.full(shape, UNREACHED),
        np.zeros(shape, np.int64),
        np.zeros(shape, np.int64),
        np.empty(len(ends) * len(wanted.kinds) * _ARCS_PER_ROUTE, np.int32),
    )
    if index_of(preference.network, suits_hierarchy):
        sources, targets = Locations.of(ends[:, 0]), Locations.of(ends[:, 1])
        is_new_target = np.append(True, (ends[1:, 1] != ends[:-1, 1]).any(axis=1))
        kinds = np.array([kind in wanted.kinds for kind in Kind])
        search_batch(
            _batch_graph(preference),
            starts_of(preference, sources, targets),
            finishes_of(preference, targets),
            is_new_target,
            Question(kinds, _in_whole_numbers(wanted.detour), *wanted[2:]),
            _scratch(preference),
            found,
        )
    return _completed(BatchRoutes(preference, ends, found), wanted)


def _completed(routes: BatchRoutes, wanted: Wanted) -> BatchRoutes:
    """Solves the trips that the kernel has left, one by one."""
    found = routes.found
    used = int(found.end.max(initial=0))
    arcs = [found.arcs[:used]]
    for trip in np.flatnonzero(found.outcome == Outcome.UNSOLVED).tolist():
        checkpoint()
        search = FrontSearch(routes.trip(trip))
        try:
            for kind in wanted.kinds:
                is_missing = found.total[trip, kind] == UNREACHED
                if is_missing and (route := _searched(search, kind, wanted)):
                    found.total[trip, kind] = route.total_ms
                    found.unpreferred[trip, kind] = route.unpreferred_ms
                    found.first[trip, kind], found.end[trip, kind] = used, used + len(route.arcs)
                    used += len(route.arcs)
                    arcs.append(route.arcs)
            found.outcome[trip] = Outcome.OK
        except NoRoute:
            found.outcome[trip] = Outcome.NO_ROUTE
        except SearchLimit:
            pass
    return routes._replace(found=found._replace(arcs=np.concatenate(arcs)))


def _searched(search: FrontSearch, kind: Kind, wanted: Wanted) -> Route | None:
    if kind == Kind.TOLERATED:
        return search.fastest_within(wanted.tolerance)
    if kind == Kind.MPNSP:
        route = search.mpnsp(wanted.detour)
        return route if route.unpreferred_ms <= wanted.most_unpreferred else None
    return search.mpup() if kind == Kind.MPUP else search.shortest()


def _batch_graph(preference: Preference) -> BatchGraph:
    network = preference.network
    metrics, workspaces = index_of(network, Metrics), index_of(network, workspaces_of)
    return BatchGraph(
        preference.open_streets.forward,
        network.arcs.head,
        open_dead_ends_and_chains(preference),
        Costs(network.arcs.time, preference.unpreferred),
        workspaces.potential(metrics.metric(preference, 0), Workspace.TOTAL),
        workspaces.potential(metrics.metric(preference, 1 << metrics.shift), Workspace.PACKED),
        metrics.shift,
    )


def _scratch(preference: Preference) -> Scratch:
    labels = min(_MOST_LABELS, label_limit())
    return Scratch(
        index_of(preference.network, visited_graphs).visited,
        new_queue(0, _BUCKETS - 1, labels),
        np.empty(labels, SETTLED_LABEL),
        np.empty(1, ARRIVAL),
        np.empty(labels, np.int32),
    )


def _in_whole_numbers(detour: Detour) -> Budget:
    """Returns a detour that gives the same budget for any time under `LONGEST_MS`."""
    whole, part = divmod(detour.share, 1)
    # No fraction with such a time as its denominator lies between the share and this one.
    near = Fraction(part).limit_denominator(LONGEST_MS)
    extra = min(math.floor(detour.extra_ms), LONGEST_MS)
    factor = 1 + min(whole, LONGEST_MS)
    return Budget(factor, extra, near.numerator, int(near > part), near.denominator)
