"""Holds the shapes, names and classes of a map's streets."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple, Self

import numpy as np
import shapely

from routing.arrays import Bools, Floats, Ints, offsets_of, ranges
from routing.network import sphere
from routing.network.sides import opposite

# A position on a street is an integer from 0 at its first point to WHOLE at its last.
WHOLE = 2**24

_UNITS_PER_DEGREE = 10**6
_BEARING_METRES = 15.0  # over which a street's direction at a junction is taken


class Rank(IntEnum):
    """A street's importance, the greatest first."""

    MOTORWAY = 0
    MAIN = 1
    THROUGH = 2
    LOCAL = 3
    SERVICE = 4
    PATH = 5
    FERRY = 6


class Form(IntEnum):
    """The kind of a street, by which directions call it if it has no name."""

    ROAD = 0
    RAMP = 1
    SERVICE = 2
    DRIVEWAY = 3
    CYCLEWAY = 4  # this and the next three are paths
    FOOTPATH = 5
    TRACK = 6
    PATH = 7
    PLATFORM = 8
    STEPS = 9
    LIFT = 10
    FERRY = 11
    TRAIN = 12  # that carries cars


class Surface(IntEnum):
    UNKNOWN = 0
    PAVED = 1
    COBBLES = 2
    GRAVEL = 3
    GROUND = 4


class Lines(NamedTuple):
    """Many polylines: line `i` is `points[offsets[i]:offsets[i + 1]]`."""

    points: Floats
    offsets: Ints

    @classmethod
    def unpacked(cls, counts: Sequence[int], deltas: Sequence[int]) -> Self:
        """Returns the lines that `packed` described."""
        steps = np.array(deltas, dtype=np.int64).reshape(-1, 2)
        return cls(steps.cumsum(axis=0) / _UNITS_PER_DEGREE, offsets_of(counts))

    def packed(self) -> dict[str, Any]:
        """Returns each line's number of points, and each point as its step from the one before."""
        units = np.rint(self.points * _UNITS_PER_DEGREE).astype(np.int64)
        return {
            "counts": np.diff(self.offsets).tolist(),
            "deltas": np.diff(units, axis=0, prepend=0).ravel().tolist(),
        }

    def some(self, lines: Ints) -> "Lines":
        """Returns the lines with these numbers."""
        starts, stops = self.offsets[lines], self.offsets[lines + 1]
        return Lines(self.points[ranges(starts, stops)[0]], offsets_of(stops - starts))

    def boxes(self) -> Floats:
        """Returns the lines' bounds as four rows: west, south, east and north."""
        corners = [
            each.reduceat(self.points, self.offsets[:-1]) for each in (np.minimum, np.maximum)
        ]
        return np.ascontiguousarray(np.hstack(corners).T)

    def to_shapely(self) -> np.ndarray:
        counts = np.diff(self.offsets)
        if not len(counts):
            return np.empty(0, dtype=object)
        return shapely.linestrings(self.points, indices=np.repeat(np.arange(len(counts)), counts))


