"""Runs every method on one query of a real city, and records where ALGO-U and P-SKY went."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from time import perf_counter
from typing import Any

import numpy as np

from components.service.page.drawing import lit_streets
from routing import Route, SearchLimit
from routing.arrays import Ints
from routing.budget import Detour
from routing.checkpoints import checkpoint
from routing.kernels.costs import NONE
from routing.network.sides import street_of
from routing.network.streets import Lines
from routing.search.front import FrontSearch
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS, mpup_by
from routing.search.methods.algo_u import Event, Step, traced_algo_u
from routing.search.methods.p_sky import traced_p_sky
from routing.search.methods.sppz import least_weighted_sum
from routing.trip import Trip

MOST_LABELS = 150_000
_EVENTS_PER_LABEL = 10
_RUNS, _ENOUGH_SECONDS = 5, 0.05


def race(trip: Trip, accepted_detour: Detour) -> dict[str, Any]:
    """Runs every method on a trip, and returns what the lesson draws of them.

    That is `streets`; for each of the `searches`, each label's street in order; and the `table`.
    """
    limit, network = MOST_LABELS, trip.network
    trace = traced_algo_u(trip, accepted_detour, limit, _EVENTS_PER_LABEL * MOST_LABELS)
    queued = trace.events[trace.events[:, 0] == Step.QUEUED, Event._fields.index("arc")]
    found = {"algo-u": (trace.route, queued), "p-sky": traced_p_sky(trip, accepted_detour, limit)}

    def streets_of(arcs: Ints) -> Ints:
        return street_of(network.arcs.side[arcs[arcs != NONE]])

    met = np.unique(np.concatenate([streets_of(arcs) for _, arcs in found.values()]))
    searches = {
        name: {"labels": np.searchsorted(met, streets_of(arcs)).tolist(), "route": _line(route)}
        for name, (route, arcs) in found.items()
    }
    streets = network.mapped_streets("A lesson").lines(met).packed()
    lit = lit_streets(network.mapped_streets("A lesson"), trip.preference.marks, None)
    return {
        "streets": streets,
        "lit": lit,
        "searches": searches,
        "table": _table(trip, accepted_detour),
    }


def _line(route: Route | None) -> dict[str, Any] | None:
    if route is None:
        return None
    points = np.array(route.geometry.coords)
    return Lines(points, np.array([0, len(points)])).packed()


def _table(trip: Trip, accepted_detour: Detour) -> list[dict[str, Any]]:
    """Returns a row for each method, with its route's costs and the time that it took."""

    search, limit = FrontSearch(trip), MOST_LABELS
    methods: list[tuple[str, str, Callable[[], Route | None]]] = [
        *(
            ("MPNSP", n, partial(run, trip, accepted_detour, limit))
            for n, run in MPNSP_METHODS.items()
        ),
        ("MPNSP", "auto", partial(search.mpnsp, accepted_detour)),
        *(("MPUP", name, partial(mpup_by, method, trip)) for name, method in MPUP_METHODS.items()),
        ("MPUP", "auto", search.mpup),
        ("Sum at α = 0.5", "sppz", partial(least_weighted_sum, trip, Fraction(1, 2))),
        ("Shortest path", "auto", search.shortest),
    ]
    return [{"problem": problem, "method": name} | _timed(run) for problem, name, run in methods]


def _timed(run: Callable[[], Route | None]) -> dict[str, Any]:
    """Returns a method's costs, and its best time of a few runs.

    The first run also builds any index, so it is never the only one.
    """
    seconds: list[float] = []
    while len(seconds) < 2 or (len(seconds) < _RUNS and sum(seconds[1:]) < _ENOUGH_SECONDS):
        checkpoint()
        began = perf_counter()
        try:
            route = run()
        except SearchLimit:
            route = None
        seconds.append(perf_counter() - began)
    costs = route and [route.total_ms, route.unpreferred_ms]
    return {"costs": costs, "milliseconds": 1000 * min(seconds)}
