"""Measures loops from random starts, and reach against a full search."""

import itertools
import warnings
from pathlib import Path

import numpy as np
from shapely import Point

import routing
from benchmarks.measure import PORTO, present, timed, unit
from routing.network.streets import Rank
from tests.loops import repeated_share, shared_share
from tests.maps import SHARED

STARTS = 100
OUTINGS = [("walk", 45, "quiet"), ("bike", 60, "bike-lanes")]


def starts_on(network: routing.Network, count: int) -> list[Point]:
    """Returns points on random residential streets and the like, as where people live."""
    streets, draw = network.streets, np.random.default_rng(0)
    local = draw.choice(np.flatnonzero(streets.rank == Rank.LOCAL), count)
    return list(map(Point, streets.points_at(local, np.full(count, 2**23))))


def loops_or_none(
    preference: routing.Preference, start: Point, minutes: int
) -> list[routing.Route]:
    try:
        return routing.round_trips(preference, start, duration=60 * minutes)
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


def reach() -> None:
    for profile in ("drive", "bike", "walk"):
        network = routing.load_network(PORTO, profile)
        quiet = routing.Preference.from_preset(network, "quiet")
        seconds = timed(routing.reach, [(quiet, start) for start in starts_on(network, 21)])[0]
        print(f"Reach on Porto, {profile}: {np.median(seconds) / unit(network):.1f} Dijkstras (4)")


if __name__ == "__main__":
    warnings.simplefilter("ignore")  # of starts on private roads
    for city in [
        None,
        *filter(present, (SHARED / "osm" / f"{name}.osm.pbf" for name in ("aachen", "milan"))),
    ]:
        for outing in OUTINGS:
            outings(city, *outing)
    if present(PORTO):
        reach()
