"""Measures the mode "Many trips" on Portland. benchmarks/page.py runs it, and it runs alone."""

import os
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from threading import Event
from typing import Any

import numpy as np
import requests

from benchmarks.measure import present
from components.service.http.job_replies import JSON_LINES
from tests.browsing import LAPTOP, Explorer, chromium
from tests.maps import SHARED
from tests.oversized import LOW_STRESS
from tests.serving import Server, post

PORTLAND = SHARED / "osm" / "portland.osm.pbf"
OPENINGS, STROKES, PEOPLE, SECONDS = 3, 11, 10, 12

# Notes when each sign first shows, counted from the first question or the end of the last stroke.
_TIME_SIGNS = """{
    const signs = {
        asked: "#many-details[data-working=share]",
        first: "#connected b:not(:empty)",
        exact: "#connected[data-share]",
        flows: "#many-details[data-working=links]",
        links: "#many-details[data-working='']",
    };
    window.seen = {};
    addEventListener("pointerup", ({ timeStamp }) => { seen = { asked: timeStamp }; }, true);
    new MutationObserver(() => {
        for (const [name, selector] of Object.entries(signs)) {
            if (name in seen || !document.querySelector(selector)) continue;
            if (name !== "asked" && !("asked" in seen)) continue;
            const own = seen;
            if (name === "first") own.words = document.getElementById("connected").textContent;
            own[name] = name === "asked" ? performance.now() : null;
            requestAnimationFrame(() => setTimeout(() => { own[name] ??= performance.now(); }));
        }
    }).observe(document, { subtree: true, childList: true, attributes: true });
}"""


def seconds_until(visitor: Explorer, sign: str) -> float:
    visitor.page.wait_for_function("(sign) => seen[sign]", arg=sign, timeout=300_000, polling=100)
    return visitor.page.evaluate("(sign) => (seen[sign] - seen.asked) / 1000", sign)


def opened(browser: Any, server: Server) -> Explorer:
    context = browser.new_context(**LAPTOP)
    context.add_init_script(_TIME_SIGNS)
    return Explorer(browser, f"{server.url}/?view=many", context=context)


def stroke_seconds(visitor: Explorer) -> list[float]:
    """Returns the waits for the exact headline. Each stroke cuts the search for links short."""
    draw, waits = random.Random(0), []
    visitor.page.click("#tool-brush")
    visitor.page.keyboard.type("[[[")
    for _ in range(STROKES):
        across, down = draw.uniform(0.25, 0.6), draw.uniform(0.3, 0.7)
        end = across + draw.uniform(-0.06, 0.06), down + draw.uniform(-0.06, 0.06)
        visitor.drag(visitor.at(across, down), visitor.at(*end))
        waits.append(seconds_until(visitor, "exact"))
        seconds_until(visitor, "flows")
    return waits


def with_a_stroke(example: dict[str, Any], draw: random.Random) -> dict[str, Any]:
    points = [[each + draw.uniform(-0.01, 0.01) for each in example["source"]] for _ in range(2)]
    stroke = {"action": "add", "shape": "stroke", "points": points, "radius": 50}
    return example | {"profile": "bike", "operations": [LOW_STRESS, stroke]}


def route_seconds(url: str, example: dict[str, Any]) -> list[float]:
    """Returns the server's times for strokes in A to B, of which there are five a second."""
    draw, waits, end = random.Random(time.time()), [], time.monotonic() + SECONDS
    while (began := time.monotonic()) < end:
        reply = post(f"{url}/page/answers", {"request": with_a_stroke(example, draw)})
        assert "front" in reply.json(), reply.text
        waits.append(time.monotonic() - began)
        time.sleep(max(0.2 - waits[-1], 0))
    return waits


def keep_asking(url: str, example: dict[str, Any], seed: int, done: Event) -> None:
    """Simulates a person who paints again as soon as the share, flows and links are there."""
    draw = random.Random(seed)
    with suppress(requests.RequestException):
        while True:
            question = {"request": with_a_stroke(example, draw) | {"asks": "many"}}
            for stage in ("share", "flows", "links"):
                path, headers = f"{url}/page/many-trips/{stage}", {"Accept": JSON_LINES}
                with post(path, question, headers=headers, stream=True) as reply:
                    if any(done.is_set() for _ in reply.iter_lines()):
                        return


def beside_a_crowd() -> None:
    server = Server("--map", str(PORTLAND), "--workers", "1")
    server.command += ["--public-url", server.url]  # which makes it a shared server
    with server, ThreadPoolExecutor(PEOPLE) as people:
        with requests.Session() as session:
            session.trust_env = False
            example = session.get(f"{server.url}/page/city").json()["example"]
        alone, done = route_seconds(server.url, example), Event()
        for seed in range(PEOPLE):
            people.submit(keep_asking, server.url, example, seed, done)
        try:
            time.sleep(4)  # until all three lanes are at work
            crowded = route_seconds(server.url, example)
        finally:
            done.set()
    for name, waits in ("alone", alone), (f"beside {PEOPLE} people in Many trips", crowded):
        median, slow = 1000 * np.percentile(waits, [50, 95])
        print(f"A to B {name}: median {median:.0f} ms, 95% {slow:.0f} ms")


def on_portland(browser: Any) -> None:
    if not present(PORTLAND):
        return
    signs = {"first": 1, "exact": 3, "flows": 3, "links": None}  # with their targets in seconds
    openings = []
    for number in range(OPENINGS):
        # A server remembers its results, so each opening has a new one.
        with Server("--map", str(PORTLAND)) as server:
            visitor = opened(browser, server)
            openings.append([seconds_until(visitor, sign) for sign in signs])
            print(f"It first says: {visitor.page.evaluate('() => seen.words')}")
            if number == OPENINGS - 1:
                strokes = stroke_seconds(visitor)
            visitor.page.context.close()
    for (sign, target), seconds in zip(signs.items(), np.median(openings, axis=0), strict=True):
        ratio = f" ({seconds / target:.2f} of {target} s)" if target else ""
        print(f"Many trips, opening to {sign}: median {seconds:.2f} s{ratio}")
    median, slow = np.percentile(strokes, [50, 95])
    print(
        f"Stroke to headline: median {median:.2f} s ({median / 0.5:.2f} of 0.5 s), 95% {slow:.2f} s"
    )
    beside_a_crowd()
    if hasattr(os, "getloadavg"):
        print(f"The machine's load over the last minute: {os.getloadavg()[0]:.1f}")


if __name__ == "__main__":
    with chromium() as running:
        on_portland(running)
