"""Turns a list, a table or files of pairs into ends on a network.

A pair is a row with both its ends, or else a line or a recorded track, which gives its two ends.
"""

import os
import re
from collections.abc import Iterable, Mapping, Sequence, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import shapely

from routing.arrays import Floats
from routing.errors import RoutingError
from routing.importing.named_tracks import is_round_trip, named_tracks
from routing.network import sphere
from routing.network.network import Network
from routing.network.snapping import MAX_DISTANCE, End, Location, point_of
from routing.reading.coordinates import Axis, find_axes, point_in_wkt, read_positions
from routing.reading.formats import TRACK_KINDS, ZONE_KINDS
from routing.reading.members import Bundle, Member, at_paths, unpacked
from routing.reading.tables import (
    NoHeader,
    Table,
    as_data_frame,
    columns_titled,
    plain_title,
    read_csv,
)
from routing.reading.track import Track
from routing.reading.weights import read_weights
from routing.reading.wkt import shapes_in_wkt
from routing.reading.zone_files import features_of

# For the source and for the target, the words that a title may have for it, the surest first.
_PLACE = "(station|point|centroid)?"
_ENDS = (
    ("source", f"(src|origin|orig|origen|from|start|begin|pickup|home|von|inicio|o|1){_PLACE}"),
    ("target", f"(destination|dest|dst|destino|to|end|dropoff|work|nach|ziel|fin|d|2){_PLACE}"),
)
_WANTED = "source and target, or source_lon, source_lat, target_lon and target_lat"
_FORMATS = "a table of pairs in CSV, a file of lines, or a recorded track"
_SAMPLE = 9  # rows that show whether a column names nodes


class Pair(NamedTuple):
    label: Any
    source: End
    target: End
    fault: str = ""  # why its row could not be read


@dataclass(frozen=True)
class Pairs:
    """Many pairs. `points` and `names` have a row for each, with its source and its target."""

    labels: Any  # a table's index, or else the numbers from 0
    points: Floats  # lon/lat, with NaN where an end is not a plain point
    names: np.ndarray  # the other ends
    faults: dict[int, str] = field(default_factory=dict)  # why some rows could not be read
    weights: Floats | None = None
    weighted_by: str = ""  # the title of their column
    remarks: Sequence[str] = ()  # on whatever was left out of the files

    @classmethod
    def of(cls, ends: Sequence[Sequence[Any]]) -> "Pairs":
        """Returns some `(source, target)` as pairs."""
        points, names = _split([end for pair in ends for end in pair])
        return cls(range(len(ends)), points.reshape(-1, 2, 2), names.reshape(-1, 2))

    @classmethod
    def between(cls, points: Floats) -> "Pairs":
        """Returns the pairs of some lon/lat points, two for each."""
        return cls(range(len(points)), points, np.full((len(points), 2), None))

    def __len__(self) -> int:
        return len(self.points)

    def __getitem__(self, row: int) -> Pair:
        source, target = (
            shapely.Point(point) if np.isfinite(point).all() else name
            for point, name in zip(self.points[row], self.names[row], strict=True)
        )
        return Pair(self.labels[row], source, target, self.faults.get(row, ""))


def read_pairs(network: Network, pairs: Any, *, weighted: bool = False) -> Pairs:
    """Returns the pairs that `plan_many` was given. With `weighted`, a column of counts is read."""
    if (frame := _as_frame(pairs)) is not None:
        return _pairs_in_frame(network, frame, "The table of pairs", weighted)
    is_several = isinstance(pairs, Iterable) and not isinstance(pairs, str)
    listed = list(pairs) if is_several else [pairs]
    if listed and all(isinstance(each, Mapping) for each in listed):
        return read_pairs(network, listed, weighted=weighted)
    if isinstance(pairs, str) or (listed and all(map(_is_path, listed))):
        with unpacked(at_paths(listed)) as bundle:
            return pairs_in_files(network, bundle, weighted)
    for pair in listed:
        if isinstance(pair, str | Mapping | Set) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise RoutingError(f"Each pair must be (source, target), not {pair!r}.")
    return Pairs.of(listed)


def _is_path(given: object) -> bool:
    """Returns whether an item of a list is a file's path. A node's name is text too."""
    return isinstance(given, os.PathLike) or (isinstance(given, str) and os.path.exists(given))  # noqa: PTH110


def _as_frame(pairs: Any) -> Any:
    """Returns a table, or some lines, as a DataFrame, and anything else as None."""
    is_listed = isinstance(pairs, list | tuple) or hasattr(pairs, "dtype")
    if is_listed and any(
        isinstance(e, shapely.LineString | shapely.MultiLineString) for e in pairs
    ):
        import geopandas  # slow to import

        with suppress(TypeError):
            return geopandas.GeoDataFrame(geometry=geopandas.GeoSeries(pairs))
    return as_data_frame(pairs)


