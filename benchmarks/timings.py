"""Measures what realistic times cost beside free-flow: in queries, preparing and memory."""

import tempfile
import warnings
from pathlib import Path

import numpy as np

import routing
from benchmarks.growth import serving_megabytes
from benchmarks.measure import PORTO, present, random_ends, timed
from benchmarks.preparing import measured
from tests.maps import SHARED

TIMINGS = ("realistic", "free-flow")
TRIPS = 60
MOST_METRES = {"drive": 12_000, "bike": 8000, "walk": 4000}
PRESETS = {"drive": ["quiet"], "bike": ["quiet", "bike-lanes"], "walk": ["quiet"]}
_PREPARE = (
    "from routing.maps.library import city_source; "
    "from components.service.cities.city import City; "
    "from components.service.cities.warming import fill_caches; "
    "fill_caches(City(city_source({{!r}}), {!r}))"
)


def queries(path: Path) -> None:
    for profile, presets in PRESETS.items():
        networks = [routing.load_network(path, profile, timing=timing) for timing in TIMINGS]
        for preset in presets:
            preferences = [routing.Preference.from_preset(each, preset) for each in networks]
            pairs, cells = random_ends(preferences[0], TRIPS + 1, 1500, MOST_METRES[profile]), []
            for query in routing.mpnsp, routing.plan:
                # In turn, so that a change in the machine's speed meets both alike.
                cases = [(preference, *pair) for pair in pairs for preference in preferences]
                new, old = np.median(np.reshape(timed(query, cases)[0], (-1, 2))[1:], axis=0)
                cells.append(f"{query.__name__} {1000 * new:5.1f} ms, {new / old:.2f} times")
            target = 1.3 if profile == "walk" else 2.5
            print(f"{path.name}, {profile}, {preset}: {'; '.join(cells)} (target {target})")


def preparing(folder: Path) -> None:
    scripts = [_PREPARE.format(timing) for timing in TIMINGS]
    measured(scripts[0], PORTO, folder)  # compiles
    runs = [[measured(script, PORTO, folder) for script in scripts] for _ in range(3)]
    (new, new_peak), (old, old_peak) = np.median(runs, axis=0)
    print(f"Preparing Porto: {new:.1f} s, {new / old:.2f} times free-flow's (target 2)")
    print(f"  at a peak of {new_peak:.0f} MB, {new_peak / old_peak:.2f} times")
    new, old = (serving_megabytes(PORTO, 1, timing) for timing in TIMINGS)
    print(f"Serving Porto: {new:.0f} MB, {new / old:.2f} times free-flow's (target 1.5)")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of ends on private roads
    for city in filter(present, (SHARED / "osm" / "milan.osm.pbf", PORTO)):
        queries(city)
    if present(PORTO):
        with tempfile.TemporaryDirectory() as temporary:
            preparing(Path(temporary))
