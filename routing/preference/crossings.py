"""Refuses outlines that cross so often that GEOS would work for hours, with no way to stop it."""

from collections.abc import Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from routing.arrays import Floats
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.phrases import phrase

MOST_CROSSINGS = 50_000  # and one more for each vertex
_MOST_NEAR_MISSES = 50_000_000  # pairs of edges whose boxes meet, which GEOS must compare
_SURE = 10  # crossings in a sample, below which it tells nothing


class TooManyCrossings(RoutingError):
    """Some outlines cross each other too often to be joined."""

    def __init__(self) -> None:
        super().__init__(phrase("limit.crossings", most=MOST_CROSSINGS))


def union_of(polygons: Sequence[BaseGeometry]) -> BaseGeometry:
    """Returns the union of some areas.

    Many overlapping areas cross often but merge quickly, so those are joined by halves.
    """
    checkpoint()
    if len(polygons) > 2 and _crosses_too_often(polygons):
        half = len(polygons) // 2
        polygons = [union_of(polygons[:half]), union_of(polygons[half:])]
    if len(polygons) == 2:
        require_few_crossings(polygons)
    return shapely.union_all(polygons)


def require_few_crossings(polygons: Sequence[BaseGeometry]) -> None:
    """Raises `TooManyCrossings` if the outlines cross too often to be joined."""
    if _crosses_too_often(polygons):
        raise TooManyCrossings


def edges_of(polygons: BaseGeometry | Sequence[BaseGeometry]) -> Floats:
    """Returns the two ends of each straight piece of some polygons' rings."""
    rings = shapely.get_rings(shapely.get_parts(polygons))
    corners, ring = shapely.get_coordinates(rings, return_index=True)
    return np.stack((corners[:-1], corners[1:]), axis=1)[ring[:-1] == ring[1:]]


def cross(a: Floats, b: Floats) -> Floats:
    """Returns the cross product of each pair of plane vectors."""
    return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]


def _crosses_too_often(polygons: Sequence[BaseGeometry]) -> bool:
    """Returns whether edges cross too often, judged by a seeded sample so that it is quick."""
    if shapely.get_num_coordinates(polygons).sum() ** 2 < 2 * MOST_CROSSINGS:
        return False
    edges = edges_of(polygons)
    size = min(len(edges), 300 + 3 * int(len(edges) ** 0.5))
    sample = np.random.default_rng(0).choice(edges, size, replace=False)
    lines = shapely.linestrings(sample)
    pairs = shapely.STRtree(lines).query(lines)
    ours, theirs = sample[pairs[:, pairs[0] < pairs[1]]]
    crossings = np.count_nonzero(_straddles(ours, theirs) & _straddles(theirs, ours))
    scale = (len(edges) / size) ** 2
    is_over = crossings >= _SURE and crossings * scale > MOST_CROSSINGS + len(edges)
    return bool(is_over or len(ours) * scale > _MOST_NEAR_MISSES)


def _straddles(edges: Floats, others: Floats) -> np.ndarray:
    """Returns whether each edge's ends lie on opposite sides of the other's line."""
    start, step = others[:, 0], others[:, 1] - others[:, 0]
    return cross(step, edges[:, 0] - start) * cross(step, edges[:, 1] - start) < 0
