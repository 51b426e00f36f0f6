"""Measures how preparing, querying and serving grow with the map."""

import contextlib
import os
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np

import routing
from benchmarks.measure import NEW_YORK, PORTO, megabytes_of, present, timed, unit
from components.service.cities.city import City
from components.service.cities.example import worked_example
from routing.experiments.workload import Setting, Workload
from routing.indexes import index_of
from routing.maps.library import DEMO_CITY, CitySource
from routing.search.hierarchy.of_network import hierarchy_of
from tests.asking import ANSWERS
from tests.serving import Server, post


def prepare(path: Path) -> tuple[routing.Network, float]:
    """Loads a map and answers one query, and returns the network and the seconds that took."""
    began = time.perf_counter()
    network = routing.load_network(path)
    (node,) = network.names_of(np.zeros(1, dtype=int))
    routing.plan(routing.Preference.from_edges(network, []), node, node)
    return network, time.perf_counter() - began


def serving_megabytes(path: Path, workers: int, timing: str = "realistic") -> float:
    """Returns a server's memory after 20 strokes across the map."""
    city = City(CitySource.of(path), timing)
    request = worked_example(city).model_dump(mode="json", exclude_none=True)
    streets, draw = city.paintings("drive").network.streets, np.random.default_rng(0)
    with Server("--map", str(path), "--workers", str(workers), "--timing", timing) as server:
        for _ in range(20):
            source, target, centre = streets.points[
                draw.integers(len(streets.points), size=3)
            ].tolist()
            stroke = {"action": "add", "shape": "stroke", "points": [centre], "radius": 1500}
            request |= {"source": source, "target": target}
            request["operations"].append(stroke)
            reply = post(server.url + ANSWERS, {"request": request})
            if "lit" not in reply.json():
                raise SystemExit("The server did not answer a stroke.")
        return megabytes_of(server)


@contextlib.contextmanager
def empty_cache() -> Iterator[None]:
    """Uses an empty cache of maps within the block.

    The compiled kernels stay, since their folder was settled on import.
    """
    before = dict(os.environ)
    with tempfile.TemporaryDirectory() as folder:
        os.environ["WELLWORN_CACHE"] = folder
        try:
            yield
        finally:
            os.environ.clear()
            os.environ.update(before)


def main() -> None:
    with empty_cache():
        prepare(DEMO_CITY)  # compiles
    print("Map: nodes, hierarchy edges, unit, first and later preparation, plan, 1 and 2 workers")
    for path in filter(present, (DEMO_CITY, PORTO, NEW_YORK)):
        with empty_cache():
            _, first = prepare(path)
            network, later = prepare(path)
            workload = Workload(network, seed=0)
            preference = workload.preference(Setting(max(3, network.without_turns.sink // 2600)))
            cases = [(preference, *workload.ends(query)) for query in range(101)]
            plan = np.median(timed(routing.plan, cases)[0][1:])
            edges = len(index_of(network, hierarchy_of).head)
            figures = (
                f"{1000 * unit(network):.1f} ms, {first:.2f} s, {later:.2f} s, {1000 * plan:.2f} ms"
            )
        serving = ", ".join(f"{serving_megabytes(path, workers):.0f} MB" for workers in (1, 2))
        print(f"{path.name}: {network.sink:,}, {edges:,}, {figures}, {serving}")


if __name__ == "__main__":
    main()
