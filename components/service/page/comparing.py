"""Sets a recorded trip against the page's plan, for "Compare a trip"."""

from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
import shapely
from pydantic import BaseModel, Field

from components.service.cities.city import City
from components.service.page.answers import asked_painting
from routing import Preference
from routing.arrays import Floats
from routing.network.profiles import PROFILES, ProfileName
from routing.observed.pace import own_pace
from routing.observed.trips import named_tracks, observe
from routing.reading.members import File, unpacked

MOST_FIXES = 20_000

_Fix = tuple[
    Annotated[float, Field(ge=-360, le=360)],
    Annotated[float, Field(ge=-90, le=90)],
    Annotated[float, Field(ge=-1e12, le=1e12)] | None,
]


class _Trip(BaseModel):
    """Holds a track as the browser sends it after each stroke, so that any worker can cost it."""

    fixes: list[_Fix] = Field(max_length=MOST_FIXES, fail_fast=True)
    breaks: list[Annotated[int, Field(ge=0, le=MOST_FIXES)]] = Field(
        max_length=MOST_FIXES, fail_fast=True
    )


def trip_in(files: list[File]) -> dict[str, Any]:
    """Returns the first track of some files with a title, and how many there are."""
    with unpacked(files) as bundle:
        tracks, _ = named_tracks(bundle)
    first = next((track for track in tracks if track.segments), tracks[0])
    fixes = np.concatenate(first.segments or [np.empty((0, 3))])
    stride = len(fixes) // MOST_FIXES + 1
    breaks = np.unique(-(np.cumsum(list(map(len, first.segments)), dtype=int)[:-1] // -stride))
    rows = [[x, y, None if np.isnan(t) else t] for x, y, t in fixes[::stride].round(6).tolist()]
    return {
        "title": first.name,
        "count": len(tracks),
        "profile": "bike" if first.activity == "ride" else first.activity,
        "trip": {"fixes": rows, "breaks": breaks.tolist()},
    }


def compared_trip(city_named: Callable[[str], City], sent: Any) -> dict[str, Any]:
    """Returns T and U of a question's `trip`, its shortest route and the best that is no slower."""
    question = dict(sent) if isinstance(sent, dict) else {}
    trip = _Trip.model_validate(question.pop("trip", None))
    city, request, preference, _ = asked_painting(city_named, question)
    fixes = np.array(trip.fixes, np.float64).reshape(-1, 3)
    segments = [each for each in np.split(fixes, sorted(trip.breaks)) if len(each)]
    status, line, route, shortest, best = observe(preference, segments)
    lines = [shapely.get_coordinates(each).round(6).tolist() for each in shapely.get_parts(line)]
    reply: dict[str, Any] = {"status": status, "lines": list(filter(None, lines))}
    if status in ("off_map", "breaks_rule"):
        reply |= _why_unmatched(city, request.profile, [each[:, :2] for each in segments])
    for name, each in ("own", route), ("shortest", shortest), ("best", best):
        if each:
            reply[name] = {"total": each.total_ms, "unpreferred": each.unpreferred_ms}
    return reply | {"pace": route and own_pace(route, segments, PROFILES[request.profile])}


def _why_unmatched(city: City, profile: ProfileName, segments: list[Floats]) -> dict[str, str]:
    """Returns that a track lies `elsewhere`, or else another profile that it `fits`, or nothing."""
    west, south, east, north = city.basemap_roads.bounds
    points = np.concatenate(segments)
    if not ((points >= (west, south)) & (points <= (east, north))).all(axis=1).any():
        return {"status": "elsewhere"}
    for other in "bike", "walk", "drive":
        if other != profile and other in city.profiles:
            nothing = Preference.from_edges(city.paintings(other).network, [])
            if observe(nothing, segments).route:
                return {"fits": other}
    return {}
