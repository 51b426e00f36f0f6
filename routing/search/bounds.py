"""Each node's least T and least U to a trip's target: the lower bounds that guide a search."""

import numpy as np

from routing.arrays import frozen
from routing.indexes import index_of
from routing.network.graph import UNREACHED
from routing.search.dijkstra import Dijkstra
from routing.search.hierarchy.of_network import workspaces_of
from routing.search.hierarchy.potential import Potential, Workspace, nearest, set_targets
from routing.search.metrics import Metrics
from routing.search.visited_graph import LowerBound
from routing.trip import Trip


class LazyBounds:
    """Bounds read off the hierarchy, for just the nodes that a search meets.

    They stay valid until this thread makes other bounds on the same network.
    """

    def __init__(self, trip: Trip) -> None:
        self._trip, self._metrics = trip, index_of(trip.network, Metrics)
        self._packing = 1 << self._metrics.shift  # the packed key is T + packing·U
        self._potentials: dict[Workspace, Potential] = {}

    @property
    def total(self) -> LowerBound:
        """The least T."""
        return LowerBound(self._potential(Workspace.TOTAL, 0))

    @property
    def unpreferred(self) -> LowerBound:
        """The least U, which is the high bits of the least packed key."""
        return LowerBound(self._potential(Workspace.PACKED, self._packing), self._metrics.shift)

    @property
    def total_of_most_preferred(self) -> LowerBound:
        """The T of the path with the least U, which is the low bits of the least packed key.

        It is no bound on T, but it is the exact tie-break where U comes first without a budget.
        """
        return LowerBound(self.unpreferred.potential, 0, self._packing - 1)

    def weighted(self, factor: int) -> LowerBound:
        """Returns the bound on T + factor·U."""
        return LowerBound(self._potential(Workspace.WEIGHTED, factor))

    def least_total(self) -> int:
        """Returns the shortest time from the source, or UNREACHED."""
        return self.least(self.total, 0)

    def least(self, bound: LowerBound, factor: int) -> int:
        """Returns the least T + factor·U from the source, given the bound on that sum."""
        return nearest(bound.potential, self._trip.starts, factor)[0]

    def most_preferred(self) -> tuple[int, int] | None:
        """Returns the MPUP's U and T; None if there is no route, or they overflow a packed key."""
        key = self.least(self.unpreferred, self._packing)
        return divmod(key, self._packing) if key < UNREACHED else None

    def _potential(self, workspace: Workspace, factor: int) -> Potential:
        if workspace not in self._potentials:
            metric = self._metrics.metric(self._trip.preference, factor)
            potential = index_of(self._trip.network, workspaces_of).potential(metric, workspace)
            set_targets(potential, self._trip.finishes, factor)
            self._potentials[workspace] = potential
        return self._potentials[workspace]


class FullBounds:
    """Bounds from two reverse searches, which are slower but suit any graph and any times."""

    def __init__(self, trip: Trip) -> None:
        by_total = Dijkstra(trip.backward, trip.costs, trip.finishes)
        by_unpreferred = Dijkstra(trip.backward, trip.costs.swapped(), trip.finishes.swapped())
        self._shortest = by_total.reach(trip.starts)
        self._most_preferred = by_unpreferred.reach(trip.starts.swapped())
        self.total = _as_bound(by_total.settle().primary)
        tree = by_unpreferred.settle()
        self.unpreferred, self.total_of_most_preferred = map(_as_bound, tree[:2])

    def least_total(self) -> int:
        """Returns the shortest time from the source, or UNREACHED."""
        return self._shortest.primary

    def most_preferred(self) -> tuple[int, int] | None:
        """Returns the MPUP's U and T; None if there is no route."""
        return self._most_preferred[:2] if self._most_preferred.primary < UNREACHED else None


def _as_bound(distances: np.ndarray) -> LowerBound:
    """Wraps distances as a potential that has every value already, and so needs no hierarchy."""
    ranks, nothing = frozen(np.arange(len(distances)), np.int32), frozen([], np.int32)
    metric = frozen(np.empty((2, 0)), np.int64)
    return LowerBound(Potential(ranks, nothing, nothing, metric, distances, np.zeros(1, np.int32)))
