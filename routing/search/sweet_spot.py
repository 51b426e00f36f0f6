"""Finds the fastest route that gains nearly all that the MPNSP gains.

The page finds the same route, in assets/js/sweet-spot.js.
"""

from collections.abc import Sequence
from fractions import Fraction

from routing.budget import Detour
from routing.route import Route
from routing.search.stops import search_of


def sweet_spot(proven: Sequence[Route], mpnsp: Route) -> Route:
    """Returns the fastest route with nine tenths of the U that the MPNSP saves over the shortest.

    `proven` is the front from its start, as far as it is known. Beyond that, the route is found by
    bisecting the budget, which raises `SearchLimit` if one of those searches meets its limit.
    """
    shortest = proven[0]
    most_gain = shortest.unpreferred_ms - mpnsp.unpreferred_ms

    def gains_enough(route: Route) -> bool:
        return 10 * (shortest.unpreferred_ms - route.unpreferred_ms) >= 9 * most_gain

    if known := next(filter(gains_enough, proven), None):
        return known
    search, best, too_little = search_of(mpnsp), mpnsp, proven[-1].total_ms
    while too_little + 1 < best.total_ms:
        budget = (too_little + best.total_ms) // 2
        found = search.mpnsp(Detour(extra_ms=Fraction(budget - shortest.total_ms)))
        if gains_enough(found):
            best = found
        else:
            too_little = budget
    return best
