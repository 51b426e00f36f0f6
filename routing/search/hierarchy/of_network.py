"""The hierarchy of a whole network, which all its preferences share."""

from routing.network.network import Network
from routing.search.hierarchy.contraction import contract
from routing.search.hierarchy.potential import Workspaces


def workspaces_of(network: Network) -> Workspaces:
    return Workspaces(contract(network.sink + 1, network.arcs.tail, network.arcs.head))
