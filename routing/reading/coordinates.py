"""Reads longitudes and latitudes as people and devices write them, and finds them in a table."""

import re
from math import inf, nan
from typing import Any, NamedTuple
from unicodedata import normalize

import numpy as np

from routing.arrays import Floats
from routing.reading.tables import Table, columns_titled, plain_title

MOST_DEGREES = 360, 90  # of longitude and latitude, either way
DEGREES_PER_SEMICIRCLE = 180 / 2**31

_SYMBOLS = str.maketrans(",−º˚′’´″”", ".-°°'''\"\"")  # noqa: RUF001
_BLANKS = "", "NA", "N/A", "#N/A", "<NA>", "NULL", "NONE", "-", "--"
_SIXTIETHS = r"[0-5]?\d(?:\.\d+)?"
_ANGLE = re.compile(
    r"(?P<before>[NESW]?) *(?P<sign>[-+]?)"
    r"(?:(?P<decimal>\d*\.?\d+(?:E[-+]?\d+)?)"
    rf"|(?P<degrees>\d+)[°: ]+(?P<minutes>{_SIXTIETHS})(?:[': ]+(?P<seconds>{_SIXTIETHS}))?)"
    r"[°'\" ]*(?P<after>[NESW]?)"
)
_WKT_POINT = re.compile(r"(?i)\s*POINT\s*Z?\s*\(\s*(\S+)\s+([^\s)]+)[^)]*\)\s*")

_LON = "lon|lng|long|longitude|longitudine|la?e?ngengrad"
_LAT = "lat|latitude?|latitudine|breitengrad"
# The titles of both axes, the surest first. "Longitud", "Länge" and "Breite" may also be sizes.
_AXES = (_LON, _LAT), ("longitud", _LAT), (f"{_LON}|x", f"{_LAT}|y"), ("lae?nge", "breite")
_PREFIX = "(gps|position|location|geo|geogr[a-z]*)?"
_UNIT = "(deg(rees?)?|grad(os)?|dd|dms|decimal|wgs84|[ne]|ns|ew|e[5-7]|semicircles?)*"
_HEMISPHERE = "ns|ew|we|eo|ow|northsouth|eastwest|hem[a-z]*"
_EAST_WEST = {"e": 1, "east": 1, "ost": 1, "este": 1, "w": -1, "west": -1, "oeste": -1}
_NORTH_SOUTH = {
    "n": 1,
    "north": 1,
    "nord": 1,
    "norte": 1,
    "s": -1,
    "south": -1,
    "süd": -1,
    "sur": -1,
}


class Axis(NamedTuple):
    """The columns of a table that tell a longitude or a latitude."""

    column: int
    hemispheres: list[int]  # that may say east or west, or north or south, the likeliest first
    repeats: list[int]  # that have the same title as `column`


class Positions(NamedTuple):
    points: Floats  # lon/lat, with NaN for a blank cell and infinity for an unreadable one
    columns: list[int]  # from which they were read, the latitude's first


def degrees_of(text: str) -> float:
    """Returns an angle in degrees: NaN for a blank, and infinity for what cannot be read.

    >>> degrees_of("57,7° N"), degrees_of("122°40'48\\" W"), degrees_of("north")
    (57.7, -122.68, inf)
    """
    try:
        return float(text)
    except ValueError:
        plain = normalize("NFKC", text.translate(_SYMBOLS)).upper().strip("'\"= \t")
    if len(plain) > 60 or not (angle := _ANGLE.fullmatch(plain)):
        return nan if plain in _BLANKS else inf
    letter, is_negative = angle["before"] + angle["after"], angle["sign"] == "-"
    if len(letter) > 1 or (is_negative and letter in ("N", "E")):
        return inf
    minutes = float(angle["minutes"] or 0) + float(angle["seconds"] or 0) / 60
    size = float(angle["decimal"] or angle["degrees"]) + minutes / 60
    return -size if is_negative or letter in ("S", "W") else size


def point_in_wkt(cell: Any) -> tuple[float, float] | None:
    """Returns the lon/lat of a cell such as "POINT (11.95 57.7)", and None for any other."""
    found = _WKT_POINT.fullmatch(cell[:200]) if isinstance(cell, str) else None
    return (degrees_of(found[1]), degrees_of(found[2])) if found else None


