"""MPUP by HyperEdges (Section 3.1), the baseline of Aljubayrin and others: a graph of zones."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Ints, frozen
from routing.kernels.compiled import allocating_kernel
from routing.kernels.costs import NONE, Costs, Terminals, at_nodes
from routing.kernels.heap import new_heap, pop, push
from routing.network.graph import UNREACHED, Graph, adjacency
from routing.preference.preference import Preference
from routing.search.dijkstra import Dijkstra, steps_to
from routing.search.methods.zones import ZonePath, Zones
from routing.trip import Trip


class Neighbours(NamedTuple):
    """The zones that a labelling search reached without crossing another one."""

    zone: Ints
    border: Ints  # the node at which it reached each
    distance: Ints  # of each node
    parent: Ints

    def hyperedges(self) -> Terminals:
        """Returns the zones as terminals for a search in the hypergraph."""
        return at_nodes(self.zone, self.distance[self.border])

    def path_to(self, node: int) -> Ints:
        """Returns the nodes of the best path from the roots to a node."""
        return np.append(steps_to(node, self.parent, self.parent), node)


class HyperEdges:
    """The hypergraph: zones are its nodes, and the best paths between neighbours its edges."""

    def __init__(self, preference: Preference) -> None:
        self.zones = zones = Zones(preference)
        streets = preference.open_streets
        self.forward, self.backward = streets.forward, streets.backward
        # The paper searches by travel time. Outside the zones only its unpreferred part may count,
        # as an arc there can be preferred in part, or one way.
        weight = np.where(zones.between_groups, preference.unpreferred, streets.network.arcs.time)
        self.weight = streets.barred(frozen(weight))

        rows, self.paths = [], []
        for zone in range(zones.count):
            found = self.neighbours(self.forward, at_nodes(zones.exits.heads_of(zone)), zone)
            for other, border in zip(found.zone.tolist(), found.border.tolist(), strict=True):
                rows.append((zone, other, found.distance[border]))
                self.paths.append(found.path_to(border))
        self.tail, self.head, length = np.array(rows, dtype=np.int64).reshape(-1, 3).T
        self.length = frozen(length)
        self.hypergraph = adjacency(zones.count, self.tail, self.head)

    def neighbours(self, graph: Graph, roots: Terminals, zone: int = NONE) -> Neighbours:
        """Returns the zones next to some roots. `zone` is the one that the roots belong to."""
        group, count = self.zones.group, self.zones.count
        border, distance, parent = _label(graph, self.weight, group, count, roots, zone)
        (zones,) = (border != NONE).nonzero()
        return Neighbours(zones, border[zones], distance, parent)

    def search(self, trip: Trip) -> ZonePath:
        """Joins both ends to their neighbouring zones, and searches the hypergraph."""
        finishes = trip.finishes.swapped()
        source = self.neighbours(self.forward, trip.starts.swapped())
        target = self.neighbours(self.backward, finishes)
        through_zones, hyperedges, first, last = self.cross(
            source.hyperedges(), target.hyperedges()
        )
        # Footnote 3: the source's search has also seen any best path that crosses no zone.
        direct = source.distance[finishes.node] + finishes.primary
        if min(direct.min(), through_zones) >= UNREACHED:
            raise trip.no_route()

        def groups() -> Ints:
            if direct.min() <= through_zones:
                return self.zones.group[source.path_to(int(finishes.node[direct.argmin()]))]
            there = source.path_to(int(source.border[source.zone == first][0]))
            back = target.path_to(int(target.border[target.zone == last][0]))
            paths = (there, back, *(self.paths[edge] for edge in hyperedges))
            return self.zones.group[np.concatenate(paths)]

        return ZonePath(min(int(direct.min()), through_zones), groups)

    def cross(self, source: Terminals, target: Terminals) -> tuple[int, list[int], int, int]:
        """Returns the length, the hyperedges and the end zones of the best path over zones."""
        search = Dijkstra(self.hypergraph, Costs(self.length, self.length), source)
        length, _, goal = search.reach(target)
        if goal == NONE:
            return UNREACHED, [], NONE, NONE
        last = int(target.node[goal])
        edges = steps_to(last, search.tree.arc, search.tree.parent).tolist()
        return length, edges, int(self.tail[edges[0]]) if edges else last, last


@allocating_kernel
def _label(
    graph: Graph, weight: Ints, group: Ints, zone_count: int, roots: Terminals, home: int
) -> tuple[Ints, Ints, Ints]:
    """Runs the paper's labelling technique: a search that notes which paths cross no other zone.

    Returns each zone's border node, or NONE if it is no neighbour of `home`, and each node's
    distance and parent. The paper labels every node. This stops once every queued path has
    crossed another zone, since no further neighbour can be found then.
    """
    distance = np.full(len(group), UNREACHED)
    parent = np.full(len(group), NONE, dtype=np.int32)
    from_home: Bools = np.zeros(len(group), dtype=np.bool_)
    reached = np.zeros(zone_count, dtype=np.bool_)
    border = np.full(zone_count, NONE)
    heap = new_heap(len(graph.head) + len(roots.node))
    queued_from_home = 0
    for i, node in enumerate(roots.node):
        if roots.primary[i] < distance[node]:
            queued_from_home += int(not from_home[node])
            distance[node], from_home[node] = roots.primary[i], True
            push(heap, roots.primary[i], 0, node)
    while queued_from_home:
        so_far, _, node = pop(heap)
        if so_far != distance[node]:
            continue
        queued_from_home -= int(from_home[node])
        zone = group[node]
        crosses = zone < zone_count and zone != home
        if crosses and not reached[zone]:
            reached[zone] = True
            border[zone] = node if from_home[node] else NONE
        passes_on = from_home[node] and not crosses
        for slot in range(graph.first_out[node], graph.first_out[node + 1]):
            head, further = graph.head[slot], so_far + weight[graph.arc[slot]]
            if further < distance[head]:
                queued_from_home += int(passes_on) - int(from_home[head])
                distance[head], parent[head], from_home[head] = further, node, passes_on
                push(heap, further, 0, head)
    return border, distance, parent
