"""Refusals under a cap on memory and time, and how cost grows below the limits. For Linux."""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import orjson
import psutil

import routing
from benchmarks.measure import present
from tests import oversized
from tests.maps import SHARED
from tests.oversized import FAR_PAST, PAST, Sending, stops, strokes, upload, zipped, zone
from tests.rasters import sparse_geotiff
from tests.serving import Server, post
from tests.tracks import fixes_along, gpx, random_routes
from wellworn.study.wording import study_messages

MOST_BYTES, MOST_SECONDS = 2 * 2**30, 60
TARGET = 3  # seconds, for a refusal
LONG = 3  # seconds, beyond which a case is run only once
AACHEN = SHARED / "osm" / "aachen.osm.pbf"  # The demo city has no addresses.

# This begins each script. `ru_maxrss` would not do, since a process inherits its parent's.
_PEAK = "peak = lambda: int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) // 1000"
# Each of the 2^40 ways along this chain is a point of the front.
_ENDLESS_FRONT = """
import time, routing
sizes = [2**(i % 26) * (1 + i // 26 / 3) / 1000 for i in range(40)]
edges = [(i, i + 1, size * times) for i, size in enumerate(sizes) for times in (1, 2)]
slow = [(i, i + 1, 1) for i in range(40)]
preference = routing.Preference.from_edges(routing.Network.from_edges(edges), slow)
began = time.perf_counter()
try:
    routing.pareto_front(preference, 0, 40)
except routing.SearchLimit as error:
    print(error, f"{time.perf_counter() - began:.1f} s, {peak()} MB in all", sep="\\n")
"""
_HUGE_SAMPLE = """
import time, pandas, routing
network = routing.load_network()
before, began = peak(), time.perf_counter()
try:
    routing.sample_trips(network, 10_000_001)
except routing.RoutingError as error:
    print(error, f"{time.perf_counter() - began:.2f} s, {peak() - before} MB", sep="\\n")
"""
_READ_FILE = """
import pathlib, sys, time, numpy, pydantic, pyproj, rasterio, routing
from routing.maps.elevation.rasters import read_grids
from routing.plans.validation import first_fault
from routing.plans.request import Request
from wellworn.study.wording import read_messages
path, told = pathlib.Path(sys.argv[1]), "read"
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


class Failure(Exception):
    """Says that a case was refused where it should not be, or the other way round."""


def cap() -> None:
    resource.setrlimit(resource.RLIMIT_DATA, (MOST_BYTES, MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))


def cost_of(sending: Sending) -> tuple[str, float, float]:
    """The reply's end, seconds and the rise in peak megabytes, on a fresh server under the caps."""
    city = ("--map", str(AACHEN)) if "/aachen/" in sending.path else ()
    with Server("--prefix", "shared", *city, preexec_fn=cap) as server:
        children = psutil.Process(server.process.pid).children()
        worker = Path(f"/proc/{max(children, key=psutil.Process.num_threads).pid}")

        def peak() -> float:
            return int(re.findall(r"VmHWM:\s*(\d+)", (worker / "status").read_text())[0]) / 1000

        (worker / "clear_refs").write_text("5")  # resets the peak
        before, began = peak(), time.perf_counter()
        reply = post(f"{server.url}/shared{sending.path}", **sending.options)
        return reply.text[-100_000:], time.perf_counter() - began, peak() - before


def refusal(words: str, make: Callable[[], Sending]) -> str:
    text, seconds, megabytes = cost_of(make())
    if words not in text:
        raise Failure(f"The reply ends: {text[-300:]}")
    return f"{seconds:.2f} s{_missed(seconds)}, {megabytes:.0f} MB"


def _missed(seconds: float) -> str:
    return f" (MISSED: {TARGET} s)" if seconds > TARGET else ""


def output_of(script: str, *arguments: str) -> str:
    """Runs a script under the caps, and returns what it prints."""
    command = [sys.executable, "-c", _PEAK + script, *arguments]
    return subprocess.check_output(command, preexec_fn=cap, text=True).strip()


def refusal_in_python(script: str, words: str) -> str:
    """Returns the figures that a script prints after a refusal."""
    told = output_of(script)
    if words not in told:
        raise Failure(f"It says: {told}")
    return told.splitlines()[-1]


