"""Compares recorded trips with the best routes between their ends."""

import warnings
from collections import defaultdict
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
from routing.importing.tally import require_few_in_all
from routing.network import sphere
from routing.observed.routes import matched_route
from routing.parallel import parallel_map
from routing.preference.preference import Preference
from routing.reading.formats import LINE_KINDS, TRACK_KINDS
from routing.reading.given_tracks import FIRST_ROW, GIVEN, TABLE, table_of, track_files
from routing.reading.members import Bundle, unpacked
from routing.reading.track import Track
from routing.reading.track_files import FORMATS, listed_activities, read_tracks
from routing.route import Route
from routing.search.front import FrontSearch
from routing.trip import required_preference

_NUMBERS = (
    "duration_s", "total_s", "unpreferred_s", "length_m", "shortest_s", "epsilon", "excess_s",
)  # fmt: skip
_ON_NO_STREET = {
    "virtual": "took place indoors or in a virtual world",
    "carried": "went by rail, air or water",
}
_COLUMNS = ("track", "status", *_NUMBERS, "geometry")
_BACK_WITHIN = 0.1  # of its length: a trip that ends so near its start was not going anywhere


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
    if sphere.distance(*shapely.get_coordinates(line)[[0, -1]]) < _BACK_WITHIN * route.length:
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


def observed_trips(preference: Preference, tracks: Any, *, executor: Executor | None = None) -> Any:
    """Returns a GeoDataFrame with a row for each track: its route, and how good that was.

    Args:
        preference: A network with a map, and which of its streets are preferred.
        tracks: Files, lon/lat LineStrings or a table, as for `Preference.from_tracks`.
        executor: Where to work, such as on a Dask cluster. Without it, long work uses all cores.

    Returns:
        The matched route as `total_s`, `unpreferred_s`, `length_m` and `geometry`; `shortest_s`
        between its ends; `epsilon`, the detour that it took as a share of that; and `excess_s`,
        the unpreferred seconds that it could have saved without taking longer. The last three are
        missing where `status` is not "ok". A table's other columns are carried along.

    >>> import routing
    >>> from shapely import Point
    >>> quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
    >>> route = routing.mpup(quiet, Point(11.95, 57.695), Point(11.96, 57.7))
    >>> trips = routing.observed_trips(quiet, route.geometry)
    >>> trips[["status", "excess_s"]].round()
      status  excess_s
    0     ok       0.0
    """
    return trips_table(preference, tracks, executor, partial(warnings.warn, stacklevel=3))


def trips_table(
    preference: Preference, tracks: Any, executor: Executor | None, remark: Callable[[str], None]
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
        partial(_row, preference), [t.segments for t in found], executor, "Matching"
    )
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
    titles = list(_COLUMNS)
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


def named_tracks(bundle: Bundle) -> tuple[list[Track], list[str]]:
    """Returns all tracks on streets, each with a name, and sentences on what was left out."""
    found, listed, points = list[Track](), listed_activities(bundle), 0
    recorded: dict[str, list[tuple[Track, str]]] = defaultdict(list)
    remarks = [*bundle.problems, *(f"{m.name} is not {FORMATS}." for m in bundle.of_kinds([""]))]
    for member in bundle.of_kinds(TRACK_KINDS + LINE_KINDS):
        try:
            tracks, told = read_tracks(member, bundle, with_columns=True)
        except RoutingError as error:
            tracks, told = [], [str(error)]
        remarks += told if told or tracks else [f"{member.name} has no track."]
        for number, track in enumerate(tracks, 1):
            in_file = f"{member.name} #{number}" if len(tracks) > 1 else member.name
            track.name = track.name or in_file
            if (activity := listed.get(member.name) or track.activity) in _ON_NO_STREET:
                remarks.append(f"{track.name} {_ON_NO_STREET[activity]}.")
                continue
            found.append(track)
            if member.kind not in ("csv", *LINE_KINDS) and track.name != in_file:
                recorded[track.name].append((track, in_file))
        points += sum(len(fixes) for track in tracks for fixes in track.segments)
        require_few_in_all(points, bundle)
    # Devices give many rides the same name, so their files tell those apart.
    for namesakes in recorded.values():
        for track, in_file in namesakes if len(namesakes) > 1 else ():
            track.name += f" ({in_file})"
    if not found:
        raise RoutingError(" ".join(remarks[:3]) or f"{bundle.name} holds no tracks ({FORMATS}).")
    return found, remarks


def _row(preference: Preference, segments: list[Floats]) -> tuple[Any, ...]:
    """Returns a track's status, numbers and line, in the order of the table's columns."""
    status, line, route, shortest, best = observe(preference, segments)
    times = np.concatenate([np.empty(0), *(fixes[:, 2] for fixes in segments)])
    times = times[np.isfinite(times)]
    own = (route.total, route.unpreferred, route.length) if route else (nan, nan, nan)
    beside = nan, nan, nan
    if route and shortest and best:
        epsilon = route.total_ms / shortest.total_ms - 1 if shortest.total_ms else 0
        beside = shortest.total, epsilon, (route.unpreferred_ms - best.unpreferred_ms) / 1000
    return status, np.ptp(times) if len(times) > 1 else nan, *own, *beside, line or None
