"""Converts to and from Web Mercator pixels, in a world 256 × 2**zoom wide whose y runs south."""

import math

import numpy as np

from routing.arrays import Floats


def to_pixels(points: Floats, zoom: int) -> Floats:
    latitude = np.radians(np.clip(points[:, 1], -85.06, 85.06))
    shares = np.column_stack((points[:, 0] / 360, -np.arcsinh(np.tan(latitude)) / math.tau))
    return (0.5 + shares) * 256 * 2**zoom


def to_lon_lat(pixels: Floats, zoom: int) -> Floats:
    x, y = (pixels / (256 * 2**zoom) - 0.5).T
    return np.column_stack((360 * x, np.degrees(np.arctan(np.sinh(-math.tau * y)))))
