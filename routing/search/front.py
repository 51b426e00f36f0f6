"""The default searches: a trip's whole Pareto front, or just the one route that is asked for."""

from routing.budget import Detour
from routing.network.graph import UNREACHED
from routing.route import Route
from routing.search.bounds import FullBounds, LazyBounds
from routing.search.guide import SearchIndex
from routing.search.indexes import index_of
from routing.search.label_search import CostWindow, label_search
from routing.search.limits import label_limit
from routing.search.visited_graph import LowerBound, SearchInput, begin
from routing.trip import Trip

_ANY = UNREACHED - 1
_EASY_LABELS = 1200  # an MPNSP that needs more is worth a third bound
# That bound is on T + 3·U. It is tightest where the front trades three seconds of T for one of U.
_FACTOR = 3
_FIRST_STEP, _STEP_GROWTH = 1 / 150, 1.3


class FrontSearch:
    """Each question begins this thread's visited afresh, so they may come in any order."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self._guide = index_of(trip.network, SearchIndex)
        self._swapped = False  # whether the visited puts U first

    def shortest(self) -> Route:
        bounds = self._bounds()
        least = bounds.least_total()
        if least >= UNREACHED:
            raise self.trip.no_route()
        search_input = self._begin(bounds.total, bounds.total._replace(mask=0))
        return self._only_route(search_input, least)

    def mpup(self) -> Route:
        bounds, least, _ = self._bounds_with_mpup()
        return self._mpup(bounds, least)

    def front(self, most_labels: int | None = None, slack: int = _ANY) -> tuple[list[Route], bool]:
        """The front by rising T, up to `slack` over the shortest; and whether that is all of it."""
        bounds, _, mpup_total = self._bounds_with_mpup()
        shortest = bounds.least_total()
        window = CostWindow(shortest, min(mpup_total, shortest + slack), _ANY)
        search_input = self._begin(bounds.total, bounds.unpreferred)
        return self._search(search_input, window, _ANY, label_limit(most_labels).labels)

    def mpnsp(self, accepted_detour: Detour) -> Route:
        bounds, least, mpup_total = self._bounds_with_mpup()
        shortest = bounds.least_total()
        budget = accepted_detour.budget(shortest)
        if mpup_total <= budget:
            return self._mpup(bounds, least)
        limit, window = label_limit(), CostWindow(least, shortest, budget)
        can_weigh = isinstance(bounds, LazyBounds) and limit.labels > _EASY_LABELS
        search_input = self._begin(bounds.unpreferred, bounds.total, swapped=True)
        routes, _ = self._search(
            search_input, window, 1, _EASY_LABELS if can_weigh else limit.labels
        )
        if not routes and isinstance(bounds, LazyBounds) and can_weigh:
            routes = self._deepen(bounds, window, limit.labels)
        if not routes:
            raise limit.error()
        return routes[0]

    def _deepen(self, bounds: LazyBounds, window: CostWindow, most_labels: int) -> list[Route]:
        """Guesses ever higher limits on U. With one, the weighted bound rules out most labels."""
        weighted = bounds.weighted(_FACTOR)
        search_input = self._begin(bounds.unpreferred, bounds.total, weighted, swapped=True)
        budget, step = window.most_second, window.most_first * _FIRST_STEP
        guess = max(window.least_first, (bounds.least(weighted, _FACTOR) - budget) // _FACTOR)
        while True:
            guess, step = min(guess + int(step) + 1, window.most_first), step * _STEP_GROWTH
            narrow = window._replace(most_first=guess, most_weighted=_FACTOR * guess + budget)
            routes, finished = self._search(search_input, narrow, 1, most_labels)
            if routes or not finished or guess == window.most_first:
                return routes

    def _mpup(self, bounds: LazyBounds | FullBounds, least: int) -> Route:
        search_input = self._begin(bounds.unpreferred, bounds.total_of_most_preferred, swapped=True)
        return self._only_route(search_input, least)

    def _bounds(self) -> LazyBounds | FullBounds:
        suits = self._guide.suits_hierarchy
        return LazyBounds(self.trip, self._guide) if suits else FullBounds(self.trip)

    def _bounds_with_mpup(self) -> tuple[LazyBounds | FullBounds, int, int]:
        """And the MPUP's U and T."""
        bounds = self._bounds()
        best = bounds.most_preferred()
        if best is None and bounds.least_total() < UNREACHED:
            bounds = FullBounds(self.trip)
            best = bounds.most_preferred()
        if best is None:
            raise self.trip.no_route()
        return bounds, *best

    def _begin(
        self,
        first: LowerBound,
        second: LowerBound,
        weighted: LowerBound | None = None,
        swapped: bool = False,
    ) -> SearchInput:
        """`swapped` puts U first."""
        trip, network = self.trip, self.trip.network
        costs, starts, finishes = trip.costs, trip.starts, trip.finishes
        if swapped:
            costs, starts, finishes = costs.swapped(), starts.swapped(), finishes.swapped()
        ground = trip.forward, network.arcs.head, self._guide.branches(trip.preference)
        third = (weighted, _FACTOR) if weighted else (first._replace(mask=0), 0)
        search_input = SearchInput(*ground, costs, starts, finishes, first, second, *third)
        self._swapped = swapped
        begin(self._guide.visited, search_input)
        return search_input

    def _only_route(self, search_input: SearchInput, least_first: int) -> Route:
        """Such a search settles no node twice, so it needs no limit."""
        return self._search(search_input, CostWindow(least_first, least_first, _ANY), 1, _ANY)[0][0]

    def _search(
        self, search_input: SearchInput, window: CostWindow, most_routes: int, most_labels: int
    ) -> tuple[list[Route], bool]:
        visited = self._guide.visited
        found, finished = label_search(visited, search_input, window, most_routes, most_labels)
        order = -1 if self._swapped else 1
        return [Route(self.trip, arcs, *costs[::order]) for arcs, *costs in found], finished
