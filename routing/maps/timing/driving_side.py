"""Decides whether a map's traffic keeps left. An extract rarely says which country it is in."""

import numpy as np

from routing.network.streets import Rank, Streets

# West, south, east and north of areas that keep left, drawn to hold no city that does not.
_KEEPING_LEFT = {
    "Britain and Ireland": (-11, 49.9, 1.5, 61),
    "East Anglia": (1.5, 51.3, 2, 53),
    "The Channel Islands": (-2.8, 49.1, -1.95, 49.8),
    "Malta": (14.1, 35.7, 14.7, 36.2),
    "Cyprus": (32.2, 34.5, 34.7, 35.8),
    "Southern Africa": (11, -35, 41, -17.5),
    "Zambia, Malawi and Mozambique": (24.1, -17.5, 41, -12.3),
    "East Africa": (31, -12.3, 41, 3.4),
    "Mauritius": (57.2, -20.6, 57.9, -19.9),
    "South Asia": (66.5, 5.5, 92.7, 28.9),
    "The Punjab": (71.2, 28.9, 79, 34.3),
    "Thailand": (98.7, 5.5, 102.3, 19.9),
    "Malaysia, Singapore and Indonesia": (95, -11, 141, 4.5),
    "Northern Malaysia": (99, 4.5, 118.5, 7),
    "Hong Kong": (113.82, 22.13, 114.45, 22.5),
    "Macau": (113.53, 22.1, 113.6, 22.215),
    "Western Japan": (129.6, 30, 146, 38),
    "Northern Japan": (138, 38, 146, 45.6),
    "Okinawa": (123, 24, 130, 29),
    "Australia and New Guinea": (112, -44, 155, -2),
    "New Zealand": (166, -47.5, 179, -34),
    "Fiji": (176.8, -19.3, 180, -16),
    "Jamaica": (-78.5, 17.6, -76.1, 18.6),
    "Trinidad, Barbados, Guyana and Suriname": (-62, 5, -54.1, 14.2),
}


def keeps_left(ways: Streets) -> bool:
    """Returns whether most roundabouts run clockwise, or else whether the region keeps left."""
    circles = np.flatnonzero(ways.roundabout & (ways.rank <= Rank.LOCAL))
    segments, street = ways.segments(circles)
    east, north = (ways.points[segments + 1] - ways.points[segments]).T
    bends = np.sign(north[:-1] * east[1:] - east[:-1] * north[1:])[street[:-1] == street[1:]]
    if abs(bends.sum()) > len(bends) / 2:
        return bool(bends.sum() > 0)
    lon, lat = np.median(ways.points, axis=0)
    return any(w <= lon <= e and s <= lat <= n for w, s, e, n in _KEEPING_LEFT.values())
