"""Reads tracks from CSV: a row for each fix, or a row for each trip with its line in one cell."""

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.errors import RoutingError
from routing.reading.point_count import PointCount
from routing.reading.text import decoded

MOST_LON, MOST_LAT = 360, 90  # degrees either way, in a track of any format

_HEADER_WITHIN = 50  # rows
_MOST_CELLS = 60_000_000
_OUT_OF_ORDER = 0.2  # of the rows: if time goes back at more, they are sorted by it
_UNIT = r"(deg(rees?)?|dd|decimal|wgs84|°|[ne]|ns|ew)*"
# For each role, the titles of its column without spaces and marks: the likelier ones first.
_TITLES = {
    "lon": (rf"(gps|position|location)?(lon|lng|long|longitude|längengrad){_UNIT}", "x"),
    "lat": (rf"(gps|position|location)?(lat|latitude|breitengrad){_UNIT}", "y"),
    "line": ("polyline|wkt|geometry|geom|thegeom|coordinates",),
    "track": (
        r"(track|trip|trace|trajectory|activity|ride|route)(id|fid|no|number|name)|trip|ride",
        r"(vehicle|taxi|device|user)(id)?",
    ),
    "label": ("track|trace|activity|route", "id|name"),  # or a heading, a kind, a row's number
    "segment": (r"(track)?(seg|segment)(id|no)?",),
    "time": (r"(timestamp|datetime|time)(utc)?",),
}
_NOTHING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "--"}


class _Layout(NamedTuple):
    delimiter: str
    header: list[str]
    columns: dict[str, int]  # by role


