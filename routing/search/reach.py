"""Finds the least T and the least U from one source to every junction or street."""

from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.arrays import Floats, Ints
from routing.indexes import index_of
from routing.network.graph import UNREACHED
from routing.network.network import Network
from routing.network.sides import is_backward, street_of
from routing.network.snapping import End
from routing.network.streets import WHOLE
from routing.preference.preference import Preference
from routing.search.dijkstra import Dijkstra
from routing.search.hierarchy.of_network import suits_hierarchy, workspaces_of
from routing.search.hierarchy.sweep import distances_from
from routing.search.metrics import Metrics
from routing.trip import Trip


class Reach(NamedTuple):
    """The least T and the least U to each place, in milliseconds, or UNREACHED.

    The two are in general those of different routes.
    """

    total: Ints
    unpreferred: Ints

    def least_by(self, groups: Ints, count: int) -> "Reach":
        """Returns the least costs in each of `count` groups, given each place's group."""
        least = Reach(np.full(count, UNREACHED), np.full(count, UNREACHED))
        for ours, theirs in zip(self, least, strict=True):
            np.minimum.at(theirs, groups, ours)
        return least


def reach(preference: Preference, source: End) -> Any:
    """Returns a GeoDataFrame of the nodes that can be reached, indexed by their names.

    The column `total_s` is the least T to each node in seconds, and `unpreferred_s` the least U,
    which is in general that of another route. On a map, the geometry is each node's lon/lat.

    Args:
        preference: The network, and which of its streets are preferred.
        source: A node's name, or a Shapely `Point(lon, lat)`.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> routing.reach(liked, "s").loc["t", ["total_s", "unpreferred_s"]].tolist()
    [60.0, 30.0]
    """
    import geopandas  # slow to import
    import pandas

    trip, network = Trip.from_here(preference, source)[0], preference.network
    total, unpreferred = reach_of_junctions(trip)
    reached = np.flatnonzero(total < UNREACHED)
    names = network.junction_names
    names = names[reached] if isinstance(names, np.ndarray) else network.names_of(reached)
    table = geopandas.GeoDataFrame(
        {"total_s": total[reached] / 1000, "unpreferred_s": unpreferred[reached] / 1000},
        index=pandas.Index(names, name="node", tupleize_cols=False),
        geometry=index_of(network, _junction_points)[reached],
    )
    table.attrs["attribution"] = network.attribution
    return table


def reach_of_junctions(trip: Trip) -> Reach:
    """Returns the costs from a trip's source to each junction."""
    network = trip.network
    ends = np.flatnonzero(~network.is_passing)
    by_node = Reach(*(each[ends] for each in _by_node(trip)))
    return by_node.least_by(network.node_junction[ends], len(network.junction_names))


def reach_of_streets(preference: Preference, source: End) -> Reach:
    """Returns the costs from a source to the middle of each street."""
    trip, network = Trip.from_here(preference, source)[0], preference.network
    tail, _, _, side, _ = network.arcs
    at_nodes, streets = _by_node(trip), street_of(side)
    halves = network.arcs.time // 2, preference.unpreferred // 2
    barred = preference.open_streets.barred
    by_arc = Reach(*(barred(at[tail] + half) for at, half in zip(at_nodes, halves, strict=True)))
    found = by_arc.least_by(streets, len(network.mapped_streets("A map of what is in reach")))
    if trip.source.mid_street:
        found.total[trip.source.street] = found.unpreferred[trip.source.street] = 0
    return found


def _by_node(trip: Trip) -> Reach:
    """Returns the costs to each node, by the hierarchy where possible, and else by Dijkstra."""
    network, preference, starts = trip.network, trip.preference, trip.starts
    if index_of(network, suits_hierarchy):
        metrics, workspaces = index_of(network, Metrics), index_of(network, workspaces_of)
        total, packed = (
            distances_from(workspaces.potential(metrics.metric(preference, factor)), starts, factor)
            for factor in (0, 1 << metrics.shift)
        )
        has_overflowed = not np.array_equal(total < UNREACHED, packed < UNREACHED)
        if not has_overflowed:
            return Reach(total, np.where(packed < UNREACHED, packed >> metrics.shift, UNREACHED))
    return Reach(
        Dijkstra(trip.forward, trip.costs, starts).settle().primary,
        Dijkstra(trip.forward, trip.costs.swapped(), starts.swapped()).settle().primary,
    )


def _junction_points(network: Network) -> Any:
    """Returns each junction's point, or None where the network has no coordinates."""
    import geopandas

    points = np.full(len(network.junction_names), None)
    if streets := network.streets:
        sides = np.arange(len(network.side_junction))
        starts: Floats = streets.points_at(street_of(sides), is_backward(sides) * np.int64(WHOLE))
        junctions, first = np.unique(network.side_junction, return_index=True)
        points[junctions] = shapely.points(starts[first])
    return geopandas.array.from_shapely(points, crs=4326)
