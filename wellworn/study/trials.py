"""Finds a trial's ends and routes. The same seed and preference always give the same ones."""

import random
from contextlib import suppress
from itertools import combinations
from typing import NamedTuple

import numpy as np
from shapely import Point

from components.service.catalogue import phrase
from routing import Preference, Route, RoutingError, SearchLimit
from routing.budget import Detour, as_typed
from routing.network import sphere
from routing.network.sides import street_of
from routing.queries import Plan, plan_from
from routing.search.dominated import placebo_for
from routing.search.front import FrontSearch
from routing.search.limits import limit_error
from routing.search.methods.sppz import least_weighted_sum
from routing.trip import Trip
from wellworn.study.protocol import Choose, Kind, Trial, TrialStep

# A study's version records this. Raise it with any change to which ends or placebo a seed draws.
DRAWING_VERSION = 2

_PLACEBO_WITHIN = 0.05  # of the MPNSP's time
_FAR_PAST_METRES, _FAR_PAST_SHARE = 250, 0.2  # the share is of the straight line between the ends


class Found(NamedTuple):
    """Holds a trial's routes, and how its ends came about."""

    routes: dict[Kind, Route]
    plan: Plan | None  # with the whole front, where a detour is to be set
    gap: float  # the least difference in T or U between two routes, as a share of the shortest T
    ends: str = "fixed"  # or "drawn"; or "fallback", where no draw met the margin
    tries: int = 0
    lacks_placebo: bool = False

    def distinct(self) -> list[tuple[list[Kind], Route]]:
        """Returns each distinct route, with the kinds of alternative that it stands for."""
        same: dict[bytes, tuple[list[Kind], Route]] = {}
        for kind, route in self.routes.items():
            same.setdefault(route.legs()[0].tobytes(), ([], route))[0].append(kind)
        return list(same.values())

    def overshoot(self) -> float:
        """Returns how many metres a route runs past the destination, or 0 if none runs far past."""
        return max(map(_far_overshoot, self.plan.front if self.plan else self.routes.values()))


def _far_overshoot(route: Route) -> float:
    """Returns the metres that a route runs past its destination, along the line of its ends."""
    points = np.array(route.geometry.coords)
    metres = (points - points[0]) * sphere.metres_per_degree(points[0, 1])
    direct = float(np.hypot(*metres[-1]))
    past = float((metres @ metres[-1]).max()) / max(direct, 1) - direct
    return past if past > max(_FAR_PAST_METRES, _FAR_PAST_SHARE * direct) else 0


def find_routes(step: TrialStep, trial: Trial, preference: Preference, seed: str) -> Found:
    """Returns a trial's routes: between its own ends, or drawn ones where they differ well."""
    draw = random.Random(seed)
    if trial.source and trial.target:
        trip = Trip.between(preference, Point(trial.source), Point(trial.target))
        return _completed(step, trial, _quick_alternatives(step, trial, trip), draw)

    def is_fit(found: Found) -> bool:
        return found.gap >= step.draw.margin and not found.overshoot()

    unfit = []
    for tries in range(1, step.draw.tries + 1):
        with suppress(RoutingError):
            found = _quick_alternatives(
                step, trial, _drawn_trip(preference, step.draw.metres, draw)
            )
            if is_fit(found) and is_fit(found := _completed(step, trial, found, draw)):
                return found._replace(ends="drawn", tries=tries)
            unfit.append(found)
    for found in sorted(unfit, key=_merit, reverse=True):
        with suppress(SearchLimit):
            found = _completed(step, trial, found, draw)
            return found._replace(ends="fallback", tries=step.draw.tries)
    metres = f"{step.draw.metres[0]:g}"
    raise RoutingError(phrase("study.refusal.no-trip", metres=metres, step=step.id))


def _merit(found: Found) -> tuple[bool, int, float]:
    """Returns the key by which the best draw is picked where none was fit."""
    return not found.overshoot(), len(found.distinct()), found.gap


def _drawn_trip(preference: Preference, metres: tuple[float, float], draw: random.Random) -> Trip:
    """Draws a random trip past a preferred street, since routes can differ only there."""
    streets = preference.network.mapped_streets("A trial")
    liked = preference.mostly_preferred
    sides = liked.sides if liked else preference.network.arcs.side
    near = streets.points[streets.offsets[street_of(sides[draw.randrange(len(sides))])]]
    length = draw.uniform(*metres) / sphere.metres_per_degree(near[1])
    angle = draw.uniform(0, 2 * np.pi)
    ahead = np.array([np.cos(angle), np.sin(angle)]) * length
    middle = near + np.array([draw.uniform(-0.3, 0.3) for _ in range(2)]) * length
    return Trip.between(preference, Point(middle - ahead / 2), Point(middle + ahead / 2))


def _accepted_detour(step: TrialStep, trial: Trial) -> Detour:
    return Detour.of(step.epsilon_of(trial), None)


def _quick_alternatives(step: TrialStep, trial: Trial, trip: Trip) -> Found:
    """Finds a trial's routes, except what is slow to find: a placebo, or the whole front."""
    search = FrontSearch(trip)
    shortest = search.shortest()
    routes: dict[Kind, Route] = {}
    wanted: list[Kind] = step.alternatives if isinstance(step, Choose) else ["shortest", "mpup"]
    for kind in wanted:
        if kind == "weighted" and isinstance(step, Choose):
            routes[kind] = (
                least_weighted_sum(trip, as_typed(round(step.alpha, 4), "alpha")) or shortest
            )
        elif kind in ("shortest", "mpup"):
            routes[kind] = shortest if kind == "shortest" else search.mpup()
        elif kind == "mpnsp":
            routes[kind] = search.mpnsp(_accepted_detour(step, trial))
    if isinstance(step, Choose):
        return Found(routes, None, _gap(list(routes.values()), shortest))
    saved = shortest.unpreferred_ms - routes["mpup"].unpreferred_ms  # Only less U counts as a gap.
    return Found(routes, None, saved / max(shortest.total_ms, 1))


def _completed(step: TrialStep, trial: Trial, found: Found, draw: random.Random) -> Found:
    """Adds what `_quick_alternatives` leaves out."""
    search = FrontSearch(next(iter(found.routes.values())).trip)
    if not isinstance(step, Choose):
        # A part of the front would offer a route as the best within a detour when it is not.
        if not (plan := plan_from(search, Detour())).front_complete:
            raise limit_error()
        return found._replace(plan=plan)
    if "placebo" not in step.alternatives or "placebo" in found.routes:
        return found
    placebo = placebo_for(search.mpnsp(_accepted_detour(step, trial)), _PLACEBO_WITHIN, draw)
    if placebo is None:
        return found._replace(gap=0, lacks_placebo=True)
    routes: dict[Kind, Route] = {**found.routes, "placebo": placebo}
    return Found(routes, None, _gap(list(routes.values()), search.shortest()))


def _gap(routes: list[Route], shortest: Route) -> float:
    """Returns the least difference in T or U between two routes, as a share of the shortest T."""
    if not shortest.total_ms:
        return 0
    apart = (
        max(abs(a.total_ms - b.total_ms), abs(a.unpreferred_ms - b.unpreferred_ms))
        for a, b in combinations(routes, 2)
    )
    return min(apart, default=shortest.total_ms) / shortest.total_ms
