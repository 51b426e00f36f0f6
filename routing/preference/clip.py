"""Finds the stretches of street that lie in an area."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.arrays import Floats, Ints
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.network.streets import WHOLE, Streets
from routing.preference.crossings import cross, edges_of
from routing.preference.stretches import Stretches

MOST_CUTS = 2_000_000


def clip(streets: Streets, area: BaseGeometry) -> Stretches:
    """Returns the stretches in a valid polygon or multipolygon in lon/lat, its border included."""
    if area.is_empty:
        return Stretches.none()
    near = streets.in_box(*area.bounds)
    border = area.boundary
    shapely.prepare([area, border])
    crosses = shapely.intersects(border, streets.lines(near).to_shapely())

    # A street that keeps clear of the border is all in or all out, so one point decides.
    clear = near[~crosses]
    inside = clear[shapely.intersects_xy(area, streets.points[streets.offsets[clear]])]
    street, low, high, middle = cut_at_borders(streets, near[crosses], area)
    is_inside = shapely.intersects_xy(area, middle)
    street, low, high = street[is_inside], low[is_inside], high[is_inside]
    return Stretches.on_streets(
        np.concatenate((inside, street)),
        np.concatenate((np.zeros_like(inside), low)),
        np.concatenate((np.full_like(inside, WHOLE), high)),
    )


def cut_at_borders(
    streets: Streets, crossing: Ints, area: BaseGeometry
) -> tuple[Ints, Ints, Ints, Floats]:
    """Cuts some streets' segments where an area's border meets them.

    Returns each part's street, its two positions and its middle. Unlike Shapely's intersection this
    keeps each part's position on a street that loops, and its cost does not grow with the area's
    size for each street.
    """
    segments, street = streets.segments(crossing)
    start, end = streets.points[segments], streets.points[segments + 1]
    crossed, crossed_at = _crossings(start, end, area)
    every = np.arange(len(segments))
    owner = np.concatenate((every, every, crossed))
    share = np.concatenate((np.zeros(len(every)), np.ones(len(every)), crossed_at))
    order = np.lexsort((share, owner))
    owner, share = owner[order], share[order]

    is_part = owner[:-1] == owner[1:]
    owner, low, high = owner[:-1][is_part], share[:-1][is_part], share[1:][is_part]
    middle = start[owner] + (end - start)[owner] * ((low + high) / 2)[:, None]
    street, segments = street[owner], segments[owner]
    lows, highs = (streets.positions(street, segments, share) for share in (low, high))
    return street, lows, highs, middle


def _crossings(start: Floats, end: Floats, area: BaseGeometry) -> tuple[Ints, Floats]:
    """Returns where the area's border meets segments: which segment, and how far along it."""
    edges, segments = edges_of(area), shapely.linestrings(np.stack((start, end), axis=1))
    tree, found, count = shapely.STRtree(shapely.linestrings(edges)), [np.empty((2, 0), int)], 0
    batch = max(4 * MOST_CUTS // len(edges), 1)
    for first in range(0, len(segments), batch):
        checkpoint()
        pairs = tree.query(segments[first : first + batch], predicate="intersects")
        found.append(pairs + np.array([[first], [0]]))
        if (count := count + pairs.shape[1]) > MOST_CUTS:
            raise RoutingError(f"An area cuts streets more often than the limit of {MOST_CUTS:,}.")
    segment, edge = np.hstack(found)
    along_edge = edges[edge, 1] - edges[edge, 0]
    turn = cross((end - start)[segment], along_edge)
    meets = turn != 0  # where an edge runs along a segment, the edges beside it make the cuts
    share = cross(edges[edge, 0] - start[segment], along_edge)[meets] / turn[meets]
    return segment[meets], np.clip(share, 0, 1)
