"""Holds the heights and climbs along a network's streets."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Floats, Ints
from routing.network.streets import WHOLE
from routing.network.travel_times import piece_at


class Heights(NamedTuple):
    """The metres up and down along each street, which is cut into equal pieces.

    Street `s` has the pieces `pieces[s]` to `pieces[s + 1]`.
    """

    pieces: Ints
    ascent: Floats  # the metres up, in their streets' directions, of all pieces before each
    descent: Floats
    level: Floats  # two rows: each piece's height at its start and at its end, or NaN
    is_measured: Bools  # for each street: whether the model has a height on it
    missing: float  # the share of the streets' length for which it has none

    def climbs(self, streets: Ints, starts: Ints, ends: Ints) -> tuple[Floats, Floats]:
        """Returns the metres up and down on each street, from one position to another."""

        def between(sums: Floats) -> Floats:
            before, after = (
                sums[piece] + (sums[piece + 1] - sums[piece]) * (within / WHOLE)
                for _, piece, within in (
                    piece_at(self.pieces, streets, at) for at in (starts, ends)
                )
            )
            return np.abs(after - before)

        up, down = between(self.ascent), between(self.descent)
        return np.where(starts < ends, up, down), np.where(starts < ends, down, up)

    def at(self, streets: Ints, positions: Ints) -> Floats:
        """Returns the metres above the sea, with NaN where they are not known."""
        _, piece, within = piece_at(self.pieces, streets, positions)
        start, end = self.level[:, piece]
        return start + (end - start) * (within / WHOLE)

    def remarks(self) -> list[str]:
        """Returns a sentence on the gaps in the elevation model, if it has any."""
        if not self.missing:
            return []
        share = "under 1%" if self.missing < 0.01 else f"{min(self.missing, 0.99):.0%}"
        return [
            f"The elevation model has no heights for {share} of the streets, or a sudden step. "
            "Small gaps are filled in from around them, and the rest counts as flat."
        ]
