"""Distances from a source to every node, by one pass down the hierarchy (Delling et al., 2011)."""

import numpy as np

from routing.arrays import Ints
from routing.kernels.compiled import kernel, unsigned
from routing.kernels.costs import Terminals
from routing.network.graph import UNREACHED
from routing.search.hierarchy.contraction import DOWN, UP
from routing.search.hierarchy.potential import Potential, upward_search


@kernel
def distances_from(potential: Potential, starts: Terminals, factor: int) -> Ints:
    """Returns each node's least `primary + factor * secondary`, or UNREACHED."""
    rank, first_out, head, metric, _, _ = potential
    ancestors, upward = upward_search(potential, starts, factor, UP)
    value, down = np.full(len(rank), UNREACHED), metric[DOWN]
    value[ancestors] = upward
    for low in range(len(rank) - 1, -1, -1):
        best = value[low]
        for edge in range(unsigned(first_out[low]), unsigned(first_out[low + 1])):
            best = min(best, down[edge] + value[unsigned(head[edge])])
        value[low] = best
    return value[rank]
