"""A few real routes that the front beats, to show what it is the edge of."""

from collections.abc import Sequence

import numpy as np

from routing.network.graph import UNREACHED
from routing.route import Route
from routing.search.dijkstra import arcs_to, dijkstra
from routing.search.front import FrontSearch

_WANTED = 8
_TRIES = 60
_SPACING = 0.04  # of the shortest time: closer points would hide each other in a plot


def dominated_routes(search: FrontSearch, front: Sequence[Route]) -> list[Route]:
    """Loop-free routes that take the fastest way to a sampled node and a best way on from it."""
    trip = search.trip
    outward = dijkstra(trip.network.forward, trip.costs, trip.starts)
    longest = max(front[-1].total_ms * 1.05, front[0].total_ms * 1.3)
    known = np.array([(route.total_ms, route.unpreferred_ms) for route in front])
    spacing = _SPACING * front[0].total_ms
    random = np.random.default_rng(0)
    routes: list[Route] = []
    for onward, totals, unpreferreds, wanted in (
        (
            search.by_unpreferred,
            search.by_unpreferred.second,
            search.by_unpreferred.first,
            _WANTED // 2,
        ),
        (search.by_total, search.by_total.first, search.by_total.second, _WANTED),
    ):
        totals = outward.first + totals
        turns_back = outward.parent == onward.parent
        vias = np.flatnonzero((totals <= min(longest, UNREACHED - 1)) & ~turns_back)
        for via in random.permutation(vias)[:_TRIES].tolist():
            point = int(totals[via]), int(outward.second[via] + unpreferreds[via])
            beaten = (known[: len(front)] <= point).all(axis=1).any()
            if len(routes) == wanted or not beaten or np.hypot(*(known - point).T).min() <= spacing:
                continue
            there = arcs_to(via, outward.arc, outward.parent)
            arcs = np.concatenate((there, arcs_to(via, onward.arc, onward.parent)[::-1]))
            if _is_loop_free(route := Route(trip, arcs, *point)):
                routes.append(route)
                known = np.vstack((known, point))
    return routes


def _is_loop_free(route: Route) -> bool:
    nodes = route.nodes
    streets = (route.trip.network.arcs.side[route.arcs] >> 1).tolist()
    return len(set(nodes)) == len(nodes) and len(set(streets)) == len(streets)
