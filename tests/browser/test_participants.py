"""What a participant may run into, in the town's study; and the page's languages."""

import json
import re
from itertools import takewhile
from pathlib import Path

from playwright.sync_api import expect

from components.service.catalogue import catalogue
from tests.browser.town import HOSTILE, ONWARD, press, say_it_is_me, screens_by_keyboard
from tests.browsing import LAPTOP, PHONE, SMALL_PHONE
from tests.serving import study_served_here

PROLIFIC_PID = "5f3c9a0b1d2e4f6a7b8c9d0e"
SAMPLES = Path(__file__).parents[1] / "samples"


def go_on_to(visitor, wanted):
    """Stops once that kind of screen is filled in."""
    list(takewhile(lambda kind: kind != wanted, screens_by_keyboard(visitor)))


def test_another_browser_takes_over_and_each_is_told_what_happened(visit, town):
    first = visit(url=f"{town.url}/study/town?PROLIFIC_PID={PROLIFIC_PID}")
    go_on_to(first, "choose")
    second = visit(SMALL_PHONE, first.url)
    expect(second.page.locator("#notice")).to_contain_text("You have begun in another browser")
    press(second)
    expect(second.page.locator("#task-text")).to_contain_text("at least 0.1 km")
    press(second)
    expect(second.page.locator("#notice")).to_contain_text("So far it is 0 km")
    go_on_to(second, "detour")

    # It may have found out by itself, as it sent its events.
    continuing = "(all) => all.find((each) => each.innerText === 'Continue')?.click()"
    first.page.eval_on_selector_all(ONWARD, continuing)
    expect(first.page.locator("#notice")).to_contain_text("You have gone on in another browser")
    press(first)
    assert first.page.get_attribute("#study", "data-screen") == "detour"
    first.page.goto("about:blank")  # an open page may find out by itself, just before a reload
    town.ledger.erase(PROLIFIC_PID)
    first.page.goto(first.url)
    expect(first.page.locator("#notice")).to_contain_text("they were erased")
    assert first.page.evaluate("localStorage.length") == 0


def test_tabs_follow_each_other_and_a_trial_waits_for_all_that_it_shows(visit, town):
    first = visit(SMALL_PHONE, f"{town.url}/study/town?participant=two-tabs")
    press(first)
    page, second = first.page, first.second_tab()
    say_it_is_me(second)
    go_on_to(first, "choose")
    expect(second.page.locator("#choosing :checked")).to_have_count(1)
    second.page.close()

    page.route(re.compile("plotly|/tiles/"), lambda call: call.abort())
    page.reload()
    say_it_is_me(first)
    expect(page.locator("#notice")).to_contain_text("No connection")
    expect(page.locator("#choosing")).to_have_css("opacity", "0")
    page.unroute_all()
    first.settle()
    expect(page.locator("#options-plot .main-svg").first).to_be_visible()
    assert page.locator(".leaflet-tile:not(.leaflet-tile-loaded)").count() == 0

    page.set_viewport_size({"width": 360, "height": 400})
    page.dblclick(ONWARD)
    first.settle()
    page.dispatch_event(ONWARD, "click")  # Playwright's own click would scroll the panel first
    expect(page.locator("#notice")).to_contain_text("Please look at this too")
    page.click(ONWARD)
    expect(page.locator("#notice")).to_contain_text("You have not moved the slider")
    page.locator(".readout input").press_sequentially("5 km")
    page.click(ONWARD)
    expect(page.locator("#notice")).to_contain_text("Type a percentage")
    expect(page.locator(".readout input")).to_have_value("0")
    press(first)
    choice, detour = town.table("trials")[-2:]
    assert (choice["loads"], detour["epsilon"], detour["window_height"]) == (3, 0, 400)
    assert 0 < detour["plot_seen_ms"] < detour["seen_ms"]

    page.context.set_offline(True)
    assert page.locator("#open-withdraw").bounding_box()["height"] >= 44
    page.click("#open-withdraw")
    page.click("#withdraw")
    expect(page.locator("#task-text")).to_contain_text("it is sent when you open this link again")
    page.goto("about:blank")
    page.context.set_offline(False)
    first.open(first.url)
    expect(page.locator("#task-text")).to_contain_text("your answers are erased")
    assert choice["participant"] not in {row["participant"] for row in town.table("answers")}
    first.allow_failed_requests()