def pairs_in_files(network: Network, bundle: Bundle, weighted: bool) -> Pairs:
    """Returns the pairs in all the files, one file after the other."""
    found, recordings, refusals = [], [], []
    for member in bundle.of_kinds({*TRACK_KINDS, *ZONE_KINDS}):
        if member.kind in ZONE_KINDS:
            found.append(_pairs_in_shapes(network, member, bundle, weighted))
        elif member.kind != "csv":
            recordings.append(member)
        else:
            try:
                found.append(_pairs_in_csv(network, member, weighted))
            except NoHeader as error:
                recordings.append(member)
                refusals.append(str(error))
    remarks = [
        *bundle.problems,
        *(f"{each.name} is not {_FORMATS}." for each in bundle.of_kinds([""])),
    ]
    if recordings:
        members = recordings + bundle.of_kinds(["strava"])
        try:
            tracks, told = named_tracks(bundle._replace(members=members, problems=[]))
        except RoutingError as error:
            remarks += refusals or [str(error)]
        else:
            found.append(replace(_pairs_in_tracks(tracks, bundle.name, weighted), remarks=told))
            # More likely than one track, it is a table whose titles were not understood.
            if len(refusals) == len(recordings) == len(tracks) == 1 and not tracks[0].is_one_row:
                remarks.append(f"{refusals[0]} So its rows were read as one recorded track.")
    if not found:
        raise RoutingError(" ".join(remarks[:3]) or f"{bundle.name} is not {_FORMATS}.")
    return _joined(found, remarks)


def _joined(parts: list[Pairs], remarks: list[str]) -> Pairs:
    """Returns several files' pairs in a row, numbered from 0."""
    firsts = np.cumsum([0, *map(len, parts)]).tolist()
    return Pairs(
        range(firsts[-1]),
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.names for part in parts]),
        {
            first + row: fault
            for first, part in zip(firsts, parts, strict=False)
            for row, fault in part.faults.items()
        },
        np.concatenate([np.ones(len(p)) if p.weights is None else p.weights for p in parts]),
        next((part.weighted_by for part in parts if part.weighted_by), ""),
        remarks + [remark for part in parts for remark in part.remarks],
    )


def _pairs_in_csv(network: Network, member: Member, weighted: bool) -> Pairs:
    table = read_csv(member.read(), member.name, _rank, _WANTED)
    lines = None
    for column in columns_titled(list(map(plain_title, table.titles)), "wkt|geom(etry)?")[:1]:
        lines = _ends_of_lines(shapes_in_wkt(table.text(column)))
    pairs = _pairs_in(network, table, lines)
    is_kept = ~np.isin(np.arange(len(pairs)), list(pairs.faults))
    if pairs.faults:
        is_kept[~is_kept] = ~table.rows(~is_kept).is_filler(_first_column(table))
    new_row = np.cumsum(is_kept) - 1
    faults = {int(new_row[row]): fault for row, fault in pairs.faults.items() if is_kept[row]}
    pairs = Pairs(range(is_kept.sum()), pairs.points[is_kept], pairs.names[is_kept], faults)
    return _with_weights(pairs, table.rows(is_kept)) if weighted else pairs


def _pairs_in_shapes(network: Network, member: Member, bundle: Bundle, weighted: bool) -> Pairs:
    import geopandas  # slow to import

    features = features_of(member, bundle)
    if not features:
        return replace(Pairs.of([]), remarks=[f"{member.name} holds no trips."])
    rows = [{k: v for k, v in row.items() if k != "geometry"} for _, row in features]
    frame = geopandas.GeoDataFrame(rows, geometry=[shape for shape, _ in features])
    return _pairs_in_frame(network, as_data_frame(frame), member.name, weighted)


def _pairs_in_tracks(tracks: list[Track], name: str, weighted: bool) -> Pairs:
    import pandas  # slow to import

    lines = [np.concatenate([np.empty((0, 3)), *track.segments])[:, :2] for track in tracks]
    points = np.array([_ends_of_line(line) for line in lines])
    empty = np.flatnonzero(np.isnan(points).any(axis=(1, 2))).tolist()
    faults = {row: f"The track {tracks[row].name} has no positions." for row in empty}
    pairs = replace(Pairs.between(points), faults=faults)
    # Only a table of lines has counts. Beside GPS fixes, a weight is more likely the rider's.
    are_ends = all(len(line) <= 2 for line in lines)
    rows = [row for row, track in enumerate(tracks) if track.is_one_row or are_ends]
    if not (weighted and rows):
        return pairs
    frame = pandas.DataFrame([tracks[r].columns for r in rows], [tracks[r].line for r in rows])
    if not (counts := read_weights(_table_of(frame, name), ~np.isin(rows, empty), None)):
        return pairs
    weights = np.ones(len(tracks))
    weights[rows] = counts[1]
    return replace(pairs, weighted_by=counts[0], weights=weights)