@dataclass(frozen=True, eq=False)
class Streets:
    """The shapes and classes of streets. Street `s` is `points[offsets[s]:offsets[s + 1]]`."""

    points: Floats
    offsets: Ints
    odometer: Floats  # metres at each point, running on from one street to the next
    boxes: Floats  # four rows: west, south, east, north
    rank: Ints
    highway: Ints  # into `HIGHWAYS` of roads.py, whose first entry is ""
    tunnel: Bools
    roundabout: Bools
    oneway: Ints  # for cars: 1 along the street, -1 against it, and else 0
    traits: Ints  # bits of `Trait`
    form: Ints
    surface: Ints
    name: Ints  # into `names`, whose first entry is ""
    beside: Ints  # for a path without a name, that of the road which it runs along
    names: Sequence[str]
    sign: Ints  # into `signs`: what is signed where the street begins
    signs: Sequence[Sequence[str]]  # an exit's number and its destinations. The first has neither
    is_exit: Bools  # for each point: whether a driver sees a way out of a roundabout there
    way: Ints  # its way's id in OpenStreetMap, or 0
    kind: Ints  # into `kinds`
    kinds: Sequence[Mapping[str, str]]  # the tags that say what a street is like to ride on

    @classmethod
    def of(cls, lines: Lines, names: Sequence[str] = ("",), **described: Any) -> Self:
        """Returns streets of these shapes. What is not described is that of a plain local road."""
        points, offsets = lines
        steps = np.concatenate(([0.0], sphere.distance(points[:-1], points[1:])))
        steps[offsets[:-1]] = 0
        zeros = np.zeros(len(offsets) - 1, np.int8)
        plain: dict[str, Any] = {"rank": zeros + np.int8(Rank.LOCAL)}
        plain |= dict.fromkeys(("tunnel", "roundabout"), zeros.astype(np.bool_))
        plain |= dict.fromkeys(("highway", "oneway", "traits", "form", "surface"), zeros)
        plain |= dict.fromkeys(("name", "beside", "kind"), zeros.astype(np.int32))
        plain |= {"way": zeros.astype(np.int64), "kinds": [{}]}
        plain["is_exit"] = np.zeros(len(points), np.bool_)
        plain |= {"sign": zeros.astype(np.int32), "signs": [("", "")]}
        return cls(
            points, offsets, np.cumsum(steps), lines.boxes(), names=names, **plain | described
        )

    def __len__(self) -> int:
        return len(self.rank)

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """West, south, east and north of the streets on land. A ferry may lead far beyond them."""
        boxes = self.boxes[:, self._on_land]
        (west, south), (east, north) = boxes[:2].min(axis=1), boxes[2:].max(axis=1)
        return float(west), float(south), float(east), float(north)

    @property
    def land_points(self) -> Floats:
        """The points of all streets but the ferries."""
        return self.points[np.repeat(self._on_land, np.diff(self.offsets))]

    @property
    def _on_land(self) -> Bools:
        """Which streets are not ferries; or all, on a map that has nothing else."""
        is_ferry = self.rank == Rank.FERRY
        return ~is_ferry | is_ferry.all()

    def lengths(self, streets: Ints) -> Floats:
        """Returns the streets' lengths in metres."""
        return self.odometer[self.offsets[streets + 1] - 1] - self.odometer[self.offsets[streets]]

    def in_box(self, west: float, south: float, east: float, north: float) -> Ints:
        """Returns the streets whose bounding boxes meet this one."""
        return boxes_meeting(self.boxes, west, south, east, north)

    def lines(self, streets: Ints) -> Lines:
        return Lines(self.points, self.offsets).some(streets)

    def segments(self, streets: Ints) -> tuple[Ints, Ints]:
        """Returns the first point and the street of each straight segment of some streets."""
        segments, group = ranges(self.offsets[streets], self.offsets[streets + 1] - 1)
        return segments, streets[group]

    def positions(self, streets: Ints, segments: Ints, shares: Floats) -> Ints:
        """Returns the position on each street of the point so far along one of its segments."""
        before, after = self.odometer[segments], self.odometer[segments + 1]
        metres = before + shares * (after - before) - self.odometer[self.offsets[streets]]
        along = metres / np.maximum(self.lengths(streets), 1e-9)
        return np.rint(np.clip(along, 0, 1) * WHOLE).astype(np.int64)

    def cut(self, streets: Ints, starts: Ints, ends: Ints) -> Lines:
        """Returns each street between two positions, backwards where the start is the greater."""
        low_segment, low_point = self._locate(streets, np.minimum(starts, ends))
        high_segment, high_point = self._locate(streets, np.maximum(starts, ends))
        offsets = offsets_of(high_segment - low_segment + 2)
        index, line = ranges(low_segment, high_segment + 2)
        backwards = starts > ends
        index = np.where(backwards[line], (low_segment + high_segment + 1)[line] - index, index)
        points = self.points[index]
        points[offsets[:-1]] = np.where(backwards[:, None], high_point, low_point)
        points[offsets[1:] - 1] = np.where(backwards[:, None], low_point, high_point)
        return Lines(points, offsets)

    def points_at(self, streets: Ints, positions: Ints) -> Floats:
        """Returns the lon/lat point at a position on each street."""
        return self._locate(streets, positions)[1]

    def bearings(self) -> Floats:
        """Returns the degrees clockwise from north in which each side leaves its junction."""
        street = np.repeat(np.arange(len(self)), 2)
        share = np.minimum(_BEARING_METRES / np.maximum(self.lengths(street), 1e-9), 1)
        share[1::2] = 1 - share[1::2]
        starts = self.points[np.column_stack((self.offsets[:-1], self.offsets[1:] - 1)).ravel()]
        east, north = (self.points_at(street, np.rint(share * WHOLE).astype(np.int64)) - starts).T
        return np.degrees(np.arctan2(east * np.cos(np.radians(starts[:, 1])), north))

    def _locate(self, streets: Ints, positions: Ints) -> tuple[Ints, Floats]:
        """Returns the segment that holds each position, and the point itself."""
        first, last = self.offsets[streets], self.offsets[streets + 1] - 1
        metres = self.odometer[first] + self.lengths(streets) * (positions / WHOLE)
        segment = np.clip(np.searchsorted(self.odometer, metres) - 1, first, last - 1)
        before, after = self.odometer[segment], self.odometer[segment + 1]
        share = ((metres - before) / np.maximum(after - before, 1e-9))[:, None]
        points = self.points[segment] + share * (self.points[segment + 1] - self.points[segment])
        # Streets must meet exactly at a junction, whatever the rounding above.
        points[positions == 0] = self.points[first[positions == 0]]
        points[positions == WHOLE] = self.points[last[positions == WHOLE]]
        return segment, points


def boxes_meeting(boxes: Floats, west: float, south: float, east: float, north: float) -> Ints:
    """Returns the numbers of the boxes that meet this one."""
    wests, souths, easts, norths = boxes
    return np.flatnonzero((wests <= east) & (easts >= west) & (souths <= north) & (norths >= south))


def turn_angles(bearings: Floats, arriving: Ints, leaving: Ints) -> Floats:
    """Returns the degrees, from -180 to 180, by which one turns right from a side to the next."""
    return (bearings[leaving] - bearings[opposite(arriving)]) % 360 - 180
