"""The questions that the package answers. An end is a node's name or a `Point(lon, lat)`."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from routing.budget import Detour, as_typed
from routing.errors import RoutingError
from routing.indexes import index_of
from routing.network.snapping import End
from routing.preference.preference import Preference
from routing.route import Route, remarks_on
from routing.search.front import FrontSearch
from routing.search.limits import label_limit, limit_error
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS
from routing.search.methods.sppz import best_of, least_weighted_sum
from routing.search.stops import Search, search_through
from routing.search.sweet_spot import sweet_spot
from routing.trip import Trip

if TYPE_CHECKING:
    from components.saved_page import SavedPage

Method = TypeVar("Method")


@dataclass(frozen=True)
class Plan:
    """The three routes and the front.

    Where `front_complete` is false, `front` is the front's fastest part, as far as it was proved
    within the limit on labels. The three routes are exact either way.
    """

    shortest: Route
    mpnsp: Route
    mpup: Route
    front: tuple[Route, ...]
    front_complete: bool
    accepted_detour: Detour = field(default=Detour(), repr=False, compare=False)

    @cached_property
    def sweet_spot(self) -> Route:
        """The fastest route that gets nine tenths of the U that the MPNSP saves over the shortest.

        Beyond an incomplete front it needs searches of its own, which may raise `SearchLimit`.

        >>> plan(figure_1, "s", "t", epsilon=0.5).sweet_spot
        <Route total=15.0 unpreferred=5.0>
        """
        return sweet_spot(self.front, self.mpnsp)

    @property
    def preference(self) -> Preference:
        """The preference that it was found for."""
        return self.shortest.trip.preference

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection of the three routes, each with its `kind`."""
        kinds = "shortest", "mpnsp", "mpup"
        return {
            "type": "FeatureCollection",
            "features": [getattr(self, each).feature(each) for each in kinds],
        }

    def explore(self) -> "SavedPage":
        """Returns the map, the plot and the ε slider, which show in a notebook.

        Its `.save(path)` writes them as one HTML file that needs no server and no network.
        """
        from components.saved_page import SavedPage

        return SavedPage.of_plan(self)

    def remarks(self) -> list[str]:
        """Returns the remarks on the three routes."""
        return remarks_on((self.shortest, self.mpnsp, self.mpup))

    def known_routes(self) -> list[Route]:
        """Returns the front, and then any of the three routes that lie beyond a partial one."""
        routes = list(self.front)
        for route in (self.mpnsp, self.mpup):
            if route.total_ms > routes[-1].total_ms:
                routes.append(route)
        return routes


def shortest_path(preference: Preference, source: End, target: End) -> Route:
    """Returns the route with the least total time; of several, the least unpreferred one.

    >>> shortest_path(figure_1, "s", "t").nodes
    ['s', 'd', 'e', 'h', 't']
    """
    return _remarked(FrontSearch(Trip.between(preference, source, target)).shortest())


def mpup(preference: Preference, source: End, target: End, *, method: str = "auto") -> Route:
    """Returns the Most Preferred Unrestricted Path: the least U, and then the least T.

    The paper's methods `cn`, `he`, `cn+ch` and `he+ch` promise only the least unpreferred time.
    Each builds its index on first use, and keeps it with the preference.

    >>> mpup(figure_1, "s", "t")
    <Route total=15.0 unpreferred=5.0>
    """
    trip = Trip.between(preference, source, target)
    if method == "auto":
        return _remarked(FrontSearch(trip).mpup())
    index = index_of(preference, _named(method, MPUP_METHODS))
    return _remarked(index.zones.route(trip, index.search(trip)))


