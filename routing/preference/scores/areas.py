"""Lays areas with scores on the streets that pass through them."""

import numpy as np
import shapely

from routing.arrays import Floats
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.network.streets import Streets
from routing.preference.clip import cut_at_borders
from routing.preference.shares import ScoredStretches

_BATCH = 100  # areas at a time
_MOST_PAIRS = 50_000_000  # of an area and a part of a street in it


def within_areas(streets: Streets, polygons: np.ndarray, shares: Floats) -> ScoredStretches:
    """Returns the stretches of street in some lon/lat polygons, each with its polygon's share.

    Where polygons overlap, the smallest counts, as it must for contours that lie inside each other.
    """
    if not len(polygons):
        return ScoredStretches.none()
    near = streets.in_box(*shapely.total_bounds(polygons))
    street, low, high, middle = cut_at_borders(streets, near, shapely.multipolygons(polygons))
    order = np.lexsort((shares, -shapely.area(polygons)))
    tree, last, pairs = shapely.STRtree(shapely.points(middle)), np.full(len(street), -1), 0
    for start in range(0, len(order), _BATCH):
        checkpoint()
        area, part = tree.query(polygons[order[start : start + _BATCH]], "intersects")
        np.maximum.at(last, part, start + area)
        if (pairs := pairs + len(part)) > _MOST_PAIRS:
            raise RoutingError("Too many of the areas with scores lie on top of each other.")
    inside = last >= 0
    return ScoredStretches(street[inside], low[inside], high[inside], shares[order[last[inside]]])
