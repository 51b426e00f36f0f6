"""Distances from a source to every node, by PHAST (Delling and others, 2011)."""

import numpy as np

from routing.arrays import Ints
from routing.kernels.compiled import kernel, unsigned
from routing.kernels.costs import Terminals
from routing.network.graph import UNREACHED
from routing.search.hierarchy.contraction import DOWN, UP
from routing.search.hierarchy.potential import Potential, upward_search


def distances_from(potential: Potential, starts: Terminals, factor: int) -> Ints:
    """Returns each node's least `primary + factor * secondary` from the starts, or UNREACHED."""
    ancestors, upward = upward_search(potential, starts, factor, UP)
    by_rank, by_node = np.full(len(potential.rank), UNREACHED), np.empty_like(potential.value)
    by_rank[ancestors] = upward
    _sweep_downwards(potential, by_rank, by_node)
    return by_node


@kernel
def _sweep_downwards(potential: Potential, by_rank: Ints, by_node: Ints) -> None:
    """Passes the distances in `by_rank` down from the highest rank, and copies them by node."""
    rank, first_out, head, metric, _, _ = potential
    down = metric[DOWN]
    for low in range(len(rank) - 1, -1, -1):
        best = by_rank[low]
        for edge in range(unsigned(first_out[low]), unsigned(first_out[low + 1])):
            best = min(best, down[edge] + by_rank[unsigned(head[edge])])
        by_rank[low] = best
    for node in range(len(rank)):
        by_node[node] = by_rank[unsigned(rank[node])]
