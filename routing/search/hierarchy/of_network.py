"""The hierarchy of a whole network, which all its preferences share."""

from routing.arrays import Ints
from routing.network.graph import Graph
from routing.network.network import Network
from routing.search.hierarchy.contraction import Hierarchy, contract
from routing.search.hierarchy.potential import Workspaces
from routing.search.indexes import kept_on_disk


def workspaces_of(network: Network) -> Workspaces:
    def flat() -> list[Ints]:
        *plain, below, arcs = contract(network.sink + 1, network.arcs.tail, network.arcs.head)
        return [*plain, *below, *arcs]

    rank, first_out, head, slot, *graphs = kept_on_disk(network, "hierarchy", flat)
    return Workspaces(
        Hierarchy(rank, first_out, head, slot, Graph(*graphs[:3]), Graph(*graphs[3:]))
    )
