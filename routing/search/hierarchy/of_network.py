"""The hierarchy of a whole network, which all its preferences share."""

import math

import numpy as np
from scipy.sparse.csgraph import dijkstra

from routing.arrays import Ints
from routing.indexes import index_of
from routing.network.graph import Graph
from routing.network.network import Network
from routing.network.store import cached_index
from routing.search.hierarchy.contraction import Hierarchy, contract
from routing.search.hierarchy.potential import Workspaces

_ROAD_LIKE = 20  # the widest ring round a node, over the square root of the number of nodes


def suits_hierarchy(network: Network) -> bool:
    """Returns whether a network is enough like a road map to be contracted.

    In a road map, few nodes lie at any one number of hops from a node. In a random or a social
    graph most do, and contracting it would take for ever.
    """
    network = network.without_turns
    start = np.bincount(network.component)[network.component].argmax()
    hops = dijkstra(network.links, directed=False, indices=start, unweighted=True)
    widest = np.bincount(hops[np.isfinite(hops)].astype(np.int64)).max()
    return bool(widest <= _ROAD_LIKE * math.sqrt(network.sink))


def hierarchy_of(network: Network) -> Hierarchy:
    """Returns a network's hierarchy, from the disk cache if it is there."""

    def flat() -> list[Ints]:
        *plain, below, arcs = contract(network.sink + 1, network.arcs.tail, network.arcs.head)
        return [*plain, *below, *arcs]

    rank, first_out, head, slot, *graphs = cached_index(network, "hierarchy", flat)
    return Hierarchy(rank, first_out, head, slot, Graph(*graphs[:3]), Graph(*graphs[3:]))


def workspaces_of(network: Network) -> Workspaces:
    """Returns the threads' arrays for reading distances off a network's hierarchy."""
    return Workspaces(index_of(network, hierarchy_of))
