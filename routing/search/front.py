"""The default searches: a trip's whole Pareto front, or just the one route that is asked for."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from routing.budget import Detour
from routing.indexes import index_of
from routing.network.graph import UNREACHED
from routing.network.network import Network
from routing.route import Route
from routing.search.bounds import FullBounds, LazyBounds
from routing.search.dead_ends import open_dead_ends_and_chains
from routing.search.hierarchy.of_network import suits_hierarchy
from routing.search.label_search import CostWindow, label_search
from routing.search.limits import label_limit, limit_error
from routing.search.visited_graph import LowerBound, SearchInput, VisitedGraphs, reset
from routing.search.weighted_search import least_weighted_path
from routing.trip import Trip

_NO_LIMIT = UNREACHED - 1
_EASY_LABELS = 1200  # an MPNSP that needs more is worth a third bound
# That bound is on T + 3·U. It is tightest where the front trades three seconds of T for one of U.
_FACTOR = 3
_FIRST_STEP, _STEP_GROWTH = 1 / 150, 1.3  # of the guesses at U, as a share of the shortest time


class _MpupCosts(NamedTuple):
    unpreferred: int
    total: int


class FrontSearch:
    """Answers questions about one trip, in any order. Each is one label search, or a few."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        self._unpreferred_first = False  # whether the last input has U as its primary cost

    def shortest(self) -> Route:
        """Returns the route with the least T, and of several the one with the least U."""
        bounds = self._bounds()
        least_total = bounds.least_total()
        if least_total >= UNREACHED:
            raise self.trip.no_route()
        given = self._input(bounds.total, bounds.total._replace(mask=0))
        return self._best_route(given, least_total)

    def mpup(self) -> Route:
        """Returns the route with the least U, and of several the one with the least T."""
        bounds, mpup = self._bounds_and_mpup()
        return self._mpup(bounds, mpup)

    def front(
        self, most_labels: int | None = None, slack: int = _NO_LIMIT
    ) -> tuple[list[Route], bool]:
        """Returns the front by rising T, and whether the search finished within `most_labels`.

        With `slack`, it is only the part up to so many milliseconds over the shortest time.
        """
        bounds, mpup = self._bounds_and_mpup()
        shortest = bounds.least_total()
        window = CostWindow(shortest, min(mpup.total, shortest + slack), _NO_LIMIT)
        given = self._input(bounds.total, bounds.unpreferred)
        return self._search(given, window, _NO_LIMIT, label_limit(most_labels))

    def mpnsp(self, accepted_detour: Detour) -> Route:
        """Returns the first route within the budget, in a search that puts U before T."""
        bounds, mpup = self._bounds_and_mpup()
        shortest = bounds.least_total()
        budget = accepted_detour.budget(shortest)
        if mpup.total <= budget:
            return self._mpup(bounds, mpup)
        # No route has more U than T, so the shortest time is also a limit on the best U.
        window = CostWindow(mpup.unpreferred, most_primary=shortest, most_secondary=budget)
        limit = label_limit()
        can_weigh = isinstance(bounds, LazyBounds) and limit > _EASY_LABELS
        given = self._input(bounds.unpreferred, bounds.total, unpreferred_first=True)
        routes, _ = self._search(given, window, 1, _EASY_LABELS if can_weigh else limit)
        if not routes and isinstance(bounds, LazyBounds) and can_weigh:
            routes = self._deepen_iteratively(bounds, window, limit)
        if not routes:
            raise limit_error()
        return routes[0]

    def prepare(self) -> None:
        """Builds each index that `mpnsp` may need for this preference, so that no query waits."""
        bounds, _ = self._bounds_and_mpup()
        weighted = bounds.weighted(_FACTOR) if isinstance(bounds, LazyBounds) else None
        self._input(bounds.unpreferred, bounds.total, weighted, unpreferred_first=True)
        self.shortest()

    def fastest_within(self, most_unpreferred: int) -> Route | None:
        """Returns the fastest route with at most so many unpreferred milliseconds, if any has."""
        bounds, mpup = self._bounds_and_mpup()
        if mpup.unpreferred > most_unpreferred:
            return None
        window = CostWindow(bounds.least_total(), mpup.total, most_unpreferred)
        given = self._input(bounds.total, bounds.unpreferred)
        routes, _ = self._search(given, window, 1, label_limit())
        if not routes:
            raise limit_error()
        return routes[0]

    def weighted_sums(self) -> Callable[[int, int], Route]:
        """Returns a function from positive weights of T and U to the route with the least sum.

        The function stays valid until this thread searches for anything else.
        """
        bounds, _ = self._bounds_and_mpup()
        given = self._input(bounds.total, bounds.unpreferred)
        visited = index_of(self.trip.network, visited_graphs).visited
        return lambda *weights: Route(self.trip, *least_weighted_path(visited, given, *weights))

    def _deepen_iteratively(
        self, bounds: LazyBounds, window: CostWindow, most_labels: int
    ) -> list[Route]:
        """Looks for the MPNSP under ever higher limits on U.

        With a limit on U as well as on T, the weighted bound rules out most labels.
        """
        weighted = bounds.weighted(_FACTOR)
        given = self._input(bounds.unpreferred, bounds.total, weighted, unpreferred_first=True)
        budget, step = window.most_secondary, window.most_primary * _FIRST_STEP
        guess = max(window.least_primary, (bounds.least(weighted, _FACTOR) - budget) // _FACTOR)
        while True:
            guess, step = min(guess + int(step) + 1, window.most_primary), step * _STEP_GROWTH
            narrow = window._replace(most_primary=guess, most_weighted=_FACTOR * guess + budget)
            routes, finished = self._search(given, narrow, 1, most_labels)
            if routes or not finished or guess == window.most_primary:
                return routes

    def _mpup(self, bounds: LazyBounds | FullBounds, mpup: _MpupCosts) -> Route:
        tie_break = bounds.total_of_most_preferred
        given = self._input(bounds.unpreferred, tie_break, unpreferred_first=True)
        return self._best_route(given, mpup.unpreferred)

    def _bounds(self) -> LazyBounds | FullBounds:
        """Returns bounds from the hierarchy where the network has one, and else plain ones."""
        suits = index_of(self.trip.network, suits_hierarchy)
        return LazyBounds(self.trip) if suits else FullBounds(self.trip)

    def _bounds_and_mpup(self) -> tuple[LazyBounds | FullBounds, _MpupCosts]:
        """Returns the bounds, and the MPUP's U and T in milliseconds."""
        bounds = self._bounds()
        costs = bounds.most_preferred()
        if costs is None and bounds.least_total() < UNREACHED:  # A packed key has overflowed.
            bounds = FullBounds(self.trip)
            costs = bounds.most_preferred()
        if costs is None:
            raise self.trip.no_route()
        return bounds, _MpupCosts(*costs)

    def _input(
        self,
        primary: LowerBound,
        secondary: LowerBound,
        weighted: LowerBound | None = None,
        unpreferred_first: bool = False,
    ) -> SearchInput:
        """Returns the input for a search with these bounds, and resets the visited graph for it."""
        trip, network = self.trip, self.trip.network
        costs, starts, finishes = trip.costs, trip.starts, trip.finishes
        if unpreferred_first:
            costs, starts, finishes = costs.swapped(), starts.swapped(), finishes.swapped()
        graph = trip.forward, network.arcs.head, open_dead_ends_and_chains(trip.preference)
        third = (weighted, _FACTOR) if weighted else (primary._replace(mask=0), 0)
        given = SearchInput(*graph, costs, starts, finishes, primary, secondary, *third)
        self._unpreferred_first = unpreferred_first
        reset(index_of(network, visited_graphs).visited, finishes.node, given.skips.exit)
        return given

    def _best_route(self, given: SearchInput, least_primary: int) -> Route:
        """Returns the route with the least primary cost. That settles no node twice."""
        window = CostWindow(least_primary, least_primary, _NO_LIMIT)
        return self._search(given, window, 1, _NO_LIMIT)[0][0]

    def _search(
        self, given: SearchInput, window: CostWindow, most_routes: int, most_labels: int
    ) -> tuple[list[Route], bool]:
        """Runs a label search, and returns its routes and whether it finished."""
        visited = index_of(self.trip.network, visited_graphs).visited
        paths, finished = label_search(visited, given, window, most_routes, most_labels)
        order = -1 if self._unpreferred_first else 1
        return [Route(self.trip, arcs, *costs[::order]) for arcs, *costs in paths], finished


def visited_graphs(network: Network) -> VisitedGraphs:
    """Returns the threads' visited graphs, with room for the most terminals that a trip has."""
    on_a_street = int(np.diff(network.street_arcs.first_out).max())
    at_a_junction = int(np.bincount(network.node_junction).max())
    return VisitedGraphs(network.forward, most_terminals=3 * on_a_street + at_a_junction + 2)
