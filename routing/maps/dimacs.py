"""Reads a road network of the 9th DIMACS Implementation Challenge, such as the paper's New York."""

import gzip
import io
import re
import zlib
from dataclasses import replace
from pathlib import Path

import numpy as np

from routing.arrays import Ints, frozen, occurrence
from routing.errors import RoutingError
from routing.network.network import MAX_EDGE_SECONDS, Arcs, Network
from routing.network.streets import Lines, Streets
from routing.reading.text import decoded

SUFFIXES = (".gr", ".gr.gz")
ATTRIBUTION = "Road network in the format of the 9th DIMACS Implementation Challenge"

_SHAPES = {"a": "a TAIL HEAD WEIGHT", "v": "v NODE LONGITUDE LATITUDE"}


def companions(times: Path, lengths: Path | None, coordinates: Path | None) -> tuple[Path, Path]:
    """Returns the files of lengths and coordinates: as given, or else found beside the times."""
    name = times.name.replace("-t.", "-d.")
    lengths = lengths or times.with_name(name)
    coordinates = coordinates or times.with_name(name.replace(".gr", ".co"))
    if lengths == times == times.with_name(name):
        raise RoutingError(
            f"{times.name} is read as DIMACS travel times, which need the arcs' lengths and the "
            "nodes' coordinates too. Give --lengths and --coordinates, or name the three files "
            "as the challenge does: USA-road-t.NY.gr, USA-road-d.NY.gr and USA-road-d.NY.co."
        )
    return lengths, coordinates


def read_dimacs(times: Path, lengths: Path, coordinates: Path) -> Network:
    """Returns the network in files of milliseconds, decimetres and millionths of a degree."""
    arcs, measured, nodes = _rows(times, "a"), _rows(lengths, "a"), _rows(coordinates, "v")
    if not np.array_equal(arcs[:, :2], measured[:, :2]):
        raise RoutingError(f"{lengths.name} does not list the same arcs as {times.name}.")
    for path, weights in (times, arcs[:, 2]), (lengths, measured[:, 2]):
        if not 0 <= weights.min() <= weights.max() <= 1000 * MAX_EDGE_SECONDS:
            raise RoutingError(f"{path.name} has a weight that is negative or beyond all reason.")
    names, first = np.unique(nodes[:, 0], return_index=True)
    points = nodes[first, 1:] / 1e6
    if (np.abs(points) > (180, 90)).any():
        raise RoutingError(f"{coordinates.name} is not in millionths of a degree.")
    tail, head = ends = np.searchsorted(names, arcs[:, :2].T).clip(max=len(names) - 1)
    if len(absent := arcs[:, :2][names[ends.T] != arcs[:, :2]]):
        raise RoutingError(f"{coordinates.name} lacks node {absent[0]}, which {times.name} uses.")

    # An arc and the one that goes back are the two sides of one street.
    low, high, key = ends.min(axis=0), ends.max(axis=0), occurrence(tail * len(names) + head)
    pair = np.unique(low * len(names) + high, return_inverse=True)[1]
    _, arc, street = np.unique(pair * len(key) + key, return_index=True, return_inverse=True)
    corners = points[np.column_stack((low[arc], high[arc])).ravel()]
    count = len(arc)
    streets = Streets.of(Lines(corners, 2 * np.arange(count + 1)))
    metres = np.column_stack((np.zeros(count), measured[arc, 2] / 10)).ravel()
    return Network(
        names,
        frozen(np.arange(len(names))),
        Arcs.of(tail, head, arcs[:, 2], 2 * street + (tail > head), key),
        streets=replace(streets, odometer=np.cumsum(metres)),
        attribution=ATTRIBUTION,
    )


def _rows(path: Path, letter: str) -> Ints:
    """Returns the three whole numbers of each line that starts with the letter."""
    try:
        content = path.read_bytes()
        content = gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content
    except (OSError, EOFError, zlib.error) as error:
        cause = getattr(error, "strerror", None) or "it is damaged or cut short"
        raise RoutingError(f"Cannot read {path}: {cause}.") from error
    text = decoded(content).replace("\r\n", "\n").replace("\r", "\n")

    good = rf"[ \t]*(?:[cp].*|{letter}(?:[ \t]+-?[0-9]{{1,18}}){{3}}[ \t]*)?$"
    if bad := re.search(rf"^(?!{good}).+", text, re.MULTILINE):
        number = text.count("\n", 0, bad.start()) + 1
        raise RoutingError(
            f"Line {number} of {path.name} is {bad[0][:40]!r}, "
            f"not {_SHAPES[letter]!r} with whole numbers."
        )
    problem = re.search(r"^[ \t]*p\s.*?([0-9]{1,18})[ \t]*$", text, re.MULTILINE)
    if problem is None or not re.search(rf"^[ \t]*{letter}", text, re.MULTILINE):
        raise RoutingError(f"{path.name} needs a 'p' line and lines of {_SHAPES[letter]!r}.")
    rows = np.loadtxt(io.StringIO(text), np.int64, ("c", "p"), usecols=(1, 2, 3), ndmin=2)
    if len(rows) != int(problem[1]):
        raise RoutingError(f"{path.name} announces {problem[1]} lines, but has {len(rows)}.")
    return rows
