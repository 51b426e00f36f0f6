"""The plain directed multigraph that every search sees."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from routing.arrays import Ints, frozen

# Above any route's time. Three of them still fit in 64 bits, so no kernel's sum overflows.
UNREACHED = 2**61


class Graph(NamedTuple):
    """An adjacency array: node `v` has the slots `first_out[v]` to `first_out[v + 1]`.

    Each slot has a neighbour and an arc. Loops, parallel arcs and zero times are all allowed.
    """

    first_out: Ints
    head: Ints
    arc: Ints

    def arcs_of(self, node: int) -> Ints:
        return self.arc[self.first_out[node] : self.first_out[node + 1]]

    def heads_of(self, node: int) -> Ints:
        return self.head[self.first_out[node] : self.first_out[node + 1]]


def adjacency(node_count: int, tail: Ints, head: Ints) -> Graph:
    """Returns the graph of the arcs `tail[a] -> head[a]`.

    Swap the two to get the reversed graph.
    """
    count = len(tail)
    # SciPy sorts by counting, in linear time.
    by_tail = csr_array((np.ones(count, np.bool_), (tail, np.arange(count))), (node_count, count))
    first_out, arcs = by_tail.indptr, by_tail.indices
    return Graph(frozen(first_out, np.int32), frozen(head[arcs], np.int32), frozen(arcs, np.int32))