def median_cost(sending: Sending) -> np.ndarray:
    """Returns the median seconds and megabytes of three runs, or those of one that is long."""
    text, *first = cost_of(sending)
    if re.search('"(problem|detail)"|The links took too long', text):
        raise Failure(f"It was refused: {text[-300:]}")
    others = [] if first[0] > LONG else [cost_of(sending)[1:] for _ in range(2)]
    return np.median([first, *others], axis=0)


def growth(size: int, make: Callable[[int], Sending]) -> str:
    (seconds, megabytes), (longer, larger) = (median_cost(make(each)) for each in (size, 10 * size))
    return (
        f"{seconds:.2f} s, {megabytes:.0f} MB; "
        f"ten times that: {longer:.2f} s ({longer / seconds:.1f} times), {larger:.0f} MB"
    )


def rides(count: int) -> Sending:
    draw, routes = np.random.default_rng(0), random_routes(routing.load_network(), 100, 0)
    tracks = [gpx(fixes_along(each, draw)) for each in routes]
    return upload("a.zip", zipped({f"{i}.gpx": tracks[i % 100] for i in range(count)}))


def table(rows: int) -> Sending:
    steps = 11.9 + 0.1 * np.abs(np.arange(rows) % 400 - 200) / 200
    return upload("a.csv", ("lat,lon\n" + "".join(f"57.7,{x:.5f}\n" for x in steps)).encode())


USUAL: dict[str, tuple[int, Callable[[int], Sending]]] = {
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
    "rows of trips in a file": (10_000, oversized.trips_file),
    "trips in a plan, for the share": (5000, oversized.own_trips),
    "trips in the API": (5000, oversized.given_trips),
    "sampled trips in the API": (5000, lambda count: oversized.connectivity(count=count)),
    "km of links": (5, lambda km: oversized.many_trips("links", links_km=km)),
    "scored vertices in an area": (40_000, oversized.scored_outline),
    "scored streets": (1000, lambda count: oversized.scores_file(oversized.street_lines(count))),
    "scored areas side by side": (4000, oversized.scored_cells),
    "scored areas in a pile": (3, oversized.piled_areas),
    "scored lines in a pile": (10, oversized.piled_lines),
}


def files() -> str:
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
        return "".join(f"\n  {path.stem}: {output_of(_READ_FILE, str(path))}" for path in paths)


def all_cases() -> dict[str, Callable[[], str]]:
    """Returns each case by its name, as a function that measures it and returns the figures."""
    cases: dict[str, Callable[[], str]] = {}
    for name, (words, make) in (PAST | FAR_PAST).items():
        cases[f"Refused, {name}"] = partial(refusal, words, make)
    cases["Refused, sampled trips in Python"] = partial(
        refusal_in_python, _HUGE_SAMPLE, "to 10,000,000"
    )
    cases["Refused, labels"] = partial(
        refusal_in_python, _ENDLESS_FRONT, "limit of 20,000,000 labels"
    )
    for name, (size, make_of_size) in USUAL.items():
        cases[f"Growth, {size:,} {name}"] = partial(growth, size, make_of_size)
    if present(AACHEN):
        cases["Growth, 10 letters of an address"] = partial(growth, 10, oversized.address_search)
    return cases | {"Read in a process of their own": files}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("words", nargs="*", help="run only the cases whose names have any of these")
    parser.add_argument("--list", action="store_true", help="print their names, and run nothing")
    asked = parser.parse_args()
    chosen = {
        name: measure
        for name, measure in all_cases().items()
        if not asked.words or any(word.lower() in name.lower() for word in asked.words)
    }
    if not chosen:
        parser.error("No case has such a name. See --list.")
    if asked.list:
        print(*chosen, sep="\n")
        return
    warnings.simplefilter("ignore", UserWarning)  # of ends on private roads
    fill_caches()
    failed = []
    for name, measure in chosen.items():
        try:
            print(f"{name}: {measure()}", flush=True)
        except (Failure, OSError, subprocess.CalledProcessError) as error:
            # A process that meets a cap is killed, which shows as one of the last two.
            print(f"{name}: FAILED. {error}", flush=True)
            failed.append(name)
    if failed:
        raise SystemExit(f"These failed: {'; '.join(failed)}")


def fill_caches() -> None:
    """Prepares the maps and compiles the searches, outside the caps."""
    with Server() as server:
        for sending in oversized.connectivity(count=20, links_km=0.1), table(100):
            post(server.url + sending.path, **sending.options).raise_for_status()
    if AACHEN.exists():
        with Server("--map", str(AACHEN)):
            pass


if __name__ == "__main__":
    main()
