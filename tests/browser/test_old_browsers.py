"""A browser that lacks a feature is told so, in place of each kind of page."""

from pathlib import Path

import pytest
from dash import Dash, html
from playwright.sync_api import expect

from components import Planner
from components.saved_page import SavedPage
from components.service.catalogue import catalogue
from tests.browser.town import HOSTILE, ONWARD
from tests.browsing import LAPTOP, SMALL_PHONE, violations
from tests.serving import served_here, study_served_here

_WITHOUT_CSS = """const usual = CSS.supports;
    CSS.supports = (...parts) => !`${parts}`.includes("%s") && usual(...parts);"""
_REMOVALS = {
    "streams": "delete window.DecompressionStream",
    "sorting": "delete Array.prototype.toSorted",
    "import maps": "delete HTMLScriptElement.supports",
    **{name: _WITHOUT_CSS % name for name in (":has", "container", "color-mix")},
}
_STUDY = """
title = "Astudiaeth"
language = "cy"
messages = "words.toml"
seed = 1
per_condition = 1
steps = [{ type = "consent" }, { type = "debrief" }]
"""
TOWN = Path(__file__).parents[1] / "samples/city-v1/town.osm"
MESSAGE = ".wellworn-old-browser"


@pytest.fixture
def old_browser(visit):
    def old_browser(lacks="streams", device=LAPTOP):
        visitor = visit(device, "about:blank", own_tab=True)
        visitor.page.add_init_script(_REMOVALS[lacks])
        return visitor

    return old_browser


def test_a_participant_is_told_in_the_studys_words_and_the_study_hears_nothing(
    old_browser, tmp_path
):
    (path := tmp_path / "welsh.toml").write_text(_STUDY, encoding="utf-8")
    words = f"Rhy hen {HOSTILE}"
    (tmp_path / "words.toml").write_text(f'notice.old-browser = "{words}"', encoding="utf-8")
    page = (visitor := old_browser(device=SMALL_PHONE)).page
    with study_served_here(path) as url:
        page.goto(f"{url}?PROLIFIC_PID=abc")
        page.wait_for_selector("#study", state="attached")
        visitor.wait_for_requests()
        assert (page.inner_text("body"), page.get_attribute(MESSAGE, "lang")) == (words, "cy")
        assert (page.locator(ONWARD).count(), page.evaluate("localStorage.length")) == (0, 0)
        assert [each for each in visitor.requests[1:] if "welsh" in each or "/js/" in each] == []
        assert violations(page) == {}


def test_the_map_page_and_a_lesson_say_so_in_the_visitors_language_even_without_dash(
    old_browser, server
):
    page = old_browser(device=LAPTOP | {"locale": "es-MX"}).page
    page.route("**/_dash-component-suites/**", lambda route: route.fulfill(body=""))
    page.add_init_script("window.DashRenderer = class {}")
    for path in ("/", "/learn/algo-u"):
        page.goto(server.url + path)
        assert page.inner_text("body") == catalogue("es")["notice.old-browser"]


def test_the_saved_page_says_so_whichever_feature_is_missing(
    old_browser, demo_city, example, tmp_path
):
    SavedPage.of_plan(demo_city.plan(example)).save(path := tmp_path / "plan.html")
    for feature in _REMOVALS:
        page = old_browser(feature).page
        page.goto(path.as_uri())
        assert page.inner_text("body") == catalogue()["notice.old-browser"], feature


def test_in_somebody_elses_app_only_the_planner_gives_way(old_browser):
    app = Dash("host")
    app.layout = [html.H1("The host's own"), Planner(app, "own", TOWN).layout]
    page = old_browser().page
    with served_here(app.server) as url:
        page.goto(url)
        expect(page.locator(MESSAGE)).to_have_text(catalogue()["notice.old-browser"])
        expect(page.locator("h1").first).to_be_visible()
        expect(page.locator(".planner")).to_be_hidden()
        page.goto("about:blank")
