"""Reads the times of GPS fixes, and finds them in a table."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from math import nan
from typing import Any, NamedTuple

import numpy as np

from routing.arrays import Floats, Ints
from routing.reading.tables import Table, columns_titled, plain_title

_EPOCH = datetime.fromtimestamp(0, UTC)
_DAY = 86_400  # seconds
_SPREADSHEET_EPOCH = 25_569  # a spreadsheet's number for the first day of 1970

_CLOCK = "(utc|gmt|local|gps|unix|epoch|iso|elapsed|fix|position|location)?"
_WORD = "timestamp|(date)?(and)?time|epoch|elapsed|seconds|(uhr)?zeit(stempel|punkt)?|hora|tiempo"
_UNIT = "(in)?(ms|(milli)?seconds|s|secs?|sek|seg|min|minutes|h|hours|hhmmss)?"
_TIME_TITLES = "(timestamp|datetime|time)(utc|ms)?", f"{_CLOCK}({_WORD}){_CLOCK}{_UNIT}"
_SECONDS_PER_UNIT = {"ms|milliseconds": 1e-3, "min|minutes": 60, r"\bh|hours": 3600}
_DATE_TITLE = f"{_CLOCK}(date|datum|fecha){_CLOCK}"
_VAGUE_TITLE = ".*(time|date|zeit|datum|hora|fecha).*|.+edat|ts"  # as `pickup_time`, `created_at`
_DATE_AND_CLOCK = (
    r"(?i)^(?P<date>.*?)[ ,T]*(?P<hours>\d\d?):(?P<minutes>\d\d)(?::(?P<seconds>\d\d(?:[.,]\d+)?))?"
    r"\s*(?P<half>[ap]m)?\s*(?:utc|gmt|z)?$"
)
_DATE_FORMATS = (
    *("%Y %m %d", "%Y%m%d", "%y%m%d"),
    *("%d %m %Y", "%d %m %y"),
    *("%d %b %Y", "%d %b %y", "%b %d %Y"),
)
_AMERICAN_FORMATS = "%m %d %Y", "%m %d %y"


class Times(NamedTuple):
    seconds: Floats  # NaN where a row has none
    columns: list[int]  # from which they were read
    remarks: list[str]  # each to follow the file's name


def seconds_of(text: str) -> float:
    """Returns the seconds since 1970 of an ISO time or a number, and NaN for anything else.

    A time without a zone is in UTC. A number's size tells its unit, from seconds to nanoseconds.

    >>> seconds_of("1970-01-01T01:00:05+01:00"), seconds_of("1700000000000")
    (5.0, 1700000000.0)
    """
    try:
        if ":" not in text and text[4:5] != "-":
            number = float(text.replace(",", "."))
            return number / 1000 ** sum(number > each for each in (1e11, 1e14, 1e17))
        moment = datetime.fromisoformat(text.strip())
        return ((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH).total_seconds()
    except ValueError:
        return nan


def time_columns(plain_titles: list[str]) -> list[int]:
    """Returns all the columns that `read_times` may look at."""
    kinds = _TIME_TITLES, [_DATE_TITLE], [_VAGUE_TITLE]
    return [column for kind in kinds for column in columns_titled(plain_titles, *kind)]


def read_times(table: Table, order: Ints) -> Times:
    """Returns each row's time. `order` lists the rows trip by trip."""
    titles, seconds = list(map(plain_title, table.titles)), np.full(len(order), nan)
    columns, dates = columns_titled(titles, *_TIME_TITLES), columns_titled(titles, _DATE_TITLE)
    if not columns:
        # A vague title counts only if its cells change from fix to fix, as a trip's start does not.
        vague = {
            each: table.text(each).iloc[order] for each in columns_titled(titles, _VAGUE_TITLE)
        }
        changing = [each for each, cells in vague.items() if _mostly_changes(cells.to_numpy())]
        columns, dates = [each for each in changing if ":" in vague[each].iat[0]], []
        if not columns:
            remark = (
                "has a column {!r} that was not read. If it has the fixes' times, call it time."
            )
            return Times(seconds, [], [remark.format(table.titles[each]) for each in changing[:1]])
    cells = table.text(columns[0]).iloc[order]
    days = table.text(dates[0]).iloc[order] if dates else None
    seconds[order] = found = _seconds_in(cells, days, table.titles[columns[0]].lower())
    remarks = [
        f"has times such as {cell[:30]!r}, which are unclear and were not used. "
        "Write them as 2024-02-01 08:00:00."
        for cell in cells[np.isnan(found) & (cells != "")].iloc[:1]
        if re.search(r"\d", cell)
    ]
    return Times(seconds, columns[:1], remarks)


