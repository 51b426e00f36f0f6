"""Refusals under a cap on memory and time, and how cost grows below the limits. For Linux."""

import re
import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import orjson
import psutil

import routing
from tests import oversized
from tests.oversized import FAR_PAST, PAST, Sending, stops, strokes, upload, zipped, zone
from tests.rasters import sparse_geotiff
from tests.serving import Server, post
from tests.tracks import fixes_along, gpx, random_routes
from wellworn.study.wording import study_messages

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
_READ_FILE = """
import pathlib, resource, sys, time, numpy, pydantic, pyproj, rasterio, routing
from routing.maps.elevation.rasters import read_grids
from routing.plans.validation import first_fault
from routing.plans.request import Request
from wellworn.study.wording import read_messages
path, told = pathlib.Path(sys.argv[1]), "read"
peak = lambda: resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1000
before, began = peak(), time.perf_counter()
try:
    if path.suffix == ".tif":
        read_grids(path, numpy.array([[11.901, 57.661], [12.049, 57.739]]))
    elif path.suffix == ".toml":
        read_messages(path)
    else:  # as components/service/embedding.py checks what a callback wrote
        Request.model_validate_json(path.read_bytes(), strict=True)
except pydantic.ValidationError as error:
    told = first_fault(error)
except routing.RoutingError as error:
    told = error
print(f"{time.perf_counter() - began:.2f} s, {peak() - before} MB: {told}")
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
        "points in a Timeline": (20_000, oversized.timeline),
        "letters in a search": (10, oversized.place_search),
        "seconds of a loop": (1800, oversized.loops),
        "strokes for reach": (200, oversized.reach),
        "fixes to compare": (2000, oversized.compared_trip),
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


def files() -> None:
    """Rasters, messages and written requests: usual, ten times that, and past the limit."""
    lines = [
        f'"{key}" = "x"\n' for key, text in study_messages("en", {}).items() if "{" not in text
    ]
    with tempfile.TemporaryDirectory() as folder:
        paths = [sparse_geotiff(Path(folder, f"{n} cells.tif"), n) for n in (10**7, 10**8, 10**10)]
        for name, text in ("20", lines[:20]), ("200", lines[:200]), ("too many", lines * 500):
            paths.append(Path(folder, f"{name} messages.toml"))
            paths[-1].write_text("".join(text), encoding="utf-8")
        for count in 200, 2000, 5001:
            paths.append(Path(folder, f"{count} strokes from a callback.json"))
            paths[-1].write_bytes(orjson.dumps(orjson.loads(strokes(count).content)["request"]))
        for path in paths:
            command = [sys.executable, "-c", _READ_FILE, str(path)]
            print(f"{path.stem}:", subprocess.check_output(command, preexec_fn=cap, text=True))


if __name__ == "__main__":
    with Server():  # fills the caches, outside the caps
        pass
    refusals()
    growth()
    files()
