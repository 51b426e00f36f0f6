"""CN+CH (Sections 3.3 and 5.1): the Compressed Network, searched with a hierarchy of its own."""

import numpy as np

from routing.arrays import Ints
from routing.network.graph import UNREACHED
from routing.preference.preference import Preference
from routing.search.hierarchy.contraction import contract
from routing.search.hierarchy.customisation import Weights, customise
from routing.search.hierarchy.potential import Workspaces, nearest, set_targets, trace_path
from routing.search.methods.cn import CompressedNetwork
from routing.search.methods.zones import ZonePath
from routing.trip import Trip


class CompressedNetworkCH:
    """The compressed network, with a contraction hierarchy for U."""

    def __init__(self, preference: Preference) -> None:
        self.compressed = compressed = CompressedNetwork(preference)
        self.zones = compressed.zones
        hierarchy = contract(self.zones.group_count, compressed.tail, compressed.head)
        self.metric = customise(hierarchy, Weights.plain(compressed.weight))
        self.workspaces = Workspaces(hierarchy)

    def search(self, trip: Trip) -> ZonePath:
        """Reads the least U off the hierarchy. The path is traced only when it is asked for."""
        starts, finishes = self.zones.of_ends(trip.starts), self.zones.of_ends(trip.finishes)
        potential = self.workspaces.potential(self.metric)
        set_targets(potential, finishes, 0)
        unpreferred, start = nearest(potential, starts, 0)
        if unpreferred == UNREACHED:
            raise trip.no_route()

        def groups() -> Ints:
            compressed, first = self.compressed, int(starts.node[start])
            set_targets(potential, finishes, 0)  # Another search may have used it since.
            arcs, _ = trace_path(potential, compressed.graph, compressed.weight, first, finishes)
            return np.append(first, compressed.head[arcs])

        return ZonePath(unpreferred, groups)
