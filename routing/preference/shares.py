"""Holds how far each point of each street is preferred, for a preference made from scores."""

from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from routing.arrays import Bools, Floats, Ints, first_of_each_run, frozen, ranges
from routing.network.streets import WHOLE
from routing.preference.stretches import STRIDE, Stretches


class ScoredStretches(NamedTuple):
    """Stretches of street that do not overlap, each with a share."""

    street: Ints
    low: Ints
    high: Ints
    share: Floats

    @classmethod
    def none(cls) -> Self:
        nothing = np.empty(0, np.int64)
        return cls(nothing, nothing, nothing, np.empty(0))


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

    @classmethod
    def on_streets(cls, scored: ScoredStretches, elsewhere: float = 0) -> Self:
        """Returns the shares of some stretches in both directions of their streets."""
        kept = scored.low < scored.high
        street, low, high = (each[kept] for each in scored[:3])
        share = scored.share[kept]
        origins = np.concatenate((2 * street, 2 * street + 1)).astype(np.int64) * STRIDE
        # Of two cuts at one place the later counts, so the starts come after the ends.
        cuts = np.concatenate(([0], origins + np.tile(high, 2), origins + np.tile(low, 2)))
        values = np.concatenate((np.full(len(origins) + 1, float(elsewhere)), share, share))
        order = np.argsort(cuts, kind="stable")
        order = order[np.roll(first_of_each_run(cuts[order]), -1)]
        return cls._merged(cuts[order], values[order])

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

    def where(self, holds: Bools, sides: int) -> Stretches:
        """Returns the steps for which something holds, on a network with so many sides."""
        cuts = self.cuts[np.diff(holds, prepend=False)]
        starts, ends = np.append(cuts, sides * STRIDE)[: len(cuts) + len(cuts) % 2].reshape(-1, 2).T
        side, step = ranges(starts // STRIDE, np.minimum(ends // STRIDE + 1, sides))
        lows, highs = (np.clip(each[step] - side * STRIDE, 0, WHOLE) for each in (starts, ends))
        cuts = np.column_stack((lows, highs)) + side[:, None] * STRIDE
        return Stretches(frozen(cuts[lows < highs].ravel()))

    def without(self, stretches: Stretches) -> Self:
        """Returns the same shares, but 0 on some stretches."""
        return self.joined(self.of(stretches).inverted(), np.minimum)

    def inverted(self) -> Self:
        return self._replace(values=frozen(1 - self.values))

    def joined(self, other: Self, choose: Callable[[Floats, Floats], Floats]) -> Self:
        """Returns at each point the share that `choose` picks from the two."""
        cuts = np.sort(np.concatenate((self.cuts, other.cuts)), kind="stable")
        return self._merged(cuts, choose(self._on_line(cuts), other._on_line(cuts)))

    @classmethod
    def _merged(cls, cuts: Ints, values: Floats) -> Self:
        """Returns a step function without the cuts at which its value stays the same."""
        changes = first_of_each_run(values)
        return cls(frozen(cuts[changes]), frozen(values[changes]))

    def _on_line(self, points: Ints) -> Floats:
        return self.values[np.searchsorted(self.cuts, points, "right") - 1]
