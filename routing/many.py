"""Routes many pairs of ends at once, on all cores or on any Executor."""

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

    Args:
        preference: The network, and which of its streets are preferred.
        pairs: A list of `(source, target)`, or a DataFrame, a list of dicts or a CSV file's path.
            A table has nodes or points in `source` and `target`, or degrees in `source_lon`,
            `source_lat`, `target_lon` and `target_lat`, or titles like them, such as `start_lng`.
        epsilon: The detour that is accepted, as a share of the shortest time. The default is 0.3.
        detour: The same in seconds, in place of `epsilon`.
        executor: Where to work, such as on a Dask cluster. Without it, long work uses all cores.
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
