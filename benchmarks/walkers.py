"""Counts the trips in Heidelberg on which a walker beats a cyclist, and says what the walker used.

A cyclist who may push where it pays should hardly ever lose.
"""

import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

import numpy as np
import osmium
import shapely

import routing
from benchmarks.measure import present
from routing.network import sphere
from routing.network.roads import HIGHWAYS
from routing.network.sides import street_of
from routing.network.snapping import nearest_points
from routing.network.streets import WHOLE
from tests.maps import SHARED

MAP = SHARED / "osm" / "heidelberg.osm.pbf"
TRIPS, LEAST_METRES, MOST_METRES = 300, 300, 2000


def walks(nothing: routing.Preference) -> Iterator[tuple[np.ndarray, routing.Route]]:
    """Yields random ends with their walks. They depend on the map alone, and not on our rules."""
    ways = (
        osmium.FileProcessor(MAP).with_locations().with_filter(osmium.filter.KeyFilter("highway"))
    )
    firsts = (way.nodes[0].location for way in ways if way.is_way())
    points = np.array([(each.lon, each.lat) for each in firsts if each.valid()]) + 1e-4
    draw = np.random.default_rng(0)
    while True:
        ends = draw.choice(points, 2)
        if LEAST_METRES < sphere.distance(*ends) < MOST_METRES:
            with suppress(routing.RoutingError):
                yield shapely.points(ends), routing.shortest_path(nothing, *shapely.points(ends))


def closed_ways(route: routing.Route, bike: routing.Network) -> str:
    """Returns the metres of a walk on each kind of way that a bicycle's network lacks."""
    streets, metres = route.trip.network.streets, Counter[str]()
    walked = street_of(route.legs()[0])
    middles = streets.points_at(walked, np.full(len(walked), WHOLE // 2))
    for street, middle in zip(walked, middles, strict=True):
        if nearest_points(bike.streets, middle, 1)[1].min(initial=1) > 0.01:
            metres[HIGHWAYS[streets.highway[street]]] += streets.lengths(street)
    return ", ".join(f"{kind} {length:.0f} m" for kind, length in metres.most_common()) or "nothing"


def main() -> None:
    warnings.simplefilter("ignore")  # of ends on private roads
    walk, bike = (
        routing.Preference.from_edges(routing.load_network(MAP, profile), [])
        for profile in ("walk", "bike")
    )
    lost = 0
    for ends, walked in islice(walks(walk), TRIPS):
        try:
            ridden = routing.shortest_path(bike, *ends)
        except routing.NoRoute:
            ridden = None
        if ridden and ridden.total <= walked.total:
            continue
        lost += 1
        points = np.array([end.coords[0] for end in ends])
        ride = f"{ridden.total:.0f} s for {ridden.length:.0f} m" if ridden else "no route"
        print(f"{points.round(5).tolist()}, {sphere.distance(*points):.0f} m apart")
        print(f"  By bicycle {ride}; on foot {walked.total:.0f} s")
        print(f"  The walker used, and a bicycle may not: {closed_ways(walked, bike.network)}")
    print(f"The walker is faster on {lost} of {TRIPS} trips.")
    print(f"The bicycle's graph has {len(bike.network.arcs.tail):,} arcs.")


if __name__ == "__main__" and present(MAP):
    main()
