"""Joins the shares that the lines and the areas of one file give the streets."""

from typing import NamedTuple

import numpy as np
import shapely

from routing.network.network import Network
from routing.network.streets import Lines
from routing.preference.scores.areas import within_areas
from routing.preference.scores.lines import along_lines
from routing.preference.shares import Shares


class Laid(NamedTuple):
    shares: Shares
    lost_lines: int  # that run beside no street


def laid(
    network: Network,
    counts: list[int],
    deltas: list[int],
    ring_counts: list[int],
    shares: list[float],
) -> Laid:
    """Returns the shares for the fields of an operation `Scores`. Lines count before areas."""
    streets, lines = network.mapped_streets("A file of scores"), Lines.unpacked(counts, deltas)
    rings, values = np.array(ring_counts, np.int64), np.array(shares)
    is_ring = np.repeat(rings, np.maximum(rings, 1)) > 0
    points, offsets = lines.some(np.flatnonzero(is_ring))
    polygons = np.empty(0, dtype=object)
    if is_ring.any():
        ring = np.repeat(np.arange(len(offsets) - 1), np.diff(offsets))
        area = np.repeat(np.arange(np.count_nonzero(rings)), rings[rings > 0])
        polygons = shapely.polygons(shapely.linearrings(points, indices=ring), indices=area)
    in_areas = Shares.on_streets(within_areas(streets, polygons, values[rings > 0]))
    on_lines, lost = along_lines(streets, lines.some(np.flatnonzero(~is_ring)), values[rings == 0])
    shares_of_streets = Shares.on_streets(on_lines, elsewhere=-1).joined(
        in_areas, lambda by_line, by_area: np.where(by_line < 0, by_area, by_line)
    )
    return Laid(shares_of_streets, lost)
