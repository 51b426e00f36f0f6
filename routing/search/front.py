"""The default searches: a trip's whole Pareto front, or just the one route that is asked for."""

from routing.budget import Allowance
from routing.network.graph import UNREACHED
from routing.route import Route
from routing.search.bounds import FullBounds, LazyBounds
from routing.search.corridor import Reading, Terrain, begin
from routing.search.guide import Guide
from routing.search.indexes import index_of
from routing.search.label_search import Window, label_search
from routing.search.limits import label_limit
from routing.search.trip import Trip

_ANY = UNREACHED - 1
_EASY_LABELS = 1200  # an MPNSP that needs more is worth a third bound
# That bound is on T + 3·U. It is tightest where the front trades three seconds of T for one of U.
_FACTOR = 3
_FIRST_STEP, _STEP_GROWTH = 1 / 150, 1.3


class FrontSearch:
    """Each question begins this thread's corridor afresh, so they may come in any order."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self._guide = index_of(trip.network, Guide)
        self._swapped = False  # whether the corridor puts U first

    def shortest(self) -> Route:
        bounds = self._bounds()
        least = bounds.least_total()
        if least >= UNREACHED:
            raise self.trip.no_route()
        terrain = self._begin(bounds.total, bounds.total._replace(mask=0))
        return self._only_route(terrain, least)

    def mpup(self) -> Route:
        bounds, least, _ = self._bounds_with_mpup()
        return self._mpup(bounds, least)

    def front(self, most_labels: int | None = None, slack: int = _ANY) -> tuple[list[Route], bool]:
        """The front by rising T, up to `slack` over the shortest; and whether that is all of it."""
        bounds, _, mpup_total = self._bounds_with_mpup()
        shortest = bounds.least_total()
        window = Window(shortest, min(mpup_total, shortest + slack), _ANY)
        terrain = self._begin(bounds.total, bounds.unpreferred)
        return self._search(terrain, window, _ANY, label_limit(most_labels).labels)

    def mpnsp(self, allowance: Allowance) -> Route:
        bounds, least, mpup_total = self._bounds_with_mpup()
        shortest = bounds.least_total()
        budget = allowance.budget(shortest)
        if mpup_total <= budget:
            return self._mpup(bounds, least)
        limit, window = label_limit(), Window(least, shortest, budget)
        can_weigh = isinstance(bounds, LazyBounds) and limit.labels > _EASY_LABELS
        terrain = self._begin(bounds.unpreferred, bounds.total, swapped=True)
        routes, _ = self._search(terrain, window, 1, _EASY_LABELS if can_weigh else limit.labels)
        if not routes and isinstance(bounds, LazyBounds) and can_weigh:
            routes = self._deepen(bounds, window, limit.labels)
        if not routes:
            raise limit.error()
        return routes[0]

    def _deepen(self, bounds: LazyBounds, window: Window, most_labels: int) -> list[Route]:
        """Guesses ever higher limits on U. With one, the weighted bound rules out most labels."""
        weighted = bounds.weighted(_FACTOR)
        terrain = self._begin(bounds.unpreferred, bounds.total, weighted, swapped=True)
        budget, step = window.most_second, window.most_first * _FIRST_STEP
        guess = max(window.least_first, (bounds.least(weighted, _FACTOR) - budget) // _FACTOR)
        while True:
            guess, step = min(guess + int(step) + 1, window.most_first), step * _STEP_GROWTH
            narrow = window._replace(most_first=guess, most_weighted=_FACTOR * guess + budget)
            routes, finished = self._search(terrain, narrow, 1, most_labels)
            if routes or not finished or guess == window.most_first:
                return routes

    def _mpup(self, bounds: LazyBounds | FullBounds, least: int) -> Route:
        terrain = self._begin(bounds.unpreferred, bounds.total_of_most_preferred, swapped=True)
        return self._only_route(terrain, least)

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
        first: Reading,
        second: Reading,
        weighted: Reading | None = None,
        swapped: bool = False,
    ) -> Terrain:
        """`swapped` puts U first."""
        trip, network = self.trip, self.trip.network
        costs, starts, finishes = trip.costs, trip.starts, trip.finishes
        if swapped:
            costs, starts, finishes = costs.swapped(), starts.swapped(), finishes.swapped()
        ground = trip.forward, network.arcs.head, self._guide.branches(trip.preference)
        third = (weighted, _FACTOR) if weighted else (first._replace(mask=0), 0)
        terrain = Terrain(*ground, costs, starts, finishes, first, second, *third)
        self._swapped = swapped
        begin(self._guide.corridor, terrain)
        return terrain

    def _only_route(self, terrain: Terrain, least_first: int) -> Route:
        """Such a search settles no node twice, so it needs no limit."""
        return self._search(terrain, Window(least_first, least_first, _ANY), 1, _ANY)[0][0]

    def _search(
        self, terrain: Terrain, window: Window, most_routes: int, most_labels: int
    ) -> tuple[list[Route], bool]:
        corridor = self._guide.corridor
        found, finished = label_search(corridor, terrain, window, most_routes, most_labels)
        order = -1 if self._swapped else 1
        return [Route(self.trip, arcs, *costs[::order]) for arcs, *costs in found], finished
