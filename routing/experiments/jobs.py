"""Times every method on a few queries of one setting. Such a job may run on another machine."""

import datetime
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from pathlib import Path
from typing import NamedTuple, TypeAlias

from routing.budget import Detour
from routing.checkpoints import Interrupted, checked_by
from routing.errors import RoutingError, SearchLimit
from routing.experiments.results import DEFAULT, PAPER, Row
from routing.experiments.workload import Setting, Workload
from routing.maps.map_file import MapFile
from routing.network.profiles import Timing
from routing.preference.preference import Preference
from routing.route import Route
from routing.search.front import FrontSearch
from routing.search.limits import label_limit
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS, MpupIndex, compile_methods
from routing.search.own_methods.calling import clock
from routing.search.own_methods.process import MethodFile, MethodProcess
from routing.search.own_methods.questions import PlainTrip, budget_of
from routing.search.own_methods.verdicts import verdict_on
from routing.trip import Trip

TIME_LIMIT = 20.0  # seconds for one query

_Methods: TypeAlias = dict[str, Callable[[Trip, Detour, int], Route]]


@dataclass(frozen=True)
class Experiment:
    """What a worker needs to know to draw the same zones and queries as every other."""

    files: tuple[Path, ...]  # a map, or DIMACS times, lengths and coordinates
    digest: str
    seed: int
    time_limit: float = TIME_LIMIT
    timing: Timing = "free-flow"
    date: datetime.date | None = None  # the map's, so that every worker judges conditions alike


class Prepared(NamedTuple):
    """An MPUP method's index, and the time that it took to build."""

    built: MpupIndex
    seconds: float


def run_job(
    experiment: Experiment,
    setting: Setting,
    queries: list[int],
    parts: Sequence[str | MethodFile] = (PAPER, DEFAULT),
) -> list[Row]:
    """Returns a row for each of these numbered queries, and each method in some of their parts."""
    workload, most = workload_of(experiment), experiment.time_limit
    preference = _preference(experiment, setting)
    indexes = _mpup_indexes(experiment, setting) if PAPER in parts else {}
    methods = dict(MPNSP_METHODS) if PAPER in parts else {}
    if DEFAULT in parts:
        methods[DEFAULT] = _default_search
    rows: list[Row] = []
    with ExitStack() as running:
        own = [running.enter_context(MethodProcess(p)) for p in parts if isinstance(p, MethodFile)]
        for query in queries:
            source, target = workload.ends(query)
            trip = Trip.between(preference, source, target)
            _ = trip.starts, trip.finishes  # All methods share these, so none is charged for them.
            blank = Row("", *setting, None, query, str(source), str(target))
            rows += _agreeing(list(_time_mpup(trip, indexes, blank, most)))
            for epsilon in setting.epsilons:
                blank = blank._replace(epsilon=epsilon)
                rows += _agreeing(list(_time_mpnsp(trip, methods, blank, most)))
                rows += [_time_own(trip, process, blank, most) for process in own]
    return rows


@lru_cache(maxsize=1)
def workload_of(experiment: Experiment) -> Workload:
    """Loads the experiment's map, and returns its workload. A worker does so only once."""
    source = MapFile(*experiment.files, timing=experiment.timing, date=experiment.date)
    if source.digest != experiment.digest:
        raise RoutingError(f"{source.path} is not the same file on every worker.")
    return Workload(source.required_network("drive"), experiment.seed)


@lru_cache(maxsize=1)
def _preference(experiment: Experiment, setting: Setting) -> Preference:
    """Returns a setting's preference, with the indexes that the default search builds for it."""
    compile_methods()
    workload = workload_of(experiment)
    preference = workload.preference(setting)
    FrontSearch(Trip.between(preference, *workload.ends(0))).prepare()
    return preference


