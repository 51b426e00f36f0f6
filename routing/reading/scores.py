"""Reads the columns of numbers among the properties of lines or areas, and recognises scores.

A zone counts wholly or not at all, so shapes with scores must not be taken for zones.
"""

import math
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from routing.reading.numbers import advice_on, numbers_in

_SCORE_TITLE = re.compile(
    r"score|bewertung|puntuaci|valoraci|(?<![a-z])(rating|prefer)"
    r"|^(share|shade|noise|comfort|safety|stress|lts|quality|suitability)$"
)
# These may also lie between 0 and 1: styles, coordinates, and sizes in kilometres or degrees.
_OTHER_TITLE = re.compile(
    r"opacity|alpha|stroke|width|len|area|dist|grade|slope|time|(?<![a-z])(km|mi(les)?|m|s|[xyz])$"
    r"|^l(at|on|ng)"
)
# Identifiers and what a GIS or a web map adds by itself, which nobody means as scores.
_BOOKKEEPING_TITLE = re.compile(
    r"^(u|v|key|index|level_\d|(cartodb|ogc)_\w+|extrude|tessellate|visibility|draworder)$"
    r"|(^|[_ ]|^[fgou]|object|osm)id$|^shape_|opacity$|^stroke-"
)
_ROUNDING = 1e-6  # by which a share that was worked out may exceed 0 or 1

Rows: TypeAlias = Sequence[Mapping[Any, Any]]


class ScoreColumn(NamedTuple):
    """A column of numbers, with its least and its greatest."""

    title: str
    low: float
    high: float

    @property
    def has_shares(self) -> bool:
        return self.low >= -_ROUNDING and self.high <= 1 + _ROUNDING


def score_columns(rows: Rows) -> list[ScoreColumn]:
    """Returns the columns that could be scores: those with more numbers than words, but no ids.

    >>> score_columns([{"id": 1, "name": "Haga", "db": "52,5"}, {"id": 2, "db": 61}])
    [ScoreColumn(title='db', low=52.5, high=61.0)]
    """
    found = []
    for title in dict.fromkeys(str(key) for row in rows for key in row):
        if _BOOKKEEPING_TITLE.search(title.lower()):
            continue
        values = numbers_in(cells := cells_under(title, rows))
        words = {cell for cell, value in zip(cells, values, strict=True) if _is_word(cell, value)}
        numbers = values[~np.isnan(values)]
        # One word, such as "n/a", may stand for all that is missing.
        if len(numbers) and len(words) <= len(np.unique(numbers)):
            found.append(ScoreColumn(title, float(numbers.min()), float(numbers.max())))
    return found


def cells_under(title: str, rows: Rows) -> list[Any]:
    """Returns each row's value under a title, which in a table need not be text."""
    key = next((key for row in rows for key in row if str(key) == title), title)
    return [row.get(key) for row in rows]


def column_of_scores(rows: Rows, are_lines: bool) -> str:
    """Returns the title of the property that scores some shapes, or "" if none does.

    That is one whose title says so, or for lines any with different shares from 0 to 1. Districts
    often come with shares of their population, so for areas only the title counts.

    >>> column_of_scores([{"id": 1, "trees": 0.2}, {"id": 2, "trees": 0.9}], are_lines=True)
    'trees'
    """
    for key in dict.fromkeys(key for row in rows for key in row):
        title = str(key).lower()
        is_titled = bool(_SCORE_TITLE.search(title))
        if not is_titled and (not are_lines or _OTHER_TITLE.search(title)):
            continue
        values = numbers_in([row.get(key) for row in rows])
        values = np.unique(values[~np.isnan(values)])
        has_fraction = ((values > 0) & (values < 1)).any()
        are_shares = has_fraction and len(values) > 1 and values[0] >= 0 and values[-1] <= 1
        # Shapes that all have the same full mark were chosen already.
        if are_shares or (is_titled and (len(values) > 1 or (values < 1).any())):
            return str(key)
    return ""


def _is_word(cell: Any, value: float) -> bool:
    is_text = isinstance(cell, str) and bool(cell.strip())
    return is_text and math.isnan(value) and not advice_on(cell)
