"""Reads tracks from CSV: a row for each fix, or a row for each trip with its line in one cell."""

import json
from contextlib import suppress
from math import nan
from typing import Any

import numpy as np
import pandas as pd
import shapely

from routing.arrays import Bools, Floats, Ints
from routing.errors import RoutingError
from routing.reading.coordinates import (
    Positions,
    columns_of,
    degrees_of,
    find_axes,
    point_in_wkt,
    read_positions,
)
from routing.reading.limits import require_few_points
from routing.reading.tables import Table, columns_titled, plain_title, read_csv
from routing.reading.times import read_times, time_columns
from routing.reading.track import Track, activity_of, segments_of
from routing.reading.wkt import shape_in_wkt

_OUT_OF_ORDER = 0.2  # If time goes back at more than this share of the rows, they are sorted by it.
_JUMP = 3  # A step that is so many times the mean one within a trip leads to another trip.
_ID = "(id|fid|no|nr|number|name)"
# For each role of a column, its plain titles, the likelier ones first.
_TITLES = {
    "shape": ("polyline|wkt|geometry|geom|thegeom|coordinates",),
    "segment": (r"(track)?(seg|segment)(id|no)?",),
    "activity": ("activity(type)?|sport|(transport|travel)?mode",),
    "trip": (
        rf"(track|trace|traj(ectory)?|activity|route){_ID}|(trip|ride|session|journey){_ID}?|tid",
    ),
    "traveller": (
        rf"(vehicle|taxi|bike|device|user|participant|person|subject|rider|driver){_ID}?",
    ),
    "label": ("track|trace|activity|route", "id|name"),  # or a heading, a kind, a row's number
    "other": (rf".+{_ID}",),
}
_WANTED = "latitude and longitude (or lat, and lon or lng), and none named polyline or WKT"
_MALFORMED = ValueError, TypeError, RuntimeError, OverflowError, LookupError
_Roles = dict[str, list[int]]


def csv_tracks(content: bytes, name: str, with_columns: bool = False) -> tuple[list[Track], str]:
    """Returns a file's tracks, and sentences on any rows or columns that could not be read.

    `with_columns` is for a caller who reports on each trip: the tracks then have their other
    columns, and a row whose line is empty is a track too.
    """
    table = read_csv(content, name, _rank, _WANTED, None if with_columns else _needed)
    roles = _roles(list(map(plain_title, table.titles)))
    if positions := _positions(table, roles):
        columns, wanted = positions.columns, "a latitude and a longitude"
        is_read = np.isfinite(positions.points).all(axis=1)
        is_wrong = ~is_read & ~np.isnan(positions.points).any(axis=1)
        fixes = table.rows(is_read), positions._replace(points=positions.points[is_read])
        tracks, remarks = _tracks_by_fix(*fixes, roles, with_columns) if is_read.any() else ([], [])
    else:
        columns, wanted, remarks = roles["shape"][:1], "[lon, lat] points or a line in WKT", []
        tracks, is_wrong = _tracks_by_line(table, roles, with_columns)
    remarks = [f"{name} {remark}" for remark in remarks]
    wrong = table.rows(is_wrong)
    if len((wrong := wrong.rows(~wrong.is_filler(columns[0]))).cells):
        fault = wrong.fault(0, columns, wanted)
        if not tracks:
            units = " Numbers that are not degrees need a title such as latitudeE7."
            raise RoutingError(fault + units if positions else fault)
        remarks.append(f"{fault} Such rows were left out: {len(wrong.cells):,}.")
    return tracks, " ".join(remarks)


def titles_of_places(titles: list[str]) -> list[str]:
    """Returns those of some titles that would be read as a track's positions."""
    plain = list(map(plain_title, titles))
    is_lon = [bool(find_axes([each, "lat"])) for each in plain]
    is_lat = [bool(find_axes(["lon", each])) for each in plain]
    shapes = _roles(plain)["shape"]
    return [title for i, title in enumerate(titles) if is_lon[i] or is_lat[i] or i in shapes]


