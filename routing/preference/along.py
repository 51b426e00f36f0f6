"""Finds the stretches of street that run along some lines, and not those that cross them."""

import numpy as np
import shapely

from routing.arrays import Floats, Ints
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.network import sphere
from routing.network.streets import Lines, Streets
from routing.preference.redrawn import beside
from routing.preference.stretches import Stretches

_TOLERANCE = 0.3  # metres: lines are stored to about 0.1
_LEAST_LOST = 1.0  # metres of a segment that lie on no street, from which it counts as lost
_BATCH = 500  # segments of line at a time
_MOST_PAIRS = 100  # of a line's segment and a street's near it, on average


def along(streets: Streets, lines: Lines, roads: Streets | None = None) -> Stretches:
    """Returns the stretches of `streets` on which the lines lie.

    `roads` are the map's ways for all profiles. With them, a line that lies on none is taken to
    be from an older map, and counts for the street that now runs beside it.
    """
    first = np.delete(np.arange(len(lines.points)), lines.offsets[1:] - 1)
    found, lost = _exactly_along(streets, lines.points[np.column_stack((first, first + 1))])
    if roads is None:
        return found
    _, lost = _exactly_along(roads, lost)
    return found | beside(streets, lost) if len(lost) else found


def _exactly_along(streets: Streets, ends: Floats) -> tuple[Stretches, Floats]:
    """Returns the stretches under some segments, and the segments that are not wholly on any."""
    if not len(ends):
        return Stretches.none(), ends
    low, high = ends.min(axis=(0, 1)), ends.max(axis=(0, 1))
    scale = sphere.metres_per_degree(float(np.mean(streets.bounds[1::2])))
    margin = _TOLERANCE / scale
    segments, street = streets.segments(streets.in_box(*(low - margin), *(high + margin)))
    theirs = np.stack((streets.points[segments], streets.points[segments + 1]), axis=1) * scale
    ours = ends * scale
    uncovered = _lengths(ours)

    tree, found, allowed = shapely.STRtree(shapely.linestrings(theirs)), [], 10**6
    for start in range(0, len(ours), _BATCH):
        checkpoint()
        batch = ours[start : start + _BATCH]
        corners = np.hstack((batch.min(axis=1) - _TOLERANCE, batch.max(axis=1) + _TOLERANCE))
        line, near = tree.query(shapely.box(*corners.T))
        if (allowed := allowed + _MOST_PAIRS * len(batch) - len(near)) < 0:
            raise RoutingError("A layer's lines do not follow the streets of this map.")
        pair, shares = _overlaps(batch[line], theirs[near])
        near = near[pair]
        covered = np.diff(shares)[:, 0] * _lengths(theirs[near])
        np.subtract.at(uncovered, start + line[pair], covered)
        positions = [streets.positions(street[near], segments[near], share) for share in shares.T]
        found.append((street[near], *positions))
    columns = (np.concatenate(column) for column in zip(*found, strict=True))
    return Stretches.on_streets(*columns), ends[uncovered > _LEAST_LOST]


def _lengths(segments: Floats) -> Floats:
    return np.hypot(*(segments[:, 1] - segments[:, 0]).T)


def _overlaps(lines: Floats, segments: Floats) -> tuple[Ints, Floats]:
    """Returns the pairs in which a line lies on its segment, and between which shares of that."""
    step = segments[:, 1] - segments[:, 0]
    length = np.maximum(np.hypot(*step.T), 1e-9)[:, None]
    east, north = (step / length).T[:, :, None]
    x, y = np.moveaxis(lines - segments[:, :1], 2, 0)
    ahead, aside = x * east + y * north, y * east - x * north

    # The part of the line that is beside the segment must be close to it at both ends.
    beside = np.clip(ahead, 0, length)
    run = np.diff(ahead)
    slope = np.diff(aside) / np.where(np.abs(run) < 1e-9, 1e-9, run)
    gaps = aside + (beside - ahead) * slope
    reaches = (ahead.max(axis=1) >= -_TOLERANCE) & (ahead.min(axis=1) <= length[:, 0] + _TOLERANCE)
    # Rounding must not leave a sliver at a bend, nor mark one past a junction.
    shares = np.sort(beside, axis=1)
    is_sliver = np.diff(shares)[:, 0] < np.minimum(2 * _TOLERANCE, length[:, 0] / 2)
    shares[shares[:, 0] < _TOLERANCE, 0] = 0
    shares = shares / length
    shares[(1 - shares[:, 1]) * length[:, 0] < _TOLERANCE, 1] = 1
    pairs = np.flatnonzero(reaches & ~is_sliver & (np.abs(gaps) <= _TOLERANCE).all(axis=1))
    return pairs, shares[pairs]
