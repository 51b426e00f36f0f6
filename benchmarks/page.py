"""How long a person waits: for the first route after a start, and for routes after a stroke.

python -m benchmarks.page [--map FILE]
"""

import argparse
import random
import time
from typing import Any

import numpy as np

from tests.browsing import Explorer, chromium
from tests.serving import Server

STARTS = 5
STROKES = 30

# From the button's release to the frame that shows the answer.
_TIME_STROKES = """() => {
    const page = document.getElementById("explore");
    let released;
    window.waits = [];
    addEventListener("pointerup", (event) => { released = event.timeStamp; }, true);
    new MutationObserver(() => {
        if (page.ariaBusy !== "false") return;
        requestAnimationFrame(() => setTimeout(() => waits.push(performance.now() - released)));
    }).observe(page, { attributeFilter: ["aria-busy"] });
}"""


def first_route_seconds(browser: Any, flags: list[str]) -> tuple[float, float]:
    """From launching the command until it answers, and until a new visitor sees routes."""
    began = time.perf_counter()
    with Server(*flags) as server:
        ready = time.perf_counter()
        visitor = Explorer(browser, server.url)
        shown = time.perf_counter()
        visitor.page.context.close()
    return ready - began, shown - began


def stroke_milliseconds(browser: Any, url: str, profile: str) -> list[float]:
    visitor, draw = Explorer(browser, url), random.Random(0)
    page = visitor.page
    page.click(f"#profile-{profile}")
    visitor.plotted_front()
    page.click("#tool-brush")
    page.evaluate(_TIME_STROKES)
    for count in range(1, STROKES + 1):
        across, down = draw.uniform(0.15, 0.8), draw.uniform(0.25, 0.8)
        end = across + draw.uniform(-0.1, 0.1), down + draw.uniform(-0.1, 0.1)
        visitor.drag(visitor.at(across, down), visitor.at(*end))
        page.wait_for_function("(count) => waits.length >= count", arg=count)
        visitor.plotted_front()
    waits = page.evaluate("waits")
    page.context.close()
    return waits


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--map")
    chosen = parser.parse_args().map
    flags = ["--map", chosen] if chosen else []
    with chromium() as browser:
        with Server(*flags) as server:  # this start also fills the caches
            for profile in ("drive", "bike", "walk"):
                waits = stroke_milliseconds(browser, server.url, profile)
                median, worst = np.percentile(waits, [50, 95])
                print(
                    f"Stroke to routes, {profile}: median {median:.0f} ms "
                    f"({median / 150:.2f} of the target), 95th percentile {worst:.0f} ms"
                )
        ready, shown = np.median([first_route_seconds(browser, flags) for _ in range(STARTS)], 0)
    print(f"Second start to answering: median {ready:.2f} s ({ready / 3:.2f} of the target)")
    print(f"Second start to routes in a new browser: median {shown:.2f} s")


if __name__ == "__main__":
    main()
