"""The routes of a trip's Pareto front: all of them, or just the one that is asked for."""

from routing.budget import Allowance
from routing.network.graph import UNREACHED
from routing.route import Route
from routing.search.costs import Costs
from routing.search.dijkstra import Dijkstra, steps_to
from routing.search.label_search import Limits, label_search
from routing.search.limits import label_limit
from routing.search.trip import Trip

_ANY = UNREACHED - 1


class FrontSearch:
    """Runs the two reverse searches once. Their bounds then guide every question."""

    def __init__(self, trip: Trip) -> None:
        self.trip = trip
        backward = trip.network.backward
        self.by_total = Dijkstra(backward, trip.costs, trip.finishes).settle()
        self.by_unpreferred = Dijkstra(
            backward, trip.costs.swapped(), trip.finishes.swapped()
        ).settle()
        self.bounds = Costs(self.by_total.first, self.by_unpreferred.first)
        self.least_total = int((trip.starts.first + self.bounds.first[trip.starts.node]).min())
        if self.least_total >= UNREACHED:
            raise trip.no_route()

    def front(self) -> tuple[list[Route], bool]:
        """The front by rising total time, and whether that is all of it."""
        return self._search(Limits(_ANY, _ANY, label_limit().labels), unpreferred_first=False)

    def shortest(self) -> Route:
        return self._best(_ANY, unpreferred_first=False)

    def mpup(self) -> Route:
        return self._best(_ANY, unpreferred_first=True)

    def mpnsp(self, allowance: Allowance) -> Route:
        return self._best(allowance.budget(self.least_total), unpreferred_first=True)

    def _best(self, max_second: int, *, unpreferred_first: bool) -> Route:
        # Without a budget, each arc makes at most one label, so those searches always finish.
        always_enough = 2 * len(self.trip.network.arcs.time) + 64
        limits = Limits(max_second, 1, label_limit().labels if max_second < _ANY else always_enough)
        routes, _ = self._search(limits, unpreferred_first=unpreferred_first)
        if not routes:
            raise label_limit().error()
        return routes[0]

    def _search(self, limits: Limits, *, unpreferred_first: bool) -> tuple[list[Route], bool]:
        trip = self.trip
        costs, bounds, starts, finishes = trip.costs, self.bounds, trip.starts, trip.finishes
        if unpreferred_first:
            costs, bounds = costs.swapped(), bounds.swapped()
            starts, finishes = starts.swapped(), finishes.swapped()
        found, labels, complete = label_search(
            trip.network.forward, costs, bounds, starts, finishes, limits
        )
        routes = []
        for first, second, label in found:
            total, unpreferred = (second, first) if unpreferred_first else (first, second)
            routes.append(
                Route(trip, steps_to(label, labels.arc, labels.parent), total, unpreferred)
            )
        return routes, complete
