"""Trips with stops on the way. A route may turn round at a stop, so its parts are independent.

The front of the whole is then the non-dominated sums of one route from each part's front.
"""

from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np

from routing.arrays import Ints
from routing.budget import Detour
from routing.checkpoints import checkpoint
from routing.network.graph import UNREACHED
from routing.network.snapping import End
from routing.preference.preference import Preference
from routing.route import Route, RouteWithStops
from routing.search.front import FrontSearch
from routing.search.limits import label_limit, limit_error
from routing.trip import Trip

_LABELS_PER_ROUTE = 1000  # what a route of the whole front counts as, against the limit on labels


class StopsSearch:
    """Answers what a `FrontSearch` answers, for several trips in a row."""

    def __init__(self, trips: Sequence[Trip]) -> None:
        self._parts = [FrontSearch(trip) for trip in trips]
        self._trip = Trip(trips[0].preference, trips[0].source, trips[-1].target)
        self._whole_fronts: dict[FrontSearch, list[Route]] = {}

    def shortest(self) -> Route:
        """Returns the shortest paths of all parts, joined."""
        return RouteWithStops(self._trip, [part.shortest() for part in self._parts])

    def mpup(self) -> Route:
        """Returns the MPUPs of all parts, joined."""
        return RouteWithStops(self._trip, [part.mpup() for part in self._parts])

    def front(self, most_labels: int | None = None) -> tuple[list[Route], bool]:
        """Returns the front by rising T as far as it is proved, and whether that is all of it."""
        fronts, slack = [], UNREACHED
        for part in self._parts:
            front, complete = part.front(most_labels)
            front = front or [part.shortest()]
            fronts.append(front)
            if complete:
                self._whole_fronts[part] = front
            else:  # The sums are right only as far as this part's front is known.
                slack = min(slack, front[-1].total_ms - front[0].total_ms)
        most_routes = max(label_limit(most_labels) // _LABELS_PER_ROUTE, 1)
        choices, was_cut = _best_sums(fronts, slack, most_routes)
        routes = [self._joined(fronts, choice) for choice in choices.tolist()]
        return routes, slack == UNREACHED and not was_cut

    def mpnsp(self, accepted_detour: Detour) -> Route:
        """Returns the MPNSP through the stops.

        Any one part may use the whole detour, so each needs its front up to there.
        """
        shortest, most_preferred = self.shortest(), self.mpup()
        budget = accepted_detour.budget(shortest.total_ms)
        if most_preferred.total_ms <= budget:
            return most_preferred
        slack, fronts = budget - shortest.total_ms, []
        for part in self._parts:
            front, complete = self._whole_fronts.get(part), True
            if front is None:
                front, complete = part.front(slack=slack)
            if not complete:
                raise limit_error()
            fronts.append(front)
        most_routes = label_limit() // _LABELS_PER_ROUTE
        choices, was_cut = _best_sums(fronts, slack, most_routes, _price_bound(fronts, slack))
        if was_cut:
            raise limit_error()
        return self._joined(fronts, choices[-1].tolist())

    def weighted_sums(self) -> Callable[[int, int], Route]:
        """Returns a function from positive weights of T and U to the route with the least sum."""
        return lambda *weights: RouteWithStops(
            self._trip, [part.weighted_sums()(*weights) for part in self._parts]
        )

    def _joined(self, fronts: list[list[Route]], choice: list[int]) -> Route:
        return RouteWithStops(self._trip, [f[i] for f, i in zip(fronts, choice, strict=True)])


Search: TypeAlias = FrontSearch | StopsSearch


def search_through(preference: Preference, ends: Sequence[End]) -> Search:
    """Returns a search from the first end to the last, through the others in their order."""
    return _search_for(Trip.through(preference, ends))


def search_of(route: Route) -> Search:
    """Returns a search between a route's own ends and stops."""
    return _search_for([part.trip for part in route.parts])


def _search_for(trips: Sequence[Trip]) -> Search:
    return FrontSearch(trips[0]) if len(trips) == 1 else StopsSearch(trips)


def _costs_of(front: list[Route]) -> Ints:
    """Returns a row for each route: its T less the shortest time, and its U."""
    return np.array([(r.total_ms - front[0].total_ms, r.unpreferred_ms) for r in front])


def _price_bound(fronts: list[list[Route]], slack: int) -> tuple[float, float]:
    """Returns a price of T, and by how much the best sum's U + price·T may exceed the least.

    At a price for which each part's cheapest routes fit the slack together, the best sum has no
    more U than they have. So it is dearer by at most the price of the slack that they leave.
    """
    parts = list(map(_costs_of, fronts))

    def cheapest_total(price: float) -> int:
        return sum(int(costs[(costs @ (price, 1)).argmin(), 0]) for costs in parts)

    low, price = 0.0, 1.0
    while cheapest_total(price) > slack:
        low, price = price, 2 * price
    for _ in range(20):
        middle = (low + price) / 2
        low, price = (middle, price) if cheapest_total(middle) > slack else (low, middle)
    return price, price * (slack - cheapest_total(price))


def _best_sums(
    fronts: list[list[Route]], slack: int, most: int, price_bound: tuple[float, float] = (0, np.inf)
) -> tuple[Ints, bool]:
    """Returns the sums that no other dominates, and whether any were left out.

    A sum is a row with its route in each front. Only sums within `price_bound` and up to `slack`
    over the shortest count, and of those the `most` fastest.
    """
    sums, choices, was_cut = np.zeros((1, 2), np.int64), np.zeros((1, 0), np.int64), False
    price, dearest = price_bound
    for costs in map(_costs_of, fronts):
        dearest += (costs @ (price, 1)).min()
        prices = sums @ (price, 1)
        best = np.empty((0, 4), dtype=np.int64)  # T, U, the sum so far, and this front's route
        for i, cost in enumerate(costs):
            checkpoint()
            # The margin keeps a sum that only rounding would make too dear.
            is_cheap = prices + cost @ (price, 1) <= dearest * (1 + 1e-9)
            kept = np.flatnonzero(is_cheap & (sums[:, 0] <= slack - cost[0]))
            new = sums[kept] + cost
            # Most are beaten by one that is known already, and need no sorting.
            rival = np.searchsorted(best[:, 0], new[:, 0], "right")
            if (wins := new[:, 1] < np.append(UNREACHED, best[:, 1])[rival]).any():
                rows = np.column_stack((new[wins], kept[wins], np.full(wins.sum(), i)))
                best = _non_dominated(np.vstack((best, rows)))
        if len(best) > most:
            best, slack, was_cut = best[:most], int(best[most - 1, 0]), True
        sums, choices = best[:, :2], np.column_stack((choices[best[:, 2]], best[:, 3]))
    return choices, was_cut


def _non_dominated(rows: Ints) -> Ints:
    """Returns the rows that no other dominates in the first two columns, sorted by the first."""
    rows = rows[np.lexsort((rows[:, 1], rows[:, 0]))]
    return rows[rows[:, 1] < np.append(UNREACHED, np.minimum.accumulate(rows[:-1, 1]))]
