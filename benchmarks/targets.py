"""Times the public functions on the paper's New York workload, in units, beside their targets."""

from collections.abc import Callable
from typing import Any

import numpy as np
from shapely import Point

import routing
from benchmarks.measure import NEW_YORK, present, timed, unit
from routing.arrays import Ints
from routing.experiments.workload import Setting, Workload
from routing.indexes import index_of
from routing.network.sides import is_backward, street_of
from routing.network.streets import WHOLE
from routing.preference.stretches import Stretches
from routing.preference.zones import widen
from routing.search.metrics import Metrics

QUERIES = 300
CHANGES = 30
RADIUS = Setting().radius


def main() -> None:
    network = routing.load_network(NEW_YORK)
    workload = Workload(network, seed=0)
    metrics = index_of(network, Metrics)

    def row(name: str, work: Callable[..., Any], cases: list[tuple], *targets: float) -> None:
        work(*cases[0])  # compiles and prepares; that case is not counted
        before = unit(network)
        seconds, _ = timed(work, cases[1:])
        one = min(before, unit(network))
        figures = np.percentile(seconds, [50, 95]) / one
        cells = [
            f"{figure:7.4f}" + (f" ({'met' if figure <= t else 'MISSED'}: {t:.3g})" if t else "")
            for figure, t in zip(figures, targets or (0, 0), strict=True)
        ]
        print(f"{name:44}{cells[0]:26}{cells[1]:26}{1000 * one:.0f} ms", flush=True)

    print(f"{'New York, in units':44}{'Median':26}{'95th percentile':26}Unit")
    some, many = (workload.preference(Setting(zones)) for zones in (100, 500))
    ends = [workload.ends(query) for query in range(QUERIES + 1)]
    for name, query, preference, *targets in (
        ("Shortest path", routing.shortest_path, some, 1 / 100, 1 / 50),
        ("MPUP", routing.mpup, some, 1 / 100, 1 / 50),
        ("MPNSP, 100 zones", routing.mpnsp, some, 1 / 50, 1 / 10),
        ("Whole front, 100 zones", routing.pareto_front, some, 1 / 20, 1 / 5),
        ("MPNSP, 500 zones", routing.mpnsp, many, 1 / 8, 1),
        ("Whole front, 500 zones", front_or_its_proven_part, many, 1 / 2, 6),
    ):
        row(name, lambda *case, q=query: bool(q(*case)), [(preference, *e) for e in ends], *targets)

    def preferring(arcs: Ints) -> routing.Preference:
        return routing.Preference(network, Stretches.on_sides(network.arcs.side[arcs]))

    def ready(preference: routing.Preference) -> None:
        metrics.metric(preference, 1 << metrics.shift)

    painted = [some]

    def add_zone(arcs: Ints) -> None:
        painted[0] |= preferring(arcs)
        ready(painted[0])

    ready(painted[0])
    centres = workload.centres[100 : 101 + CHANGES]
    zones = [(workload.arcs_round(centres[i : i + 1], RADIUS),) for i in range(len(centres))]
    row("One more zone, until ready", add_zone, zones, 1 / 4, 1)

    draw = np.random.default_rng(0)
    draws = (draw.choice(workload.centres, 100, replace=False) for _ in range(CHANGES + 1))
    fresh = [(workload.arcs_round(each, RADIUS),) for each in draws]
    row("A new preference of 100 zones, until ready", lambda a: ready(preferring(a)), fresh, 2, 3)
    row(
        "  its third metric, for a hard MPNSP",
        lambda a: metrics.metric(preferring(a), 3)[0, 0],
        fresh,
    )
    names = [
        (
            list(
                zip(
                    *map(network.names_of, (network.arcs.tail[a], network.arcs.head[a])),
                    strict=True,
                )
            ),
        )
        for (a,) in fresh[:10]
    ]
    row(
        "  naming its arcs with from_edges",
        lambda e: routing.Preference.from_edges(network, e),
        names,
    )

    side = network.arcs.side[network.forward.first_out[workload.centres]]
    at = is_backward(side) * np.int64(WHOLE)
    discs = [
        widen(Point(p), RADIUS) for p in network.streets.cut(street_of(side), at, at).points[:600:2]
    ]
    clip = routing.Preference.from_zones
    row("Clipping one disc", clip, [(network, disc) for disc in discs[: CHANGES + 1]])
    row("Clipping 100 discs", clip, [(network, discs[i : i + 100]) for i in range(0, 200, 40)])


def front_or_its_proven_part(*query: Any) -> bool:
    try:
        return bool(routing.pareto_front(*query))
    except routing.SearchLimit:
        print("  (one front met the limit on labels, and counts with the time until then)")
        return False


if __name__ == "__main__" and present(NEW_YORK):
    main()
