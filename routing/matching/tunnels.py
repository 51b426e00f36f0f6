"""Fills the gap that a tunnel leaves in a track. Points are in metres on a flat map."""

from itertools import pairwise

import numpy as np
import shapely
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from routing.arrays import Floats
from routing.network.network import Network
from routing.network.sides import is_backward, street_of

_LEAST_GAP = 150.0  # metres. The matcher finds its own way across a shorter one
_FROM_PORTAL = 150.0  # metres, since a receiver needs a while to find its satellites again
_MOST_WINDING = 3  # times the gap
_FIX_EVERY = 30.0  # metres


class Tunnels:
    """A network's tunnels, as a graph of the junctions in them."""

    def __init__(self, network: Network, scale: Floats) -> None:
        streets = network.mapped_streets("A track")
        sides = np.unique(network.arcs.side[streets.tunnel[street_of(network.arcs.side)]])
        shapes = streets.lines(street_of(sides))
        lines = shapes._replace(points=shapes.points * scale).to_shapely()
        lines = np.where(is_backward(sides), shapely.reverse(lines), lines)
        ends = np.array([[line.coords[0], line.coords[-1]] for line in lines]).reshape(-1, 2)
        self._places, nodes = np.unique(ends, axis=0, return_inverse=True)
        self._lines = dict(zip(map(tuple, nodes.reshape(-1, 2).tolist()), lines, strict=True))
        lengths = [line.length for line in self._lines.values()]
        pairs = np.array(list(self._lines), np.int32).reshape(-1, 2)
        self._graph = csr_array((lengths, tuple(pairs.T)), (len(self._places),) * 2)
        self._tree = KDTree(self._places)

    def bridged(self, segments: list[Floats]) -> list[Floats]:
        """Returns a track's segments with fixes along each tunnel that a gap spans.

        A device may begin a new segment after a tunnel, and then the two are joined.
        """
        if not len(self._places) or not segments:
            return segments
        points = np.concatenate(segments)
        breaks = set(np.cumsum([len(each) for each in segments])[:-1].tolist())
        after_gaps = np.flatnonzero(np.hypot(*np.diff(points, axis=0).T) > _LEAST_GAP) + 1
        cuts = sorted({*breaks, *after_gaps.tolist()})
        joined: list[list[Floats]] = [[]]
        for start, stop in pairwise([0, *cuts, len(points)]):
            within = self._between(points[start - 1], points[start]) if start else None
            if within is not None:
                joined[-1].append(within)
            elif start in breaks:
                joined.append([])
            joined[-1].append(points[start:stop])
        return list(map(np.concatenate, joined))

    def _between(self, before: Floats, after: Floats) -> Floats | None:
        """Returns fixes along the tunnel from one point to another, or None if there is none."""
        gap = float(np.hypot(*(after - before)))
        entries, exits = self._tree.query_ball_point([before, after], min(_FROM_PORTAL, gap / 4))
        if gap <= _LEAST_GAP or not entries or not exits:
            return None
        metres, came_from = dijkstra(
            self._graph, indices=entries, return_predecessors=True, limit=_MOST_WINDING * gap
        )
        # The way to and from the portals counts double, so that the nearest ones win.
        outside = np.hypot(*(self._places[entries] - before).T)[:, None]
        outside = outside + np.hypot(*(self._places[exits] - after).T)
        costs = metres[:, exits] + 2 * outside
        row, column = np.unravel_index(costs.argmin(), costs.shape)
        if np.isinf(costs[row, column]):
            return None
        nodes = [exits[column]]
        while nodes[-1] != entries[row]:
            nodes.append(int(came_from[row, nodes[-1]]))
        lines = [self._lines[pair] for pair in pairwise(nodes[::-1])]
        return shapely.get_coordinates(shapely.segmentize(lines, _FIX_EVERY))
