"""Makes the pictures in the README and the docs from the running pages."""

import io
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser

from tests.browsing import Explorer, chromium
from tests.serving import Server, study_served_here

DOCS = Path(__file__).parents[1] / "docs"
# Two strokes, in shares of the map's width and height.
STROKES = [
    [(0.29, 0.27), (0.31, 0.36), (0.47, 0.25), (0.51, 0.3), (0.61, 0.28)],
    [(0.31, 0.36), (0.35, 0.48), (0.38, 0.47), (0.52, 0.81), (0.61, 0.89), (0.73, 0.71)],
]
STEPS = 3  # frames from one corner of a stroke to the next


class Film:
    def __init__(self, visitor: Explorer) -> None:
        self._visitor = visitor
        self._frames: list[Image.Image] = []
        self._durations: list[int] = []

    def shoot(self, milliseconds: int) -> None:
        frame = Image.open(io.BytesIO(self._visitor.page.screenshot()))
        self._frames.append(frame.convert("RGB").resize((1024, 576), Image.Resampling.LANCZOS))
        self._durations.append(milliseconds)

    def rest(self, milliseconds: int) -> None:
        self._visitor.plotted_front()
        self._visitor.page.wait_for_timeout(400)
        self.shoot(milliseconds)

    def save(self, path: Path) -> None:
        first, *rest = self._frames
        first.save(path, save_all=True, append_images=rest, duration=self._durations, quality=70)


def paint(visitor: Explorer, film: Film) -> None:
    visitor.page.click("#tool-brush")
    for first, *corners in STROKES:
        visitor.page.mouse.move(*(here := visitor.at(*first)))
        visitor.page.mouse.down()
        for x, y in (visitor.at(*corner) for corner in corners):
            for left in range(STEPS, 0, -1):
                here = here[0] + (x - here[0]) / left, here[1] + (y - here[1]) / left
                visitor.page.mouse.move(*here)
                film.shoot(70)
        visitor.page.mouse.up()
        film.rest(1200)


def shoot_study(browser: Browser) -> None:
    """Takes the picture of a participant's choice, from the protocol's own example."""
    manual = (DOCS / "study-protocol.md").read_text(encoding="utf-8")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(DOCS.parent / "examples/zones.geojson", folder)
        (path := Path(folder, "rides.toml")).write_text(manual.split("```")[1].removeprefix("toml"))
        with study_served_here(path) as url:
            visitor = Explorer(browser, url, {"viewport": {"width": 960, "height": 540}})
            visitor.page.get_by_role("button", name="I agree").click()
            visitor.page.wait_for_selector("#study[data-screen=choose][aria-busy=false]")
            visitor.page.mouse.move(0, 0)
            visitor.page.screenshot(path=DOCS / "study.jpg", quality=80, animations="disabled")
            visitor.page.close()


def shoot_lesson(visitor: Explorer) -> None:
    """Takes the picture of the stepper on the town, at a question."""
    visitor.open(f"{visitor.url}/learn/algo-u")
    visitor.page.get_by_role("button", name="The town").click()
    visitor.settle()
    visitor.page.keyboard.press("p")
    visitor.page.click("#predict")
    visitor.page.get_by_role("slider").fill("25")
    visitor.page.click("#step-forward")
    Image.open(io.BytesIO(visitor.page.screenshot())).save(DOCS / "lesson.webp", quality=80)


def shoot_layers(visitor: Explorer) -> None:
    page = visitor.page
    page.click("#tool-avoid")
    page.mouse.click(*visitor.at(0.6, 0.45))
    page.click("#tool-pan")
    page.click("#open-layers")
    page.get_by_role("button", name="Main roads", exact=True).click()
    visitor.wait_for_requests()
    picture = Image.open(io.BytesIO(page.locator(".stage").screenshot()))
    picture.save(DOCS / "layers.webp", quality=60)


def shoot_report(browser: Browser) -> None:
    """Takes the picture of the report on many trips."""
    with tempfile.TemporaryDirectory() as folder:
        flags = "--profile", "bike", "--preset", "low-stress", "--out", folder
        subprocess.run([sys.executable, "-m", "wellworn.cli", "connectivity", *flags], check=True)
        page = browser.new_page(viewport={"width": 1200, "height": 900})
        page.goto(Path(folder, "report.html").as_uri())
        page.wait_for_selector("#curve svg")
        Image.open(io.BytesIO(page.screenshot())).save(DOCS / "connectivity.webp", quality=60)
        page.close()


def shoot_many_trips(browser: Browser, url: str) -> None:
    """Takes the picture of the mode "Many trips", with its best link tried."""
    visitor, at_rest = Explorer(browser, f"{url}/?view=many"), "#many-details[data-working='']"
    visitor.page.set_default_timeout(120_000)
    visitor.page.wait_for_selector(at_rest)
    visitor.page.click("#links button")
    visitor.page.wait_for_selector(at_rest)
    visitor.page.hover("#connected")
    Image.open(io.BytesIO(visitor.page.screenshot())).save(DOCS / "many-trips.webp", quality=55)
    visitor.page.context.close()


def main() -> None:
    with Server() as server, chromium() as browser:
        shoot_report(browser)
        shoot_many_trips(browser, server.url)
        shoot_study(browser)
        visitor = Explorer(browser, server.url)
        film = Film(visitor)
        visitor.plotted_front()
        visitor.wait_for_requests()
        visitor.page.screenshot(path=DOCS / "screenshot.png")

        visitor.page.click("#clear-zones")
        film.rest(1200)
        paint(visitor, film)
        for key in ["Home", *["PageUp"] * 5]:
            visitor.page.press("#epsilon input", key)
            film.rest(700)
        film.shoot(1200)
        film.save(DOCS / "painting.webp")
        shoot_layers(visitor)
        shoot_lesson(visitor)


if __name__ == "__main__":
    main()