def _roles(plain_titles: list[str]) -> _Roles:
    return {role: columns_titled(plain_titles, *patterns) for role, patterns in _TITLES.items()}


def _rank(plain_titles: list[str]) -> int:
    """Prefers a header with coordinates to one with a column of shapes."""
    if find_axes(plain_titles):
        return 2
    return 1 if columns_titled(plain_titles, *_TITLES["shape"]) else 0


def _needed(plain_titles: list[str]) -> list[int]:
    with_role = [column for each in _roles(plain_titles).values() for column in each]
    return with_role + columns_of(find_axes(plain_titles)) + time_columns(plain_titles)


def _positions(table: Table, roles: _Roles) -> Positions | None:
    """Returns each row's position, or None if the rows are whole lines."""
    first = [cell for column in roles["shape"][:1] for cell in table.cells[column].iloc[:1]]
    if any(map(_line, first)):  # Beside a line, a position is only where that starts.
        return None
    if axes := find_axes(list(map(plain_title, table.titles))):
        return read_positions(table, axes)
    if not any(map(point_in_wkt, first)):
        return None
    cells = table.column(roles["shape"][0])
    points = [point_in_wkt(cell) or (np.inf if cell else nan,) * 2 for cell in cells]
    return Positions(np.array(points), roles["shape"][:1])


