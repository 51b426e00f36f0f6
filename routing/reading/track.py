"""Defines a GPS track, as the readers of all formats give it."""

import re
from dataclasses import dataclass, field
from math import nan
from typing import Any
from unicodedata import normalize

import numpy as np
import shapely

from routing.reading.times import seconds_of

_ACTIVITIES = {  # The first whose pattern fits counts.
    "virtual": r"virtu|zwift|indoor|treadmill",
    "carried": r"(?<![a-z])(subway|metro|train|tram|rail(way)?|(air)?plane|flying|flight|ferry"
    r"|cable.?car|gondola|funicular)(?![a-z])",
    "drive": r"driv|motor(?!.?boat)|vehicle|automo|taxi|\bcar\b",
    "ride": r"ride|riding|cycl|bik",
    "walk": r"walk|hik|run|foot\b",
}


@dataclass
class Track:
    """The fixes of one trip, in segments. Between two lies a break, where the way is not known.

    A fix is a longitude, a latitude and seconds since 1970, with NaN for what was not recorded.
    A reader fills flat lists, of which `read_tracks` makes arrays with a row for each fix.
    """

    segments: list[Any] = field(default_factory=lambda: [[]])
    activity: str = ""  # as `activity_of` gives it
    name: str = ""
    columns: dict[str, Any] = field(default_factory=dict)  # its other values in a table
    line: int = 0  # the number of its first line in a CSV file
    is_one_row: bool = False  # whether that file has the whole track in one cell


def segments_of(shape: Any, times: Any = ()) -> list[Any]:
    """Returns a segment for each line in a shape, with the times if each point has one."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    lines = parts[shapely.get_dimensions(parts) == 1]
    points, line = shapely.get_coordinates(lines, return_index=True)
    seconds = [seconds_of(str(each)) for each in times] if len(times) == len(points) else nan
    fixes = np.column_stack((points, np.broadcast_to(seconds, len(points))))
    return np.split(fixes, np.flatnonzero(np.diff(line)) + 1) if len(fixes) else []


def activity_of(label: object) -> str:
    """Returns "ride", "walk", "drive", "carried", "virtual" or "" for a device's word.

    A run is a walk, and "carried" is by rail, air or water.
    """
    text = normalize("NFKC", str(label)).lower()
    return next((kind for kind, words in _ACTIVITIES.items() if re.search(words, text)), "")
