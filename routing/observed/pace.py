"""Finds the pace on the flat at which a route would take as long as it was recorded to."""

from dataclasses import replace

import numpy as np

from routing.arrays import Floats
from routing.network import sphere
from routing.network.profiles import Profile
from routing.preference.preference import Preference
from routing.preference.stretches import Stretches
from routing.route import Route

_REST_SECONDS, _REST_METRES = 120, 30  # longer than any light, and within the noise of GPS
_OTHER_PACE = 1.25


def own_pace(route: Route, segments: list[Floats], profile: Profile) -> float | None:
    """Returns a trip's km/h on the flat, or None if it has no times or no plausible pace."""
    network, fixes = route.trip.network, np.concatenate(segments)
    fixes = fixes[np.isfinite(fixes[:, 2])]
    if not profile.pace_kmh or network.moving is None or len(fixes) < 2:
        return None
    pace, (least, most) = network.pace or profile.pace_kmh, profile.pace_range
    other = pace * _OTHER_PACE if pace * _OTHER_PACE <= most else pace / _OTHER_PACE
    # A route's time is its delays and a part that falls with the pace. Two paces tell them apart.
    usual = network.retimed(network.moving.at_pace(profile, other))
    nothing = Preference(usual, Stretches.none())
    total = sum(Route.along(replace(p.trip, preference=nothing), p.arcs).total for p in route.parts)
    scaled = (route.total - total) / (1 / pace - 1 / other)
    moving = _seconds_under_way(fixes) - (route.total - scaled / pace)
    found = round(2 * scaled / moving) / 2 if moving > 0 else 0
    return found if least <= found <= most else None


def _seconds_under_way(fixes: Floats) -> float:
    """Returns the duration of a track without its rests, which are long stays near one spot."""
    along = np.append(0, sphere.distance(fixes[:-1, :2], fixes[1:, :2]).cumsum())
    seconds, first = float(fixes[-1, 2] - fixes[0, 2]), 0
    for i in range(1, len(fixes)):
        is_near = along[i] - along[first] < _REST_METRES
        if not is_near and sphere.distance(fixes[first, :2], fixes[i, :2]) > _REST_METRES:
            stay = fixes[i, 2] - fixes[first, 2]
            is_rest = stay > _REST_SECONDS and along[i] - along[i - 1] < stay / 2
            if is_rest:
                seconds -= stay
            first = i
    return seconds
