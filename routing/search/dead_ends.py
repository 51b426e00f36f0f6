"""Finds dead ends and chains of streets, where a search has no choice to make.

Both depend on the graph alone. Skipping them halves a label search's work.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, frozen
from routing.indexes import index_of
from routing.kernels.compiled import kernel
from routing.kernels.costs import NONE
from routing.network.graph import Graph, adjacency
from routing.network.network import Network
from routing.network.store import cached_index
from routing.preference.open_streets import OpenStreets
from routing.preference.preference import Preference


class DeadEndsAndChains(NamedTuple):
    exit: Ints  # for a node in a dead end, its neighbour on the only way out; else NONE
    onward: Ints  # for an arc, the only arc that goes on from it, dead ends aside; else NONE


def open_dead_ends_and_chains(preference: Preference) -> DeadEndsAndChains:
    """Returns a network's dead ends and chains, with each chain cut before a closed arc."""
    if preference.avoided:
        return index_of(preference.open_streets, _cut_at_closed_arcs)
    return index_of(preference.network, _of_network)


def _cut_at_closed_arcs(streets: OpenStreets) -> DeadEndsAndChains:
    exits, onward = index_of(streets.network, _of_network)
    onward = frozen(np.where(streets.is_open[onward], onward, NONE), onward.dtype)
    return DeadEndsAndChains(exits, onward)


def _of_network(network: Network) -> DeadEndsAndChains:
    return DeadEndsAndChains(*cached_index(network, "dead-ends", lambda: _find(network)))


def _find(network: Network) -> DeadEndsAndChains:
    links = (network.links + network.links.T).tocoo()
    apart = links.row != links.col
    neighbours = adjacency(network.sink + 1, links.row[apart], links.col[apart])
    degrees = np.diff(neighbours.first_out)
    exits = np.full(len(degrees), NONE, dtype=np.int32)
    _remove_dead_ends(neighbours, degrees, exits)
    tails, heads = frozen(network.arcs.tail), frozen(network.arcs.head)
    onward = np.full(len(tails), NONE, dtype=np.int32)
    _link_chains(network.forward, tails, heads, degrees, exits, onward)
    return DeadEndsAndChains(frozen(exits), frozen(onward))


@kernel
def _remove_dead_ends(neighbours: Graph, degrees: Ints, exits: Ints) -> None:
    """Removes nodes with one neighbour until none is left, and notes that neighbour in `exits`."""
    for start in range(len(degrees)):
        node = start
        while degrees[node] == 1:
            for slot in range(neighbours.first_out[node], neighbours.first_out[node + 1]):
                if exits[neighbours.head[slot]] == NONE:
                    exits[node] = neighbours.head[slot]
            degrees[node] = 0
            node = exits[node]
            degrees[node] -= 1


@kernel
def _link_chains(
    graph: Graph, tails: Ints, heads: Ints, degrees: Ints, exits: Ints, onward: Ints
) -> None:
    """Fills `onward` for each arc from whose head exactly one arc leads on."""
    for arc in range(len(heads)):
        node = heads[arc]
        if degrees[node] == 2 and exits[tails[arc]] == NONE:
            choices = 0
            for slot in range(graph.first_out[node], graph.first_out[node + 1]):
                head = graph.head[slot]
                if head != tails[arc] and head != node and exits[head] != node:
                    choices += 1
                    onward[arc] = graph.arc[slot] if choices == 1 else NONE
