"""Gives the hierarchy's edges their costs: a *metric*, with a row for UP and one for DOWN."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Ints, frozen
from routing.kernels.compiled import kernel, unsigned
from routing.network.graph import UNREACHED
from routing.search.hierarchy.contraction import DOWN, UP, Hierarchy


class Weights(NamedTuple):
    """An arc costs `base + factor * extra`. Costs and their sums stop at UNREACHED."""

    base: Ints
    extra: Ints
    factor: int

    @classmethod
    def plain(cls, costs: Ints) -> "Weights":
        return cls(costs, costs, 0)


def customise(hierarchy: Hierarchy, weights: Weights) -> Ints:
    """Returns the metric for these weights, worked out afresh."""
    metric = np.full((2, len(hierarchy.head)), UNREACHED)
    return _update(hierarchy, weights, metric, np.ones(len(hierarchy.rank), dtype=np.bool_))


def recustomise(hierarchy: Hierarchy, weights: Weights, metric: Ints, changed_arcs: Ints) -> Ints:
    """Returns a copy of a metric, brought up to date for arcs whose costs have changed."""
    edges = hierarchy.slot[changed_arcs] >> 1
    stale = np.zeros(len(hierarchy.rank), dtype=np.bool_)
    stale[np.searchsorted(hierarchy.first_out, edges[edges >= 0], "right") - 1] = True
    return _update(hierarchy, weights, metric.copy(), stale)


def _update(hierarchy: Hierarchy, weights: Weights, metric: Ints, stale: Bools) -> Ints:
    # Scratch rows for one rank's edges, by the rank that each leads to.
    _update_stale(hierarchy, weights, metric, stale, np.empty((2, len(stale)), dtype=np.int64))
    return frozen(metric)


@kernel
def _update_stale(
    hierarchy: Hierarchy, weights: Weights, metric: Ints, stale: Bools, scratch: Ints
) -> None:
    """Works out the edges of each stale rank again, from the lowest rank upwards."""
    _, first_out, head, slot, below, arcs = hierarchy
    up, down, best_up, best_down = metric[UP], metric[DOWN], scratch[UP], scratch[DOWN]
    most = UNREACHED // max(weights.factor, 1)
    for rank in range(len(stale)):
        if not stale[rank]:
            continue
        for edge in range(first_out[rank], first_out[rank + 1]):
            best_up[head[edge]] = best_down[head[edge]] = UNREACHED
        for i in range(arcs.first_out[rank], arcs.first_out[rank + 1]):
            arc, higher = arcs.arc[i], arcs.head[i]
            cost = weights.base[arc] + weights.factor * min(weights.extra[arc], most)
            scratch[slot[arc] & 1, higher] = min(scratch[slot[arc] & 1, higher], cost)
        # An edge may be cheaper by way of a lower rank that is joined to both its ends.
        for i in range(below.first_out[rank], below.first_out[rank + 1]):
            near = below.arc[i]
            near_up, near_down = up[near], down[near]
            for far in range(unsigned(near + 1), unsigned(first_out[below.head[i] + 1])):
                higher = unsigned(head[far])
                best_up[higher] = min(best_up[higher], near_down + up[far])
                best_down[higher] = min(best_down[higher], down[far] + near_up)
        # A changed edge affects the edges between its head and this rank's other neighbours.
        changed = False
        for edge in range(first_out[rank + 1] - 1, first_out[rank] - 1, -1):
            higher = head[edge]
            changed |= up[edge] != best_up[higher] or down[edge] != best_down[higher]
            stale[higher] |= changed
            up[edge], down[edge] = best_up[higher], best_down[higher]
