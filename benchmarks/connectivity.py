"""Measures many trips: their speed and growth in Milan, and what links gain in three cities.

Give `speed`, `growth` or `gain` to run only that part.
"""

import sys
import time
import tracemalloc
import warnings
from collections.abc import Callable
from typing import Any

import pandas as pd
import shapely

import routing
from benchmarks.measure import present, unit
from tests.maps import SHARED

COUNT, KM = 10_000, 3
MILAN = SHARED / "osm" / "milan.osm.pbf"
BIKE_SHARE = SHARED / "trips" / "portland-biketown-2016-10.csv.gz"


def clocked(work: Callable[[], Any]) -> tuple[float, float, Any]:
    """Returns the seconds on the clock, those of all processors together, and the result."""
    began, used = time.perf_counter(), time.process_time()
    result = work()
    return time.perf_counter() - began, time.process_time() - used, result


def low_stress(network: routing.Network) -> routing.Preference:
    return routing.Preference.from_preset(network, "low-stress")


def lanes_and_quiet(network: routing.Network) -> routing.Preference:
    lanes, quiet = (routing.Preference.from_preset(network, n) for n in ("bike-lanes", "quiet"))
    return lanes | quiet


def warm_milan() -> routing.Network:
    """Returns Milan by bicycle with its indexes built, and the kernels compiled."""
    network = routing.load_network(MILAN, "bike")
    lanes = routing.Preference.from_preset(network, "bike-lanes")
    routing.connectivity(lanes, routing.sample_trips(network, 200, seed=9)).missing_links(0.5)
    return network


def speed() -> None:
    network = warm_milan()

    def answer() -> routing.Connectivity:
        found = routing.connectivity(low_stress(network), routing.sample_trips(network, COUNT))
        assert len(found.trips) == COUNT
        return found

    before = unit(network)
    seconds, processor, found = clocked(answer)
    dijkstra = min(before, unit(network))
    print(
        f"{COUNT:,} trips in Milan: {seconds:.1f} s, {seconds / COUNT / dijkstra:.3f} Dijkstras "
        f"each (target 0.1), or {processor / COUNT / dijkstra:.3f} of one processor's time"
    )
    links = clocked(lambda: found.missing_links(KM))
    print(
        f"  links of {KM} km: {links[0] / seconds:.1f} times that (target 10), "
        f"or {links[1] / processor:.1f} times in processor time"
    )
    trips = routing.sample_trips(network, COUNT // 5)
    together = clocked(lambda: routing.plan_many(found.preference, trips))[0] / len(trips)
    ends = shapely.points(trips.to_numpy().reshape(-1, 2, 2)[:100])
    queries = routing.shortest_path, routing.mpnsp, routing.mpup
    alone = clocked(lambda: [q(found.preference, *e).geometry for e in ends for q in queries])[0]
    print(f"  plan_many: {alone / len(ends) / together:.0f} times as fast as a loop of queries")


def growth() -> None:
    preference, measured = low_stress(warm_milan()), []
    routing.connectivity(preference, routing.sample_trips(preference.network, 200))
    for count in COUNT // 2, 5 * COUNT:
        trips = routing.sample_trips(preference.network, count)
        tracemalloc.start()
        processor = clocked(lambda trips=trips: routing.connectivity(preference, trips).trips)[1]
        measured.append((processor, tracemalloc.get_traced_memory()[1] / 1e6))
        tracemalloc.stop()
    (few_s, few_mb), (many_s, many_mb) = measured
    print(
        f"Ten times the trips: {many_s / few_s:.1f} times the processor time, "
        f"and a peak of {many_mb:.0f} MB in place of {few_mb:.0f} MB"
    )


def busiest_edges(found: routing.Connectivity) -> list[tuple[Any, ...]]:
    """Returns the unpreferred streets with the most flow, in both directions, up to KM in all."""
    streets = found.streets.reset_index()
    # The two directions of a street have the same line, and its length counts once.
    streets["street"] = pd.factorize(streets.normalize().to_wkb())[0]
    streets["unpreferred_flow"] = streets.flow * (streets.unpreferred_s > 0)
    ranked = streets.groupby("street").agg({"unpreferred_flow": "sum", "length_m": "first"})
    ranked = ranked.sort_values("unpreferred_flow", ascending=False, kind="stable")
    chosen = streets[streets.street.isin(ranked.index[ranked.length_m.cumsum() <= 1000 * KM])]
    return list(chosen[["u", "v", "key"]].itertuples(index=False, name=None))


def compare(title: str, preference: routing.Preference, seen: Any, unseen: Any) -> None:
    """Chooses in three ways on some trips, and prints what each gains on others."""
    found, before = (routing.connectivity(preference, each) for each in (seen, unseen))
    links = found.missing_links(KM)
    choices = (
        [edge for edges in links.edges for edge in edges],
        busiest_edges(found),
        busiest_edges(routing.connectivity(preference, seen, epsilon=0)),
    )
    built = (preference | routing.Preference.from_edges(preference.network, e) for e in choices)
    ours, mpnsps, shortest = (routing.connectivity(b, unseen).share - before.share for b in built)
    print(
        f"{title}: {before.share:.1%} connected. {len(links)} links gain {100 * ours:.2f} points, "
        f"the MPNSPs' busiest edges {100 * mpnsps:.2f} ({_times(ours, mpnsps)}, target 0.9), "
        f"the shortest paths' {100 * shortest:.2f} ({_times(ours, shortest)}, target 2)",
        flush=True,
    )


def _times(gain: float, other: float) -> str:
    return f"{gain / other:.2f} times" if other else "nothing"


def gain() -> None:
    for city in "portland", "milan", "copenhagen":
        if not present(path := SHARED / "osm" / f"{city}.osm.pbf"):
            continue
        network = routing.load_network(path, "bike")
        seen, unseen = (routing.sample_trips(network, COUNT, seed=seed) for seed in (0, 1))
        for preferring in low_stress, lanes_and_quiet:
            compare(f"{city}, {preferring.__name__}", preferring(network), seen, unseen)
        if city == "portland" and present(BIKE_SHARE):
            rentals = pd.read_csv(BIKE_SHARE)
            compare("portland, bike-share", low_stress(network), rentals[::2], rentals[1::2])


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    for part in speed, growth, gain:
        if part.__name__ in (sys.argv[1:] or [part.__name__]) and (part is gain or present(MILAN)):
            part()
