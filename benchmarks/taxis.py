"""Scores our times and routes against Porto's taxis, beside OSRM's and Valhalla's.

The delays were chosen on the file's even rows, so only the odd ones are scored.
"""

import importlib.util
import json
import os
import runpy
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from shapely import Point

import routing
from benchmarks.measure import PORTO, present
from tests.maps import SHARED

TRIPS = SHARED / "traces" / "porto-taxi-1000.csv"

Router = Callable[[Any, Any], tuple[float, Any] | None]


def ours(timing: str) -> Router:
    nothing = routing.Preference.from_edges(routing.load_network(PORTO, timing=timing), [])

    def route(source: Any, target: Any) -> tuple[float, Any] | None:
        try:
            found = routing.shortest_path(nothing, Point(source), Point(target))
        except routing.RoutingError:
            return None
        return found.total, found.geometry.coords

    return route


def osrm_in(folder: Path) -> Router:
    import osrm

    (folder / "porto.osm.pbf").write_bytes(PORTO.read_bytes())
    profile = Path(osrm.__file__).parent / "share/profiles/car.lua"
    for step in (["extract", "porto.osm.pbf", "-p", profile], ["contract", "porto.osrm"]):
        subprocess.run(
            [sys.executable, "-m", "osrm", *step], cwd=folder, check=True, capture_output=True
        )
    engine = osrm.OSRM(str(folder / "porto.osrm"))

    def route(source: Any, target: Any) -> tuple[float, Any] | None:
        ends = [tuple(source), tuple(target)]
        wanted = osrm.RouteParameters(coordinates=ends, geometries="geojson", overview="full")
        try:
            found = engine.Route(wanted)["routes"][0]
        except RuntimeError:
            return None
        return found["duration"], [list(point) for point in found["geometry"]["coordinates"]]

    return route


def valhalla_in(folder: Path) -> Router:
    import valhalla

    (folder / "tiles").mkdir()
    config = valhalla.get_config(tile_extract="", tile_dir=folder / "tiles")
    (settings := folder / "valhalla.json").write_text(json.dumps(config), encoding="utf-8")
    build = [sys.executable, "-m", "valhalla", "valhalla_build_tiles", "-c", settings, PORTO]
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    subprocess.run(build, check=True, capture_output=True, env=os.environ | {"PATH": path})
    engine = valhalla.Actor(config)

    def route(source: Any, target: Any) -> tuple[float, Any] | None:
        ends = [{"lon": float(lon), "lat": float(lat)} for lon, lat in (source, target)]
        form = {"format": "osrm", "shape_format": "geojson"}
        try:
            found = engine.route({"locations": ends, "costing": "auto", **form})["routes"][0]
        except RuntimeError:
            return None
        return found["duration"], found["geometry"]["coordinates"]

    return route


def main(folder: Path) -> None:
    warnings.simplefilter("ignore")  # of ends on private roads
    score = runpy.run_path(str(SHARED.parent / "taxi.py"))["score"]
    header, *rows = TRIPS.read_text(encoding="utf-8").splitlines(keepends=True)
    (odd := folder / "odd.csv").write_text("".join([header, *rows[1::2]]), encoding="utf-8")
    routers = {f"Wellworn, {timing}": ours(timing) for timing in ("realistic", "free-flow")}
    for name, start in ("OSRM", osrm_in), ("Valhalla", valhalla_in):
        if importlib.util.find_spec(name.lower()):
            routers[name] = start(folder)
        else:
            print(f"Skipped: {name} has wheels only from Python 3.12.")
    print("Targets: an error of at most 0.25, a ratio of 0.85 to 1.15, at least 0.66 followed")
    for name, route in routers.items():
        figures = score(odd, route)
        print(f"{name:22}", ", ".join(f"{key} {np.round(figures[key], 3)}" for key in figures))


if __name__ == "__main__" and present(PORTO) and present(TRIPS):
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
