"""The questions that the package answers. An end is a node's name or a `Point(lon, lat)`."""

from dataclasses import dataclass

from routing.budget import Allowance
from routing.network.places import End
from routing.preference.preference import Preference
from routing.route import Route
from routing.search.front import FrontSearch, search_limit
from routing.search.trip import Trip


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


def shortest_path(preference: Preference, source: End, target: End) -> Route:
    """The route with the least total time; of several, the one with the least unpreferred time.

    >>> shortest_path(figure_1, "s", "t").nodes
    ['s', 'd', 'e', 'h', 't']
    """
    return FrontSearch(Trip.between(preference, source, target)).shortest()


def mpup(preference: Preference, source: End, target: End) -> Route:
    """The Most Preferred Unrestricted Path: the least unpreferred time, then the least total.

    >>> mpup(figure_1, "s", "t")
    <Route total=15.0 unpreferred=5.0>
    """
    return FrontSearch(Trip.between(preference, source, target)).mpup()


def mpnsp(
    preference: Preference,
    source: End,
    target: End,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
) -> Route:
    """The Most Preferred Near Shortest Path: the least unpreferred time within a budget.

    The budget is (1 + `epsilon`) times the shortest time, or that time plus `detour` seconds.
    With neither, epsilon is 0.3. Ties go to the least total time.

    >>> mpnsp(figure_1, "s", "t", epsilon=0.3)
    <Route total=13.0 unpreferred=7.0>
    """
    allowance = Allowance.of(epsilon, detour)
    return FrontSearch(Trip.between(preference, source, target)).mpnsp(allowance)


def pareto_front(preference: Preference, source: End, target: End) -> tuple[Route, ...]:
    """One route for each non-dominated pair of total and unpreferred time, by rising total.

    >>> [(route.total, route.unpreferred) for route in pareto_front(figure_1, "s", "t")]
    [(10.0, 9.0), (12.0, 8.0), (13.0, 7.0), (14.0, 6.0), (15.0, 5.0)]
    """
    front, complete = FrontSearch(Trip.between(preference, source, target)).front()
    if not complete:
        raise search_limit()
    return tuple(front)


def plan(
    preference: Preference,
    source: End,
    target: End,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
) -> Plan:
    """The shortest path, the MPNSP, the MPUP and the front, for about the price of the front.

    >>> plan(figure_1, "s", "t", detour=2).mpnsp
    <Route total=12.0 unpreferred=8.0>
    """
    allowance = Allowance.of(epsilon, detour)
    return plan_from(FrontSearch(Trip.between(preference, source, target)), allowance)


def plan_from(search: FrontSearch, allowance: Allowance) -> Plan:
    """Reads the three routes off the front, and searches only for those beyond its proven part."""
    front, complete = search.front()
    front = front or [search.shortest()]
    budget = allowance.budget(search.least_total)
    if complete or budget <= front[-1].total_ms:
        within_budget = next(route for route in reversed(front) if route.total_ms <= budget)
    else:
        within_budget = search.mpnsp(allowance)
    most_preferred = front[-1] if complete else search.mpup()
    return Plan(front[0], within_budget, most_preferred, tuple(front), complete)
