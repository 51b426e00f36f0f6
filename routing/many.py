"""Answers a table of pairs, on all cores or on any Executor."""

import warnings
from concurrent.futures import Executor
from functools import partial
from typing import Any, NamedTuple

from routing.budget import Detour
from routing.errors import NoRoute, RoutingError, SearchLimit
from routing.importing.pairs import Pair, read_pairs
from routing.parallel import parallel_map
from routing.preference.preference import Preference
from routing.route import remarks_on
from routing.search.front import FrontSearch
from routing.trip import Trip, required_preference

_COLUMNS = ("kind", "status", "message", "total_s", "unpreferred_s", "length_m", "geometry")
_STATUSES = {NoRoute: "no_route", SearchLimit: "search_limit"}


class _Answer(NamedTuple):
    label: Any
    rows: list[tuple[Any, ...]]
    remarks: list[str]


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

    `pairs` is a list of (source, target), or a table with the columns `source` and `target`, or
    `source_lon`, `source_lat`, `target_lon` and `target_lat`. A pair that fails is a single row,
    whose `status` is not "ok". With `edges`, a column has each route's `Route.edges`. Progress is
    shown in a terminal or a notebook.

    >>> table = plan_many(figure_1, [("s", "t"), ("s", "x")])
    >>> table[["pair", "kind", "status", "total_s"]]
       pair      kind   status  total_s
    0     0  shortest       ok     10.0
    1     0     mpnsp       ok     13.0
    2     0      mpup       ok     15.0
    3     1       NaN  bad_end      NaN
    """
    import geopandas  # slow to import

    work = partial(_answer, required_preference(preference), Detour.of(epsilon, detour), edges)
    answers = parallel_map(work, read_pairs(preference.network, pairs), executor, "Routing")
    rows = [(answer.label, *row) for answer in answers for row in answer.rows]
    if remarked := [answer for answer in answers if answer.remarks]:
        warnings.warn(
            f"The routes of {len(remarked):,} of {len(answers):,} pairs use a private road or one "
            f"that is closed at times. Pair {remarked[0].label}: {remarked[0].remarks[0]}",
            stacklevel=2,
        )
    table = geopandas.GeoDataFrame(rows, columns=["pair", *_COLUMNS, "edges"], crs=4326)
    table = table if edges else table.drop(columns="edges")
    table.attrs["attribution"] = preference.network.attribution
    return table.astype(dict.fromkeys(("total_s", "unpreferred_s", "length_m"), float))


def _answer(preference: Preference, accepted_detour: Detour, edges: bool, pair: Pair) -> _Answer:
    try:
        if pair.fault:
            raise RoutingError(pair.fault)
        search = FrontSearch(Trip.between(preference, pair.source, pair.target))
        routes = search.shortest(), search.mpnsp(accepted_detour), search.mpup()
        is_mapped = preference.network.streets is not None
        shapes = [(each.length, each.geometry) if is_mapped else (None, None) for each in routes]
    except RoutingError as error:
        status = _STATUSES.get(type(error), "bad_end")
        return _Answer(pair.label, [(None, status, str(error), None, None, None, None, [])], [])
    rows = [
        (kind, "ok", None, route.total, route.unpreferred, *shape, route.edges if edges else [])
        for kind, route, shape in zip(("shortest", "mpnsp", "mpup"), routes, shapes, strict=True)
    ]
    return _Answer(pair.label, rows, remarks_on(routes))
