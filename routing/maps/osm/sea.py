"""Makes the sea out of coastlines, which OpenStreetMap draws with the water on their right."""

import itertools

import numpy as np
import shapely

from routing.arrays import Floats, Ints

_ASIDE = 1e-6  # degrees from the coast, at which its two sides are looked at
_CELLS = 12  # across the frame: a tile then clips a part of the sea, not all of it
_MOST_ROADS_AT_SEA = 0.05  # bridges and piers


def sea_beside(coast: list[shapely.LineString], land: Floats) -> list[shapely.Geometry]:
    """Returns the sea round a map's roads, in parts.

    An extract cuts its coast off anywhere, so a loose end is led to the nearest edge of the map.
    Where that would flood the streets, there is no sea, and the coast stays a line.
    """
    if not coast or not len(land):
        return []
    lines = shapely.get_parts(shapely.line_merge(shapely.MultiLineString(coast), directed=True))
    if not len(lines):
        return []
    loose = shapely.get_parts(shapely.boundary(lines))
    low, high = land.min(axis=0), land.max(axis=0)
    room = (high - low).max() * (0.02 if len(loose) else 1) + 1e-3
    frame = shapely.box(*(low - room), *(high + room))
    links = shapely.shortest_line(loose[shapely.contains(frame, loose)], frame.exterior)
    links = [shapely.affinity.scale(link, 1.01, 1.01, origin=link.coords[0]) for link in links]
    edges = shapely.get_parts(shapely.union_all([*lines, *links, frame.exterior]))
    faces = shapely.get_parts(shapely.polygonize(edges))
    faces = faces[shapely.contains(frame, shapely.point_on_surface(faces))]

    points, line = shapely.get_coordinates(lines, return_index=True)
    starts = np.flatnonzero(line[:-1] == line[1:])
    step = points[starts + 1] - points[starts]
    right = step[:, ::-1] * (1, -1) / np.maximum(np.hypot(*step.T), 1e-12)[:, None] * _ASIDE
    middles = points[starts] + step / 2

    def count_in_faces(places: Floats) -> Ints:
        tree = shapely.STRtree(shapely.points(places))
        return np.bincount(tree.query(faces, "contains")[0], minlength=len(faces))

    roads = land[:: len(land) // 5000 + 1]
    is_sea = count_in_faces(middles + right) > count_in_faces(middles - right)
    is_sea &= count_in_faces(roads) <= _MOST_ROADS_AT_SEA * len(roads)
    sea = shapely.MultiPolygon(list(faces[is_sea]))
    xs, ys = np.linspace(low - room, high + room, _CELLS + 1).T
    cells = itertools.product(itertools.pairwise(xs), itertools.pairwise(ys))
    return [shapely.clip_by_rect(sea, w, s, e, n) for (w, e), (s, n) in cells]
