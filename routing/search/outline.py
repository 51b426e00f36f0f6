"""Finds a few exact routes that show a hard front's shape, long before all of it is known."""

import heapq
import math

from routing.checkpoints import checkpoint
from routing.route import Route
from routing.search.stops import search_of

_ROUTES = 12
_MOST_WEIGHT = 1000


def outline(fastest: Route, mpup: Route) -> list[Route]:
    """Returns a dozen routes of the front by rising T, from one of its routes to its last.

    They are corners of its convex hull, so there are fewer where that has fewer. The widest gap is
    halved each time, by the weights for which both its ends cost the same (Aneja and Nair, 1979).
    """
    if fastest.total_ms >= mpup.total_ms:
        return [fastest]
    least_weighted = search_of(mpup).weighted_sums()
    routes = {each.total_ms: each for each in (fastest, mpup)}
    width, height = mpup.total_ms - fastest.total_ms, fastest.unpreferred_ms - mpup.unpreferred_ms
    gaps = [(0.0, fastest.total_ms, mpup.total_ms)]
    for _ in range(2 * _ROUTES):
        if not gaps or len(routes) == _ROUTES:
            break
        checkpoint()
        left, right = (routes[total] for total in heapq.heappop(gaps)[1:])
        weights = left.unpreferred_ms - right.unpreferred_ms, right.total_ms - left.total_ms
        found = least_weighted(*(math.ceil(_MOST_WEIGHT * each / max(weights)) for each in weights))
        if left.total_ms < found.total_ms < right.total_ms:
            routes[found.total_ms] = found
            for a, b in (left, found), (found, right):
                across, down = b.total_ms - a.total_ms, a.unpreferred_ms - b.unpreferred_ms
                size = math.hypot(across / width, down / height)
                heapq.heappush(gaps, (-size, a.total_ms, b.total_ms))
    return [routes[total] for total in sorted(routes)]
