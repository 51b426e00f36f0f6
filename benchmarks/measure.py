"""Provides what the benchmarks share: the maps, the unit, and timing."""

import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import psutil
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra
from shapely import Point

from routing import Network, NoRoute, Preference, shortest_path
from routing.network import sphere
from tests.maps import SHARED
from tests.serving import Server

PORTO = SHARED / "osm" / "porto.osm.pbf"
NEW_YORK = SHARED / "large" / "USA-road-t.NY.gr.gz"


def present(path: Path) -> bool:
    if not path.exists():
        print(f"Skipped: ../shared/data/{path.relative_to(SHARED)} is absent.")
    return path.exists()


def timed(work: Callable[..., Any], cases: Iterable[tuple[Any, ...]]) -> tuple[list[float], list]:
    """Calls `work` on each case, and returns the seconds and the results of the calls."""
    seconds, results = [], []
    for case in cases:
        began = time.perf_counter()
        results.append(work(*case))
        seconds.append(time.perf_counter() - began)
    return seconds, results


def seconds_of(work: Callable[[], Any]) -> float:
    """Returns how long one call takes."""
    return timed(work, [()])[0][0]


def random_ends(
    preference: Preference, count: int, least_metres: float, most_metres: float
) -> list[tuple[Point, Point]]:
    """Returns the ends of random trips that have a route, and lie so far apart."""
    streets, draw, found = preference.network.streets, np.random.default_rng(0), []
    while len(found) < count:
        ends = streets.points[streets.offsets[draw.integers(len(streets), size=2)]] + 1e-4
        if least_metres < sphere.distance(*ends) < most_metres:
            with suppress(NoRoute):
                shortest_path(preference, *map(Point, ends))
                found.append(tuple(map(Point, ends)))
    return found


def unit(network: Network) -> float:
    """Returns the median seconds of one full SciPy Dijkstra, on the graph without turn costs."""
    network = network.without_turns
    arcs = network.arcs
    graph = csr_array((arcs.time.astype(float), (arcs.tail, arcs.head)), (network.sink,) * 2)
    largest = np.flatnonzero(network.component == np.bincount(network.component).argmax())
    sources = [(source,) for source in np.random.default_rng(0).choice(largest, 9)]
    return float(np.median(timed(lambda source: dijkstra(graph, indices=source)[0], sources)[0]))


def megabytes_of(server: Server) -> float:
    """Returns the memory of all a server's processes, with shared pages counted once."""
    return sum(process.memory_full_info().pss for process in _processes_of(server)) / 1e6


def processor_seconds_of(server: Server) -> float:
    """Returns the processor time that a server's processes have used so far."""
    return sum(sum(process.cpu_times()[:2]) for process in _processes_of(server))


def _processes_of(server: Server) -> list[psutil.Process]:
    parent = psutil.Process(server.process.pid)
    return [parent, *parent.children(recursive=True)]
