"""Measures waits in the browser: for a start, a stroke, a drag, a slider's step, or a mode."""

import random
import time
from typing import Any

import numpy as np

import routing
from benchmarks import many_trips
from benchmarks.measure import PORTO, present, unit
from components.service.cities.city import City
from components.service.cities.example import worked_example
from routing.maps.library import city_source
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

_COUNT_UPDATES = """() => {
    window.updates = 0;
    new MutationObserver(() => updates++).observe(
        document.getElementById("route-shortest"), { attributeFilter: ["data-total"] });
}"""

_TIME_STEPS = """async () => {
    const slider = document.querySelector("#epsilon input");
    const overlay = document.querySelector(".plot-overlay");
    const points = [...document.querySelectorAll("#pareto .trace:first-child .point")];
    const boxes = points.map((point) => point.getBoundingClientRect());
    const steps = {
        slider(i) {
            slider.value = (i % 30) / 100;
            slider.dispatchEvent(new Event("input"));
        },
        hover(i) {
            const { x, y } = boxes[Math.floor((i / 60) * boxes.length)];
            const at = { clientX: x + 2, clientY: y + 2, pointerType: "mouse" };
            overlay.dispatchEvent(new PointerEvent("pointermove", at));
        },
    };
    const waits = { slider: [], hover: [] };
    for (const [name, step] of Object.entries(steps)) {
        for (let i = 0; i < 60; i++) {
            const began = performance.now();
            step(i);
            await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
            waits[name].push(performance.now() - began);
        }
    }
    return waits;
}"""


def first_route_seconds(browser: Any) -> tuple[float, float]:
    """Returns the seconds from launch until the server answers, and until a visitor sees routes."""
    began = time.perf_counter()
    with Server() as server:
        ready = time.perf_counter()
        visitor = Explorer(browser, server.url)
        shown = time.perf_counter()
        visitor.page.context.close()
    return ready - began, shown - began


def stroke_milliseconds(visitor: Explorer) -> list[float]:
    page, draw = visitor.page, random.Random(0)
    visitor.plotted_front()
    page.click("#tool-brush")
    page.evaluate(_TIME_STROKES)
    for count in range(1, STROKES + 1):
        across, down = draw.uniform(0.15, 0.8), draw.uniform(0.25, 0.8)
        end = across + draw.uniform(-0.1, 0.1), down + draw.uniform(-0.1, 0.1)
        visitor.drag(visitor.at(across, down), visitor.at(*end))
        page.wait_for_function("(count) => waits.length >= count", arg=count)
        visitor.plotted_front()
    return page.evaluate("waits")


def loop_milliseconds(visitor: Explorer) -> list[float]:
    """Returns the waits for three other loops of an hour by bicycle."""
    page = visitor.page
    page.click("#profile-bike")
    page.select_option("#mode select", label="Loop")
    page.fill("#loop-duration input", "60")
    page.press("#loop-duration input", "Enter")
    page.wait_for_selector("#explore[aria-busy=false] #loop-3")
    page.evaluate(_TIME_STROKES)
    for count in range(1, STROKES + 1):
        page.click("#other-loops")
        page.wait_for_function("(count) => waits.length >= count", arg=count)
    return page.evaluate("waits")


def updates_a_second(visitor: Explorer) -> float:
    """Returns how often the routes update while the destination is dragged for five seconds."""
    page = visitor.page
    page.click("#tool-pan")
    page.evaluate(_COUNT_UPDATES)
    x, y = visitor.centre_of(".end-pin[title=Destination]")
    page.mouse.move(x, y)
    page.mouse.down()
    began = time.perf_counter()
    while (seconds := time.perf_counter() - began) < 5:
        page.mouse.move(x - 100 + 100 * np.cos(2 * seconds), y + 100 * np.sin(2 * seconds))
    updates = page.evaluate("updates")
    page.mouse.up()
    return updates / seconds


def painted(example: dict[str, Any], strokes: int) -> dict[str, Any]:
    """Returns the example with short strokes over an area three times as wide as its trip."""
    draw = np.random.default_rng(0)
    middle = np.mean([example["source"], example["target"]], axis=0)
    starts = middle + draw.uniform(-0.055, 0.055, (strokes, 1, 2))
    lines = starts + draw.normal(0, 0.001, (strokes, 8, 2)).cumsum(axis=1)
    stroke = {"action": "add", "shape": "stroke", "radius": 100}
    return example | {"operations": [stroke | {"points": line.tolist()} for line in lines]}


def long_trip(example: dict[str, Any]) -> dict[str, Any]:
    """Returns a walk across Porto among 5,000 dabs, which has a front of over 1,000 routes."""
    places = np.random.default_rng(0).uniform((-8.72, 41.0), (-8.45, 41.36), (5000, 1, 2))
    dabs = [
        {"action": "add", "shape": "stroke", "radius": 160, "points": p} for p in places.tolist()
    ]
    trip = {"profile": "walk", "source": [-8.69, 41.33], "target": [-8.56, 41.03]}
    return example | trip | {"operations": dabs}


def report(name: str, waits: list[float], target: float) -> None:
    median, worst = np.percentile(waits, [50, 95])
    print(
        f"{name}: median {median:.0f} ms ({median / target:.2f} of {target} ms), 95% {worst:.0f} ms"
    )


def on_the_demo_city(browser: Any) -> None:
    with Server() as server:  # this start also fills the caches
        for profile in ("drive", "bike", "walk"):
            visitor = Explorer(browser, server.url)
            visitor.page.click(f"#profile-{profile}")
            report(f"Stroke to routes, demo city, {profile}", stroke_milliseconds(visitor), 150)
            visitor.page.context.close()
        visitor = Explorer(browser, server.url)
        report("Three other loops, demo city", loop_milliseconds(visitor), 1000)
        visitor.page.context.close()
    ready, shown = np.median([first_route_seconds(browser) for _ in range(STARTS)], axis=0)
    print(f"Second start to answering: median {ready:.2f} s ({ready / 3:.2f} of 3 s)")
    print(f"Second start to routes in a new browser: median {shown:.2f} s")


def on_porto(browser: Any) -> None:
    example = worked_example(City(city_source(PORTO))).model_dump(mode="json", exclude_none=True)
    with Server("--map", str(PORTO)) as server:
        visitor = Explorer(browser, server.url)
        visitor.open_stored("porto", painted(example, 200))
        report("Stroke to routes, Porto with 200 strokes", stroke_milliseconds(visitor), 150)
        print(f"Dragging a pin there: {updates_a_second(visitor):.1f} updates a second")
        visitor.open_stored("porto", long_trip(example))
        count = len(visitor.plotted_front())
        visitor.page.click("#fit")
        visitor.page.wait_for_timeout(2000)  # for the new view's tiles
        for name, waits in visitor.page.evaluate(_TIME_STEPS).items():
            report(f"A step of the {name}, to the next frame, with {count:,} routes", waits, 33)


if __name__ == "__main__":
    print(f"A unit on the demo city: {1000 * unit(routing.load_network()):.1f} ms")
    with chromium() as running:
        on_the_demo_city(running)
        if present(PORTO):
            on_porto(running)
        many_trips.on_portland(running)
