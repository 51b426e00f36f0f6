"""Replaces the sea's floor in an elevation tile by the lowest height that land has there."""

import numpy as np

# West, south, east and north of each region where land lies below sea level, and its least metres.
_DEPRESSIONS = {
    "The Jordan Rift": (35.1, 30.4, 35.8, 33, -440),
    "The Danakil Depression": (39.8, 12.8, 41.1, 14.7, -130),
    "Lake Assal": (42.2, 11.58, 42.5, 11.8, -160),
    "The Turpan Depression": (88, 42, 90.5, 43.2, -160),
    "Karagiye": (51.55, 43.2, 52.2, 43.7, -135),
    "The Caspian Depression": (44, 36.4, 55, 50, -30),
    "The Sarygamysh Depression": (56.5, 40.5, 59, 42.5, -85),
    "Qattara, Siwa and Faiyum": (24, 28.5, 31.1, 30.6, -135),
    "The Saharan chotts": (5.5, 33, 9, 34.8, -40),
    "Death Valley": (-117.4, 35.8, -116.5, 36.9, -90),
    "The Salton Sink": (-116.4, 32, -115, 33.9, -75),
    "Lake Enriquillo": (-72, 18.3, -71.3, 18.6, -45),
    "Laguna del Carbón": (-68.8, -49.8, -68, -49.3, -105),
    "Lake Eyre": (136, -29.7, 138.5, -27, -15),
    "The North Sea's polders": (2, 51, 10, 55, -7),
}


def without_sea_floor(metres: np.ndarray, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    """Returns heights with all that is under water raised to its surface. NaN stays NaN.

    `lon` and `lat` give the degrees of each height, and are broadcast to the shape of `metres`.

    >>> without_sea_floor(np.array([-73, -250]), np.array([14.5, 35.4]), np.array([35.9, 31.9]))
    array([   0., -250.])
    """
    lowest = np.zeros(metres.shape, np.float32)
    for west, south, east, north, least in _DEPRESSIONS.values():
        is_inside = ((west <= lon) & (lon <= east)) & ((south <= lat) & (lat <= north))
        lowest[is_inside & (lowest > least)] = least
    return np.maximum(metres, lowest)
