"""Tries a method on small graphs and then on real trips, and stops at its first failure."""

import random
import time
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from shapely import Point

from routing import NoRoute, Preference, load_network
from routing.budget import Detour
from routing.search.front import FrontSearch
from routing.search.own_methods.process import Call, MethodProcess
from routing.search.own_methods.questions import PlainTrip, Question, budget_of
from routing.search.own_methods.verdicts import Verdict, verdict_on
from routing.trip import Trip
from wellworn.learn.checking.shrinking import shrunk
from wellworn.learn.checking.small_graphs import SECOND, SmallGraph
from wellworn.learn.checking.suites import suites
from wellworn.learn.sketch import Edge

SMALL_SECONDS, REAL_SECONDS = 2, 20  # for one call
PRESET, EPSILON = "quiet", 0.3  # of the real trips, which are by car in the demo city
_REAL_TRIPS = 20
_CENTRE, _SPREAD = (11.97, 57.70), (0.035, 0.018)  # in degrees: about 2 km to each side
# While a graph is shrunk, each call that never ends costs this time and a new process.
_SHRINKING_CALL_SECONDS, _SHRINKING_SECONDS = 0.1, 20
_ONE_ARC = SmallGraph((Edge("s", "t", True, SECOND, False),))  # as in a process's warm-up


class RealTrip(NamedTuple):
    source: Point
    target: Point


class Attempt(NamedTuple):
    """One call of a method, with the exact answer and the verdict."""

    where: SmallGraph | RealTrip
    question: Question
    exact: tuple[int, int]  # the MPNSP's T and U
    call: Call
    verdict: Verdict

    @property
    def has_failed(self) -> bool:
        return self.verdict.status != "ok"

    @property
    def is_slower(self) -> bool:
        """Whether the path has the right U, but another with that U is faster."""
        return not self.has_failed and self.verdict.costs != self.exact


def check(
    process: MethodProcess, on_passed: Callable[[str, list[Attempt]], None]
) -> Attempt | None:
    """Returns the method's failure on the smallest graph that was found, or None if it is right.

    `on_passed` is told the title and the attempts of each group of questions that it got right.
    """
    if (first := process.warm_up()).outcome in ("crashed", "time_limit"):
        return _judged(process, _ONE_ARC, _ONE_ARC.question(SECOND), (SECOND, SECOND), first)
    graphs = suites()
    groups = {title: _on_graphs(process, some, SMALL_SECONDS) for title, some in graphs.items()}
    for title, group in (groups | {"Real trips": _on_real_trips(process)}).items():
        passed = []
        for attempt in group:
            if attempt.has_failed:
                return _smallest(process, attempt, graphs["Known traps"] + graphs["Random graphs"])
            passed.append(attempt)
        on_passed(title, passed)
    return None


def _on_graphs(
    process: MethodProcess, graphs: Iterable[SmallGraph], most_seconds: float
) -> Iterator[Attempt]:
    for graph in graphs:
        for budget in graph.budgets():
            question = graph.question(budget)
            call = process.call(question, most_seconds)
            yield _judged(process, graph, question, graph.mpnsp(budget)[:2], call)


def _on_real_trips(process: MethodProcess) -> Iterator[Attempt]:
    preference, detour = Preference.from_preset(load_network(), PRESET), Detour.of(EPSILON, None)
    draw, done = random.Random(0), 0
    while done < _REAL_TRIPS:
        ends = RealTrip(_random_point(draw), _random_point(draw))
        trip = Trip.between(preference, *ends)
        try:
            exact = FrontSearch(trip).mpnsp(detour)
        except NoRoute:
            continue
        question = PlainTrip.of(trip).question(budget_of(trip, detour))
        call = process.call(question, REAL_SECONDS)
        yield _judged(process, ends, question, (exact.total_ms, exact.unpreferred_ms), call)
        done += 1


def _random_point(draw: random.Random) -> Point:
    ranges = zip(_CENTRE, _SPREAD, strict=True)
    return Point([round(middle + draw.uniform(-spread, spread), 4) for middle, spread in ranges])


def _judged(
    process: MethodProcess,
    where: SmallGraph | RealTrip,
    question: Question,
    exact: tuple[int, int],
    call: Call,
) -> Attempt:
    verdict = verdict_on(call, question, exact[1], process.method.name)
    return Attempt(where, question, exact, call, verdict)


def _smallest(process: MethodProcess, failure: Attempt, others: list[SmallGraph]) -> Attempt:
    """Returns a failure of the same kind on a graph that is as small as it could be made."""
    if not isinstance(graph := failure.where, SmallGraph):
        return failure
    deadline = time.monotonic() + _SHRINKING_SECONDS

    def failure_on(graph: SmallGraph, most_seconds: float) -> Attempt | None:
        attempts = _on_graphs(process, [graph], most_seconds)
        return next((each for each in attempts if _kind(each) == _kind(failure)), None)

    def fails(graph: SmallGraph) -> bool:
        return time.monotonic() < deadline and bool(failure_on(graph, _SHRINKING_CALL_SECONDS))

    # Shrinking is slow and can get stuck, so it starts from the smallest graph that is known.
    smaller = sorted((each for each in others if each.size < graph.size), key=lambda g: g.size)
    start = next(filter(fails, smaller), graph)
    return failure_on(shrunk(start, fails), SMALL_SECONDS) or failure


def _kind(attempt: Attempt) -> tuple[str, bool, str]:
    """Returns what two failures have in common if they are likely to have one cause."""
    status, _, costs = attempt.verdict
    error = attempt.call.value.splitlines()[-1].partition(":")[0] if status == "error" else ""
    return status, costs is None, error
