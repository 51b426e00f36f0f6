"""The weighted sum U + α·(T − U): the Safest Path via Preferred Zones, which Section 6 rejects."""

import math
from collections.abc import Sequence
from fractions import Fraction

from routing.arrays import frozen
from routing.kernels.costs import NONE, Costs, Terminals, terminals
from routing.network.graph import UNREACHED
from routing.route import Route
from routing.search.dijkstra import Dijkstra
from routing.trip import Trip


def least_weighted_sum(trip: Trip, alpha: Fraction) -> Route | None:
    """Returns the route with the least U + α·(T − U), or None if 64 bits cannot tell which it is.

    Ties go to the least T, then the least U. An α with too many digits lies between two shorter
    ones. Where those two give the same costs, so does it.
    """
    finest = UNREACHED // (4 * int(trip.costs.primary.sum()) + 1)
    if alpha.denominator <= finest:
        return _search(trip, alpha)
    finest = max(finest, 1)
    low, high = (
        _search(trip, Fraction(rounded(alpha * finest), finest))
        for rounded in (math.floor, math.ceil)
    )
    agree = (low.total_ms, low.unpreferred_ms) == (high.total_ms, high.unpreferred_ms)
    return low if agree else None


def best_of(front: Sequence[Route], alpha: Fraction) -> Route:
    """Returns the route of a front with the least U + α·(T − U), in exact arithmetic."""
    return min(front, key=lambda route: (1 - alpha) * route.unpreferred_ms + alpha * route.total_ms)


def reachable_by_weights(front: Sequence[Route]) -> list[bool]:
    """Returns for each route whether some α gives it, which holds at the convex hull's corners."""
    points = [(route.total_ms, route.unpreferred_ms) for route in front]
    hull: list[tuple[int, int]] = []
    for t, u in points:
        while len(hull) > 1:
            (t0, u0), (t1, u1) = hull[-2:]
            if (t1 - t0) * (u - u0) > (u1 - u0) * (t - t0):
                break
            hull.pop()
        hull.append((t, u))
    corners = set(hull)
    return [point in corners for point in points]


def _search(trip: Trip, alpha: Fraction) -> Route:
    """Runs Dijkstra's search on the weighted sum, which α's denominator scales to integers."""

    def weighed(costs: Costs | Terminals) -> Costs:
        total, unpreferred = costs.primary, costs.secondary
        weight = alpha.numerator * (total - unpreferred) + alpha.denominator * unpreferred
        return Costs(frozen(weight), unpreferred if alpha == 1 else total)

    starts, finishes = (
        terminals(ends.node, ends.arc, *weighed(ends)) for ends in (trip.starts, trip.finishes)
    )
    search = Dijkstra(trip.forward, weighed(trip.costs), starts)
    goal = search.reach(finishes).goal
    if goal == NONE:
        raise trip.no_route()
    return Route.along(trip, search.arcs_to(finishes, goal))
