"""Holds how far each point of each street is preferred, for a preference made from scores."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from routing.arrays import Floats, Ints, frozen, ranges
from routing.preference.stretches import STRIDE, Stretches


class Shares(NamedTuple):
    """A step function on the number line of `Stretches`: `values[i]` holds from `cuts[i]` on."""

    cuts: Ints  # rising from 0
    values: Floats

    @classmethod
    def by_side(cls, values: Floats) -> Self:
        """Returns one share for each whole side."""
        return cls(frozen(np.arange(len(values)) * STRIDE, np.int64), frozen(values))

    @classmethod
    def of(cls, stretches: Stretches) -> Self:
        """Returns the share 1 on some stretches, and 0 elsewhere."""
        cuts = np.append(0, stretches.cuts)
        return cls(cuts, np.arange(len(cuts), dtype=np.float64) % 2)

    def at(self, sides: Ints, positions: Ints | int) -> Floats:
        return self._on_line(sides.astype(np.int64) * STRIDE + positions)

    def within(
        self, sides: Ints, lows: Ints | int, highs: Ints | int
    ) -> tuple[Ints, Ints, Ints, Floats]:
        """Cuts some spans where the share changes. Returns each part's span, ends and share."""
        origin = sides.astype(np.int64) * STRIDE
        starts, ends = origin + lows, origin + highs
        first = np.searchsorted(self.cuts, starts, "right") - 1
        step, span = ranges(first, np.maximum(np.searchsorted(self.cuts, ends), first + 1))
        low = np.maximum(self.cuts[step], starts[span])
        following = self.cuts[np.minimum(step + 1, len(self.cuts) - 1)]
        high = np.where(following > low, np.minimum(following, ends[span]), ends[span])
        return span, low - origin[span], high - origin[span], self.values[step]

    def from_half(self) -> Stretches:
        """Returns what is at least half preferred."""
        return Stretches(frozen(self.cuts[np.diff(self.values >= 0.5, prepend=False)]))

    def inverted(self) -> Self:
        return self._replace(values=frozen(1 - self.values))

    def joined(self, other: Self, choose: Callable[[Floats, Floats], Floats]) -> Self:
        """Returns at each point the share that `choose` picks from the two."""
        cuts = np.union1d(self.cuts, other.cuts)
        return type(self)(frozen(cuts), frozen(choose(self._on_line(cuts), other._on_line(cuts))))

    def _on_line(self, points: Ints) -> Floats:
        return self.values[np.searchsorted(self.cuts, points, "right") - 1]
