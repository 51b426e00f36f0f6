"""Finds the streets that have taken the place of a layer's lines, after a map has redrawn them."""

import numpy as np
import shapely

from routing.arrays import Floats, ranges
from routing.network import sphere
from routing.network.streets import WHOLE, Streets
from routing.preference.stretches import Stretches

_REACH = 15.0  # metres by which a street may have moved
_LEAST_COSINE = 0.85  # so it may have turned by about 30 degrees
_SPACING = 5.0  # metres between the points of a line that look for a street
_MOST_POINTS = 100_000


def beside(streets: Streets, segments: Floats) -> Stretches:
    """Returns the nearest stretches of street that run the same way as some lon/lat segments."""
    scale = sphere.metres_per_degree(float(np.mean(streets.bounds[1::2])))
    starts, steps = segments[:, 0] * scale, (segments[:, 1] - segments[:, 0]) * scale
    lengths = np.hypot(*steps.T)
    counts = (lengths // max(_SPACING, lengths.sum() / _MOST_POINTS)).astype(np.int64) + 1
    number, own = ranges(np.zeros_like(counts), counts)
    points = shapely.points(starts[own] + steps[own] * ((number + 0.5) / counts[own])[:, None])

    low, high = segments.min(axis=(0, 1)), segments.max(axis=(0, 1))
    margin = _REACH / scale
    first, street = streets.segments(streets.in_box(*(low - margin), *(high + margin)))
    ends = streets.points[np.column_stack((first, first + 1))] * scale
    shapes, heading = shapely.linestrings(ends), ends[:, 1] - ends[:, 0]
    point, near = shapely.STRtree(shapes).query(points, "dwithin", _REACH)
    agreement = np.abs((steps[own[point]] * heading[near]).sum(axis=1))
    is_parallel = agreement > _LEAST_COSINE * lengths[own[point]] * np.hypot(*heading[near].T)
    point, near = point[is_parallel], near[is_parallel]
    by_distance = np.argsort(shapely.distance(points[point], shapes[near]))
    point, nearest = np.unique(point[by_distance], return_index=True)
    near = near[by_distance[nearest]]

    share = shapely.line_locate_point(shapes[near], points[point], normalized=True)
    street = street[near]
    at, per_metre = streets.positions(street, first[near], share), WHOLE / streets.lengths(street)
    # A junction may have moved too, so a stretch that ends near one goes on to it.
    lows = np.where(at < _REACH * per_metre, 0, at - _SPACING * per_metre)
    highs = np.where(WHOLE - at < _REACH * per_metre, WHOLE, at + _SPACING * per_metre)
    return Stretches.on_streets(street, lows.astype(np.int64), highs.astype(np.int64))