def _mostly_changes(cells: Any) -> bool:
    return bool(2 * np.count_nonzero(cells[1:] != cells[:-1]) > len(cells) - 1)


def _seconds_in(cells: Any, dates: Any, title: str) -> Floats:
    """Returns the seconds of a column of times, to which a column of dates may belong."""
    if dates is not None and cells.str.fullmatch(r"[0-2]\d[0-5]\d[0-5]\d").all():
        cells = cells.str.replace(r"(..)(..)(..)", r"\1:\2:\3", regex=True)  # as loggers write it
    seconds = np.array(list(map(seconds_of, cells.tolist())))
    if np.isnan(seconds).all():
        return _local_seconds(cells, dates)
    known = seconds[~np.isnan(seconds)]
    if known[0] < 1e8:  # Such numbers count from the start of the recording, in the title's unit.
        for unit, factor in _SECONDS_PER_UNIT.items():
            if re.search(rf"({unit})\W*$", title):
                return seconds * factor
    is_in_days = 3e4 < known[0] < 7e4 or known.max() < 1  # as a spreadsheet counts
    if is_in_days and 0 < np.median(np.abs(np.diff(known, prepend=0))) < 0.005:
        return ((seconds - _SPREADSHEET_EPOCH) * _DAY).round(1)
    return seconds


def _local_seconds(cells: Any, dates: Any) -> Floats:
    """Returns the seconds of times such as "08:00:05" or "31.12.2024 8:00 pm"."""
    parts = cells.str[:60].str.strip().str.extract(_DATE_AND_CLOCK).fillna("")
    hours, minutes, seconds = (
        np.array([seconds_of(cell or blank) for cell in parts[each].tolist()])
        for each, blank in (("hours", ""), ("minutes", ""), ("seconds", "0"))
    )
    half = parts["half"].str.lower()
    hours = np.where(half == "", hours, hours % 12 + 12 * (half == "pm").to_numpy())
    clock = 3600 * hours + 60 * minutes + seconds
    is_read = ~np.isnan(clock)
    dates = parts["date"] if dates is None or parts["date"].any() else dates
    if dates[is_read].any():
        clock[is_read] += _midnights(dates[is_read])
    elif parts["seconds"].any():
        clock[is_read] = np.unwrap(clock[is_read], period=_DAY)  # A trip may pass midnight.
    else:
        clock[:] = nan  # By itself, "12:30" may be hours or minutes.
    return clock


def _midnights(dates: Any) -> Floats:
    """Returns the second at which each date begins, or NaN if the dates are unclear.

    Only the time between fixes matters. So "01/02/2024" may stay ambiguous, as long as each way
    of reading the dates puts them equally far apart.
    """
    numbers, texts = dates.factorize()
    words = [re.sub(r"\W+", " ", text).strip() for text in texts]
    readings = []
    for form in _DATE_FORMATS + (() if "." in texts[0] else _AMERICAN_FORMATS):
        with suppress(ValueError):
            days = [datetime.strptime(each, form).replace(tzinfo=UTC) - _EPOCH for each in words]
            readings.append(np.array([each.total_seconds() for each in days]))
    is_clear = len({tuple(np.diff(each)) for each in readings}) == 1
    return readings[0][numbers] if is_clear else np.full(len(dates), nan)
