"""The plain directed multigraph that every search sees."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, frozen, offsets_of

# Above any route's time. Three of them still fit in 64 bits, so no kernel's sum overflows.
UNREACHED = 2**61


class Graph(NamedTuple):
    """Node `v` has the slots `first[v]` to `first[v + 1]`, each with a neighbour and an arc.

    Loops, parallel arcs and zero times are all allowed.
    """

    first: Ints
    head: Ints
    arc: Ints

    def heads_of(self, node: int) -> Ints:
        return self.head[self.first[node] : self.first[node + 1]]


def adjacency(node_count: int, tail: Ints, head: Ints) -> Graph:
    """The graph of the arcs `tail[a] -> head[a]`. Swap the two to get the reversed graph."""
    arcs = np.argsort(tail, kind="stable")
    first = offsets_of(np.bincount(tail, minlength=node_count))
    return Graph(frozen(first, np.int32), frozen(head[arcs], np.int32), frozen(arcs, np.int32))
