"""Reads tracks from CSV: a row for each fix, or a row for each trip with its line in one cell."""

import csv
import io
import json
import re
from contextlib import suppress
from itertools import islice
from math import nan
from typing import Any

import numpy as np
import pandas as pd
import shapely

from routing.arrays import Floats, Ints
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.reading.limits import require_few_points
from routing.reading.text import decoded
from routing.reading.track import (
    DEGREES_PER_SEMICIRCLE,
    MOST_DEGREES,
    Track,
    activity_of,
    degrees_of,
    seconds_of,
    segments_of,
)

_HEADER_WITHIN, _MOST_CELLS = 50, 60_000_000
_OUT_OF_ORDER = 0.2  # of the rows: if time goes back at more, they are sorted by it
_JUMP = 3  # times the mean step within a trip
_COMMENT = r"#(?![A-Z/0]+[!?])"  # but not a spreadsheet's #DIV/0!
_TOTALS = r"(?i)\W*(totals?|sum|average|mean)\W*"
_UNITS_ROW = r"(?i)\W*(deg|dd|grad|semicircle)"
_PREFIX = "(gps|position|location)?"
_UNIT_SUFFIX = r"(deg(rees?)?|dd|decimal|wgs84|°|[ne]|ns|ew|e[5-7]|semicircles?)*"
_ID = "(id|fid|no|nr|number|name)"
# For each role, the titles of its columns without spaces and marks: the likelier ones first.
_TITLES = {
    "lon": (rf"{_PREFIX}(lon|lng|long|longitude|längengrad){_UNIT_SUFFIX}", "x"),
    "lat": (rf"{_PREFIX}(lat|latitude|breitengrad){_UNIT_SUFFIX}", "y"),
    "line": ("polyline|wkt|geometry|geom|thegeom|coordinates",),
    "time": (r"(timestamp|datetime|time)(utc|ms)?",),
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
_MALFORMED = ValueError, TypeError, RuntimeError, OverflowError, LookupError
_Roles = dict[str, list[int]]


def csv_tracks(content: bytes, name: str, is_whole: bool = False) -> tuple[list[Track], str]:
    """Returns the tracks, and sentences on any rows or columns that could not be read.

    With `is_whole`, they have their other columns, and a row without a line is a track too.
    """
    table, header, roles = _table(content, name, is_whole)
    # Beside a line, a position is only where that starts.
    has_lines = any(_line(cell) for each in roles["line"][:1] for cell in table[each][:1])
    if roles["lon"] and roles["lat"] and not has_lines:
        columns, wanted = roles["lat"][:1] + roles["lon"][:1], "a latitude and a longitude"
        points = _points(table, columns[::-1], header[columns[0]].lower())
        is_read: Any = (np.abs(points) <= MOST_DEGREES).all(axis=1)
        last = table[0][-9:]
        is_read[-9:] &= ~last.str.fullmatch(_TOTALS) | last.isin(table[0][-10:-9])
        tracks, rows, remarks = _by_fix(table[is_read], points[is_read], roles, header)
        if is_whole:
            _carry(tracks, rows, table[is_read], header, columns + roles["time"][:1])
        unread = table[~is_read & ~np.isnan(points).any(axis=1)]
    else:
        columns, wanted, remarks = roles["line"][:1], "[lon, lat] points or a line in WKT", []
        cells = table[columns[0]].tolist()
        require_few_points(sum(cell.count(",") // (1 + ("[" in cell)) for cell in cells), name)
        lines = [_line(cell.strip()) for cell in cells]
        tracks = list(
            map(Track, (line or [] for line in lines), *_activities_and_names(table, roles))
        )
        kept = np.flatnonzero(
            [
                bool(line or (is_whole and line == [] and cell))
                for line, cell in zip(lines, cells, strict=True)
            ]
        )
        tracks = [tracks[row] for row in kept]
        if is_whole:
            _carry(tracks, list(kept[:, None]), table, header, columns)
        unread = table[np.array([line is None for line in lines], bool)]
    first = unread[columns[0]]  # a comment, the header again and a row of units are no faults
    is_text = (
        unread[0].str.match(_COMMENT) | (first == header[columns[0]]) | first.str.match(_UNITS_ROW)
    )
    remarks = [f"{name} {remark}" for remark in remarks]
    if len(unread := unread[~is_text]):
        shown = " and ".join(repr(cell[:30]) for cell in unread[columns].iloc[0])
        fault = f"{name}, line {unread.index[0]}, has {shown} where {wanted} should be."
        if not tracks:
            units = " Numbers that are not degrees need a title such as latitudeE7."
            raise RoutingError(fault + units * (len(columns) == 2))
        remarks.append(f"{fault} Such rows were left out: {len(unread):,}.")
    return tracks, " ".join(remarks)


def titles_of_places(titles: list[str]) -> list[str]:
    """Returns those of some titles that would be read as a track's positions."""
    roles = _roles(titles)
    return [titles[i] for role in ("lon", "lat", "line") for i in roles[role]]


def _carry(
    tracks: list[Track], rows: list[Ints], table: Any, header: list[str], used: list[int]
) -> None:
    """Gives each track its first line, and the other columns that never change within a track."""
    if not tracks:
        return
    firsts, order = [each[0] for each in rows], np.concatenate(rows)
    owner = np.repeat(np.arange(len(rows)), list(map(len, rows)))
    for track, line in zip(tracks, table.index[firsts].tolist(), strict=True):
        track.line = line
    for column, title in enumerate(header):
        if not title.strip() or column in used:
            continue
        filled = _plain(table[column]).iloc[order].groupby(owner)
        if (filled.nunique() <= 1).all():
            for track, cell in zip(tracks, filled.first().fillna(""), strict=True):
                track.columns.setdefault(title.strip(), cell)


def _plain(cells: Any) -> Any:
    """Returns the cells with single spaces between their words, and None for the blank ones."""
    numbers, texts = pd.factorize(cells)
    return pd.Series([" ".join(text.split()) or None for text in texts], dtype=object).iloc[numbers]


def _table(content: bytes, name: str, is_whole: bool) -> tuple[Any, list[str], _Roles]:
    """Returns the cells that have a role, as text by line and column, with the titles and roles."""
    require_few_points(lines := max(content.count(b"\n"), content.count(b"\r")), name)
    text = decoded(content).replace("\0", "").replace("\r\n", "\n").replace("\r", "\n")
    text += '"' * (text[text.rfind("\n") + 1 :].count('"') % 2)  # a recording may break off
    delimiter, above, header, roles = _find_header(text, name)
    roles = {role: columns[:8] for role, columns in roles.items()}  # each one takes memory
    if max(text.count(delimiter), lines * (len(header) - 1)) > _MOST_CELLS:
        raise RoutingError(f"{name} is over the limit of {_MOST_CELLS:,} cells.")
    # Columns are named by number, and one more takes what a row has beyond its header.
    numbers = delimiter.join(map(str, range(len(header) + 1)))
    source = io.BytesIO("\n".join([numbers, *text.split("\n", above)[above:]]).encode())
    used = sorted({0, len(header)}.union(*roles.values(), range(is_whole * len(header))))
    plain = {"dtype": object, "na_filter": False, "skip_blank_lines": False, "index_col": False}
    try:
        table = pd.read_csv(source, sep=delimiter, usecols=used, skipinitialspace=True, **plain)
    except ValueError as error:
        raise RoutingError(f"{name} is not CSV, or has a quote that is never closed.") from error
    table.columns, table.index = used, table.index + above + 1
    checkpoint()
    for line, start, beyond in table.loc[table[len(header)] != "", [0, len(header)]].itertuples():
        if beyond.strip() and not start.startswith("#"):
            advice = "If its numbers have decimal commas, save it with semicolons."
            raise RoutingError(f"{name}, line {line}, has more cells than its header. {advice}")
    return table, header, roles


def _find_header(text: str, name: str) -> tuple[str, int, list[str], _Roles]:
    """Returns the delimiter, the header's line number and titles, and the columns of each role."""
    found = []
    for delimiter in ",;\t| ":
        rows = csv.reader(io.StringIO(text[: 2**16]), delimiter=delimiter, skipinitialspace=True)
        with suppress(csv.Error):
            for row in islice(rows, _HEADER_WITHIN):
                roles = _roles(row)
                if (is_by_fix := bool(roles["lon"] and roles["lat"])) or roles["line"]:
                    rank = delimiter != " ", is_by_fix, len(row)
                    found.append((rank, (delimiter, rows.line_num, row, roles)))
    if not found:
        titles_wanted = "latitude and longitude (or lat, and lon or lng), and none named polyline"
        raise RoutingError(f"{name} has no columns named {titles_wanted} or WKT.")
    return max(found, key=lambda each: each[0])[1]


def _roles(row: list[str]) -> _Roles:
    titles = [re.sub(r"[\W_]", "", title.lower()) for title in row]
    return {
        role: [
            i for each in patterns for i, title in enumerate(titles) if re.fullmatch(each, title)
        ]
        for role, patterns in _TITLES.items()
    }


def _points(table: Any, columns: list[int], title: str) -> Floats:
    """Returns lon/lat in degrees. Numbers too large for that have the unit that the title names."""
    points = np.column_stack([list(map(degrees_of, table[each].tolist())) for each in columns])
    if (np.abs(points[np.isfinite(points)]) > 1000).sum() * 4 > np.isfinite(points).sum():
        if power := re.search(r"e([5-7])", title):
            return points / 10 ** int(power[1])
        if "semicircle" in title or "position" in title:  # FIT's own title is position_lat
            return points * DEGREES_PER_SEMICIRCLE
    return points


def _by_fix(
    table: Any, points: Floats, roles: _Roles, header: list[str]
) -> tuple[list[Track], list[Ints], list[str]]:
    """Returns the tracks, the rows of each, and words on each column that is in doubt."""
    if not len(table):
        return [], [], []
    trip, doubts = np.zeros(len(table), np.int64), []
    labels = roles["label"] + [i for i in roles["activity"] if activity_of(table[i].iat[0])]
    certain = roles["trip"] + roles["traveller"]
    for column in certain + labels + [i for i in roles["other"] if i not in roles["segment"]]:
        group, may_part = _groups(table[column]), column in labels and not trip.any()
        is_in_blocks = may_part and not roles["trip"] and (np.diff(group) >= 0).all()
        if column in certain or is_in_blocks or _jumps_between(group, trip, points):
            trip = pd.factorize(trip * len(table) + group)[0]
        elif may_part and not roles["trip"] and header[column].lower() == "id":
            doubts.append(f"was not parted by {header[column]!r}. For that, call it trip_id.")
    segment = _groups(table[roles["segment"][0]]) if roles["segment"] else np.zeros_like(trip)
    cells = table[roles["time"][0]].tolist() if roles["time"] else []
    times = np.array(list(map(seconds_of, cells))) if cells else np.full(len(table), np.nan)
    if cells and cells[0] and np.isnan(times[0]):
        doubts.append(f"has times such as {cells[0][:30]!r}, not ISO. The rows' order was used.")
    if cells and header[roles["time"][0]].lower().rstrip(")] ").endswith("ms") and times[0] < 1e8:
        times /= 1000  # since the recording began
    if 3e4 < times[0] < 7e4 and 0 < np.median(np.abs(np.diff(times, prepend=0))) < 0.005:
        times = ((times - 25569) * 86400).round(1)  # a spreadsheet's days since 1900
    order = np.lexsort((segment, trip))
    goes_back = np.append(False, (np.diff(times[order]) < 0) & (np.diff(trip[order]) == 0))
    if goes_back.mean() > _OUT_OF_ORDER:
        order = np.lexsort((times, segment, trip))
    else:  # a clock that starts again begins another ride
        segment[order] += len(table) * goes_back.cumsum()
    fixes, trips = np.column_stack((points, times)), _runs(order, trip)
    lines = [[fixes[part] for part in _runs(rows, segment)] for rows in trips]
    kinds, names = _activities_and_names(table.iloc[[rows[0] for rows in trips]], roles)
    return list(map(Track, lines, kinds, names)), trips, doubts


def _groups(labels: Any) -> Ints:
    """Returns a number for each label, or zeros if they mostly differ and so name the fixes."""
    if 2 * (labels.nunique() - 1) > len(labels):
        return np.zeros(len(labels), np.int64)
    # A spreadsheet may give a label only in a trip's first row.
    groups = pd.factorize(_plain(labels).ffill())[0].clip(0)
    return groups * (2 * (groups.max(initial=0) + 1) <= len(labels))


def _jumps_between(group: Ints, trip: Ints, points: Floats) -> bool:
    """Returns whether the position jumps from one group's rows to another's, within a trip."""

    def steps(order: Ints, is_across: bool) -> Floats:
        counted = (np.diff(trip[order]) == 0) & ((np.diff(group[order]) != 0) == is_across)
        return np.hypot(*np.diff(points[order], axis=0)[counted].T)

    across, within = steps(np.lexsort((trip,)), True), steps(np.lexsort((group, trip)), False)
    return bool(len(across) and within.any() and np.median(across) > _JUMP * within.mean())


def _activities_and_names(table: Any, roles: _Roles) -> tuple[list[str], list[str]]:
    """Returns each row's activity, and each row's name."""
    kinds, names = (
        table[columns[0]].str.strip().tolist() if columns else [""] * len(table)
        for columns in (roles["activity"], roles["trip"] + roles["traveller"] + roles["label"])
    )
    return [kind and activity_of(kind) for kind in kinds], names


def _runs(rows: Ints, labels: Ints) -> list[Ints]:
    return np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1)


def _line(cell: str) -> list[Any] | None:
    """Returns the segments in a cell, or None if it cannot be read."""
    with suppress(*_MALFORMED, shapely.GEOSException):
        if cell.startswith("["):
            fixes = np.array([(fix[0], fix[1], nan) for fix in json.loads(cell)], float)
            return [fixes] if len(fixes) else []
        if re.match("(?i)(multi)?linestring", cell):  # other shapes nest, until GEOS crashes
            return segments_of(shapely.from_wkt(cell.replace("\xa0", " ")))
    return [] if np.isnan(degrees_of(cell)) else None
