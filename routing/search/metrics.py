"""Keeps the hierarchy's metrics for the default searches: the costs T + factor·U on its edges."""

from functools import cached_property

import numpy as np

from routing.arrays import Ints
from routing.indexes import index_of
from routing.network.network import Network
from routing.network.store import cached_index
from routing.preference.open_streets import OpenStreets
from routing.preference.preference import Preference
from routing.search.hierarchy.customisation import Weights, customise, recustomise
from routing.search.hierarchy.of_network import hierarchy_of


class Metrics:
    """A network's metrics. Each new one is an update of the last, which differs by a stroke."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._latest: dict[int, tuple[Weights, Ints]] = {}  # by factor
        longest = np.zeros(network.sink, dtype=np.int64)
        np.maximum.at(longest, network.arcs.tail, network.arcs.time)
        # No loop-free route's T reaches 2**shift, so the packed key T + 2**shift·U puts U first.
        self.shift = int(longest.sum() + 2 * longest.max()).bit_length()

    def metric(self, preference: Preference, factor: int) -> Ints:
        """Returns the metric for T + factor·U, with the avoided streets closed."""
        if not factor and preference.avoided:
            return index_of(preference.open_streets, self._total_on_open_streets)
        if not factor:
            return self._total
        by_factor = index_of(preference, _metrics_by_factor)
        if factor not in by_factor:
            weights = Weights(preference.open_streets.times, preference.unpreferred, factor)
            by_factor[factor] = self._updated(weights)
        return by_factor[factor]

    def _updated(self, weights: Weights) -> Ints:
        """Returns the metric for these weights, by updating the last one with the same factor."""
        hierarchy = index_of(self._network, hierarchy_of)
        if latest := self._latest.get(weights.factor):
            changed = latest[0].extra != weights.extra
            if latest[0].base is not weights.base:
                changed |= latest[0].base != weights.base
            metric = recustomise(hierarchy, weights, latest[1], np.flatnonzero(changed))
        else:
            metric = customise(hierarchy, weights)
        self._latest[weights.factor] = weights, metric
        return metric

    def _total_on_open_streets(self, streets: OpenStreets) -> Ints:
        hierarchy, closed = index_of(self._network, hierarchy_of), np.flatnonzero(~streets.is_open)
        return recustomise(hierarchy, Weights.plain(streets.times), self._total, closed)

    @cached_property
    def _total(self) -> Ints:
        network = self._network
        hierarchy, weights = index_of(network, hierarchy_of), Weights.plain(network.arcs.time)
        if network.pace:  # The disk cache holds only the metric for the usual pace.
            return customise(hierarchy, weights)
        return cached_index(network, "metric", lambda: [customise(hierarchy, weights)])[0]


def _metrics_by_factor(_: Preference) -> dict[int, Ints]:
    return {}
