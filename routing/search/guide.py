"""The indexes that give the default searches their bounds.

A network has one hierarchy, and a metric for T. A preference adds metrics for T + factor·U.
"""

import math
import threading
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import dijkstra

from routing.arrays import Ints, frozen
from routing.kernels.costs import NONE
from routing.network.network import Network
from routing.preference.preference import Preference
from routing.search.dead_ends import DeadEndsAndChains, find_dead_ends_and_chains
from routing.search.hierarchy.customisation import Weights, customise, recustomise
from routing.search.hierarchy.of_network import workspaces_of
from routing.search.hierarchy.potential import Potential
from routing.search.indexes import index_of, kept_on_disk
from routing.search.visited_graph import VisitedGraph, new_visited_graph

_ROAD_LIKE = 20  # times the root of the number of nodes: see `suits_hierarchy`


class SearchIndex:
    """What the default searches keep for one network."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._local = threading.local()
        self._latest: dict[int, tuple[Weights, Ints]] = {}
        self._branches = DeadEndsAndChains(
            *kept_on_disk(network, "branches", lambda: find_dead_ends_and_chains(network))
        )
        longest = np.zeros(network.sink, dtype=np.int64)
        np.maximum.at(longest, network.arcs.tail, network.arcs.time)
        # No loop-free route's T reaches 2**shift. So T + 2**shift·U orders by U, and then by T.
        self.shift = int(longest.sum() + 2 * longest.max()).bit_length()

    @cached_property
    def suits_hierarchy(self) -> bool:
        """Whether it is flat like a road network, in which a ring round a node stays thin.

        A random or a social graph is not, and contracting it would take for ever.
        """
        network = self._network.without_turns
        start = np.bincount(network.component)[network.component].argmax()
        hops = dijkstra(network.links, directed=False, indices=start, unweighted=True)
        widest = np.bincount(hops[np.isfinite(hops)].astype(np.int64)).max()
        return bool(widest <= _ROAD_LIKE * math.sqrt(network.sink))

    @property
    def visited(self) -> VisitedGraph:
        """This thread's own."""
        if not hasattr(self._local, "visited"):
            network = self._network
            on_a_street = int(np.diff(network.street_arcs.first_out).max())
            at_a_junction = int(np.bincount(network.node_junction).max())
            self._local.visited = new_visited_graph(
                network.forward, 3 * on_a_street + at_a_junction + 2
            )
        return self._local.visited

    def branches(self, preference: Preference) -> DeadEndsAndChains:
        """No chain runs on through a closed arc."""
        if not preference.avoided:
            return self._branches
        streets, (exits, onward) = preference.open_streets, self._branches
        if DeadEndsAndChains not in streets.indexes:
            onward = frozen(np.where(streets.is_open[onward], onward, NONE), onward.dtype)
            streets.indexes[DeadEndsAndChains] = DeadEndsAndChains(exits, onward)
        return streets.indexes[DeadEndsAndChains]

    def potential(self, preference: Preference, factor: int, number: int) -> Potential:
        """For T + factor·U. It is not aimed yet."""
        metric = self.metric(preference, factor) if factor else self._total_metric(preference)
        return index_of(self._network, workspaces_of).potential(metric, number)

    def metric(self, preference: Preference, factor: int) -> Ints:
        """A preference mostly differs from the last one by a stroke, so that one is updated."""
        if factor not in preference.indexes:
            hierarchy = index_of(self._network, workspaces_of).hierarchy
            weights = Weights(preference.open_streets.times, preference.unpreferred, factor)
            if latest := self._latest.get(factor):
                changed = latest[0].extra != weights.extra
                if latest[0].base is not weights.base:
                    changed |= latest[0].base != weights.base
                metric = recustomise(hierarchy, weights, latest[1], np.flatnonzero(changed))
            else:
                metric = customise(hierarchy, weights)
            preference.indexes[factor] = metric
            self._latest[factor] = weights, metric
        return preference.indexes[factor]

    def _total_metric(self, preference: Preference) -> Ints:
        if not preference.avoided:
            return self._by_total
        streets = preference.open_streets
        if Weights not in streets.indexes:
            hierarchy = index_of(self._network, workspaces_of).hierarchy
            weights, closed = Weights.plain(streets.times), np.flatnonzero(~streets.is_open)
            streets.indexes[Weights] = recustomise(hierarchy, weights, self._by_total, closed)
        return streets.indexes[Weights]

    @cached_property
    def _by_total(self) -> Ints:
        network = self._network
        hierarchy, weights = (
            index_of(network, workspaces_of).hierarchy,
            Weights.plain(network.arcs.time),
        )
        if network.pace:
            return customise(hierarchy, weights)
        return kept_on_disk(network, "metric", lambda: [customise(hierarchy, weights)])[0]
