"""A few real routes that the front beats, to show what it is the edge of."""

from collections.abc import Sequence

import numpy as np

from routing.route import Route
from routing.search.dijkstra import Dijkstra, steps_to
from routing.search.front import FrontSearch

_WANTED = 8
_TRIES = 60
_SPACING = 0.12  # of the front's extent: closer points would hide each other in a plot


def dominated_routes(search: FrontSearch, front: Sequence[Route]) -> list[Route]:
    """Loop-free routes that take the fastest way to a sampled node and a best way on from it."""
    trip = search.trip
    outward = Dijkstra(trip.network.forward, trip.costs, trip.starts).settle()
    known = np.array([(route.total_ms, route.unpreferred_ms) for route in front])
    # Points far from the front would squeeze it into a corner of a plot.
    spread = np.maximum(np.ptp(known, axis=0), 0.2 * front[0].total_ms).clip(min=1)
    furthest = known.min(axis=0) + spread * (1.05, 1.6)
    random = np.random.default_rng(0)
    routes: list[Route] = []
    for onward, rest, wanted in (
        (search.by_unpreferred, search.by_unpreferred[1::-1], _WANTED // 2),
        (search.by_total, search.by_total[:2], _WANTED),
    ):
        points = np.column_stack((outward.first + rest[0], outward.second + rest[1]))
        turns_back = outward.parent == onward.parent
        vias = np.flatnonzero((points <= furthest).all(axis=1) & ~turns_back)
        for via in random.permutation(vias)[:_TRIES].tolist():
            beaten = (known[: len(front)] <= points[via]).all(axis=1).any()
            crowded = np.hypot(*((known - points[via]) / spread).T).min() <= _SPACING
            if len(routes) == wanted or crowded or not beaten:
                continue
            there = steps_to(via, outward.arc, outward.parent)
            arcs = np.concatenate((there, steps_to(via, onward.arc, onward.parent)[::-1]))
            if _is_loop_free(route := Route(trip, arcs, *points[via].tolist())):
                routes.append(route)
                known = np.vstack((known, points[via]))
    return routes


def _is_loop_free(route: Route) -> bool:
    nodes = route.nodes
    streets = (route.trip.network.arcs.side[route.arcs] >> 1).tolist()
    return len(set(nodes)) == len(nodes) and len(set(streets)) == len(streets)
