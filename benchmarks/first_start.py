"""Times a start with an empty cache, beside another checkout if one is named.

It measures `wellworn serve` in Chromium, and `routing.plan`. Processor time is given beside each
wait, since it also holds on a machine that is busy with other work.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import psutil

from benchmarks.checkouts import checkouts, running_in
from tests.browsing import chromium
from tests.serving import Server, fetch

TARGETS = {"The page": 0.12, "Its first routes": 0.4}  # of the wait of release 357667f
_PLAN = """
import routing, shapely
quiet = routing.Preference.from_preset(routing.load_network(), "quiet")
routing.plan(quiet, shapely.Point(11.95, 57.70), shapely.Point(11.99, 57.72))
"""
_PATIENCE = 1_800_000  # milliseconds

Timing = tuple[str, float, float]  # what was waited for, the seconds, and the processor's seconds


def serving(browser: Any, options: dict[str, Any]) -> Iterator[Timing]:
    server, page = Server(command=[sys.executable, "app.py"], **options), browser.new_page()
    began = time.perf_counter()
    with subprocess.Popen(server.command, stderr=subprocess.DEVNULL, **options) as process:

        def timing(name: str) -> Timing:
            root = psutil.Process(process.pid)
            used = sum(sum(each.cpu_times()[:4]) for each in (root, *root.children(recursive=True)))
            return name, time.perf_counter() - began, used

        try:
            while not _answers(server.url):
                if process.poll() is not None:
                    raise SystemExit(f"The server of {options['cwd']} did not start.")
                time.sleep(0.05)
            yield timing("The page")
            page.goto(server.url, timeout=_PATIENCE)
            page.wait_for_selector(
                "#route-mpnsp[data-total]:not([data-total=''])", timeout=_PATIENCE
            )
            yield timing("Its first routes")
        finally:
            page.close()
            process.terminate()


def _answers(url: str) -> bool:
    try:
        with fetch(url, timeout=60):
            return True
    except OSError:
        return False


def _ended_seconds() -> float:
    """Returns the processor time of this process's children that have ended."""
    return os.times().children_user + os.times().children_system


def planning(options: dict[str, Any]) -> Timing:
    began, before = time.perf_counter(), _ended_seconds()
    subprocess.run([sys.executable, "-c", _PLAN], check=True, capture_output=True, **options)
    return "The first `plan`", time.perf_counter() - began, _ended_seconds() - before


def timings(browser: Any, checkout: Path) -> list[Timing]:
    with tempfile.TemporaryDirectory() as first, tempfile.TemporaryDirectory() as second:
        served = list(serving(browser, running_in(checkout, Path(first))))
        return [*served, planning(running_in(checkout, Path(second)))]


def main() -> None:
    chosen = checkouts(__doc__)
    with chromium() as browser:
        rows = zip(*(timings(browser, each) for each in chosen), strict=True)
    for (name, wait, work), *others in rows:
        print(f"{name}: {wait:.1f} s, with {work:.1f} s of processor time")
        for _, their_wait, their_work in others:
            target = f" (target {TARGETS[name]})" if name in TARGETS else ""
            print(
                f"  {wait / their_wait:.2f} of the other's {their_wait:.1f} s{target}, "
                f"and {work / their_work:.2f} of its {their_work:.1f} s"
            )


if __name__ == "__main__":
    main()
