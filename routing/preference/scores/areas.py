"""Lays areas with scores on the streets that pass through them."""

import numpy as np
import shapely

from routing.arrays import Floats
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.network.streets import Streets
from routing.preference.clip import cut_at_borders
from routing.preference.crossings import require_few_crossings
from routing.preference.shares import ScoredStretches

# Of an area and a part of a street in it: in a batch, and in all for each part.
_MOST_PAIRS, _PAIRS_PER_PART = 4_000_000, 50
_FEW_VERTICES = 300  # with which an outline cannot cross itself too often


def within_areas(streets: Streets, polygons: np.ndarray, shares: Floats) -> ScoredStretches:
    """Returns the stretches of street in some lon/lat polygons, each with its polygon's share.

    Where polygons overlap, the smallest counts, as it must for contours that lie inside each other.
    """
    if not len(polygons):
        return ScoredStretches.none()
    for polygon in polygons[shapely.get_num_coordinates(polygons) > _FEW_VERTICES]:
        require_few_crossings([polygon])
    near = streets.in_box(*shapely.total_bounds(polygons))
    street, low, high, middle = cut_at_borders(streets, near, shapely.multipolygons(polygons))
    order = np.lexsort((shares, -shapely.area(polygons)))
    tree, last = shapely.STRtree(shapely.points(middle)), np.full(len(street), -1)
    batch = _MOST_PAIRS // (len(street) + 1) + 1
    allowed = _MOST_PAIRS + _PAIRS_PER_PART * len(street)
    for start in range(0, len(order), batch):
        checkpoint()
        area, part = tree.query(polygons[order[start : start + batch]], "intersects")
        np.maximum.at(last, part, start + area)
        if (allowed := allowed - len(part)) < 0:
            raise RoutingError("Too many of the areas with scores lie on top of each other.")
    inside = last >= 0
    return ScoredStretches(street[inside], low[inside], high[inside], shares[order[last[inside]]])
