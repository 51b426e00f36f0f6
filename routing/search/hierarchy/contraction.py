"""The hierarchy's shape, which depends on the graph alone."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import spilu

from routing.arrays import Ints, frozen
from routing.kernels.compiled import kernel
from routing.kernels.costs import NONE
from routing.network.graph import Graph, adjacency

UP, DOWN = 0, 1  # the two directions of an edge


class Hierarchy(NamedTuple):
    """A graph with shortcuts, whose nodes go by their ranks. Edge `e` leads up to `head[e]`.

    A rank's edges are `first_out[rank]` to `first_out[rank + 1]`, by rising head. The first
    leads to its *parent*, and all the others to further ancestors.
    """

    rank: Ints  # of each node
    first_out: Ints
    head: Ints
    slot: Ints  # of each arc: 2 × its edge + its direction, or NONE for a loop
    below: Graph  # each rank's edges from lower ranks
    arcs: Graph  # each rank's arcs to and from higher ranks


def contract(node_count: int, tail: Ints, head: Ints) -> Hierarchy:
    rank = _minimum_degree_ranks(node_count, tail, head)
    rank = _by_subtree(rank, tail, head)
    low, high = np.minimum(rank[tail], rank[head]), np.maximum(rank[tail], rank[head])
    first_out, heads = _with_shortcuts(adjacency(node_count, low, high))
    lows = np.repeat(np.arange(node_count), np.diff(first_out))
    edge = np.searchsorted(lows * node_count + heads, low * node_count + high)
    slot = np.where(low == high, NONE, 2 * edge + (rank[tail] > rank[head]))
    rank, first_out, heads, slot = (
        frozen(each, np.int32) for each in (rank, first_out, heads, slot)
    )
    below, arcs = adjacency(node_count, heads, lows), adjacency(node_count, low, high)
    return Hierarchy(rank, first_out, heads, slot, below, arcs)


def _minimum_degree_ranks(node_count: int, tail: Ints, head: Ints) -> Ints:
    """Returns the ranks of the minimum-degree order.

    SciPy offers it only as a by-product of factorising, so this factorises next to nothing.
    """
    links = csc_array((np.ones(len(tail)), (tail, head)), shape=(node_count, node_count))
    links = links + links.T
    matrix = (links + diags_array(links.sum(axis=0) + 1)).tocsc()
    factors = spilu(matrix, drop_tol=1, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    return factors.perm_c.astype(np.int64)


def _by_subtree(rank: Ints, tail: Ints, head: Ints) -> Ints:
    """Returns an order with the same shortcuts, in which the ranks below each one are adjacent."""
    count = len(rank)
    low, high = np.minimum(rank[tail], rank[head]), np.maximum(rank[tail], rank[head])
    return _postorder(*_with_shortcuts(adjacency(count, low, high)))[rank]


@kernel
def _postorder(first_out: Ints, head: Ints) -> Ints:
    count = len(first_out) - 1
    parents = np.full(count, count)  # one more rank stands over all the roots
    sizes = np.ones(count + 1, dtype=np.int64)
    for rank in range(count):
        if first_out[rank] < first_out[rank + 1]:
            parents[rank] = head[first_out[rank]]
        sizes[parents[rank]] += sizes[rank]
    places, next_free = np.empty(count, dtype=np.int64), np.full(count + 1, count - 1)
    for rank in range(count - 1, -1, -1):
        places[rank] = next_free[parents[rank]]
        next_free[parents[rank]] -= sizes[rank]
        next_free[rank] = places[rank] - 1
    return places


@kernel
def _with_shortcuts(upward: Graph) -> tuple[Ints, Ints]:
    """Returns `first_out` and `head` of the upward graph with its shortcuts.

    Contracting a rank joins its higher neighbours. Handing them to its parent does that.
    """
    count = len(upward.first_out) - 1
    first_out, heads = np.zeros(count + 1, dtype=np.int64), [np.int32(0)][:0]
    child, sibling, seen_by = np.full(count, NONE), np.full(count, NONE), np.full(count, NONE)
    for rank in range(count):
        seen_by[rank] = rank
        candidates = list(upward.head[upward.first_out[rank] : upward.first_out[rank + 1]])
        lower = child[rank]
        while lower != NONE:
            candidates.extend(heads[first_out[lower] : first_out[lower + 1]])
            lower = sibling[lower]
        candidates.sort()
        for higher in candidates:
            if seen_by[higher] != rank:
                seen_by[higher] = rank
                heads.append(higher)
        first_out[rank + 1] = len(heads)
        if first_out[rank] < len(heads):
            parent = heads[first_out[rank]]
            sibling[rank], child[parent] = child[parent], rank
    return first_out, np.array(heads)
