"""Times preparing Porto from XML, beside OSMnx, and how that grows with the map."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import osmium

from benchmarks.measure import PORTO, present
from routing.maps.osm.cut import Box, cut

_OURS = "from wellworn.cli.main import main; main(['prepare', {!r}])"
_ONE_PROFILE = "import routing; routing.load_network({!r})"
_OSMNX = "import osmnx; osmnx.graph_from_xml({!r})"
_PEAK = "import atexit; atexit.register(lambda: print(open('/proc/self/status').read())); "
_PARTS = {"A part": Box(-8.68, 41.12, -8.56, 41.18), "More": Box(-8.72, 41.06, -8.5, 41.22)}


def measured(script: str, path: Path, cache: Path) -> tuple[float, float]:
    """Runs a script, and returns its process's seconds and peak megabytes.

    It starts with compiled kernels, but with no cached map.
    """
    for name in ("maps", "cities"):
        subprocess.run(["rm", "-rf", cache / name], check=True)
    command = [sys.executable, "-c", _PEAK + script.format(str(path))]
    began = time.perf_counter()
    environment = os.environ | {"WELLWORN_CACHE": str(cache)}
    printed = subprocess.run(command, env=environment, check=True, capture_output=True, text=True)
    return time.perf_counter() - began, int(printed.stdout.split("VmHWM:")[1].split()[0]) / 1024


def as_xml(source: Path, target: Path) -> Path:
    with osmium.SimpleWriter(target) as writer, osmium.io.Reader(source) as reader:
        osmium.apply(reader, writer)
    return target


def main(folder: Path) -> None:
    maps = {}
    for number, (name, box) in enumerate(_PARTS.items()):
        cut(PORTO, box, folder / f"{number}.osm.pbf")
        maps[name] = as_xml(folder / f"{number}.osm.pbf", folder / f"{number}.osm")
    porto = maps["Porto"] = as_xml(PORTO, folder / "porto.osm")
    measured(_OURS, maps["A part"], folder)  # compiles
    for name, path in maps.items():
        seconds, megabytes = measured(_OURS, path, folder)
        print(
            f"{name}, {path.stat().st_size / 1e6:.0f} MB XML: {seconds:.1f} s, {megabytes:.0f} MB"
        )
    theirs = measured(_OSMNX, porto, folder)
    print(f"OSMnx on Porto: {theirs[0]:.1f} s, {theirs[1]:.0f} MB")
    for name, script in ("prepare, all three profiles", _OURS), ("load_network", _ONE_PROFILE):
        seconds, megabytes = measured(script, porto, folder)
        ratios = (
            f"{theirs[0] / seconds:.1f} times as fast, in {megabytes / theirs[1]:.2f} the memory"
        )
        print(f"{name}: {seconds:.1f} s, {megabytes:.0f} MB: {ratios}")


if __name__ == "__main__" and present(PORTO):
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
