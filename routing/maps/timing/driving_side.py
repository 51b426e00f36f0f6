"""Decides whether a map's traffic keeps left."""

import numpy as np

from routing.maps.rules.borders import countries_at
from routing.network.countries import KEEPING_LEFT
from routing.network.streets import Rank, Streets

_POINTS_ASKED = 100


def keeps_left(ways: Streets) -> bool:
    """Returns whether most roundabouts run clockwise, or else whether the country keeps left."""
    circles = np.flatnonzero(ways.roundabout & (ways.rank <= Rank.LOCAL))
    segments, street = ways.segments(circles)
    east, north = (ways.points[segments + 1] - ways.points[segments]).T
    bends = np.sign(north[:-1] * east[1:] - east[:-1] * north[1:])[street[:-1] == street[1:]]
    if abs(bends.sum()) > len(bends) / 2:
        return bool(bends.sum() > 0)
    countries = countries_at(ways.land_points[:: len(ways.points) // _POINTS_ASKED + 1])
    return 2 * sum(each in KEEPING_LEFT for each in countries) > len(countries)
