"""Makes the pictures in the README and the docs from the running pages."""

import io
import math
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import Browser

from tests.browsing import PHONE, Explorer, chromium
from tests.serving import Server, study_served_here

DOCS = Path(__file__).parents[1] / "docs"
WINDOW = {"viewport": {"width": 1366, "height": 720}}
PIN_HEIGHT = 40  # pixels


class Film:
    def __init__(self, visitor: Explorer) -> None:
        self._visitor = visitor
        self._frames: list[Image.Image] = []
        self._durations: list[int] = []

    def shoot(self, milliseconds: int) -> None:
        frame = Image.open(io.BytesIO(self._visitor.page.screenshot()))
        self._frames.append(frame.convert("RGB").resize((1024, 540), Image.Resampling.LANCZOS))
        self._durations.append(milliseconds)

    def rest(self, milliseconds: int) -> None:
        self._visitor.plotted_front()
        self._visitor.page.wait_for_timeout(400)
        self.shoot(milliseconds)

    def save(self, path: Path) -> None:
        first, *rest = self._frames
        first.save(path, save_all=True, append_images=rest, duration=self._durations, quality=70)


def paint(visitor: Explorer, film: Film) -> None:
    """Films how the example's strokes are painted on an empty map."""
    page, plan = visitor.page, visitor.shown_plan()
    # The pins' tips tie places to pixels, and a degree north is 1 / cos(latitude) times as long.
    tips = [visitor.centre_of(f".end-pin[title={end}]") for end in ("Start", "Destination")]
    (lon, lat), (x, y) = plan["source"], (tips[0][0], tips[0][1] + PIN_HEIGHT / 2)
    across = (tips[1][0] - x) / (plan["target"][0] - lon)
    upward = across / math.cos(math.radians(lat))
    page.click("#clear-zones")
    page.click("#tool-brush")
    film.rest(1200)
    for stroke in plan["operations"]:
        first, *rest = [
            (x + (u - lon) * across, y - (v - lat) * upward) for u, v in stroke["points"]
        ]
        page.mouse.move(*first)
        page.mouse.down()
        for corner in rest:
            page.mouse.move(*corner, steps=3)
            film.shoot(1200 // len(rest))
        page.mouse.up()
        film.rest(1400)


def slide(visitor: Explorer, film: Film) -> None:
    """Films the detour's slider on its way from 0 to beyond the MPUP, and back to where it was."""
    for percent in [*range(24, 0, -6), *range(0, 57, 4), *range(50, 29, -5)]:
        visitor.page.locator("#epsilon input").fill(f"{percent / 100:g}")
        visitor.page.locator("#epsilon input").blur()
        film.shoot(900 if percent in (0, 56) else 160)


def shoot(visitor: Explorer, name: str) -> None:
    visitor.plotted_front()
    visitor.wait_for_requests()
    Image.open(io.BytesIO(visitor.page.screenshot())).save(DOCS / name, quality=80)


def shoot_plot(visitor: Explorer) -> None:
    shutil.copy(visitor.download("svg"), DOCS / "figure.svg")
    visitor.page.click("#enlarge-plot")
    visitor.page.mouse.move(0, 0)
    shoot(visitor, "large-plot.webp")
    visitor.page.click("#enlarge-plot")
    visitor.page.mouse.click(0, 0)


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
    visitor.take("avoid")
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
        phone = PHONE | {"viewport": {"width": 390, "height": 720}}
        shoot(Explorer(browser, server.url, phone), "phone.webp")
        visitor = Explorer(browser, server.url, WINDOW)
        visitor.page.click("#end-prompts")
        shoot(visitor, "screenshot.png")
        shoot_plot(visitor)

        film = Film(visitor)
        film.rest(2000)
        slide(visitor, film)
        paint(visitor, film)
        film.save(DOCS / "painting.webp")
        shoot_layers(visitor)
        shoot_lesson(Explorer(browser, server.url))


if __name__ == "__main__":
    main()
