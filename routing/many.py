"""Answers a table of pairs, on all cores or on any Executor."""

import pickle
import secrets
import warnings
from collections.abc import Iterable, Iterator
from concurrent.futures import Executor, as_completed
from contextlib import ExitStack
from functools import cached_property
from time import monotonic
from typing import Any, NamedTuple

import shapely

from routing.budget import Detour
from routing.errors import NoRoute, RoutingError, SearchLimit
from routing.network.snapping import End
from routing.preference.preference import Preference
from routing.route import remarks_on
from routing.search.front import FrontSearch
from routing.trip import Trip, required_preference

_COLUMNS = ("kind", "status", "message", "total_s", "unpreferred_s", "length_m", "geometry")
_COORDINATES = ["source_lon", "source_lat", "target_lon", "target_lat"]
_STATUSES = {NoRoute: "no_route", SearchLimit: "search_limit"}
_ALONE_SECONDS = 3.0  # other processes take about as long to start
_PAIRS_PER_JOB, _MOST_JOBS = 100, 64

Pair = tuple[End, End]


class _Answer(NamedTuple):
    rows: list[tuple[Any, ...]]
    remarks: list[str]


def plan_many(
    preference: Preference,
    pairs: Any,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
    executor: Executor | None = None,
) -> Any:
    """Returns a GeoDataFrame with the shortest path, the MPNSP and the MPUP of each pair.

    `pairs` is a list of (source, target), or a table with the columns `source` and `target`, or
    `source_lon`, `source_lat`, `target_lon` and `target_lat`. A pair that fails is a single row,
    whose `status` is not "ok". Progress is shown in a terminal or a notebook.

    >>> table = plan_many(figure_1, [("s", "t"), ("s", "x")])
    >>> table[["pair", "kind", "status", "total_s"]]
       pair      kind   status  total_s
    0     0  shortest       ok     10.0
    1     0     mpnsp       ok     13.0
    2     0      mpup       ok     15.0
    3     1       NaN  bad_end      NaN
    """
    import geopandas  # slow to import
    from rich.console import Console
    from rich.progress import Progress

    job_input = _JobInput(required_preference(preference), Detour.of(epsilon, detour))
    labels, ends = _labelled(pairs)
    answers: dict[int, _Answer] = {}
    console = Console(stderr=True)
    is_seen = console.is_terminal or console.is_jupyter
    with Progress(console=console, transient=True, disable=not is_seen) as progress:
        task = progress.add_task("Routing", total=len(ends))
        for first, found in _answered(job_input, ends, executor):
            answers.update(enumerate(found, first))
            progress.advance(task, len(found))
    rows = [(label, *row) for number, label in enumerate(labels) for row in answers[number].rows]
    if remarked := [number for number in range(len(labels)) if answers[number].remarks]:
        first = remarked[0]
        warnings.warn(
            f"The routes of {len(remarked):,} of {len(labels):,} pairs use a private road or one "
            f"that is closed at times. Pair {labels[first]}: {answers[first].remarks[0]}",
            stacklevel=2,
        )
    table = geopandas.GeoDataFrame(rows, columns=["pair", *_COLUMNS], crs=4326)
    table.attrs["attribution"] = preference.network.attribution
    return table.astype(dict.fromkeys(("total_s", "unpreferred_s", "length_m"), float))


class _JobInput:
    """What every job needs. It is pickled only once, and unpickled once in each process."""

    def __init__(self, preference: Preference, accepted_detour: Detour) -> None:
        self.preference, self.accepted_detour = preference, accepted_detour

    @cached_property
    def _packed(self) -> tuple[str, bytes]:
        # Protocol 5 keeps arrays read-only, so that the kernels need no compiling anew.
        return secrets.token_hex(16), pickle.dumps(
            (self.preference, self.accepted_detour), protocol=5
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return _unpacked, self._packed


_latest: dict[str, _JobInput] = {}


def _unpacked(token: str, packed: bytes) -> _JobInput:
    if (job_input := _latest.get(token)) is None:
        _latest.clear()
        job_input = _latest[token] = _JobInput(*pickle.loads(packed))
        vars(job_input)["_packed"] = token, packed
    return job_input


def _answered(
    job_input: _JobInput, ends: list[Pair], executor: Executor | None
) -> Iterator[tuple[int, list[_Answer]]]:
    """Runs of answers in any order, each with the number of its first pair."""
    done = 0
    with ExitStack() as cleanup:
        if executor is None:
            import loky  # unlike multiprocessing, it does not run the caller's script again

            began = monotonic()
            for pair in ends:
                yield done, _job(job_input, [pair])
                done += 1
                if done == 1:  # it has also compiled and indexed, for all processes
                    began = monotonic()
                spent = monotonic() - began
                is_long = spent > 0.3 and spent * (len(ends) - done) / done > _ALONE_SECONDS
                if is_long and loky.cpu_count() > 1:
                    break
            else:
                return
            executor = pool = loky.ProcessPoolExecutor(min(loky.cpu_count(), _MOST_JOBS))
            cleanup.callback(pool.shutdown, kill_workers=True)
        size = max(min(_PAIRS_PER_JOB, len(ends) // 8), len(ends) // _MOST_JOBS, 1)
        starts = range(done, len(ends), size)
        jobs = {executor.submit(_job, job_input, ends[at : at + size]): at for at in starts}
        cleanup.callback(lambda: [job.cancel() for job in jobs])
        for job in as_completed(jobs):
            yield jobs[job], job.result()


def _job(job_input: _JobInput, pairs: list[Pair]) -> list[_Answer]:
    return [_answer(job_input, *pair) for pair in pairs]


def _answer(job_input: _JobInput, source: End, target: End) -> _Answer:
    try:
        search = FrontSearch(Trip.between(job_input.preference, source, target))
        routes = search.shortest(), search.mpnsp(job_input.accepted_detour), search.mpup()
        is_mapped = job_input.preference.network.streets is not None
        shapes = [(each.length, each.geometry) if is_mapped else (None, None) for each in routes]
    except RoutingError as error:
        status = _STATUSES.get(type(error), "bad_end")
        return _Answer([(None, status, str(error), None, None, None, None)], [])
    rows = [
        (kind, "ok", None, route.total, route.unpreferred, *shape)
        for kind, route, shape in zip(("shortest", "mpnsp", "mpup"), routes, shapes, strict=True)
    ]
    return _Answer(rows, remarks_on(routes))


def _labelled(pairs: Any) -> tuple[list[Any], list[Pair]]:
    """Returns the pairs' labels and their ends.

    A table's pairs go by its index, and a list's by their numbers.
    """
    if hasattr(pairs, "columns"):
        if {"source", "target"} <= set(pairs.columns):
            columns = pairs["source"], pairs["target"]
            ends = [(c.to_crs(4326) if getattr(c, "crs", None) else c).tolist() for c in columns]
        elif set(_COORDINATES) <= set(pairs.columns):
            import pandas

            numbers = pairs[_COORDINATES].apply(pandas.to_numeric, errors="coerce").to_numpy(float)
            ends = [shapely.points(numbers[:, :2]), shapely.points(numbers[:, 2:])]
        else:
            raise RoutingError(
                f"The pairs need the columns source and target, or {', '.join(_COORDINATES)}."
            )
        return list(pairs.index), list(zip(*ends, strict=True))
    listed = list(pairs) if isinstance(pairs, Iterable) and not isinstance(pairs, str) else [pairs]
    for pair in listed:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise RoutingError(f"Each pair must be (source, target), not {pair!r}.")
    return list(range(len(listed))), [(source, target) for source, target in listed]
