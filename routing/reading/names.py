"""Guesses which of a table's columns names its areas."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

_NAME = re.compile(r"(?i)name|nome|nombre|naam|namn|navn|nimi|nazwa|^nom|title|label")
_NOT_A_NAME = re.compile(r"(?i)date|time|_at$|url|descr|style|colou?r|fill|stroke|^wellworn$")


def names_from(rows: Sequence[Mapping[Any, Any]]) -> list[str]:
    """Empty where no column will do. A column of whole numbers gives names like "District 3"."""
    best: tuple[tuple[bool, ...], int, list[str]] = ((), 0, [""] * len(rows))
    for key in dict.fromkeys(key for row in rows for key in row):
        values = [row.get(key) for row in rows]
        is_text = any(isinstance(value, str) for value in values)
        names = [_as_name(value, "" if is_text else f"{str(key).title()} ") for value in values]
        distinct = len(set(names) - {""})
        if distinct and not _NOT_A_NAME.search(str(key)):
            rank = (
                2 * distinct > len(rows),
                str(key).lower() == "name",
                bool(_NAME.search(str(key))),
            )
            best = max(best, ((*rank, is_text), distinct, names), key=lambda each: each[:2])
    return best[2]


def _as_name(value: object, title: str) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, str | int):
        return ""
    return " ".join(f"{title}{value}".encode(errors="replace").decode().split())[:100]
