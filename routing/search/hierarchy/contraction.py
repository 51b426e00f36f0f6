"""Orders the nodes and adds the shortcuts. Both depend on the graph alone, not on costs."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_array, diags_array
from scipy.sparse.linalg import spilu

from routing.arrays import Ints, frozen, offsets_of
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
    """Returns the hierarchy of the graph with the arcs `tail[a] -> head[a]`."""
    rank = _minimum_degree_ranks(node_count, tail, head)
    rank = _in_postorder(rank, tail, head)
    low, high = np.minimum(rank[tail], rank[head]), np.maximum(rank[tail], rank[head])
    first_out, heads = _with_shortcuts(adjacency(node_count, high, low))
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

    SciPy offers it only as a by-product of factorising a matrix. An incomplete factorisation that
    drops nearly every entry is the cheapest way to get it.
    """
    links = csc_array((np.ones(len(tail)), (tail, head)), shape=(node_count, node_count))
    links = links + links.T
    matrix = (links + diags_array(links.sum(axis=0) + 1)).tocsc()
    factors = spilu(matrix, drop_tol=1, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0)
    return factors.perm_c.astype(np.int64)


def _in_postorder(rank: Ints, tail: Ints, head: Ints) -> Ints:
    """Returns ranks that give the same shortcuts, but keep each subtree together in memory."""
    count = len(rank)
    low, high = np.minimum(rank[tail], rank[head]), np.maximum(rank[tail], rank[head])
    parents, _ = _elimination_tree(adjacency(count, high, low))
    parents[parents == NONE] = count  # One more rank stands over all the roots.
    places = np.empty(count, np.int64)
    _number_subtrees(parents, np.ones(count + 1, np.int64), np.full(count + 1, count - 1), places)
    return places[rank]


def _elimination_tree(downward: Graph) -> tuple[Ints, Ints]:
    """Returns each rank's parent, and its number of upward edges including the shortcuts."""
    count = len(downward.first_out) - 1
    parents, degrees = np.full(count, NONE), np.zeros(count, np.int64)
    _add_upward_edges(downward, parents, np.full(count, NONE), degrees, np.empty(0, np.int32))
    return parents, degrees


def _with_shortcuts(downward: Graph) -> tuple[Ints, Ints]:
    """Returns `first_out` and `head` of the upward graph with its shortcuts."""
    parents, degrees = _elimination_tree(downward)
    first_out = offsets_of(degrees)
    heads = np.empty(first_out[-1], np.int32)
    _add_upward_edges(downward, parents, np.full(len(parents), NONE), first_out[:-1].copy(), heads)
    return first_out, heads


@kernel
def _add_upward_edges(
    downward: Graph, parents: Ints, joined_to: Ints, next_edge: Ints, heads: Ints
) -> None:
    """Writes each rank's upward edges from `heads[next_edge[rank]]` on, and fills `parents`.

    Contracting a rank hands its higher neighbours to its parent. So a rank gets an edge from each
    lower neighbour, and from that one's ancestors below it. With empty `heads`, this only counts.
    """
    for rank in range(len(parents)):
        joined_to[rank] = rank
        for slot in range(downward.first_out[rank], downward.first_out[rank + 1]):
            lower = downward.head[slot]
            while joined_to[lower] != rank:
                joined_to[lower] = rank
                if len(heads):
                    heads[next_edge[lower]] = rank
                next_edge[lower] += 1
                if parents[lower] == NONE:
                    parents[lower] = rank
                lower = parents[lower]


@kernel
def _number_subtrees(parents: Ints, sizes: Ints, next_free: Ints, places: Ints) -> None:
    """Fills `places` with each rank's place in a postorder of the tree."""
    for rank in range(len(parents)):
        sizes[parents[rank]] += sizes[rank]
    for rank in range(len(parents) - 1, -1, -1):
        places[rank] = next_free[parents[rank]]
        next_free[parents[rank]] -= sizes[rank]
        next_free[rank] = places[rank] - 1
