"""Measures loops from random starts, and reach against a full search.

With the argument `misses`, it only counts the starts that get no loop although one exists.
"""

import itertools
import sys
import warnings
from pathlib import Path

import numpy as np
from shapely import Point

import routing
from benchmarks.measure import PORTO, present, timed, unit
from routing.network.streets import Rank
from tests.loops import any_loop, repeated_share, shared_share
from tests.maps import SHARED

STARTS = 100
OUTINGS = [("walk", 45, "quiet"), ("bike", 60, "bike-lanes")]


def starts_on(network: routing.Network, count: int) -> list[Point]:
    """Returns points on random residential streets and the like, as where people live."""
    streets, draw = network.streets, np.random.default_rng(0)
    local = draw.choice(np.flatnonzero(streets.rank == Rank.LOCAL), count)
    return list(map(Point, streets.points_at(local, np.full(count, 2**23))))


def loops_or_none(
    preference: routing.Preference, start: Point, minutes: int, count: int = 3
) -> list[routing.Route]:
    try:
        return routing.round_trips(preference, start, duration=60 * minutes, count=count)
    except routing.NoRoute:
        return []


def outings(path: Path | None, profile: str, minutes: int, preset: str) -> None:
    network = routing.load_network(path, profile)
    liked = routing.Preference.from_preset(network, preset)
    nothing, starts = routing.Preference.from_edges(network, []), starts_on(network, STARTS)
    seconds, found = timed(loops_or_none, [(liked, start, minutes) for start in starts])
    loops = [loop for own in found for loop in own]
    good = [
        abs(each.total / 60 / minutes - 1) <= 0.1 and repeated_share(each) <= 0.1 for each in loops
    ]
    three = [
        len(own) == 3 and all(shared_share(*pair) <= 0.5 for pair in itertools.permutations(own, 2))
        for own in found
    ]
    plain = [loop for start in starts for loop in loops_or_none(nothing, start, minutes)]
    recosted = (
        routing.Route.along(type(each.trip)(liked, each.trip.source, each.trip.target), each.arcs)
        for each in plain
    )
    with_it, without = (
        np.median([each.unpreferred / each.total for each in some])
        for some in (loops, list(recosted))
    )
    print(
        f"{path.name if path else 'demo'}, {profile}: {np.mean(good):.1%} good (95%), "
        f"{np.mean(three):.0%} with three (90%), U {with_it:.1%} against {without:.1%}, "
        f"{np.median(seconds):.2f} s"
    )


def misses(path: Path, profile: str, minutes: int) -> tuple[int, int]:
    """Returns how many random starts got a loop, and from how many others a slow search finds one.

    The starts lie on streets of every kind, also on tracks, drives and the map's cut-off edges.
    """
    network, draw = routing.load_network(path, profile), np.random.default_rng(minutes)
    liked, count = routing.Preference.from_preset(network, "quiet"), STARTS
    streets, positions = draw.integers(len(network.streets), size=count), np.full(count, 2**23)
    found = missed = 0
    for start in map(Point, network.streets.points_at(streets, positions)):
        if loops := loops_or_none(liked, start, minutes, count=1):
            assert abs(loops[0].total / 60 / minutes - 1) <= 0.25
            assert repeated_share(loops[0]) <= 0.35 + 1e-3
            found += 1
        elif any_loop(liked, start, 60 * minutes):
            print(f"  Missed: {start.y:.6f}, {start.x:.6f}")
            missed += 1
    print(f"{path.name}, {profile}, {minutes} min: {found} found and {missed} missed of {count}")
    return found, missed


def all_misses() -> None:
    maps = filter(present, (SHARED / "osm" / "heidelberg.osm.pbf", PORTO))
    if cases := list(itertools.product(maps, ("drive", "bike", "walk"), (15, 45))):
        found, missed = np.sum([misses(*case) for case in cases], axis=0)
        print(f"Missed {missed} of the {found + missed:,} starts that have a loop (at most 1%)")


def reach() -> None:
    for profile in ("drive", "bike", "walk"):
        network = routing.load_network(PORTO, profile)
        quiet = routing.Preference.from_preset(network, "quiet")
        seconds = timed(routing.reach, [(quiet, start) for start in starts_on(network, 21)])[0]
        print(f"Reach on Porto, {profile}: {np.median(seconds) / unit(network):.1f} Dijkstras (4)")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of starts on private roads
    all_misses()
    if sys.argv[1:] == ["misses"]:
        sys.exit()
    for city in [
        None,
        *filter(present, (SHARED / "osm" / f"{name}.osm.pbf" for name in ("aachen", "milan"))),
    ]:
        for outing in OUTINGS:
            outings(city, *outing)
    if present(PORTO):
        reach()
