"""Gives the hierarchy's edges their costs: a *metric*, with a row per edge, UP and DOWN."""

import numpy as np

from routing.arrays import Ints, frozen
from routing.network.graph import UNREACHED
from routing.search.compiled import kernel
from routing.search.costs import NONE
from routing.search.hierarchy.contraction import DOWN, UP, Hierarchy


def customise(hierarchy: Hierarchy, costs: Ints) -> Ints:
    """From a cost per arc. Sums stop at UNREACHED."""
    metric = np.full((len(hierarchy.head), 2), UNREACHED)
    _customise(hierarchy, frozen(costs), metric)
    return frozen(metric)


@kernel
def _customise(hierarchy: Hierarchy, costs: Ints, metric: Ints) -> None:
    _, first, head, below, slots = hierarchy
    for arc, slot in enumerate(slots):
        if slot != NONE:
            metric[slot >> 1, slot & 1] = min(metric[slot >> 1, slot & 1], costs[arc])
    edge_to = np.empty(len(first), dtype=np.int32)
    for rank in range(len(first) - 1):
        for edge in range(first[rank], first[rank + 1]):
            edge_to[head[edge]] = edge
        # Each edge of this rank may be cheaper by way of a lower rank that is joined to both ends.
        for i in range(below.first[rank], below.first[rank + 1]):
            lower, near = below.head[i], below.arc[i]
            near_up, near_down = metric[near, UP], metric[near, DOWN]
            for far in range(near + 1, first[lower + 1]):
                edge = edge_to[head[far]]
                metric[edge, UP] = min(metric[edge, UP], near_down + metric[far, UP])
                metric[edge, DOWN] = min(metric[edge, DOWN], metric[far, DOWN] + near_up)