def find_axes(plain_titles: list[str], owner: str = "") -> list[Axis]:
    """Returns the columns of the longitude and of the latitude, or nothing if one is missing.

    `owner` is a pattern for a word that both titles must have, such as "source" in `source_lon`.
    """

    def titled(pattern: str) -> list[int]:
        owned = f"({owner}){_PREFIX}({pattern}){_UNIT}|{_PREFIX}({pattern}){_UNIT}({owner}){_UNIT}"
        return columns_titled(plain_titles, owned)

    for words in _AXES:
        if all(found := [titled(each) for each in words]):
            break
    else:
        return []
    # Beside `lat`, a column `lat_ns` holds the hemisphere.
    columns = [min(each, key=lambda i: plain_titles[i].endswith(("ns", "ew"))) for each in found]
    axes = []
    for column, word in zip(columns, words, strict=True):
        hemispheres = titled(f"({word})({_HEMISPHERE}|ref|dir(ection)?|ind(icator)?)")
        # In `lat, ?, lon, ?` the titles do not matter, as in a receiver's own sentences.
        if abs(columns[0] - columns[1]) == 2 and column + 1 < len(plain_titles):
            hemispheres.append(column + 1)
        unowned = columns_titled(plain_titles, f"({_HEMISPHERE})(indicator)?")
        hemispheres += sorted(unowned, key=lambda i: (i - column) % len(plain_titles))
        axes.append(Axis(column, hemispheres, columns_titled(plain_titles, plain_titles[column])))
    return axes


def columns_of(axes: list[Axis]) -> list[int]:
    """Returns all the columns that `read_positions` may look at."""
    return [column for axis in axes for column in axis.repeats + axis.hemispheres]


def read_positions(table: Table, axes: list[Axis]) -> Positions:
    """Returns each row's lon/lat in degrees. A row of totals counts as unreadable."""
    letter_o = _meaning_of_o([plain_title(table.titles[each]) for each in columns_of(axes[:1])])
    cells = [table.column(axis.column).tolist() for axis in axes]
    if letter_o:
        cells[0] = [re.sub(r"(?<![A-Z])O(?![A-Za-z])", letter_o, str(each)) for each in cells[0]]
    points = np.column_stack([list(map(degrees_of, map(str, each))) for each in cells])
    points = _in_degrees(points, plain_title(table.titles[axes[1].column]))
    columns: list[int] = []
    east_west = _EAST_WEST | {"o": _EAST_WEST.get(letter_o.lower(), 0)}
    for axis, degrees, signs in zip(axes, points.T, (east_west, _NORTH_SOUTH), strict=True):
        used, is_read = [axis.column], np.isfinite(degrees)
        for column in axis.hemispheres:
            sign = _signs_in(table.text(column)[is_read], signs)
            if not np.isnan(sign).all():
                agrees = (sign < 0) | ((sign > 0) & (degrees[is_read] >= 0))
                degrees[is_read] = np.where(agrees, np.copysign(degrees[is_read], sign), inf)
                used.append(column)
                break
        columns = used + columns
    is_wrong = (np.abs(points) > MOST_DEGREES) | (table.is_total()[:, None] & ~np.isnan(points))
    return Positions(np.where(is_wrong, inf, points), columns)


def _meaning_of_o(plain_titles: list[str]) -> str:
    """Returns what O stands for in a longitude, if the titles tell: "Ost" or "oeste"."""
    if any(re.search("lae?nge|ow$", title) for title in plain_titles):
        return "E"
    return "W" if any(re.search("longitud(?!e)|eo$", title) for title in plain_titles) else ""


def _signs_in(cells: Any, signs: dict[str, int]) -> Floats:
    """Returns the sign of each cell's hemisphere. All are NaN in a column of other things."""
    numbers, words = cells.factorize()
    found = np.array([signs.get(word.strip().lower(), nan) for word in words])[numbers]
    return np.full(len(cells), nan) if 2 * np.isnan(found).sum() > len(cells) else found


def _in_degrees(points: Floats, title: str) -> Floats:
    """Returns points in degrees. Numbers too large for that have the unit that the title names."""
    if (np.abs(points[np.isfinite(points)]) > 1000).sum() * 4 > np.isfinite(points).sum():
        if power := re.search(r"e([5-7])", title):
            return points / 10 ** int(power[1])
        if "semicircle" in title or "position" in title:  # FIT's title is position_lat
            return points * DEGREES_PER_SEMICIRCLE
    return points
