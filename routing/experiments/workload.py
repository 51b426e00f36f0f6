"""The settings, zones and queries of Section 5.1. All depend on the map and the seed alone."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from routing.arrays import Ints, first_of_each_run
from routing.errors import RoutingError
from routing.network import sphere
from routing.network.network import Network
from routing.network.sides import is_backward, street_of
from routing.network.streets import WHOLE
from routing.preference.preference import Preference
from routing.preference.stretches import Stretches

NEIGHBOURHOODS = 1024
ZONE_COUNTS = (20, 30, 100, 200, 500)
RADII = (500, 1000, 1500, 2000, 2500)  # metres
EPSILONS = (0.1, 0.2, 0.3, 0.4, 0.5)
DEFAULT_EPSILON = 0.3

_CLUSTERING_ROUNDS = 10


class Setting(NamedTuple):
    """A number of zones, and their radius in metres. The defaults are the paper's."""

    zones: int = 100
    radius: int = 1500

    @property
    def epsilons(self) -> tuple[float, ...]:
        """The values of ε to run. The paper varies ε only with the default zones and radius."""
        return EPSILONS if self == Setting() else (DEFAULT_EPSILON,)


SETTINGS = sorted({*(Setting(zones=z) for z in ZONE_COUNTS), *(Setting(radius=r) for r in RADII)})


class Workload:
    """The paper's zones and queries on one network.

    It keeps to the largest strong component, so that every query has a route.
    """

    def __init__(self, network: Network, seed: int) -> None:
        self.network, self.seed = network, seed
        component = network.without_turns.component[: len(network.junction_names)]
        self.nodes = np.flatnonzero(component == np.bincount(component).argmax())
        if len(self.nodes) < 2:
            raise RoutingError("No two junctions of this map can be driven between both ways.")
        self._lengths = _length_matrix(network.without_turns)
        self.centres = self._neighbourhood_centres()

    def ends(self, query: int) -> tuple[Hashable, Hashable]:
        """Returns a query's source and target, which are the same in every setting and run."""
        nodes = np.random.default_rng([self.seed, 1, query]).choice(self.nodes, 2, replace=False)
        source, target = self.network.names_of(nodes)
        return source, target

    def preference(self, setting: Setting) -> Preference:
        """Returns a setting's zones as a preference.

        More zones add to fewer. A map with fewer neighbourhoods than zones uses them all.
        """
        arcs = self.arcs_round(self.centres[: setting.zones], setting.radius)
        return Preference(self.network, Stretches.on_sides(self.network.arcs.side[arcs]))

    def arcs_round(self, centres: Ints, radius: float) -> Ints:
        """Returns the arcs with both ends within so many metres of a centre, by the streets."""
        metres = dijkstra(self._lengths, False, centres, limit=radius, min_only=True)
        arcs = self.network.without_turns.arcs
        return np.flatnonzero(np.isfinite(metres[arcs.tail]) & np.isfinite(metres[arcs.head]))

    def _neighbourhood_centres(self) -> Ints:
        """Returns a node in the middle of each neighbourhood, found by k-means.

        Since k-means starts from random nodes, the centres come in a random order.
        """
        arcs, streets = self.network.arcs, self.network.mapped_streets("The paper's workload")
        side = arcs.side[self.network.forward.arc[self.network.forward.first_out[self.nodes]]]
        at = is_backward(side) * np.int64(WHOLE)
        points = streets.cut(street_of(side), at, at).points[::2]
        points = points * sphere.metres_per_degree(points[:, 1].mean())
        count = min(NEIGHBOURHOODS, len(points))
        means = np.random.default_rng([self.seed, 0]).choice(points, count, replace=False)
        for _ in range(_CLUSTERING_ROUNDS):
            cluster = KDTree(means).query(points)[1]
            sizes = np.bincount(cluster, minlength=count)[:, None]
            sums = np.column_stack([np.bincount(cluster, axis, count) for axis in points.T])
            means = np.where(sizes > 0, sums / np.maximum(sizes, 1), means)
        return self.nodes[KDTree(points).query(means)[1]]


def _length_matrix(network: Network) -> csr_array:
    """Returns the arcs' lengths as a matrix.

    It has only the shortest of parallel arcs, because SciPy would add them up.
    """
    tail, head, _, side, _ = network.arcs
    metres = network.mapped_streets("The paper's workload").lengths(street_of(side))
    pair = tail.astype(np.int64) * network.sink + head
    order = np.lexsort((metres, pair))
    kept = order[first_of_each_run(pair[order])]
    return csr_array((metres[kept], (tail[kept], head[kept])), shape=(network.sink,) * 2)