def _pairs_in_frame(network: Network, frame: Any, name: str, weighted: bool) -> Pairs:
    lines = None
    if getattr(frame, "active_geometry_name", None):
        shapes = (frame.geometry.to_crs(4326) if frame.crs else frame.geometry).to_numpy()
        lines = _ends_of_lines(shapes)
    pairs = _pairs_in(network, table := _table_of(frame, name), lines)
    return _with_weights(pairs, table) if weighted else pairs


def _table_of(frame: Any, name: str) -> Table:
    cells = frame.set_axis(range(frame.shape[1]), axis=1)
    return Table(name, list(frame.columns), cells, is_file=False)


def _ends_of_lines(shapes: np.ndarray) -> Floats | None:
    """Returns each line's ends, with NaN for any other shape; or None if there is no line."""
    ends, is_line = np.full((len(shapes), 2, 2), np.nan), shapely.get_dimensions(shapes) == 1
    if not is_line.any():
        return None
    ends[is_line] = [_ends_of_line(shapely.get_coordinates(each)) for each in shapes[is_line]]
    return ends


def _ends_of_line(points: Floats) -> Floats:
    """Returns a line's first and last point. Both are the first if it is a round trip."""
    if len(points) <= 2:
        return points[[0, -1]] if len(points) else np.full((2, 2), np.nan)
    is_round = is_round_trip(points, sphere.distance(points[:-1], points[1:]).sum())
    return points[[0, 0 if is_round else -1]]


def _with_weights(pairs: Pairs, table: Table) -> Pairs:
    is_trip = ~np.isin(np.arange(len(pairs)), list(pairs.faults))
    axes = _end_columns(list(map(plain_title, table.titles)))[0][1]
    found = read_weights(table, is_trip, axes[0].column if axes else None)
    return replace(pairs, weighted_by=found[0], weights=found[1]) if found else pairs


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


def _pairs_in(network: Network, table: Table, lines: Floats | None) -> Pairs:
    """Returns the pairs in a table. `lines` has the ends of each row's line, if it has such."""
    columns = _end_columns(list(map(plain_title, table.titles)))
    if lines is None and not all(names or axes for names, axes in columns):
        raise RoutingError(f"{table.name} lacks ends. Pairs need the columns {_WANTED}, or a line.")
    source, target = (
        _ends_in(network, table, *each, None if lines is None else lines[:, end])
        for end, each in enumerate(columns)
    )
    points, names = (np.stack(each, axis=1) for each in zip(source[:2], target[:2], strict=True))
    return Pairs(table.cells.index, points, names, target[2] | source[2])


def _ends_in(
    network: Network, table: Table, names: list[int], axes: list[Axis], on_lines: Floats | None
) -> tuple[Floats, np.ndarray, dict[int, str]]:
    """Returns the points and names of one end, and sentences on the rows that have neither."""
    ends: list[Any] = []
    if names:
        columns, wanted, cells = names[:1], "a node of the network", table.column(names[0]).array
        cells = cells.to_crs(4326) if getattr(cells, "crs", None) else cells
        ends = [_named_end(network, cell) for cell in cells]
    points, named = _split(ends)
    if (axes or on_lines is not None) and (network.streets is not None or not names):
        given, used = read_positions(table, axes) if axes else (on_lines, [])
        assert given is not None
        if not names or _are_labels(network, ends, given):
            columns, wanted = used, "a latitude and a longitude"
            points = np.where(np.isfinite(given).all(axis=1, keepdims=True), given, np.nan)
            named = np.full(len(points), None)
    faults = {
        row: table.fault(row, columns, wanted)
        if columns
        else f"{table.name}, row {table.cells.index[row]}, has no line."
        for row in np.flatnonzero(np.isnan(points[:, 0])).tolist()
        if named[row] is None
    }
    return points, named, faults


def _split(ends: list[Any]) -> tuple[Floats, np.ndarray]:
    """Returns the lon/lat of the ends that are plain points, with NaN and the end for the rest."""
    names = np.fromiter(ends, object, len(ends))
    is_point = np.array([isinstance(e, shapely.Point) and not e.is_empty for e in ends], np.bool_)
    points = np.full((len(ends), 2), np.nan)
    points[is_point] = shapely.get_coordinates(names[is_point])
    points[~np.isfinite(points).all(axis=1)] = np.nan
    names[~np.isnan(points[:, 0])] = None
    return points, names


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
