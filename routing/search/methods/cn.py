"""MPUP by the Compressed Network (Section 3.2): each zone becomes one node."""

import numpy as np

from routing.arrays import Ints, first_of_each_run, frozen
from routing.kernels.costs import NONE, Costs
from routing.network.graph import adjacency
from routing.preference.preference import Preference
from routing.search.dijkstra import Dijkstra, steps_to
from routing.search.methods.zones import ZonePath, Zones
from routing.trip import Trip


class CompressedNetwork:
    """The network in which each zone is one node. Other nodes stay as they are.

    A one-way preferred arc between two groups stays, at no cost.
    """

    def __init__(self, preference: Preference) -> None:
        self.zones = zones = Zones(preference)
        arcs, kept = preference.network.arcs, np.flatnonzero(zones.between_groups)
        tail, head = zones.group[arcs.tail[kept]], zones.group[arcs.head[kept]]
        pair = tail.astype(np.int64) * zones.group_count + head
        order = np.argsort(pair)
        runs = np.flatnonzero(first_of_each_run(pair[order]))
        self.tail, self.head = tail[order[runs]], head[order[runs]]
        self.weight = frozen(np.minimum.reduceat(preference.unpreferred[kept[order]], runs))
        self.graph = adjacency(zones.group_count, self.tail, self.head)

    def search(self, trip: Trip) -> ZonePath:
        """Runs Dijkstra's search by U on the compressed network."""
        starts, finishes = self.zones.of_ends(trip.starts), self.zones.of_ends(trip.finishes)
        search = Dijkstra(self.graph, Costs(self.weight, self.weight), starts)
        unpreferred, _, goal = search.reach(finishes)
        if goal == NONE:
            raise trip.no_route()

        def groups() -> Ints:
            last, parent = int(finishes.node[goal]), search.tree.parent
            return np.append(steps_to(last, parent, parent), last)

        return ZonePath(unpreferred, groups)