def csv_tracks(
    content: bytes, name: str, progress: Callable[[float], None]
) -> list[list[list[float]]]:
    count = PointCount(name)
    count.add(max(content.count(b"\n"), content.count(b"\r")))
    text = decoded(content).replace("\0", "").rstrip("\x1a")
    csv.field_size_limit(max(csv.field_size_limit(), len(text)))
    layout = _layout_of(text, name)
    if text.count(layout.delimiter) > _MOST_CELLS:
        raise RoutingError(f"{name} is over the limit of {_MOST_CELLS:,} cells.")
    rows = _rows(text, layout, name, progress)
    if "lon" in layout.columns and "lat" in layout.columns:
        return _from_fixes(rows, layout, name)
    tracks = []
    for line, row in rows:
        cell = row[layout.columns["line"]]
        count.add(cell.count(",") // (2 if "[" in cell else 1))
        tracks.append(_line(cell, f"{name}, line {line}"))
    return tracks


def _layout_of(text: str, name: str) -> _Layout:
    found = []
    for delimiter in ",;\t| ":
        with suppress(csv.Error):
            for row in islice(_reader(io.StringIO(text[: 2**16], None), delimiter), _HEADER_WITHIN):
                columns = _columns(row)
                is_by_fix = "lon" in columns and "lat" in columns
                if is_by_fix or "line" in columns:
                    found.append(((delimiter != " ", is_by_fix, len(row)), delimiter, row, columns))
    if not found:
        raise RoutingError(
            f"{name} has no columns named latitude and longitude (or lat, and lon or lng), "
            "and none named polyline or WKT."
        )
    return _Layout(*max(found, key=lambda each: each[0])[1:])


def _reader(lines: io.TextIOBase, delimiter: str) -> Any:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _columns(header: list[str]) -> dict[str, int]:
    titles = [re.sub(r"[\W_]", "", title.lower()) for title in header]
    return {
        role: column
        for role, patterns in _TITLES.items()
        for pattern in reversed(patterns)
        for column, title in reversed(list(enumerate(titles)))
        if re.fullmatch(pattern, title)
    }


def _rows(
    text: str, layout: _Layout, name: str, progress: Callable[[float], None]
) -> Iterator[tuple[int, list[str]]]:
    """Those under the header, as wide as it is, with their line numbers."""
    content = io.BytesIO(text.encode(errors="replace"))  # a StringIO would be four times as large
    reader = _reader(io.TextIOWrapper(content, "utf-8"), layout.delimiter)
    width, has_begun = len(layout.header), False
    try:
        for row in reader:
            if row == layout.header:
                has_begun = True
            elif has_begun and any(row) and not (row[0].startswith("#") and len(row) != width):
                if any(cell.strip() for cell in row[width:]):
                    raise RoutingError(
                        f"{name}, line {reader.line_num}, has more cells than its header. "
                        "If its numbers have decimal commas, save it with semicolons."
                    )
                yield reader.line_num, row + [""] * (width - len(row))
            if reader.line_num % 20_000 == 0:
                progress(min(content.tell() / len(text), 1))
    except csv.Error as error:
        raise RoutingError(f"{name}, line {reader.line_num}, is not CSV: {error}.") from error


def _from_fixes(
    rows: Iterator[tuple[int, list[str]]], layout: _Layout, name: str
) -> list[list[list[float]]]:
    lon, lat = layout.columns["lon"], layout.columns["lat"]
    points: list[tuple[float, float]] = []
    extras = {
        role: list[str]()
        for role in ("track", "label", "segment", "time")
        if role in layout.columns
    }
    for line, row in rows:
        cells = row[lon].strip(), row[lat].strip()
        if cells[0].lower() in _NOTHING or cells[1].lower() in _NOTHING:
            continue
        try:
            points.append((_degrees(cells[0], MOST_LON), _degrees(cells[1], MOST_LAT)))
        except ValueError:
            if not points and not re.search(r"\d", "".join(cells)):
                continue  # a row of units
            raise RoutingError(
                f"{name}, line {line}, has {cells[1][:30]!r} and {cells[0][:30]!r} "
                "where a latitude and a longitude in degrees should be."
            ) from None
        for role, values in extras.items():
            values.append(" ".join(row[layout.columns[role]].split()))

    if not points:
        return []
    track, label, segment = (
        _groups(extras.get(r), len(points)) for r in ("track", "label", "segment")
    )
    if "track" not in extras and (np.diff(label) >= 0).all():
        track = label
    order = np.lexsort((segment, track))
    moments = _moments(extras.get("time"), len(points))
    goes_back = np.append(False, (np.diff(moments[order]) < 0) & (np.diff(track[order]) == 0))
    if goes_back.mean() > _OUT_OF_ORDER:
        order = np.lexsort((moments, segment, track))
    else:  # a clock that starts again begins another ride
        segment[order] += len(points) * goes_back.cumsum()
    fixes = np.array(points).reshape(-1, 2)
    return [
        [fixes[part].ravel().tolist() for part in _split(whole, segment)]
        for whole in _split(order, track)
    ]


def _degrees(cell: str, most: int) -> float:
    try:
        degrees = float(cell)
    except ValueError:
        plain = cell.replace(",", ".").replace("−", "-").replace("°", "").strip("'\"= ")
        degrees = float(plain.rstrip("NESW")) * (-1 if plain.endswith(("S", "W")) else 1)
    if abs(degrees) > most:
        raise ValueError(cell)
    return degrees


def _groups(labels: list[str] | None, count: int) -> np.ndarray:
    """A label that mostly differs from row to row names a fix, not a track."""
    numbers: dict[str, int] = {}
    groups, latest = np.zeros(count, dtype=np.int64), 0
    for row, label in enumerate(labels or ()):
        # A spreadsheet may give it only in a track's first row.
        groups[row] = latest = numbers.setdefault(label, len(numbers)) if label else latest
    return groups * (2 * len(numbers) <= count)


def _moments(cells: list[str] | None, count: int) -> np.ndarray:
    """Where the times are not plainly numbers or ISO dates, the rows' own order stands."""
    for read in (float, lambda cell: datetime.fromisoformat(cell).astimezone(UTC).timestamp()):
        with suppress(ValueError, OverflowError, OSError):
            if cells:
                return np.array(list(map(read, cells)))
    return np.zeros(count)


def _split(rows: np.ndarray, labels: np.ndarray) -> list[np.ndarray]:
    return np.split(rows, np.flatnonzero(np.diff(labels[rows])) + 1)


def _line(cell: str, where: str) -> list[list[float]]:
    try:
        if (cell := cell.strip()).lower() in _NOTHING or cell == "[]":
            return []
        if cell.startswith("["):
            return [[float(part) for lon, lat, *_ in json.loads(cell) for part in (lon, lat)]]
        if re.match("(?i)(multi)?linestring", cell):  # other shapes nest, until GEOS crashes
            parts = shapely.get_parts(shapely.from_wkt(cell))
            return [shapely.get_coordinates(part).ravel().tolist() for part in parts]
    except (ValueError, TypeError, RuntimeError, OverflowError, shapely.GEOSException):
        pass
    raise RoutingError(f"{where}, has neither a list of [lon, lat] points nor a line in WKT.")
