"""Tells whether the observed trips that could not be judged are unlike those that could."""

import numpy as np

from routing.network import sphere
from routing.reading.track import Track

_NO_TRIPS = "round_trip", "too_short"  # These have no detour that a result could miss.
_CHANCE = 0.01  # below which a difference is taken for real
_LEAST_RATIO = 1.1  # of the two medians, for a difference that matters


def how_unjudged_differ(tracks: list[Track], statuses: list[str]) -> str:
    """Returns a sentence if the tracks that were not judged differ in length, or else nothing."""
    judged, others = list[float](), list[float]()
    for track, status in zip(tracks, statuses, strict=True):
        if track.segments and status not in _NO_TRIPS:
            points = np.concatenate(track.segments)[:, :2]
            km = sphere.distance(points[:-1], points[1:]).sum() / 1000
            (judged if status == "ok" else others).append(km)
    if not (judged and others):
        return ""
    from scipy.stats import mannwhitneyu  # slow to import

    usual, theirs = np.median(judged), np.median(others)
    matters = max(usual, theirs) > _LEAST_RATIO * min(usual, theirs)
    if not (matters and mannwhitneyu(judged, others).pvalue < _CHANCE):
        return ""
    return (
        f"The {len(others):,} trips that could not be judged are "
        f"{'longer' if theirs > usual else 'shorter'} than the {len(judged):,} that could: "
        f"{theirs:.1f} km against {usual:.1f} km at the median. The results may not hold for them."
    )
