"""Each node's least T and least U to a trip's target, in the form that a visited reads."""

import numpy as np

from routing.arrays import frozen
from routing.network.graph import UNREACHED
from routing.search.dijkstra import Dijkstra
from routing.search.guide import SearchIndex
from routing.search.hierarchy.potential import Potential, nearest, set_targets
from routing.search.visited_graph import LowerBound
from routing.trip import Trip


class LazyBounds:
    """From the hierarchy, for just the nodes that are met. Good until this thread makes another."""

    def __init__(self, trip: Trip, guide: SearchIndex) -> None:
        self._trip, self._guide = trip, guide
        self._potentials: dict[int, Potential] = {}

    @property
    def total(self) -> LowerBound:
        return LowerBound(self._aimed(0, 0))

    @property
    def unpreferred(self) -> LowerBound:
        return LowerBound(self._aimed(1 << self._guide.shift, 1), self._guide.shift)

    @property
    def total_of_most_preferred(self) -> LowerBound:
        """No bound on T, but the exact tie-break where U comes first and there is no budget."""
        return LowerBound(self.unpreferred.potential, 0, (1 << self._guide.shift) - 1)

    def weighted(self, factor: int) -> LowerBound:
        return LowerBound(self._aimed(factor, 2))

    def least_total(self) -> int:
        return self.least(self.total, 0)

    def least(self, bound: LowerBound, factor: int) -> int:
        """The least T + factor·U from the source, by a potential for that sum."""
        return nearest(bound.potential, self._trip.starts, factor)[0]

    def most_preferred(self) -> tuple[int, int] | None:
        """The MPUP's (U, T). None where there is no route, or the two overflow one number."""
        factor = 1 << self._guide.shift
        key = self.least(self.unpreferred, factor)
        return divmod(key, factor) if key < UNREACHED else None

    def _aimed(self, factor: int, number: int) -> Potential:
        if number not in self._potentials:
            self._potentials[number] = self._guide.potential(self._trip.preference, factor, number)
            set_targets(self._potentials[number], self._trip.finishes, factor)
        return self._potentials[number]


class FullBounds:
    """From two reverse searches: slower, but good for any graph and any times."""

    def __init__(self, trip: Trip) -> None:
        backward = trip.backward
        by_total = Dijkstra(backward, trip.costs, trip.finishes)
        by_unpreferred = Dijkstra(backward, trip.costs.swapped(), trip.finishes.swapped())
        self._shortest = by_total.reach(trip.starts)
        self._most_preferred = by_unpreferred.reach(trip.starts.swapped())
        self.total = _known(by_total.settle().primary)
        self.unpreferred, self.total_of_most_preferred = map(_known, by_unpreferred.settle()[:2])

    def least_total(self) -> int:
        return self._shortest.primary

    def most_preferred(self) -> tuple[int, int] | None:
        return self._most_preferred[:2] if self._most_preferred.primary < UNREACHED else None


def _known(distances: np.ndarray) -> LowerBound:
    """A potential that has every value already, and so needs no hierarchy."""
    ranks, nothing = frozen(np.arange(len(distances)), np.int32), frozen([], np.int32)
    metric = frozen(np.empty((2, 0)), np.int64)
    return LowerBound(Potential(ranks, nothing, nothing, metric, distances, np.zeros(1, np.int32)))
