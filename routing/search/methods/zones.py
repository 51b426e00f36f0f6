"""The preferred zones (Definition 2.2), and the way back from a path of zones to a real route."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from routing.arrays import Ints, frozen, ranges
from routing.kernels.costs import Terminals
from routing.network.graph import adjacency
from routing.preference.preference import Preference
from routing.route import Route
from routing.search.dijkstra import Dijkstra
from routing.trip import Trip


class ZonePath(NamedTuple):
    """What an MPUP method finds: the least U, and on demand the groups that its path passes."""

    unpreferred: int
    groups: Callable[[], Ints]


class Zones:
    """Puts each node into a *group*: the first `count` groups are zones, and the rest single nodes.

    A zone is a *strong* component of the arcs that cost no U. In a weak one, one-way streets may
    not lead from where a route enters to where it leaves.
    """

    def __init__(self, preference: Preference) -> None:
        arcs, nodes = preference.network.arcs, preference.network.sink + 1
        is_open = preference.open_streets.is_open
        free = is_open & (preference.unpreferred == 0)
        links = csr_array((np.ones(free.sum()), (arcs.tail[free], arcs.head[free])), (nodes, nodes))
        self.group_count, component = connected_components(links, connection="strong")
        is_single = np.bincount(component) == 1
        self.count = int((~is_single).sum())
        numbers = np.empty(self.group_count, dtype=np.int32)
        numbers[np.argsort(is_single, kind="stable")] = np.arange(self.group_count)
        self.group = frozen(numbers[component])
        self.members = adjacency(self.group_count, self.group, np.arange(nodes))
        self.between_groups = is_open & (self.group[arcs.tail] != self.group[arcs.head])
        border = np.flatnonzero(np.bincount(arcs.tail[self.between_groups]))
        self.exits = adjacency(self.group_count, self.group[border], border)

    def of_ends(self, ends: Terminals) -> Terminals:
        """Returns a trip's terminals at their groups, with U first."""
        return Terminals(
            frozen(self.group[ends.node], np.int64), ends.arc, ends.secondary, ends.primary
        )

    def route(self, trip: Trip, zone_path: ZonePath) -> Route:
        """Returns the best route that keeps to a path's groups."""
        network, groups = trip.network, np.unique(zone_path.groups())
        first_out, member, _ = self.members
        nodes = member[ranges(first_out[groups], first_out[groups + 1])[0]]
        first_out, _, arc = trip.forward
        arcs = arc[ranges(first_out[nodes], first_out[nodes + 1])[0]]
        graph = adjacency(network.sink + 1, network.arcs.tail[arcs], network.arcs.head[arcs])
        graph = graph._replace(arc=frozen(arcs[graph.arc]))
        search = Dijkstra(graph, trip.costs.swapped(), trip.starts.swapped())
        unpreferred, total, goal = search.reach(trip.finishes.swapped())
        return Route(trip, search.arcs_to(trip.finishes, goal), total, unpreferred)
