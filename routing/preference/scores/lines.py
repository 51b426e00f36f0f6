"""Lays lines with scores on the streets that they stand for, though they lie a little beside them.

Each street is looked at in short pieces. A piece takes the share of the nearest line that runs the
same way, unless another street is much nearer to that line.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from routing.arrays import Bools, Floats, Ints, first_of_each_run, offsets_of, ranges
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.network import sphere
from routing.network.streets import Lines, Streets
from routing.preference.crossings import cross
from routing.preference.shares import ScoredStretches

REACH = 15.0  # metres by which a line may lie off its street
_LEAST_COSINE = 0.85  # so its direction may differ by about 30 degrees
_PIECE = 4.0  # metres of street, at most
_STATION = 8.0  # metres of line, at least, for which the nearest street is found
# A street is not much further from a line than the nearest is, up to so many times plus metres.
_FURTHER_TIMES, _FURTHER_METRES = 2.0, 1.0
_SAME_DISTANCE = 0.05  # metres, within which the higher share wins
_LEAST_RUN = 12.0  # metres: what is shorter, with or without a score, comes of the offset
_BATCH, _SHORT = 1000, 200.0  # so many segments of line at a time, if none is over so many metres
# Of a line's segment and a street's segment or piece: in a batch, and in all for each piece.
_MOST_PAIRS, _PAIRS_PER_PIECE = 2_000_000, 20


class _Segments(NamedTuple):
    """Straight segments, in metres."""

    start: Floats
    direction: Floats  # of length 1, or 0 for a segment of no length
    length: Floats

    @classmethod
    def of(cls, points: Floats, first: Ints, scale: Floats) -> "_Segments":
        start, step = points[first] * scale, (points[first + 1] - points[first]) * scale
        length = np.hypot(*step.T)
        return cls(start, step / np.maximum(length, 1e-9)[:, None], length)

    def at(self, segments: Ints | slice, metres: Floats) -> Floats:
        return self.start[segments] + self.direction[segments] * metres[:, None]

    def ahead(self, segments: Ints, points: Floats) -> Floats:
        """Returns how far along each segment, or beyond its ends, a point lies."""
        return ((points - self.start[segments]) * self.direction[segments]).sum(axis=1)

    def boxes(self, margin: float) -> np.ndarray:
        ends = np.stack((self.start, self.at(slice(None), self.length)))
        return shapely.box(*(ends.min(axis=0) - margin).T, *(ends.max(axis=0) + margin).T)


def along_lines(streets: Streets, lines: Lines, shares: Floats) -> tuple[ScoredStretches, int]:
    """Returns the stretches of street for which some lon/lat lines stand, with their shares.

    It also returns how many of the lines run beside no street.
    """
    if not len(shares):
        return ScoredStretches.none(), 0
    scale = sphere.metres_per_degree(float(np.mean(streets.bounds[1::2])))
    low, high = lines.points.min(axis=0) - REACH / scale, lines.points.max(axis=0) + REACH / scale
    first_point, street = streets.segments(streets.in_box(*low, *high))
    theirs = _Segments.of(streets.points, first_point, scale)
    counts = np.ceil(theirs.length / _PIECE).astype(np.int64)
    own_first, line = ranges(lines.offsets[:-1], lines.offsets[1:] - 1)
    ours = _Segments.of(lines.points, own_first, scale)

    piece, segment, ahead, distance = map(
        np.concatenate, zip(*_near_pairs(ours, line, theirs, counts), strict=True)
    )
    station = _stations(ours.length, line, segment, ahead)
    nearest = np.full(station.max(initial=0) + 1, np.inf)
    np.minimum.at(nearest, station, distance)
    fits = distance <= _FURTHER_TIMES * nearest[station] + _FURTHER_METRES
    piece, share, distance = piece[fits], shares[line[segment[fits]]], distance[fits]
    by_piece, least = np.full(counts.sum(), -1.0), np.full(counts.sum(), np.inf)
    np.minimum.at(least, piece, distance)
    is_nearest = distance <= least[piece] + _SAME_DISTANCE
    np.maximum.at(by_piece, piece[is_nearest], share[is_nearest])

    number, owner = ranges(np.zeros_like(counts), counts)
    metres = theirs.length[owner] / counts[owner]
    by_piece = _without_short_runs(by_piece, street[owner], metres)
    opens = first_of_each_run(street[owner]) | first_of_each_run(by_piece)
    first, last = np.flatnonzero(opens), np.flatnonzero(np.roll(opens, -1))
    first, last = first[by_piece[first] >= 0], last[by_piece[first] >= 0]

    def position(pieces: Ints, within: int) -> Ints:
        own = owner[pieces]
        along = (number[pieces] + within) / counts[own]
        return streets.positions(street[own], first_point[own], along)

    stretches = street[owner[first]], position(first, 0), position(last, 1), by_piece[first]
    # A line that is shorter than a piece may have the middle of none beside it.
    is_lost = np.bincount(line, ours.length) >= _STATION
    is_lost[line[segment]] = False
    return ScoredStretches(*stretches), int(is_lost.sum())


def _near_pairs(
    ours: _Segments, line: Ints, theirs: _Segments, counts: Ints
) -> Iterator[tuple[Ints, Ints, Floats, Floats]]:
    """Yields pairs of a street's piece and a line's segment that runs beside it, in batches.

    Each pair comes with the metres along the segment at which the piece lies, and its distance.
    `counts` has the number of pieces in each of the streets' segments.
    """
    tree, boxes = shapely.STRtree(theirs.boxes(0)), ours.boxes(REACH)
    opens_line = first_of_each_run(line)
    closes_line, first_piece = np.roll(opens_line, -1), offsets_of(counts)
    allowed = _MOST_PAIRS + _PAIRS_PER_PIECE * counts.sum()
    for batch in _batches(ours.length):
        checkpoint()
        own, near = tree.query(boxes[batch])
        own, allowed = batch[own], allowed - len(own)
        cosines = np.einsum("ij,ij->i", ours.direction.take(own, 0), theirs.direction.take(near, 0))
        is_parallel = np.abs(cosines) > _LEAST_COSINE
        own, near = own[is_parallel], near[is_parallel]
        middles = theirs.at(near, theirs.length[near] / 2)
        aside = np.abs(cross(ours.direction[own], middles - ours.start[own]))
        may_fit = aside <= REACH + theirs.length[near] / 2
        own, near = own[may_fit], near[may_fit]
        # Of a long street, only the pieces that lie level with the line's segment are looked at.
        ends = ours.start[own], ours.at(own, ours.length[own])
        level = np.sort([theirs.ahead(near, end) for end in ends], axis=0)
        size = theirs.length[near] / counts[near]
        spans = np.clip(np.floor(level / size) + np.array([[-1], [2]]), 0, counts[near])
        pairs = np.diff(spans, axis=0).sum()
        if pairs > _MOST_PAIRS or (allowed := allowed - pairs) < 0:
            raise RoutingError("Too many of the lines with scores lie on top of each other.")
        number, pair = ranges(*spans.astype(np.int64))
        own, near = own[pair], near[pair]
        middle = theirs.at(near, (number + 0.5) * size[pair])
        ahead = ours.ahead(own, middle)
        foot = np.clip(ahead, 0, ours.length[own])
        distance = np.hypot(cross(ours.direction[own], middle - ours.start[own]), ahead - foot)
        is_past_line = np.where(ahead < foot, opens_line[own], closes_line[own] & (ahead > foot))
        kept = (distance <= REACH) & ~is_past_line
        numbers = np.array([first_piece[near] + number, own], np.int32)[:, kept]
        yield *numbers, *np.array([foot, distance], np.float32)[:, kept]


def _batches(lengths: Floats) -> list[Ints]:
    """Splits segments into batches. A long one counts for more, as its box meets more streets."""
    weights = np.clip((lengths / _SHORT) ** 2, 1, _BATCH)
    opens = first_of_each_run(np.cumsum(weights) // _BATCH)
    return np.split(np.arange(len(lengths)), np.flatnonzero(opens)[1:])


def _stations(lengths: Floats, line: Ints, segment: Ints, ahead: Floats) -> Ints:
    """Cuts each line into equal parts, and returns the part of each point along some segments."""
    whole = np.bincount(line, lengths)
    before = np.cumsum(lengths) - lengths - (np.cumsum(whole) - whole)[line]
    counts, own = np.maximum(whole // _STATION, 1).astype(np.int64), line[segment]
    part = ((before[segment] + ahead) / whole[own] * counts[own]).astype(np.int64)
    # A line may be very long, so only the parts that have a street beside them get a number.
    parts = offsets_of(counts)[own] + np.clip(part, 0, counts[own] - 1)
    return np.unique(parts, return_inverse=True)[1]


def _without_short_runs(shares: Floats, street: Ints, metres: Floats) -> Floats:
    """Closes short gaps between the pieces that have a share, and then drops short runs of those.

    A line that lies off its street stops short of one junction, and runs on past the other. The
    share of a piece that has none is -1.
    """

    def in_short_run(has_share: Bools) -> Bools:
        run = np.cumsum(first_of_each_run(street) | first_of_each_run(has_share)) - 1
        length = np.bincount(run, metres)[run]
        return (length < _LEAST_RUN) & (length < np.bincount(street, metres)[street] / 2)

    has_share, index = shares >= 0, np.arange(len(shares))
    before = np.maximum.accumulate(np.where(has_share, index, 0))
    after = np.minimum.accumulate(np.where(has_share, index, len(index) - 1)[::-1])[::-1]
    neighbour = np.where(has_share[before] & (street[before] == street), before, after)
    shares = np.where(in_short_run(has_share), shares[neighbour], shares)
    return np.where(in_short_run(shares >= 0), -1, shares)
