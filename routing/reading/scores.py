"""Recognises a column of scores among the properties of lines or areas.

A zone counts wholly or not at all, so shapes with scores must not be taken for zones.
"""

import re
from contextlib import suppress
from typing import Any

import numpy as np

from routing.arrays import Floats

_SCORE_TITLE = re.compile(
    r"score|bewertung|puntuaci|valoraci|(?<![a-z])(rating|prefer)"
    r"|^(share|shade|noise|comfort|safety|stress|lts|quality|suitability)$"
)
# These may also lie between 0 and 1: styles, coordinates, and sizes in kilometres or degrees.
_OTHER_TITLE = re.compile(
    r"opacity|alpha|stroke|width|len|area|dist|grade|slope|time|(?<![a-z])(km|mi(les)?|m|s|[xyz])$"
    r"|^l(at|on|ng)"
)


def column_of_scores(rows: list[dict[Any, Any]], are_lines: bool) -> str:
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
        values = np.unique(_numbers([row.get(key) for row in rows]))
        has_fraction = ((values > 0) & (values < 1)).any()
        are_shares = has_fraction and len(values) > 1 and values[0] >= 0 and values[-1] <= 1
        # Shapes that all have the same full mark were chosen already.
        if are_shares or (is_titled and (len(values) > 1 or (values < 1).any())):
            return str(key)
    return ""


def _numbers(values: list[Any]) -> Floats:
    """Returns the values that are numbers, also as text, which is how KML has them."""
    numbers = []
    for value in values:
        with suppress(TypeError, ValueError):
            numbers.append(float(value.replace(",", ".") if isinstance(value, str) else value))
    return np.array([each for each in numbers if np.isfinite(each)])
