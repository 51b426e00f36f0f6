"""Compares recorded trips with the best routes between their ends."""

import warnings
from collections.abc import Callable
from concurrent.futures import Executor
from fractions import Fraction
from functools import partial
from math import nan
from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.arrays import Floats
from routing.budget import Detour
from routing.errors import RoutingError, SearchLimit
from routing.importing.named_tracks import is_round_trip, named_tracks
from routing.observed.routes import matched_route
from routing.observed.unjudged import how_unjudged_differ
from routing.parallel import parallel_map
from routing.preference.preference import Preference
from routing.reading.given_tracks import FIRST_ROW, GIVEN, TABLE, table_of, track_files
from routing.reading.members import unpacked
from routing.route import Route
from routing.search.front import FrontSearch
from routing.trip import required_preference

_NUMBERS = (
    "duration_s", "total_s", "unpreferred_s", "length_m", "shortest_s", "shortest_unpreferred_s",
    "epsilon", "excess_s",
)  # fmt: skip
_COLUMNS = ("track", "status", *_NUMBERS, "geometry", "edges")


class Observed(NamedTuple):
    """A track's matched line, and if it could be judged, its route and two to compare it with."""

    status: str
    line: shapely.Geometry
    route: Route | None = None
    shortest: Route | None = None
    best: Route | None = None  # the route with the least U among those that are no slower


def observe(preference: Preference, segments: list[Floats]) -> Observed:
    """Matches one track, and finds the shortest route and the best that is no slower."""
    line, route, fault = matched_route(preference, [fixes[:, :2] for fixes in segments])
    if route is None:
        return Observed(str(fault), line)
    if is_round_trip(shapely.get_coordinates(line), route.length):
        return Observed("round_trip", line, route)
    search = FrontSearch(route.trip)
    try:
        shortest = search.shortest()
        extra = route.total_ms - shortest.total_ms
        best = search.mpnsp(Detour(extra_ms=Fraction(max(extra, 0))))
    except SearchLimit:
        return Observed("search_limit", line, route)
    except RoutingError:
        return Observed("breaks_rule", line)
    # A trip can beat the front only by turning round where that is not allowed.
    if extra < 0 or route.unpreferred_ms < best.unpreferred_ms:
        return Observed("breaks_rule", line)
    return Observed("ok", line, route, shortest, best)


def observed_trips(
    preference: Preference, tracks: Any, *, executor: Executor | None = None, edges: bool = False
) -> Any:
    """Returns a GeoDataFrame with a row for each track: its route, and how good that was.

    Args:
        preference: A network with a map, and which of its streets are preferred.
        tracks: Files, lon/lat LineStrings or a table, as for `Preference.from_tracks`.
        executor: Where to work, such as on a Dask cluster. Without it, long work uses all cores.
        edges: Whether to add a column with each matched route's `Route.edges`.

    Returns:
        The matched route as `total_s`, `unpreferred_s`, `length_m` and `geometry`; `shortest_s`
        and `shortest_unpreferred_s`, of the shortest route between its ends; `epsilon`, the detour
        that it took as a share of that; and `excess_s`, the unpreferred seconds that it could have
        saved without taking longer. The last four are missing where `status` is not "ok", and a
        warning says if those trips are unlike the rest. A table's other columns are carried along.

    >>> import routing
    >>> from shapely import Point
    >>> quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
    >>> route = routing.mpup(quiet, Point(11.95, 57.695), Point(11.96, 57.7))
    >>> trips = routing.observed_trips(quiet, route.geometry)
    >>> trips[["status", "excess_s"]].round()
      status  excess_s
    0     ok       0.0
    """
    return trips_table(preference, tracks, executor, partial(warnings.warn, stacklevel=3), edges)


def trips_table(
    preference: Preference,
    tracks: Any,
    executor: Executor | None,
    remark: Callable[[str], None],
    edges: bool = False,
) -> Any:
    """Returns the table of `observed_trips`, and tells `remark` of whatever was left out."""
    import geopandas  # slow to import
    import pandas

    required_preference(preference).network.mapped_streets("A track")
    given = table_of(tracks)
    with unpacked(track_files(tracks if given is None else given)) as bundle:
        found, remarks = named_tracks(bundle)
    for each in remarks:
        remark(each)
    rows = parallel_map(
        partial(_row, preference, edges), [t.segments for t in found], executor, "Matching"
    )
    if unlike := how_unjudged_differ(found, [row[0] for row in rows]):
        remark(unlike)
    names: list[Any] = [track.name for track in found]
    carried = pandas.DataFrame([track.columns for track in found])
    if given is not None:  # A table in memory keeps its own values, and not their text.
        own = given.iloc[[track.line - FIRST_ROW for track in found]]
        own, index = own.reset_index(drop=True), own.index
        carried = own.loc[:, [" ".join(each.split()) in carried for each in own]]
        names = [
            label if name.startswith(TABLE) else next((v for v in row if str(v) == name), name)
            for name, label, row in zip(names, index, own.itertuples(index=False), strict=True)
        ]
    titles = list(_COLUMNS if edges else _COLUMNS[:-1])
    for title in carried:
        while title in (*titles, "attribution"):
            title += GIVEN
        titles.append(title)
    table = pandas.DataFrame([(name, *row) for name, row in zip(names, rows, strict=True)])
    table = pandas.concat([table, carried], axis=1).set_axis(titles, axis=1)
    table = table.astype(dict.fromkeys(_NUMBERS, float))
    table = geopandas.GeoDataFrame(table, crs=4326)
    table.attrs["attribution"] = preference.network.attribution
    return table


def _row(preference: Preference, edges: bool, segments: list[Floats]) -> tuple[Any, ...]:
    """Returns a track's status, numbers and line, in the order of the table's columns."""
    status, line, route, shortest, best = observe(preference, segments)
    times = np.concatenate([np.empty(0), *(fixes[:, 2] for fixes in segments)])
    times = times[np.isfinite(times)]
    own = (route.total, route.unpreferred, route.length) if route else (nan, nan, nan)
    beside = nan, nan, nan, nan
    if route and shortest and best:
        epsilon = route.total_ms / shortest.total_ms - 1 if shortest.total_ms else 0
        excess = (route.unpreferred_ms - best.unpreferred_ms) / 1000
        beside = shortest.total, shortest.unpreferred, epsilon, excess
    row = status, np.ptp(times) if len(times) > 1 else nan, *own, *beside, line or None
    return (*row, route.edges if route else []) if edges else row
