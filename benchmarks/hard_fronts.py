"""Measures long trips on quiet streets: their whole fronts, and the outlines that come first."""

import time
import warnings
from pathlib import Path

import numpy as np

import routing
from benchmarks.measure import PORTO, present, random_ends
from routing.search.outline import outline
from routing.search.stops import search_of
from tests.maps import SHARED

TRIPS = 60
QUICK_LABELS = 150_000  # a front that needs more gets an outline on the page
CASES = [
    (SHARED / "osm" / "milan.osm.pbf", "walk", 7000, 14_000),
    (PORTO, "bike", 6000, 14_000),
]


def measure(path: Path, profile: str, least: float, most: float) -> None:
    preference = routing.Preference.from_preset(routing.load_network(path, profile), "quiet")
    rows = []
    for ends in random_ends(preference, TRIPS, least, most):
        shortest = routing.shortest_path(preference, *ends)
        search = search_of(shortest)
        mpup, is_easy = search.mpup(), search.front(QUICK_LABELS)[1]
        began = time.perf_counter()
        search.front()
        between = time.perf_counter()
        points = len(outline(shortest, mpup))
        rows.append((between - began, time.perf_counter() - between, points, not is_easy))
    whole, outlined, points, is_hard = np.array(rows[1:]).T
    shares, is_slow = outlined / whole, whole > 0.25
    print(
        f"{path.name}, {profile}: the front takes {np.median(whole):.3f} s, "
        f"{np.percentile(whole, 95):.2f} at 95%"
    )
    for name, those in ("are outlined", is_hard > 0), ("take over 0.25 s", is_slow):
        if those.any():
            print(
                f"  {those.sum()} {name}: {np.median(points[those]):.0f} points in "
                f"{np.median(shares[those]):.2f} of that, "
                f"at worst {shares[those].max():.2f} (target 0.2)"
            )


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of ends on private roads
    for case in CASES:
        if present(case[0]):
            measure(*case)
