"""Counts the trips in Heidelberg on which a walker beats a cyclist, and says what the walker used.

A cyclist who may push where it pays should hardly ever lose.
"""

import warnings
from collections import Counter

import numpy as np

import routing
from benchmarks.measure import present, random_ends
from routing.network import sphere
from routing.network.roads import HIGHWAYS
from routing.network.sides import street_of
from tests.maps import SHARED

MAP = SHARED / "osm" / "heidelberg.osm.pbf"
TRIPS, LEAST_METRES, MOST_METRES = 300, 300, 2000


def ways_of(route: routing.Route) -> str:
    """Returns the metres of a route on each kind of way, the most first."""
    streets, metres = route.trip.network.streets, Counter[str]()
    for street in street_of(route.legs()[0]):
        metres[HIGHWAYS[streets.highway[street]]] += streets.lengths(street)
    return ", ".join(f"{kind} {length:.0f} m" for kind, length in metres.most_common())


def main() -> None:
    warnings.simplefilter("ignore")  # of ends on private roads
    walk, bike = (
        routing.Preference.from_edges(routing.load_network(MAP, profile), [])
        for profile in ("walk", "bike")
    )
    lost = 0
    for ends in random_ends(walk, TRIPS, LEAST_METRES, MOST_METRES):
        walked = routing.shortest_path(walk, *ends)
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
        print(f"  By bicycle {ride}; on foot {walked.total:.0f} s: {ways_of(walked)}")
    print(f"The walker is faster on {lost} of {TRIPS} trips.")
    print(f"The bicycle's graph has {len(bike.network.arcs.tail):,} arcs.")


if __name__ == "__main__" and present(MAP):
    main()
