"""Turns lines and areas with a column of numbers into an operation with shares from 0 to 1."""

import math
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.arrays import Bools, Floats
from routing.errors import RoutingError
from routing.network.streets import Streets
from routing.preference.operations import Scores
from routing.preference.scores.lines import REACH
from routing.reading.numbers import advice_on, numbers_in
from routing.reading.scores import ScoreColumn, cells_under, score_columns
from routing.reading.zone import Zone

_MOST_NAMED = 12  # columns in a message
_METRES_PER_DEGREE = 50_000  # of longitude, up to about 63° north. It only widens a box


class Spelling(NamedTuple):
    """How a person names a column and a scale where they are, for a message that asks for one."""

    column: str
    scale: str


IN_PYTHON = Spelling("column={!r}", "scale=({}, {})")


class ScoreChoice(NamedTuple):
    """What a person has said about their scores."""

    column: str | None = None
    scale: Sequence[float] | None = None  # the worst value and the best
    spelling: Spelling = IN_PYTHON


def columns_in(zones: list[Zone]) -> list[ScoreColumn]:
    """Returns the columns of some shapes that could be scores."""
    return score_columns([zone.properties for zone in zones])


def scores_of(
    zones: list[Zone],
    name: str,
    choice: ScoreChoice,
    remark: Callable[[str], None],
    streets: Streets | None = None,
) -> Scores:
    """Returns the shapes of the file `name` with their shares; with `streets`, those near them.

    Raises:
        RoutingError: If the column or its scale would have to be guessed.
    """
    column = _chosen_column(zones, name, choice)
    cells = cells_under(column, [zone.properties for zone in zones])
    values = numbers_in(cells)
    is_number = ~np.isnan(values)
    lacking = [cell for cell, has in zip(cells, is_number, strict=True) if not has]
    if advice := next(filter(None, map(advice_on, lacking)), ""):
        raise RoutingError(f"The column {column!r} of {name} cannot be read. {advice}")
    if not is_number.any():
        raise RoutingError(f"The column {column!r} of {name} holds no numbers{_such_as(cells)}.")
    shares = _scaled(values, f"The column {column!r} of {name}", choice, remark)
    if lacking:
        remark(
            f"{name} has no number under {column!r} for {len(lacking):,} of its {len(cells):,} "
            f"shapes{_such_as(lacking)}. Those get the share 0."
        )
    shapes = np.array([zone.shape for zone in zones], dtype=object)
    kept = slice(None) if streets is None else _near(streets, shapes)
    return Scores.of(shapes[kept], np.nan_to_num(shares)[kept])


def _chosen_column(zones: list[Zone], name: str, choice: ScoreChoice) -> str:
    """Returns the title of the column that was named, or of the only one that could be scores."""
    if choice.column is not None:
        titles = [*dict.fromkeys(str(key) for zone in zones for key in zone.properties)]
        wanted = str(choice.column)
        alike = [each for each in titles if each.strip().casefold() == wanted.strip().casefold()]
        if wanted in titles or len(alike) == 1:
            return wanted if wanted in titles else alike[0]
    columns = columns_in(zones)
    if len(columns) == 1 and choice.column is None:
        return columns[0].title
    listed = ", ".join(f"{c.title!r} ({_range_of(c.low, c.high)})" for c in columns[:_MOST_NAMED])
    listed += ", and more" if len(columns) > _MOST_NAMED else ""
    if choice.column is not None:
        has = f" Its columns of numbers are {listed}." if columns else ""
        raise RoutingError(f"{name} has no column {choice.column!r}.{has}")
    if not columns:
        raise RoutingError(
            f"{name} has no column that looks like scores. If one is, name it, as in "
            f"{choice.spelling.column.format('shade')}. Otherwise give the shapes as zones."
        )
    example = min(columns, key=lambda each: not each.has_shares).title
    raise RoutingError(
        f"{name} has several columns of numbers: {listed}. "
        f"Name the one with the scores, as in {choice.spelling.column.format(example)}."
    )


def _scaled(
    values: Floats, subject: str, choice: ScoreChoice, remark: Callable[[str], None]
) -> Floats:
    """Returns a column's values as shares. `subject` names the column in messages."""
    low, high = np.nanmin(values), np.nanmax(values)
    if choice.scale is None:
        if not ScoreColumn("", low, high).has_shares:
            ends = math.floor(low), math.ceil(high)
            rising, falling = (choice.spelling.scale.format(*each) for each in (ends, ends[::-1]))
            raise RoutingError(
                f"{subject} runs from {_range_of(low, high)}, but a share is from 0 to 1. "
                f"Say which value is the worst and which the best: {rising} if more is better, "
                f"or {falling} if less is."
            )
        return values.clip(0, 1)
    worst, best = _checked_scale(choice.scale)
    shares = (values - worst) / (best - worst)
    if beyond := ((shares < 0) | (shares > 1)).sum():
        remark(
            f"{subject} runs from {_range_of(low, high)}, so the scale leaves out {beyond:,} of "
            "its values. Each counts as the nearer end of the scale."
        )
    return shares.clip(0, 1)


def _checked_scale(scale: Any) -> tuple[float, float]:
    ends = list(scale) if isinstance(scale, tuple | list | np.ndarray) else []
    if len(ends) == 2 and all(isinstance(each, Real) for each in ends):
        worst, best = map(float, ends)
        if worst != best and math.isfinite(best - worst):
            return worst, best
    raise RoutingError(f"A scale is two different numbers, the worst and the best, not {scale!r}.")


def _range_of(low: float, high: float) -> str:
    return " to ".join(
        f"{each:,.0f}" if 1e4 < abs(each) < 1e15 else f"{each:g}" for each in (low, high)
    )


def _such_as(cells: list[Any]) -> str:
    """Returns a clause with an example of the text in some cells, or "" if all are empty."""
    text = next((cell for cell in cells if isinstance(cell, str) and cell.strip()), None)
    return "" if text is None else f", but text such as {text[:40]!r}"


def _near(streets: Streets, shapes: np.ndarray) -> Bools:
    """Returns which shapes' boxes meet the map's, with room for a line that lies off its street."""
    margin = np.array([-1, -1, 1, 1]) * REACH / _METRES_PER_DEGREE
    return shapely.intersects(shapely.envelope(shapes), shapely.box(*(streets.bounds + margin)))
