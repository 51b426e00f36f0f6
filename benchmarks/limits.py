"""Refusals under a cap on memory and time, and how cost grows below the limits. For Linux."""

import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil

import routing
from tests.oversized import FAR_PAST, PAST, Sending, stops, strokes, upload, zipped, zone
from tests.serving import Server, post
from tests.tracks import fixes_along, gpx, random_routes

MOST_BYTES, MOST_SECONDS = 2 * 2**30, 60

# Each of the 2^40 ways along this chain is a point of the front.
_ENDLESS_FRONT = """
import resource, routing
sizes = [2**(i % 26) * (1 + i // 26 / 3) / 1000 for i in range(40)]
edges = [(i, i + 1, size * times) for i, size in enumerate(sizes) for times in (1, 2)]
slow = [(i, i + 1, 1) for i in range(40)]
preference = routing.Preference.from_edges(routing.Network.from_edges(edges), slow)
try:
    routing.pareto_front(preference, 0, 40)
except routing.SearchLimit as error:
    print(error, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000, "MB in all")
"""


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def cost_of(sending: Sending) -> tuple[str, float, float]:
    """The reply's end, seconds and the rise in peak megabytes, on a fresh server under the caps."""
    with Server("--prefix", "shared", preexec_fn=cap) as server:
        children = psutil.Process(server.process.pid).children()
        worker = Path(f"/proc/{max(children, key=psutil.Process.num_threads).pid}")

        def peak() -> float:
            return int(re.findall(r"VmHWM:\s*(\d+)", (worker / "status").read_text())[0]) / 1000

        (worker / "clear_refs").write_text("5")  # resets the peak
        before, began = peak(), time.perf_counter()
        reply = post(f"{server.url}/shared{sending.path}", **sending.options)
        return reply.text[-100_000:], time.perf_counter() - began, peak() - before


def refusals() -> None:
    for name, (words, make) in (PAST | FAR_PAST).items():
        text, seconds, megabytes = cost_of(make())
        if words not in text:
            raise SystemExit(f"Past the limit on {name}, the reply ends: {text[-300:]}")
        print(f"Refused, {name}: {seconds:.2f} s, {megabytes:.0f} MB", flush=True)
    began = time.perf_counter()
    told = subprocess.check_output(
        [sys.executable, "-c", _ENDLESS_FRONT], preexec_fn=cap, text=True
    )
    if "limit of 20,000,000 labels" not in told:
        raise SystemExit(f"Past the limit on labels: {told}")
    print(f"Refused, labels: {time.perf_counter() - began:.1f} s, {told.split('. ')[-1]}", end="")


def growth() -> None:
    draw = np.random.default_rng(0)
    tracks = [
        gpx(fixes_along(each, draw)) for each in random_routes(routing.load_network(), 100, 0)
    ]

    def rides(count: int) -> Sending:
        return upload("a.zip", zipped({f"{i}.gpx": tracks[i % 100] for i in range(count)}))

    def table(rows: int) -> Sending:
        steps = 11.9 + 0.1 * np.abs(np.arange(rows) % 400 - 200) / 200
        return upload("a.csv", ("lat,lon\n" + "".join(f"57.7,{x:.5f}\n" for x in steps)).encode())

    usual: dict[str, tuple[int, Callable[[int], Sending]]] = {
        "strokes, sent at once": (200, strokes),
        "points in a stroke": (300, lambda points: strokes(1, points)),
        "vertices in a zone": (20_000, zone),
        "stops": (2, stops),
        "tracks in a zip": (300, rides),
        "points in one table": (50_000, table),
    }
    for name, (size, make) in usual.items():
        costs = []
        for sending in make(size), make(10 * size):
            runs = [cost_of(sending) for _ in range(3)]
            if re.search('"(problem|detail)"', runs[0][0]):
                raise SystemExit(f"{name} was refused: {runs[0][0][-300:]}")
            costs.append(np.median([run[1:] for run in runs], axis=0))
        (seconds, megabytes), (longer, larger) = costs
        print(
            f"{size:,} {name}: {seconds:.2f} s, {megabytes:.0f} MB; "
            f"ten times that: {longer:.2f} s ({longer / seconds:.1f} times), {larger:.0f} MB",
            flush=True,
        )


if __name__ == "__main__":
    with Server():  # fills the caches, outside the caps
        pass
    refusals()
    growth()
