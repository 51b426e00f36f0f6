"""Spreads a side's time along its street: moving time by slope, and delays where they lie."""

from typing import NamedTuple, Self

import numpy as np

from routing.arrays import Floats, Ints, frozen, offsets_of
from routing.network.profiles import DARED_KMH, RIDING_SLOPES, Profile
from routing.network.sides import is_backward, street_of
from routing.network.streets import WHOLE

_STRIDE = 2 * WHOLE  # all sides lie on one number line
_STEEPEST = 0.4  # beyond which a slope is more likely the model's fault than the street's


class PointDelays(NamedTuple):
    """Waits at fixed places, which a route pays as it passes them."""

    at: Ints  # rising places on the number line
    elapsed: Ints  # the milliseconds of all waits before each, and of all

    @classmethod
    def of(cls, sides: Ints, positions: Ints, seconds: Floats) -> Self:
        """Returns waits at positions on sides. A route pays one at its end, not at its start."""
        at = sides.astype(np.int64) * _STRIDE + np.clip(positions + is_backward(sides), 1, WHOLE)
        order = np.argsort(at, kind="stable")
        return cls(frozen(at[order]), frozen(offsets_of(np.rint(seconds[order] * 1000))))

    def up_to(self, sides: Ints, positions: Ints | int) -> Ints:
        """Returns the milliseconds of the waits on each side, from position 0 to another."""
        origin = sides.astype(np.int64) * _STRIDE
        before, after = (self.at.searchsorted(at, "right") for at in (origin, origin + positions))
        return self.elapsed[after] - self.elapsed[before]


class MovingTimes(NamedTuple):
    """The time spent moving along each street, which is cut into equal *pieces* of one slope.

    Street `s` has the pieces `pieces[s]` to `pieces[s + 1]`.
    """

    pieces: Ints
    slope: Floats  # of each piece, in its street's direction
    gait: Ints  # of each street
    flat: Floats  # of each side: its milliseconds on the flat, at the profile's usual pace
    elapsed: Ints  # a row for each direction: the milliseconds of all pieces before each

    @classmethod
    def of(
        cls,
        pieces: Ints,
        slope: Floats,
        gait: Ints,
        flat: Floats,
        profile: Profile,
        pace: float | None,
    ) -> Self:
        counts = np.diff(pieces)
        piece_gait = np.repeat(gait, counts)
        rows = []
        for against in (0, 1):
            factors = time_factors(-slope if against else slope, piece_gait, profile, pace)
            rows.append(offsets_of(np.rint(np.repeat(flat[against::2] / counts, counts) * factors)))
        return cls(frozen(pieces), frozen(slope), frozen(gait), frozen(flat), frozen(rows))

    def at_pace(self, profile: Profile, pace: float) -> "MovingTimes":
        return self.of(self.pieces, self.slope, self.gait, self.flat, profile, pace)

    def up_to(self, sides: Ints, positions: Ints | int) -> Ints:
        """Returns the milliseconds of moving on each side, from position 0 to another."""
        first, piece, within = piece_at(self.pieces, street_of(sides), positions)
        row = is_backward(sides)
        before = self.elapsed[row, piece]
        part = ((self.elapsed[row, piece + 1] - before) * within + WHOLE // 2) // WHOLE
        return before - self.elapsed[row, first] + part


def piece_at(pieces: Ints, streets: Ints, positions: Ints | int) -> tuple[Ints, Ints, Ints]:
    """Returns each street's first piece, the piece with the position, and the position in that."""
    first = pieces[streets]
    count = pieces[streets + 1] - first
    number = np.minimum(positions * count // WHOLE, count - 1)
    return first, first + number, positions * count - number * WHOLE


def time_factors(slope: Floats, gait: Ints, profile: Profile, pace: float | None) -> Floats:
    """Returns the factors by which slope and pace multiply the time on the flat."""
    if profile.pace_kmh is None:
        return np.ones(len(slope))
    pace = pace or profile.pace_kmh
    slope = np.clip(slope, -_STEEPEST, _STEEPEST)
    walking = np.exp(3.5 * (np.abs(slope + 0.05) - 0.05))  # Tobler's hiking function
    shares = np.interp(slope, list(RIDING_SLOPES), list(RIDING_SLOPES.values()))
    riding = 1 / np.minimum(shares, max(DARED_KMH / pace, 1))
    # Steps already take twice as long as the flat, so only steeper ones take longer still.
    factors = np.choose(gait, [np.ones(len(slope)), riding, walking, np.maximum(walking / 2, 1)])
    return factors * np.where(np.isin(gait, profile.paced_gaits), profile.pace_kmh / pace, 1)
