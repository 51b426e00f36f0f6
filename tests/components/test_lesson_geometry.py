from urllib.parse import urlencode

import pytest
from playwright.sync_api import expect

from components import create_app
from server.settings import Settings
from server.teaching.lessons import all_lessons
from tests.browsing import LAPTOP, SMALL_PHONE
from tests.components.lesson_geometry import PROJECTOR, geometry
from tests.serving import served_here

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


def switch_lemmas(visitor, *lemmas):
    for lemma in lemmas:
        visitor.page.locator("#code").get_by_role("button", name=lemma).first.click()
    visitor.settle()


@pytest.mark.parametrize("name", all_lessons())
def test_at_every_step_and_question_nothing_overlaps_or_leaves_the_screen(presented, name):
    seen = geometry(presented(name).page, isQuiz=True)
    assert seen["states"] > 40
    assert (seen["notes"] > seen["states"]) == (name != "city")
    assert (seen["questions"] > 10) == (name == "algo-u")


def test_nor_on_the_town_with_lemma_4_1_or_4_2_off(presented):
    visitor = presented("algo-u", edges=TOWN.edges)
    for switched, steps in (([], 61), (["4.1"], 89), (["4.1", "4.2"], 83)):
        switch_lemmas(visitor, *switched)
        seen = geometry(visitor.page, isQuiz=True)
        assert seen["states"] == steps + 1 + seen["questions"]


@pytest.mark.long
def test_nor_without_the_other_lemmas_nor_on_the_town_on_a_phone(presented, visit):
    visitor = presented("algo-u", edges=TOWN.edges)
    for switched in (["4.3"], ["4.3", "4.4"], ["4.4", "4.5"]):
        switch_lemmas(visitor, *switched)
        assert geometry(visitor.page, isQuiz=True)["questions"] > 40
    page = visit(SMALL_PHONE, visitor.url).page
    page.tap("#predict")
    assert geometry(page, isQuiz=True, panes=".pane-graph")["questions"] > 40


def test_long_names_fit_their_nodes_and_a_long_queue_says_what_it_hides(presented):
    page = (visitor := presented("algo-u", **LONG_NAMES)).page
    expect(page.locator("#graph .edge path")).to_have_count(1)
    geometry(page, isQuiz=True)

    page.get_by_role("button", name="The town").click()
    switch_lemmas(visitor, "4.1", "4.2", "4.4", "4.5")
    page.get_by_role("slider").fill("90")
    assert geometry(page, isStepped=False)["longestQueue"] > 8
    expect(page.locator("#queue-more")).to_contain_text("more below")


@pytest.mark.long
def test_the_menu_shows_each_of_twelve_lessons(visit, tmp_path, monkeypatch):
    for number in range(6, 13):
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