def _tracks_by_line(table: Table, roles: _Roles, with_columns: bool) -> tuple[list[Track], Bools]:
    """Returns a track for each row, and which rows could not be read."""
    cells = table.column(roles["shape"][0]).tolist()
    # A point takes two commas in JSON, and one in WKT.
    points = sum(cell.count(",") // (2 if "[" in cell else 1) for cell in cells)
    require_few_points(points, table.name)
    lines = [_line(cell.strip()) for cell in cells]
    rows = [i for i, line in enumerate(lines) if line or (with_columns and line == [] and cells[i])]
    tracks = _labelled([lines[row] for row in rows], table.cells.iloc[rows], roles)
    for track in tracks:
        track.is_one_row = True
    if with_columns and tracks:
        _add_columns(tracks, list(np.array(rows)[:, None]), table, roles["shape"][:1])
    return tracks, np.array([line is None for line in lines], bool)


def _tracks_by_fix(
    table: Table, positions: Positions, roles: _Roles, with_columns: bool
) -> tuple[list[Track], list[str]]:
    """Returns the tracks of a table with a row for each fix, and remarks on doubtful columns."""
    points, cells = positions.points, table.cells
    trip, remarks = _trip_numbers(table, points, roles)
    segment = _groups(cells[roles["segment"][0]]) if roles["segment"] else np.zeros_like(trip)
    order = np.lexsort((segment, trip))
    times, time_columns, time_remarks = read_times(table, order)
    goes_back = np.append(False, (np.diff(times[order]) < 0) & (np.diff(trip[order]) == 0))
    if goes_back.mean() <= _OUT_OF_ORDER:  # A clock that starts again begins another ride.
        segment[order] += len(cells) * goes_back.cumsum()
    else:
        by_time = np.lexsort((times, segment, trip))
        if _length(points[by_time]) <= _JUMP * _length(points[order]):
            order = by_time
        else:  # The column holds something else, such as the duration of each step.
            times = np.full_like(times, nan)
            remarks.append(f"has a column {table.titles[time_columns[0]]!r} that is no clock.")
    fixes, trips = np.column_stack((points, times)), _runs(order, trip)
    segments = [[fixes[part] for part in _runs(rows, segment)] for rows in trips]
    tracks = _labelled(segments, cells.iloc[[rows[0] for rows in trips]], roles)
    if with_columns:
        _add_columns(tracks, trips, table, positions.columns + time_columns)
    return tracks, remarks + time_remarks


def _trip_numbers(table: Table, points: Floats, roles: _Roles) -> tuple[Ints, list[str]]:
    """Returns the number of each row's trip, and a remark on an `id` that separated nothing."""
    cells = table.cells
    trip, remarks = np.zeros(len(cells), np.int64), []
    labels = roles["label"] + [i for i in roles["activity"] if activity_of(cells[i].iat[0])]
    certain = roles["trip"] + roles["traveller"]
    for column in certain + labels + [i for i in roles["other"] if i not in roles["segment"]]:
        group = _groups(cells[column])
        may_name_trips = column in labels and not trip.any() and not roles["trip"]
        is_in_blocks = may_name_trips and (np.diff(group) >= 0).all()
        if column in certain or is_in_blocks or _jumps_between(group, trip, points):
            trip = pd.factorize(trip * len(cells) + group)[0]
        elif may_name_trips and table.titles[column].lower() == "id":
            remarks.append(f"was not split by {table.titles[column]!r}. For that, call it trip_id.")
    return trip, remarks


def _groups(labels: Any) -> Ints:
    """Returns a number for each label, or zeros if they mostly differ and so name the fixes."""
    if 2 * (labels.nunique() - 1) > len(labels):
        return np.zeros(len(labels), np.int64)
    # A spreadsheet may give a label only in a trip's first row.
    groups = pd.factorize(_tidied(labels).ffill())[0].clip(0)
    return groups if 2 * (groups.max(initial=0) + 1) <= len(labels) else np.zeros_like(groups)


def _jumps_between(group: Ints, trip: Ints, points: Floats) -> bool:
    """Returns whether the position jumps from one group's rows to another's, within a trip."""

    def steps(order: Ints, is_across: bool) -> Floats:
        counted = (np.diff(trip[order]) == 0) & ((np.diff(group[order]) != 0) == is_across)
        return np.hypot(*np.diff(points[order], axis=0)[counted].T)

    across, within = steps(np.lexsort((trip,)), True), steps(np.lexsort((group, trip)), False)
    return bool(len(across) and within.any() and np.median(across) > _JUMP * within.mean())


def _labelled(segments: list[Any], first_rows: Any, roles: _Roles) -> list[Track]:
    """Returns tracks with the activities and names that their first rows give."""
    activities, names = (
        first_rows[columns[0]].str.strip().tolist() if columns else [""] * len(segments)
        for columns in (roles["activity"], roles["trip"] + roles["traveller"] + roles["label"])
    )
    return list(map(Track, segments, (each and activity_of(each) for each in activities), names))


def _add_columns(tracks: list[Track], rows: list[Ints], table: Table, used: list[int]) -> None:
    """Gives each track its first line, and the other columns that never change within a track."""
    firsts, order = [each[0] for each in rows], np.concatenate(rows)
    owner = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    for track, line in zip(tracks, table.cells.index[firsts].tolist(), strict=True):
        track.line = line
    for column, title in enumerate(table.titles):
        if not title.strip() or column in used:
            continue
        by_track = _tidied(table.cells[column]).iloc[order].groupby(owner)
        if (by_track.nunique() <= 1).all():
            for track, cell in zip(tracks, by_track.first().fillna(""), strict=True):
                track.columns.setdefault(title.strip(), cell)


def _tidied(cells: Any) -> Any:
    """Returns the cells with single spaces between their words, and None for the blank ones."""
    numbers, texts = pd.factorize(cells)
    return pd.Series([" ".join(text.split()) or None for text in texts], dtype=object).iloc[numbers]


def _length(points: Floats) -> float:
    return float(np.hypot(*np.diff(points, axis=0).T).sum())


def _runs(rows: Ints, labels: Ints) -> list[Ints]:
    """Splits some rows wherever their label changes."""
    return np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1)


def _line(cell: str) -> list[Any] | None:
    """Returns the segments in a cell, or None if it cannot be read."""
    with suppress(*_MALFORMED):
        if cell.startswith("["):
            fixes = np.array([(fix[0], fix[1], nan) for fix in json.loads(cell)], float)
            return [fixes] if len(fixes) else []
        if shapely.get_dimensions(shape := shape_in_wkt(cell)) == 1:
            return segments_of(shape)
    return [] if np.isnan(degrees_of(cell)) else None
