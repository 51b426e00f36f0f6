"""Turns a list, a table or a CSV file of pairs into ends on a network."""

import os
import re
from collections.abc import Iterable, Mapping, Set
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.arrays import Floats
from routing.errors import RoutingError
from routing.network import sphere
from routing.network.network import Network
from routing.network.snapping import MAX_DISTANCE, End, Location, point_of
from routing.reading.coordinates import Axis, find_axes, point_in_wkt, read_positions
from routing.reading.members import at_paths, unpacked
from routing.reading.tables import Table, as_data_frame, columns_titled, plain_title, read_csv

# For the source and for the target, the words that a title may have for it, the surest first.
_ENDS = (
    ("source", "(src|origin|orig|origen|from|start|pickup|von|inicio|o|1)(station|point)?"),
    ("target", "(destination|dest|dst|destino|to|end|dropoff|nach|ziel|fin|d|2)(station|point)?"),
)
_WANTED = "source and target, or source_lon, source_lat, target_lon and target_lat"
_SAMPLE = 9  # rows that show whether a column names nodes


class Pair(NamedTuple):
    label: Any
    source: End
    target: End
    fault: str = ""  # why its row could not be read


def read_pairs(network: Network, pairs: Any) -> list[Pair]:
    """Returns the pairs that `plan_many` was given.

    A table's pairs are labelled by its index, and all others by their numbers from 0.
    """
    if isinstance(pairs, str | os.PathLike):
        table = _read_file(pairs)
        found = _pairs_in(network, table)
        is_filler = table.is_filler(_first_column(table))
        kept = (p for p, filler in zip(found, is_filler, strict=True) if not (filler and p.fault))
        return [pair._replace(label=number) for number, pair in enumerate(kept)]
    if (frame := as_data_frame(pairs)) is not None:
        cells = frame.set_axis(range(frame.shape[1]), axis=1)
        table = Table("The table of pairs", list(frame.columns), cells, is_file=False)
        return _pairs_in(network, table)
    listed = list(pairs) if isinstance(pairs, Iterable) else [pairs]
    if listed and all(isinstance(each, Mapping) for each in listed):
        return read_pairs(network, listed)
    for pair in listed:
        if isinstance(pair, str | Mapping | Set) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise RoutingError(f"Each pair must be (source, target), not {pair!r}.")
    return [Pair(number, source, target) for number, (source, target) in enumerate(listed)]


def _read_file(path: str | os.PathLike[str]) -> Table:
    with unpacked(at_paths(path)) as bundle:
        if len(files := bundle.of_kinds(["csv"])) != 1:
            raise RoutingError(" ".join(bundle.problems) or f"{bundle.name} is not one CSV file.")
        return read_csv(files[0].read(), files[0].name, _rank, _WANTED)


def _end_columns(plain_titles: list[str]) -> list[tuple[list[int], list[Axis]]]:
    """Returns for each end the columns that may name it, and those of its coordinates."""
    return [
        (
            columns_titled(plain_titles, *(f"({w})(node)?(id|geometry|wkt)?" for w in words)),
            find_axes(plain_titles, words[0]) or find_axes(plain_titles, words[1]),
        )
        for words in _ENDS
    ]


def _rank(plain_titles: list[str]) -> int:
    # A row of node ids such as 1, 2 is no header.
    ends = _end_columns([title if len(title) > 1 else "" for title in plain_titles])
    return min(2 if axes else len(names[:1]) for names, axes in ends)


def _first_column(table: Table) -> int:
    names, axes = _end_columns(list(map(plain_title, table.titles)))[0]
    return axes[0].column if axes else names[0]


def _pairs_in(network: Network, table: Table) -> list[Pair]:
    columns = _end_columns(list(map(plain_title, table.titles)))
    if not all(names or axes for names, axes in columns):
        raise RoutingError(f"The pairs need the columns {_WANTED}.")
    sources, targets = (_ends_in(network, table, *each) for each in columns)
    return [
        Pair(label, source, target, source_fault or target_fault)
        for label, (source, source_fault), (target, target_fault) in zip(
            table.cells.index, sources, targets, strict=True
        )
    ]


def _ends_in(
    network: Network, table: Table, names: list[int], axes: list[Axis]
) -> list[tuple[End | None, str]]:
    """Returns each row's end, or None and a sentence on what the row has in its place."""
    ends: list[Any] = []
    if names:
        columns, wanted, cells = names[:1], "a node of the network", table.column(names[0]).array
        cells = cells.to_crs(4326) if getattr(cells, "crs", None) else cells
        ends = [_named_end(network, cell) for cell in cells]
    if axes and (network.streets is not None or not names):
        points, used = read_positions(table, axes)
        if not names or _are_labels(network, ends, points):
            columns, wanted = used, "a latitude and a longitude"
            ends = [shapely.Point(each) if np.isfinite(each).all() else None for each in points]
    return [
        (end, table.fault(row, columns, wanted) if end is None else "")
        for row, end in enumerate(ends)
    ]


def _named_end(network: Network, cell: Any) -> End | None:
    """Returns the point or the node that a cell names, whether an id is a number or text."""
    if isinstance(cell, shapely.Point):
        return cell
    text = str(cell).strip().strip("'\"=")
    names = [cell, text]
    # A spreadsheet may write the id 1234567 as 1234567.0 or 1,234,567.
    if number := re.fullmatch(r"(-?\d{1,18}|\d{1,3}(?:[,.'\s]\d{3}){1,5})(?:[.,]0{0,2})?", text):
        digits = re.sub(r"[^-\d]", "", number[1])
        names += int(digits), digits
    for name in names:
        with suppress(RoutingError):
            network.junction_named(name)
            return name
    point = point_in_wkt(cell)
    return shapely.Point(point) if point else None


def _are_labels(network: Network, ends: list[Any], points: Floats) -> bool:
    """Returns whether a column that stands beside coordinates only labels them.

    Its cells are the real ends if they are points, or nodes that lie near the coordinates. The
    distance matters, since the number of a station may happen to be that of a node far away.
    """

    def is_real(end: Any, point: Floats) -> bool:
        if end is None or isinstance(end, shapely.Point):
            return end is not None
        node = point_of(network, Location(network.junction_named(end)))
        return bool(sphere.distance(node, point) < MAX_DISTANCE)

    rows = np.flatnonzero(np.isfinite(points).all(axis=1))[:_SAMPLE]
    if not len(rows):
        return all(end is None for end in ends)
    return 2 * sum(is_real(ends[row], points[row]) for row in rows) <= len(rows)