def mpnsp(
    preference: Preference,
    source: End,
    target: End,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
    method: str = "auto",
) -> Route:
    """Returns the Most Preferred Near Shortest Path: the least U within a budget on T.

    The budget is (1 + `epsilon`) times the shortest time, or that time plus `detour` seconds.
    With neither, epsilon is 0.3. Ties go to the least total time. The paper's methods
    `algo-u` and `p-sky` give the same times.

    >>> mpnsp(figure_1, "s", "t", epsilon=0.3)
    <Route total=13.0 unpreferred=7.0>
    """
    accepted_detour = Detour.of(epsilon, detour)
    trip = Trip.between(preference, source, target)
    if method == "auto":
        return _remarked(FrontSearch(trip).mpnsp(accepted_detour))
    return _remarked(_named(method, MPNSP_METHODS)(trip, accepted_detour, label_limit()))


def sppz(preference: Preference, source: End, target: End, *, alpha: float) -> Route:
    """Returns the route with the least U + `alpha`·(T − U), for alpha from 0 to 1.

    Ties go to the least T, then the least U.

    Most routers weigh their costs like this. No alpha gives the MPNSP of the paper's example:

    >>> {sppz(figure_1, "s", "t", alpha=tenths / 10).total for tenths in range(11)}
    {10.0, 15.0}
    """
    weight = as_typed(alpha, "Alpha")
    if weight > 1:
        raise RoutingError(f"Alpha must be from 0 to 1, not {alpha!r}.")
    trip = Trip.between(preference, source, target)
    return _remarked(least_weighted_sum(trip, weight) or best_of(_whole_front(trip), weight))


def pareto_front(preference: Preference, source: End, target: End) -> tuple[Route, ...]:
    """Returns one route for each non-dominated pair of T and U, by rising T.

    >>> [(route.total, route.unpreferred) for route in pareto_front(figure_1, "s", "t")]
    [(10.0, 9.0), (12.0, 8.0), (13.0, 7.0), (14.0, 6.0), (15.0, 5.0)]
    """
    front = _whole_front(Trip.between(preference, source, target))
    _remarked(*front)
    return front


def plan(
    preference: Preference,
    source: End,
    target: End,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
    via: Iterable[End] = (),
) -> Plan:
    """Finds the shortest path, the MPNSP, the MPUP and the front, at about the front's cost.

    Routes pass the stops `via` in their order. The budget is for the whole trip.

    >>> plan(figure_1, "s", "t", detour=2).mpnsp
    <Route total=12.0 unpreferred=8.0>
    >>> plan(figure_1, "s", "t", epsilon=0, via=["c"]).mpnsp
    <Route total=14.0 unpreferred=6.0>
    """
    accepted_detour = Detour.of(epsilon, detour)
    if isinstance(via, str) or not isinstance(via, Iterable):
        raise RoutingError(f"via must be a list of stops, such as [{via!r}].")
    found = plan_from(search_through(preference, [source, *via, target]), accepted_detour)
    _remarked(found.shortest, found.mpnsp, found.mpup)
    return found


def plan_from(search: Search, accepted_detour: Detour, labels: int | None = None) -> Plan:
    """Reads the three routes off the front, and searches only for those beyond its proven part.

    `labels` is a lower limit for the front alone.
    """
    front, complete = search.front(labels)
    front = front or [search.shortest()]
    budget = accepted_detour.budget(front[0].total_ms)
    if complete or budget <= front[-1].total_ms:
        within_budget = next(route for route in reversed(front) if route.total_ms <= budget)
    else:
        within_budget = search.mpnsp(accepted_detour)
    most_preferred = front[-1] if complete else search.mpup()
    return Plan(front[0], within_budget, most_preferred, tuple(front), complete, accepted_detour)


def _whole_front(trip: Trip) -> tuple[Route, ...]:
    front, complete = FrontSearch(trip).front()
    if not complete:
        raise limit_error()
    return tuple(front)


def _remarked(*routes: Route) -> Route:
    """Warns the public function's caller of private roads and closures. Gives the first route."""
    for remark in remarks_on(routes):
        warnings.warn(str(remark), stacklevel=3)
    return routes[0]


def _named(method: str, methods: Mapping[str, Method]) -> Method:
    if not isinstance(method, str) or method not in methods:
        raise RoutingError(f"The method must be auto, {', '.join(methods)}; not {method!r}.")
    return methods[method]
