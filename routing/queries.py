"""Answers the public queries between a source and a target."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar

from routing.budget import Detour, as_typed
from routing.errors import RoutingError
from routing.network.snapping import End
from routing.preference.preference import Preference
from routing.route import Route, remarks_on
from routing.search.front import FrontSearch
from routing.search.limits import label_limit, limit_error
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS, mpup_by
from routing.search.methods.sppz import best_of, least_weighted_sum
from routing.search.own_methods.calling import OwnMethod
from routing.search.own_methods.questions import route_by
from routing.search.stops import Search, search_through
from routing.search.sweet_spot import sweet_spot
from routing.trip import Trip

if TYPE_CHECKING:
    from components.saved_page import SavedPage

Method = TypeVar("Method")


@dataclass(frozen=True)
class Plan:
    """The three routes between two ends, and the front of all routes that are worth taking.

    `plan` and `open_plan` return one. `GeoDataFrame.from_features(plan)` makes a table of it.

    Attributes:
        shortest: The `Route` with the least total time T.
        mpnsp: The one with the least unpreferred time U within the accepted detour.
        mpup: The one with the least U, however long it takes.
        front: A route for each pair of T and U that no route beats, by rising T.
        front_complete: False if the search met its limit. `front` is then only its fastest
            part, but the three routes are still exact.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> found = routing.plan(liked, "s", "t", epsilon=0.1)
    >>> found.mpnsp.nodes, found.mpup.nodes, found.front_complete
    (['s', 't'], ['s', 'a', 't'], True)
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

        >>> import routing
        >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
        >>> liked = routing.Preference.from_edges(network, [("a", "t")])
        >>> routing.plan(liked, "s", "t").sweet_spot
        <Route total=70.0 unpreferred=30.0>
        """
        return sweet_spot(self.front, self.mpnsp)

    @property
    def preference(self) -> Preference:
        """The `Preference` that the plan was found for, which serves for further queries."""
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
        """Returns the map, the plot and the ε slider, which a notebook shows without a server.

        Its `.save(path)` writes them as one HTML file that opens offline. The network needs a map.

        >>> import routing
        >>> from shapely import Point
        >>> quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
        >>> page = routing.plan(quiet, Point(11.95, 57.695), Point(11.96, 57.7)).explore()
        """
        from components.saved_page import SavedPage

        return SavedPage.of_plan(self)

    def remarks(self) -> list[str]:
        """Returns a sentence for each private or sometimes closed road on the three routes."""
        return remarks_on((self.shortest, self.mpnsp, self.mpup))

    def known_routes(self) -> list[Route]:
        """Returns the front, and then any of the three routes that lie beyond a partial one."""
        routes = list(self.front)
        for route in (self.mpnsp, self.mpup):
            if route.total_ms > routes[-1].total_ms:
                routes.append(route)
        return routes


def shortest_path(preference: Preference, source: End, target: End) -> Route:
    """Returns the route with the least total time. Ties go to the least unpreferred time.

    Args:
        preference: The network, and which of its streets are preferred.
        source: A node's name, or a Shapely `Point(lon, lat)` within 1 km of a street.
        target: Likewise.

    Raises:
        NoRoute: If the target cannot be reached.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> routing.shortest_path(liked, "s", "t")
    <Route total=60.0 unpreferred=60.0>
    """
    return _remarked(FrontSearch(Trip.between(preference, source, target)).shortest())


def mpup(preference: Preference, source: End, target: End, *, method: str = "auto") -> Route:
    """Returns the Most Preferred Unrestricted Path: the least U, and then the least T.

    Args:
        preference: The network, and which of its streets are preferred.
        source: A node's name, or a Shapely `Point(lon, lat)` within 1 km of a street.
        target: Likewise.
        method: "auto", or one of the paper's "cn", "he", "cn+ch" and "he+ch", which promise
            only the least U. Each builds an index on first use, and keeps it with the preference.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> routing.mpup(liked, "s", "t").nodes
    ['s', 'a', 't']
    """
    trip = Trip.between(preference, source, target)
    if method == "auto":
        return _remarked(FrontSearch(trip).mpup())
    return _remarked(mpup_by(_named(method, MPUP_METHODS), trip))


def mpnsp(
    preference: Preference,
    source: End,
    target: End,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
    method: str | OwnMethod = "auto",
) -> Route:
    """Returns the Most Preferred Near Shortest Path: the least U within a detour.

    Ties go to the least total time.

    Args:
        preference: The network, and which of its streets are preferred.
        source: A node's name, or a Shapely `Point(lon, lat)` within 1 km of a street.
        target: Likewise.
        epsilon: The detour that is accepted, as a share of the shortest time. The default is 0.3.
        detour: The same in seconds, in place of `epsilon`.
        method: "auto", or the paper's "algo-u" or "p-sky", which give the same times. Or a
            `function(graph, source, target, budget)` of your own that returns a path's arcs, as
            docs/own-method.md explains. Its path must be within the budget, but need not be best.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> routing.mpnsp(liked, "s", "t", epsilon=0.1)
    <Route total=60.0 unpreferred=60.0>
    >>> routing.mpnsp(liked, "s", "t", detour=10)
    <Route total=70.0 unpreferred=30.0>
    """
    accepted_detour = Detour.of(epsilon, detour)
    trip = Trip.between(preference, source, target)
    if method == "auto":
        return _remarked(FrontSearch(trip).mpnsp(accepted_detour))
    if callable(method):
        return _remarked(route_by(method, trip, accepted_detour))
    return _remarked(_named(method, MPNSP_METHODS)(trip, accepted_detour, label_limit()))


def sppz(preference: Preference, source: End, target: End, *, alpha: float) -> Route:
    """Returns the route with the least U + `alpha`·(T − U). Ties go to the least T, then U.

    Most routers weigh their costs like this, but there may be no `alpha` that gives the MPNSP.

    Args:
        preference: The network, and which of its streets are preferred.
        source: A node's name, or a Shapely `Point(lon, lat)` within 1 km of a street.
        target: Likewise.
        alpha: What a preferred second costs, from 0 to 1. An unpreferred one costs 1.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> [routing.sppz(liked, "s", "t", alpha=alpha).total for alpha in (0.5, 0.9)]
    [70.0, 60.0]
    """
    weight = as_typed(alpha, "Alpha")
    if weight > 1:
        raise RoutingError(f"Alpha must be from 0 to 1, not {alpha!r}.")
    trip = Trip.between(preference, source, target)
    return _remarked(least_weighted_sum(trip, weight) or best_of(_whole_front(trip), weight))


def pareto_front(preference: Preference, source: End, target: End) -> tuple[Route, ...]:
    """Returns a route for each pair of T and U that no route beats, by rising T.

    Args:
        preference: The network, and which of its streets are preferred.
        source: A node's name, or a Shapely `Point(lon, lat)` within 1 km of a street.
        target: Likewise.

    Raises:
        SearchLimit: If the front is too large. `plan` then gives its fastest part.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> routing.pareto_front(liked, "s", "t")
    (<Route total=60.0 unpreferred=60.0>, <Route total=70.0 unpreferred=30.0>)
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
    """Returns the shortest path, the MPNSP, the MPUP and the front, all from one search.

    Args:
        preference: The network, and which of its streets are preferred.
        source: A node's name, or a Shapely `Point(lon, lat)` within 1 km of a street.
        target: Likewise.
        epsilon: The detour that is accepted, as a share of the shortest time. The default is 0.3.
        detour: The same in seconds, in place of `epsilon`.
        via: Stops to pass in their order. The detour is for the whole trip.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> found = routing.plan(liked, "s", "t", epsilon=0.2)
    >>> found.shortest.total, found.mpnsp.total, len(found.front)
    (60.0, 70.0, 2)
    >>> routing.plan(liked, "s", "t", via=["a"]).shortest.nodes
    ['s', 'a', 't']
    """
    accepted_detour = Detour.of(epsilon, detour)
    if isinstance(via, str) or not isinstance(via, Iterable):
        raise RoutingError(f"via must be a list of stops, such as [{via!r}].")
    found = plan_from(search_through(preference, [source, *via, target]), accepted_detour)
    _remarked(found.shortest, found.mpnsp, found.mpup)
    return found


def plan_from(search: Search, accepted_detour: Detour, labels: int | None = None) -> Plan:
    """Returns the plan of a search. `labels` lowers the limit on labels for the front alone.

    The three routes are read off the front, and searched for only beyond its proven part.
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
    """Warns the public function's caller of private roads and closures, and returns the first."""
    for remark in remarks_on(routes):
        warnings.warn(str(remark), stacklevel=3)
    return routes[0]


def _named(method: str, methods: Mapping[str, Method]) -> Method:
    if not isinstance(method, str) or method not in methods:
        raise RoutingError(f"The method must be auto, {', '.join(methods)}; not {method!r}.")
    return methods[method]
