"""The stepper under strain. test_lessons.py checks each lesson as it opens."""

from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from components.service.settings import Settings
from tests.browser.lesson_geometry import PROJECTOR, geometry
from tests.browsing import LAPTOP, SMALL_PHONE
from tests.serving import served_here
from wellworn.app import create_app
from wellworn.learn.lessons import all_lessons
from wellworn.learn.steps import stepped

TOWN = all_lessons()["algo-u"].graphs[1]
LONG_NAMES = {
    "edges": "Home-North 2; North-Campus 4; Home-South 1 P; South>Campus 6 P",
    "source": "Home",
    "target": "Campus",
}


@pytest.fixture
def presented(visit, server):
    def presented(name, **link):
        visitor = visit(PROJECTOR, f"{server.url}/learn/{name}#{urlencode({'v': 1} | link)}")
        visitor.page.keyboard.press("p")
        return visitor

    return presented


@pytest.mark.long
@pytest.mark.parametrize("off", ["4.1", "4.2"])
def test_on_the_town_nothing_overlaps_without_a_lemma(presented, off):
    page = presented("algo-u", edges=TOWN.edges, off=off).page
    seen = geometry(page, isQuiz=True)
    assert seen["states"] - seen["questions"] == len(stepped(TOWN, {off})["steps"])
    assert seen["questions"] > 40


@pytest.mark.long
def test_on_a_phone_the_town_stays_in_view_and_nothing_on_it_overlaps(visit, server):
    page = visit(
        SMALL_PHONE, f"{server.url}/learn/algo-u#{urlencode({'v': 1, 'edges': TOWN.edges})}"
    ).page
    page.tap("#predict")
    assert geometry(page, isQuiz=True, panes=".pane-graph")["questions"] > 40


def test_long_names_fit_their_nodes_and_a_long_queue_says_what_it_hides(presented):
    page = (visitor := presented("algo-u", off="4.1,4.2,4.4,4.5", **LONG_NAMES)).page
    expect(page.locator("#graph .edge path")).to_have_count(1)
    geometry(page, isQuiz=True)

    page.get_by_role("button", name="The town").click()
    visitor.settle()
    page.get_by_role("slider").fill("90")
    assert geometry(page, isStepped=False)["longestQueue"] > 8
    expect(page.locator("#queue-more")).to_contain_text("more below")


@pytest.mark.long
def test_the_menu_shows_each_of_twelve_lessons(visit, tmp_path, monkeypatch):
    for number in range(7, 13):
        (tmp_path / f"{number}-bridge-{number}.toml").write_text(
            f'title = "Crossing {number} bridges"\nfigure = "zones"\nbefore = ""\ngraphs = ["town"]'
        )
    monkeypatch.setenv("WELLWORN_LESSONS", str(tmp_path))
    with served_here(create_app(Settings()).server) as url:
        page = visit(LAPTOP, f"{url}/learn/bridge-12").page
        for width in (1366, 1000, 360):
            page.set_viewport_size({"width": width, "height": 640})
            menu = page.locator("nav").bounding_box()
            numbers = [number.bounding_box() for number in page.locator("nav a b").all()]
            edges = [x for box in numbers for x in (box["x"], box["x"] + box["width"])]
            assert len(numbers) == 12
            assert menu["x"] <= min(edges) < max(edges) <= menu["x"] + menu["width"] <= width
            assert page.locator("nav a").evaluate_all(
                "(links) => links.every((link) => link.scrollWidth <= link.clientWidth)"
            )
