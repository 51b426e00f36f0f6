"""Defines sets of stretches along streets, with their union and difference."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from routing.arrays import Bools, Ints, first_of_each_run, frozen, ranges
from routing.network.network import Network
from routing.network.streets import WHOLE

# All sides of all streets lie on one number line, with gaps so that neighbours never merge.
STRIDE = 2 * WHOLE


@dataclass(frozen=True, eq=False)
class Stretches:
    """Disjoint stretches, each on one *side*: a street in one direction of travel.

    Positions count in the street's own direction on both its sides.
    """

    cuts: Ints  # rising: a stretch's start, its end, the next one's start, ...

    @classmethod
    def none(cls) -> Self:
        return cls(frozen([], np.int64))

    @classmethod
    def everywhere(cls, sides: int) -> Self:
        origins = np.arange(sides, dtype=np.int64) * STRIDE
        return cls(frozen(np.column_stack((origins, origins + WHOLE)).ravel()))

    @classmethod
    def on_sides(cls, sides: Ints, lows: Ints | int = 0, highs: Ints | int = WHOLE) -> Self:
        """Returns the set of some stretches in any order, which may overlap or be empty."""
        origin = sides.astype(np.int64) * STRIDE
        starts, ends = np.sort(origin + lows), np.sort(origin + highs)
        points = _merged(starts, ends)
        opened, closed = (np.searchsorted(cuts, points, "right") for cuts in (starts, ends))
        return cls(frozen(points[np.diff(opened > closed, prepend=False)], np.int64))

    @classmethod
    def on_streets(cls, streets: Ints, lows: Ints, highs: Ints) -> Self:
        """Returns the set of some stretches in both directions of their streets."""
        sides = np.concatenate((2 * streets, 2 * streets + 1))
        return cls.on_sides(sides, np.tile(lows, 2), np.tile(highs, 2))

    def __len__(self) -> int:
        return len(self.cuts) // 2

    def __or__(self, other: Self) -> Self:
        return self._overwritten(other, inside=True)

    def __sub__(self, other: Self) -> Self:
        return self._overwritten(other, inside=False)

    def __xor__(self, other: Self) -> Self:
        points = np.sort(np.concatenate((self.cuts, other.cuts)), kind="stable")
        first = first_of_each_run(points)
        return type(self)(frozen(points[first & np.roll(first, -1)]))

    @property
    def sides(self) -> Ints:
        """The side of each stretch."""
        return self.cuts[::2] // STRIDE

    @property
    def touched_starts(self) -> Ints:
        """For each stretch that reaches an end of its street, the side that starts at that end."""
        side, position = np.divmod(self.cuts, STRIDE)
        return np.concatenate((side[position == 0] & ~1, side[position == WHOLE] | 1))

    def within(
        self, sides: Ints, lows: Ints | int = 0, highs: Ints | int = WHOLE
    ) -> tuple[Ints, Ints, Ints]:
        """Returns the overlaps with some spans, each as its span's index and two positions."""
        origin = sides.astype(np.int64) * STRIDE
        starts, ends = origin + lows, origin + highs
        first = np.searchsorted(self.cuts, starts, "right") // 2
        stretch, span = ranges(first, (np.searchsorted(self.cuts, ends, "left") + 1) // 2)
        low = np.maximum(self.cuts[2 * stretch], starts[span])
        high = np.minimum(self.cuts[2 * stretch + 1], ends[span])
        return span, low - origin[span], high - origin[span]

    def covers(self, sides: Ints, positions: Ints) -> Bools:
        """Returns whether a stretch goes on from each position."""
        points = sides.astype(np.int64) * STRIDE + positions
        return np.searchsorted(self.cuts, points, "right") % 2 == 1

    def _overwritten(self, other: Self, *, inside: bool) -> Self:
        """Returns this set with the other's stretches added if `inside`, and otherwise removed.

        It is quick where the other is small.
        """
        before = np.searchsorted(self.cuts, other.cuts[::2], "left")
        after = np.searchsorted(self.cuts, other.cuts[1::2], "right")
        kept = np.delete(self.cuts, ranges(before, after)[0])
        # One of its cuts stays only where we differ from it just outside its stretch.
        added = other.cuts[np.column_stack((before, after)).ravel() % 2 != inside]
        return type(self)(frozen(np.insert(kept, np.searchsorted(kept, added), added)))


def side_count(network: Network) -> int:
    """Returns how many sides a network has: two for each street."""
    return int(network.without_turns.arcs.side.max() | 1) + 1


def _merged(a: Ints, b: Ints) -> Ints:
    """Returns two sorted arrays as one, without repeats.

    The stable sort merges them in linear time.
    """
    points = np.sort(np.concatenate((a, b)), kind="stable")
    return points[first_of_each_run(points)]
