"""HE+CH (Sections 3.3 and 5.1): HyperEdges, with a hierarchy to join the ends to the zones.

The paper makes many queries of the hierarchy for that. Here each zone leaves its distances
in *buckets* at its ancestors (Knopp and others, 2007), so one search up from an end
finds them all.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, frozen
from routing.indexes import index_of
from routing.kernels.compiled import kernel
from routing.kernels.costs import NO_TERMINALS, Terminals, at_nodes
from routing.network.graph import UNREACHED, Graph, adjacency
from routing.preference.preference import Preference
from routing.search.hierarchy.contraction import DOWN, UP
from routing.search.hierarchy.customisation import Weights, customise
from routing.search.hierarchy.of_network import workspaces_of
from routing.search.hierarchy.potential import nearest, set_targets, trace_path, upward_search
from routing.search.methods.he import HyperEdges
from routing.search.methods.zones import ZonePath
from routing.trip import Trip


class Buckets(NamedTuple):
    zones: Graph  # from each rank to the zones that it is an ancestor of
    distance: Ints  # for each slot of that graph


class HyperEdgesCH:
    """The hypergraph, with the buckets that lead into and out of its zones."""

    def __init__(self, preference: Preference) -> None:
        self.plain = HyperEdges(preference)
        self.zones = self.plain.zones
        self.workspaces = index_of(preference.network, workspaces_of)
        self.metric = customise(self.workspaces.hierarchy, Weights.plain(self.plain.weight))
        self.into_zones, self.out_of_zones = self._buckets(DOWN), self._buckets(UP)

    def search(self, trip: Trip) -> ZonePath:
        """Joins both ends to the zones by the buckets, and searches the hypergraph."""
        starts, finishes = trip.starts.swapped(), trip.finishes.swapped()
        potential, count = self.workspaces.potential(self.metric), self.zones.count
        source = _to_zones(self.into_zones, count, *upward_search(potential, starts, 0, UP))
        target = _to_zones(self.out_of_zones, count, *upward_search(potential, finishes, 0, DOWN))
        through_zones, hyperedges, first, last = self.plain.cross(
            at_nodes(*source), at_nodes(*target)
        )
        set_targets(potential, finishes, 0)
        direct, _ = nearest(potential, starts, 0)
        if min(direct, through_zones) >= UNREACHED:
            raise trip.no_route()

        def path(froms: Terminals, tos: Terminals) -> Ints:
            set_targets(potential, tos, 0)
            start = int(froms.node[nearest(potential, froms, 0)[1]])
            arcs, _ = trace_path(potential, self.plain.forward, self.plain.weight, start, tos)
            return np.append(start, trip.network.arcs.head[arcs])

        def groups() -> Ints:
            if direct <= through_zones:
                return self.zones.group[path(starts, finishes)]
            there, back = path(starts, self._nodes_of(first)), path(self._nodes_of(last), finishes)
            paths = (there, back, *(self.plain.paths[edge] for edge in hyperedges))
            return self.zones.group[np.concatenate(paths)]

        return ZonePath(min(direct, through_zones), groups)

    def _nodes_of(self, zone: int) -> Terminals:
        """Returns all of a zone's nodes, not just its border, since an end may lie inside it."""
        return at_nodes(self.zones.members.heads_of(zone))

    def _buckets(self, direction: int) -> Buckets:
        """Returns each zone's distances UP to its ancestors or DOWN from them, by rank."""
        potential = self.workspaces.potential(self.metric)
        roots = [*map(self._nodes_of, range(self.zones.count)), NO_TERMINALS]
        climbs = [upward_search(potential, each, 0, direction) for each in roots]
        ranks, distances = (np.concatenate(column) for column in zip(*climbs, strict=True))
        zones = np.repeat(np.arange(len(climbs)), [len(each) for each, _ in climbs])
        graph = adjacency(len(potential.rank), ranks, zones)
        return Buckets(graph, frozen(distances[graph.arc]))


def _to_zones(buckets: Buckets, zone_count: int, ranks: Ints, costs: Ints) -> tuple[Ints, Ints]:
    """Returns the zones that an upward search meets, and the distance to each."""
    least = np.empty(zone_count, np.int64)
    _scan_buckets(buckets, ranks, costs, least)
    (met,) = (least < UNREACHED).nonzero()
    return met, least[met]


@kernel
def _scan_buckets(buckets: Buckets, ranks: Ints, costs: Ints, least: Ints) -> None:
    """Fills `least` with each zone's distance by way of any of these ranks."""
    first_out, zone, _ = buckets.zones
    for each in range(len(least)):
        least[each] = UNREACHED
    for i, rank in enumerate(ranks):
        for slot in range(first_out[rank], first_out[rank + 1]):
            least[zone[slot]] = min(least[zone[slot]], costs[i] + buckets.distance[slot])
