"""Finds and reads the column that says how many trips each row of a table stands for."""

import numpy as np

from routing.arrays import Bools, Floats
from routing.errors import RoutingError
from routing.reading.numbers import advice_on, numbers_in
from routing.reading.tables import Table, columns_titled, plain_title

_COUNTS = (
    "(n|num|no|number|total)?(of)?(trips|rides|journeys)|(trip|ride)?counts?|flows?|volume|demand"
    "|freq(uency)?|anzahl|fahrten|viajes"
)


def read_weights(table: Table, is_trip: Bools, decimals: int | None) -> tuple[str, Floats] | None:
    """Returns the title and the numbers of a table's column of weights, if it has one.

    Args:
        table: The trips.
        is_trip: Which rows must have a weight. The others get 1 if they have none.
        decimals: A column of numbers with decimals, which shows whether 1,234 is about one.
    """
    plain_titles = list(map(plain_title, table.titles))
    counts = columns_titled(plain_titles, _COUNTS)
    counts += [number for number, title in enumerate(table.titles) if title == "n"]  # not "N°"
    found = columns_titled(plain_titles, "weights?")[:1] or counts
    if not found:
        return None
    if len({plain_titles[each] for each in found}) > 1:
        titles = " and ".join(repr(table.titles[each]) for each in found[:2])
        raise RoutingError(f"{table.name} has both {titles}. Name the one that counts 'weight'.")

    mark = ""
    if decimals is not None:
        mark = "," if table.text(decimals).str.contains(r"\d,\d").any() else "."
    cells = table.column(found[0]).tolist()
    weights = numbers_in(cells, mark)
    is_wrong = ~((weights >= 0) & (weights < 1e15))
    for row in np.flatnonzero(is_wrong & is_trip)[:1].tolist():
        fault = table.fault(row, found[:1], "a number of trips, zero or more,")
        raise RoutingError(f"{fault} {advice_on(cells[row])}".strip())
    return table.titles[found[0]], np.where(is_wrong, 1, weights)
