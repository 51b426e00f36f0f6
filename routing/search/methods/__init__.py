"""The paper's methods, by the names that `method=` takes. docs/paper.md maps them to its text."""

from collections.abc import Callable
from functools import cache
from typing import Protocol

from routing.budget import Detour
from routing.indexes import index_of
from routing.network.network import Network
from routing.preference.preference import Preference
from routing.route import Route
from routing.search.methods.algo_u import algo_u
from routing.search.methods.cn import CompressedNetwork
from routing.search.methods.cn_ch import CompressedNetworkCH
from routing.search.methods.he import HyperEdges
from routing.search.methods.he_ch import HyperEdgesCH
from routing.search.methods.p_sky import p_sky
from routing.search.methods.zones import ZonePath, Zones
from routing.trip import Trip


class MpupIndex(Protocol):
    """An MPUP method's index. Making it is the offline phase, and `search` the online one."""

    zones: Zones

    def search(self, trip: Trip) -> ZonePath:
        """Returns the least U of a trip, and the zones that its path passes."""


MPUP_METHODS: dict[str, Callable[[Preference], MpupIndex]] = {
    "cn": CompressedNetwork,
    "he": HyperEdges,
    "cn+ch": CompressedNetworkCH,
    "he+ch": HyperEdgesCH,
}
MPNSP_METHODS: dict[str, Callable[[Trip, Detour, int], Route]] = {  # given the most labels
    "algo-u": algo_u,
    "p-sky": p_sky,
}


def mpup_by(method: Callable[[Preference], MpupIndex], trip: Trip) -> Route:
    """Returns the MPUP by one of `MPUP_METHODS`, whose index is kept with the preference."""
    index = index_of(trip.preference, method)
    return index.zones.route(trip, index.search(trip))


@cache
def compile_methods() -> None:
    """Runs each method once, so that no lesson or measurement waits for a kernel."""
    network = Network.from_edges([(node, node + 1, 1) for node in range(5)], directed=False)
    trip = Trip.between(Preference.from_edges(network, [(1, 2), (3, 4)]), 0, 5)
    for build in MPUP_METHODS.values():
        mpup_by(build, trip)
    for method in MPNSP_METHODS.values():
        method(trip, Detour(), 100)
