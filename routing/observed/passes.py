"""Lists the stretches that a track ran on, in order, without the spurs that noise adds."""

from typing import NamedTuple

import numpy as np
import shapely

from routing.arrays import Floats
from routing.kernels.costs import NONE
from routing.network.sides import is_backward, opposite, street_of
from routing.network.streets import WHOLE, Streets

_SPUR = 40.0  # metres there and back again that are taken for noise
_SAME = 0.05  # metres


class Pass(NamedTuple):
    """A part of a side, in metres from where that side begins."""

    side: int
    start: float
    end: float
    length: float  # of the whole side

    @property
    def metres(self) -> float:
        return self.end - self.start

    def position(self, metres: float) -> int:
        """Returns the position on the street that lies so many metres along the pass's side."""
        along = round(WHOLE * min(max(metres / max(self.length, 1e-9), 0), 1))
        return WHOLE - along if is_backward(self.side) else along

    def turns_back_on(self, before: "Pass") -> bool:
        """Returns whether this goes back along the same street from where another ended."""
        is_there = abs(self.length - self.start - before.end) < _SAME
        return self.side == opposite(before.side) and is_there


def passes_of(streets: Streets, rows: Floats) -> list[Pass]:
    """Returns one of the matcher's `ways`, without the parts that are on no street."""
    rows = rows[rows[:, 0] != NONE]
    sides = rows[:, 0].astype(np.int64)
    lengths = streets.lengths(street_of(sides))
    starts, ends = np.clip(rows[:, 1:], 0, lengths[:, None]).T
    return list(map(Pass, sides.tolist(), starts.tolist(), ends.tolist(), lengths.tolist()))


def without_spurs(passes: list[Pass]) -> list[Pass]:
    """Drops short ways there and back, and joins what then runs on along one side."""
    kept: list[Pass] = []
    depth = 0.0
    for each in passes:
        while kept and each.metres >= _SAME and each.turns_back_on(last := kept[-1]):
            overlap = min(each.metres, last.metres)
            if depth + overlap > _SPUR:
                break
            depth += overlap
            each = each._replace(start=each.start + overlap)
            kept.pop()
            if last.metres - overlap >= _SAME:
                kept.append(last._replace(end=last.end - overlap))
        if each.metres < _SAME and each.length >= _SAME:
            continue
        if (
            kept
            and kept[-1].side == each.side
            and each.start > kept[-1].end - _SPUR
            and each.end > kept[-1].start
            and kept[-1].end < each.length - _SAME
        ):
            kept[-1] = kept[-1]._replace(end=max(each.end, kept[-1].end))
        else:
            kept.append(each)
        depth = 0
    return kept


def lines_of(streets: Streets, passes: list[Pass]) -> shapely.Geometry:
    """Returns a line for each run of passes that meet."""
    if not passes:
        return shapely.LineString()
    rows = [(street_of(p.side), p.position(p.start), p.position(p.end)) for p in passes]
    points, offsets = streets.cut(*np.array(rows).T)
    firsts = offsets[1:-1]
    is_joined = np.abs(points[firsts] - points[firsts - 1]).max(axis=1, initial=0) < 1e-6
    breaks = firsts[~is_joined] - np.searchsorted(firsts[is_joined], firsts[~is_joined])
    lines = np.split(np.delete(points, firsts[is_joined], axis=0), breaks)
    return shapely.MultiLineString(lines) if len(breaks) else shapely.LineString(lines[0])
