"""Routes many pairs of ends at once, on all cores or on any Executor."""

import warnings
from concurrent.futures import Executor
from functools import partial
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.arrays import Ints, first_of_each_run
from routing.batch.routes import (
    BatchRoutes,
    Wanted,
    batches_of,
    distinct_trips,
    prepare,
    route_batch,
)
from routing.batch.snapping import snap_pairs
from routing.budget import Detour
from routing.errors import RoutingError, status_of
from routing.importing.pairs import read_pairs
from routing.network.sides import street_of
from routing.network.streets import WHOLE
from routing.parallel import Workers
from routing.preference.preference import Preference
from routing.route import remarks_on
from routing.search.batch_search import Kind, Outcome
from routing.search.limits import limit_error
from routing.trip import required_preference

_COLUMNS = ("kind", "status", "message", "total_s", "unpreferred_s", "length_m", "geometry")
_KINDS = Kind.SHORTEST, Kind.MPNSP, Kind.MPUP


class _Answer(NamedTuple):
    rows: list[tuple[Any, ...]]
    remarks: list[str]

    @classmethod
    def failed(cls, error: RoutingError) -> "_Answer":
        return cls([(None, status_of(error), str(error), None, None, None, None, [])], [])


def plan_many(
    preference: Preference,
    pairs: Any,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
    executor: Executor | None = None,
    edges: bool = False,
) -> Any:
    """Returns a GeoDataFrame with the shortest path, the MPNSP and the MPUP of each pair.

    Args:
        preference: The network, and which of its streets are preferred.
        pairs: A list of `(source, target)`, or a DataFrame, a list of dicts or a file's path.
            A table has nodes or points in `source` and `target`, or degrees in `source_lon`,
            `source_lat`, `target_lon` and `target_lat`, or titles like them, such as `start_lng`.
            Lines and recorded tracks stand for their two ends.
        epsilon: The detour that is accepted, as a share of the shortest time. The default is 0.3.
        detour: The same in seconds, in place of `epsilon`.
        executor: Where to work, such as on a Dask cluster. Without it, all cores are used.
        edges: Whether to add a column with each route's `Route.edges`.

    Returns:
        Three rows for each pair, with `pair` (the table's index, or a number from 0), `kind`,
        `total_s` and `unpreferred_s` in seconds, `length_m`, and the line in EPSG:4326. A pair that
        fails has one row, whose `status` is not "ok" and whose `message` says why.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> table = routing.plan_many(liked, [("s", "t"), ("t", "s")])
    >>> table[["pair", "kind", "status", "total_s"]]
       pair      kind    status  total_s
    0     0  shortest        ok     60.0
    1     0     mpnsp        ok     70.0
    2     0      mpup        ok     70.0
    3     1       NaN  no_route      NaN
    """
    import geopandas  # slow to import

    work = partial(_answers, preference, Detour.of(epsilon, detour), edges)
    given = read_pairs(required_preference(preference).network, pairs)
    for remark in given.remarks:
        warnings.warn(remark, stacklevel=2)
    with Workers.with_progress_bar(executor) as workers:
        ends, errors = snap_pairs(preference, given, workers)
        distinct, which = distinct_trips(np.delete(ends, list(errors), axis=0))
        if executor is None:
            prepare(preference)
        found = list(chain.from_iterable(workers.map(work, batches_of(distinct), "Routing")))
    routed = map(found.__getitem__, which.tolist())
    answers = [
        (label, _Answer.failed(errors[row]) if row in errors else next(routed))
        for row, label in enumerate(given.labels)
    ]
    if remarked := [(label, answer.remarks[0]) for label, answer in answers if answer.remarks]:
        warnings.warn(
            f"The routes of {len(remarked):,} of {len(answers):,} pairs use a private road or one "
            f"that is closed at times. Pair {remarked[0][0]}: {remarked[0][1]}",
            stacklevel=2,
        )
    rows = [(label, *row) for label, answer in answers for row in answer.rows]
    table = geopandas.GeoDataFrame(rows, columns=["pair", *_COLUMNS, "edges"], crs=4326)
    table = table if edges else table.drop(columns="edges")
    table.attrs["attribution"] = preference.network.attribution
    return table.astype(dict.fromkeys(("total_s", "unpreferred_s", "length_m"), float))


def _answers(preference: Preference, detour: Detour, edges: bool, ends: Ints) -> list[_Answer]:
    """Returns the rows and the remarks for each trip of a batch."""
    batch = route_batch(preference, Wanted(_KINDS, detour), ends)
    shapes, remarked = [_shapes(batch, kind) for kind in _KINDS], _with_remarks(batch)
    answers = []
    for trip, outcome in enumerate(batch.found.outcome.tolist()):
        if outcome != Outcome.OK:
            error = batch.trip(trip).no_route() if outcome == Outcome.NO_ROUTE else limit_error()
            answers.append(_Answer.failed(error))
            continue
        routes, rows = batch.routes(trip, _KINDS), []
        try:
            for kind, route, (lengths, lines) in zip(_KINDS, routes, shapes, strict=True):
                shape = lengths[trip], lines[trip]
                if preference.network.streets is not None and not len(route.arcs):
                    shape = route.length, route.geometry
                figures = route.total, route.unpreferred, *shape, route.edges if edges else []
                rows.append((kind.name.lower(), "ok", None, *figures))
            answers.append(_Answer(rows, remarks_on(routes) if trip in remarked else []))
        except RoutingError as error:  # A node without edges has no place.
            answers.append(_Answer.failed(error))
    return answers


def _shapes(batch: BatchRoutes, kind: Kind) -> tuple[Any, Any]:
    """Returns the length and the line of each trip's route, or None where it has no arcs."""
    network, lines = batch.preference.network, np.full(len(batch.ends), None)
    trip, arc, start, end = batch.legs(kind)
    if (streets := network.streets) is None or not len(trip):
        return lines, lines
    street = street_of(network.arcs.side[arc])
    lengths = np.bincount(trip, streets.lengths(street) * np.abs(end - start) / WHOLE, len(lines))
    points, offsets = streets.cut(street, start, end)
    repeated = offsets[:-1][~first_of_each_run(trip)]  # Each leg begins where the last one ends.
    owner = np.delete(np.repeat(trip, np.diff(offsets)), repeated)
    shapely.linestrings(np.delete(points, repeated, axis=0), indices=owner, out=lines)
    return lengths, lines


def _with_remarks(batch: BatchRoutes) -> set[int]:
    """Returns the trips whose routes may use a private road, or one that is closed at times."""
    network = batch.preference.network
    if not (remarks := network.remarks):
        return set()
    legs = [batch.legs(kind) for kind in _KINDS]
    sides = network.arcs.side[np.concatenate([each.arc for each in legs])]
    has_remark = (remarks.on_side[sides] > 0) | remarks.begins_turn[sides]
    return set(np.concatenate([each.trip for each in legs])[has_remark].tolist())
