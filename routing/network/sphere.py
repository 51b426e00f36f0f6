"""Measures metres on the globe. Coordinates are (longitude, latitude) in degrees."""

import math

import numpy as np

from routing.arrays import Floats

EARTH_RADIUS = 6_371_008.8


def distance(a: Floats, b: Floats) -> Floats:
    """Returns the great-circle metres between points, row by row."""
    lon_a, lat_a = np.radians(a).T
    lon_b, lat_b = np.radians(b).T
    haversine = (
        np.sin((lat_b - lat_a) / 2) ** 2
        + np.cos(lat_a) * np.cos(lat_b) * np.sin((lon_b - lon_a) / 2) ** 2
    )
    return 2 * EARTH_RADIUS * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def metres_per_degree(latitude: float) -> Floats:
    """Returns the scale, east and north, of a flat map that is true near this latitude."""
    north = math.radians(EARTH_RADIUS)
    return np.array([north * max(math.cos(math.radians(latitude)), 1e-6), north])


def wrap_longitude(longitude: float) -> float:
    """Returns the same meridian within ±180°, for a map that was panned round the world."""
    return longitude - 360 * round(longitude / 360)