def words_on(page):
    """All that is shown or read out, in lower case."""
    said = """() => [...document.querySelectorAll("[aria-label], [title], [placeholder]")]
        .filter((each) => each.checkVisibility())
        .flatMap((each) => [each.ariaLabel, each.title, each.placeholder]).join(" ")"""
    return words_in(f"{page.inner_text('body')} {page.evaluate(said)}")


def words_in(text):
    return set(re.findall(r"[^\W\d]{3,}", re.sub(r"\{\w+\}", "", text).lower()))


def english_only(language):
    english, other = (words_in(" ".join(catalogue(each).values())) for each in ("en", language))
    return english - other


def test_a_study_alone_is_in_its_own_language_whatever_the_browsers(visit, town, tmp_path):
    (tmp_path / "words.toml").write_text('study.continue = "Los geht’s"', encoding="utf-8")
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="90" height="9"/>'
    (tmp_path / "bild.svg").write_text(svg)
    trials = 'trials = [{ id = "t", source = [10, 60], target = [10.0036, 60] }]'
    (tmp_path / "de.toml").write_text(
        f"""title = "Studie"\nseed = 1\nper_condition = 9\nlanguage = "de"\nmessages = "words.toml"
        cities = ['{town.study.with_name(f"{HOSTILE}.osm")}']
        steps = [
          {{ type = "consent", text = "![Bild](bild.svg) {"Wort" * 40}" }},
          {{ type = "questions", questions = [{{ id = "a", type = "likert", text = "Ruhig?" }}] }},
          {{ type = "paint", least_km = 0.1 }},
          {{ type = "explore" }},
          {{ type = "choose", {trials} }},
          {{ type = "detour", {trials} }},
        ]""",
        encoding="utf-8",
    )
    with study_served_here(tmp_path / "de.toml") as url:
        page, met = (visitor := visit(PHONE, url)).page, set()
        assert page.eval_on_selector("#task-text img", "(image) => image.naturalWidth") == 90
        assert page.eval_on_selector(".panel", "(panel) => panel.scrollWidth") <= 390
        press(visitor)
        page.click(ONWARD)
        message = page.eval_on_selector("fieldset input", "(field) => field.validationMessage")
        assert (message, page.inner_text(ONWARD)) == (
            "Bitte wählen Sie eine Antwort.",
            "Los geht’s",
        )
        page.set_viewport_size({"width": 390, "height": 720})
        for kind in screens_by_keyboard(visitor):
            met |= words_on(page)
            if kind == "explore":
                plot, end = (page.locator(each).bounding_box() for each in ("#pareto", ".task-end"))
                assert plot["y"] + plot["height"] <= end["y"] + 1
            elif kind == "choose":
                assert page.inner_text("#task-title") == "Nur eine Route"
                page.set_viewport_size({"width": 720, "height": 340})
                expect(page.locator(".stage .legend")).to_be_in_viewport(ratio=1)
                page.set_viewport_size({"width": 390, "height": 720})
            elif kind == "detour":
                assert re.search(r"\d,\d km|\d m", page.inner_text("#route-shortest"))
        assert page.get_attribute("html", "lang") == "de"
        assert (met & english_only("de"), {"umweg", "gesamtzeit", "dank"} <= met) == (set(), True)
        page.goto("about:blank")


def test_the_map_page_takes_the_browsers_language_or_a_chosen_one(visit):
    page = (visitor := visit(LAPTOP | {"locale": "es-MX"}, own_tab=True)).page
    page.click("#directions summary")
    page.click("#open-layers")
    page.click("#about")
    page.click("#about-dialog summary")
    expect(page.locator(".step").last).to_have_text("Llegada: el destino")
    visitor.plotted_front()
    names = {"space", "english", "gothenburg"}  # of a key, a language and the city
    title = {"finding", "the", "most", "preferred", "path"}  # of the paper
    assert words_on(page) & english_only("es") <= names | title
    page.select_option("#language select", "de")
    expect(page.locator("#route-shortest")).to_contain_text(re.compile(r"Schnellste.*\d,\d km"))
    kept = json.loads(page.evaluate("localStorage['wellworn language']"))
    assert kept == json.loads((SAMPLES / "browser-language-v1.json").read_text())
