"""Says what a track is, whatever its format, and reads the words and numbers that it is made of."""

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from math import inf, nan
from typing import Any
from unicodedata import normalize

import numpy as np
import shapely

MOST_DEGREES = 360, 90  # of longitude and latitude, either way
DEGREES_PER_SEMICIRCLE = 180 / 2**31

_EPOCH = datetime.fromtimestamp(0, UTC)
_PLAIN = str.maketrans(",−", ".-", "°")
_ACTIVITIES = {  # the first that fits counts
    "virtual": r"virtu|zwift|indoor|treadmill",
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
    activity: str = ""  # "ride", "walk", "drive" or "virtual", if the file names one of them
    name: str = ""
    columns: dict[str, Any] = field(default_factory=dict)  # what else its table says of it
    line: int = 0  # its first in a table


def segments_of(shape: Any, times: Any = ()) -> list[Any]:
    """Returns a segment for each line in a shape, with the times if each point has one."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    lines = parts[shapely.get_dimensions(parts) == 1]
    points, line = shapely.get_coordinates(lines, return_index=True)
    seconds = [seconds_of(str(each)) for each in times] if len(times) == len(points) else nan
    fixes = np.column_stack((points, np.broadcast_to(seconds, len(points))))
    return np.split(fixes, np.flatnonzero(np.diff(line)) + 1) if len(fixes) else []


def activity_of(label: object) -> str:
    """Returns the activity that a device's or a service's word stands for. A run is a walk."""
    text = normalize("NFKC", str(label)).lower()
    return next((kind for kind, words in _ACTIVITIES.items() if re.search(words, text)), "")


def degrees_of(text: str) -> float:
    """Returns the number, also from "57,7° N": NaN for none, and infinity for an unreadable one."""
    try:
        return float(text)
    except ValueError:
        plain = normalize("NFKC", text).translate(_PLAIN).strip("'\"= \t")
    if found := re.fullmatch(r"([-+]?\d*\.?\d+(?:[eE][-+]?\d+)?) *([NESW]?)", plain[:40]):
        return -float(found[1]) if found[2] in ("S", "W") else float(found[1])
    return nan if plain.lower() in ("", "na", "n/a", "#n/a", "null", "none", "-", "--") else inf


def seconds_of(text: str) -> float:
    """Returns the seconds of an ISO time, in UTC if it has no zone, or of a number; or else NaN."""
    try:
        if ":" not in text and text[4:5] != "-":
            number = float(text)  # since 1970, in any unit from seconds to nanoseconds
            return number / 1000 ** sum(number > each for each in (1e11, 1e14, 1e17))
        moment = datetime.fromisoformat(text.strip())
        return ((moment if moment.tzinfo else moment.replace(tzinfo=UTC)) - _EPOCH).total_seconds()
    except ValueError:
        return nan
