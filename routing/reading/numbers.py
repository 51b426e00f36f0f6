"""Reads a column of counts or scores, with a decimal point or comma and a mark for thousands."""

import math
import re
from typing import Any

import numpy as np

from routing.arrays import Floats

_SPACE_IN_NUMBER = re.compile(r"(?<=\d)[\s'’](?=\d{3}\b)")
_GROUPED = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_UNCLEAR = re.compile(r"-?[1-9]\d{0,2}([.,])\d{3}")  # 1,250 is about one, or over a thousand
_DECIMAL = re.compile(r"-?\d*([.,])\d+")
_OTHER_MARK = {".": ",", ",": "."}


def numbers_in(cells: list[Any], usual_mark: str = "") -> Floats:
    """Returns each cell as a number, or as NaN. A number may be text, as in CSV and KML.

    The other cells show which mark is the decimal one in "1,250". If they do not, the table's
    `usual_mark` counts, and without that such a cell is NaN.

    >>> numbers_in([0.5, True, " 0,25", "40 %", "−3", "n/a", None]).tolist()
    [0.5, 1.0, 0.25, 0.4, -3.0, nan, nan]
    >>> [numbers_in(["1.250", other]).tolist() for other in ("3,5", "3.5", "3")]
    [[1250.0, 3.5], [1.25, 3.5], [nan, 3.0]]
    """
    texts = {cell: _plain(cell) for cell in {each for each in cells if isinstance(each, str)}}
    is_needed = any(map(_UNCLEAR.fullmatch, texts.values()))
    mark = _decimal_mark(list(texts.values()), usual_mark) if is_needed else ""
    read = {cell: _number_in_text(text, mark) for cell, text in texts.items()}
    return np.array([read[c] if isinstance(c, str) else _finite(c) for c in cells], np.float64)


def advice_on(cell: Any) -> str:
    """Returns a sentence on how to write a cell whose mark is unclear, and else nothing."""
    if not (isinstance(cell, str) and (found := _UNCLEAR.fullmatch(text := _plain(cell)))):
        return ""
    whole, decimal = text.replace(found[1], ""), f"{text}0"
    return f"It is unclear whether {text} has thousands or decimals. Write {whole} or {decimal}."


def _plain(cell: str) -> str:
    """Returns a cell without a spreadsheet's quotes, and without spaces between the thousands."""
    return _SPACE_IN_NUMBER.sub("", cell.strip().strip("'\"=")).replace("−", "-")


def _decimal_mark(texts: list[str], usual_mark: str) -> str:
    """Returns the decimal mark of a column, or "" if that cannot be told."""
    shown = set()
    for text in texts:
        if _UNCLEAR.fullmatch(text):
            continue
        if grouped := _GROUPED.fullmatch(text):
            shown.add(_OTHER_MARK[grouped[1]])
        elif decimal := _DECIMAL.fullmatch(text):
            shown.add(decimal[1])
    if len(shown) == 1:
        return shown.pop()
    # Where no number is whole and none has a comma, a program has rounded all to three decimals.
    is_rounded = not any(text.isdecimal() or "," in text for text in texts)
    return usual_mark or ("." if is_rounded else "")


def _number_in_text(text: str, mark: str) -> float:
    if text.endswith("%"):
        return _finite(text[:-1].replace(",", ".")) / 100
    if grouped := _GROUPED.fullmatch(text):
        if _UNCLEAR.fullmatch(text) and not mark:
            return math.nan
        if not _UNCLEAR.fullmatch(text) or grouped[1] != mark:
            text = text.replace(grouped[1], "")
    return _finite(text.replace(",", "."))


def _finite(value: Any) -> float:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return math.nan
    return number if math.isfinite(number) else math.nan