@lru_cache(maxsize=1)
def _mpup_indexes(experiment: Experiment, setting: Setting) -> dict[str, Prepared]:
    """Returns each MPUP method's index for a setting."""
    preference = _preference(experiment, setting)
    # A network without its hierarchy, so that HE+CH pays for one as CN+CH does.
    preference = Preference(replace(preference.network, folder=None), preference.stretches)
    _ = preference.unpreferred, preference.network.forward, preference.network.backward
    indexes = {}
    for name, build in MPUP_METHODS.items():
        began = clock()
        indexes[name] = Prepared(build(preference), clock() - began)
    return indexes


def _time_mpup(trip: Trip, indexes: dict[str, Prepared], blank: Row, most: float) -> Iterator[Row]:
    """Yields `blank` filled in for each MPUP method. `most` is the time limit in seconds."""
    for name, (index, prepare_seconds) in indexes.items():
        began = clock()
        zone_path = index.search(trip)
        searched = clock()
        route = index.zones.route(trip, zone_path)
        expanded = clock()
        if route.unpreferred_ms != zone_path.unpreferred:
            raise RoutingError(f"{name} gave a route without the U that it found, in {blank}.")
        yield blank._replace(
            method=name,
            status="ok" if searched - began <= most else "time_limit",
            seconds=searched - began,
            total_s=route.total,
            unpreferred_s=route.unpreferred,
            expand_seconds=expanded - searched,
            prepare_seconds=prepare_seconds,
            separate_zones=index.zones.count,
            border_nodes=int(index.zones.exits.first_out[index.zones.count]),
        )


def _time_mpnsp(trip: Trip, methods: _Methods, blank: Row, most: float) -> Iterator[Row]:
    """Yields `blank` filled in for each MPNSP method, which is stopped after `most` seconds."""
    accepted_detour = Detour.of(blank.epsilon, None)
    for name, method in methods.items():
        began = clock()
        try:
            with checked_by(partial(_stop_after, began + most)):
                route = method(trip, accepted_detour, label_limit())
            row = blank._replace(total_s=route.total, unpreferred_s=route.unpreferred)
        except Interrupted:
            row = blank._replace(status="time_limit")
        except SearchLimit:
            row = blank._replace(status="label_limit")
        yield row._replace(method=name, seconds=clock() - began)


def _default_search(trip: Trip, accepted_detour: Detour, _most_labels: int) -> Route:
    return FrontSearch(trip).mpnsp(accepted_detour)


def _time_own(trip: Trip, process: MethodProcess, blank: Row, most: float) -> Row:
    """Returns `blank` filled in for a method of one's own, which the default search judges."""
    accepted_detour, name = Detour.of(blank.epsilon, None), process.method.name
    try:
        least_unpreferred = FrontSearch(trip).mpnsp(accepted_detour).unpreferred_ms
    except SearchLimit:
        least_unpreferred = None
    question = PlainTrip.of(trip).question(budget_of(trip, accepted_detour))
    call = process.call(question, most)
    status, _, costs = verdict_on(call, question, least_unpreferred, name)
    row = blank._replace(method=name, status=status, seconds=call.seconds)
    return row._replace(total_s=costs[0] / 1000, unpreferred_s=costs[1] / 1000) if costs else row


def _stop_after(deadline: float) -> None:
    if clock() > deadline:
        raise Interrupted


def _agreeing(rows: list[Row]) -> list[Row]:
    """Returns one query's rows, after checking that they agree on U, and for an MPNSP on T."""
    answered = [row for row in rows if row.unpreferred_s is not None]
    if len({(row.unpreferred_s, row.epsilon and row.total_s) for row in answered}) > 1:
        row = rows[0]
        answers = ", ".join(f"{r.method} ({r.total_s}, {r.unpreferred_s})" for r in answered)
        raise RoutingError(
            f"The methods disagree on query {row.query} with {row.zones} zones of "
            f"{row.radius_m} m: {answers}. This is a fault in Wellworn."
        )
    return rows
