"""The map page as a newcomer meets it: its sizes, its labels, its prompts and About."""

import json
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from playwright.sync_api import expect

from tests.browsing import PHONE

LAPTOP = {"viewport": {"width": 1366, "height": 680}}
PHONES = [(390, 720), (360, 640), (640, 320), (720, 390)]
_FINDINGS = Path(__file__).with_name("screen_geometry.js").read_text(encoding="utf-8")
_SOUND = {"plot": [], "map": [], "cut": []}
_CONTROLS = """() => [...document.querySelectorAll("button, a, input, select, summary")]
    .filter((each) => each.checkVisibility() && !each.closest(".leaflet-control-attribution"))"""
# Plotly draws a moment after its frame has changed, and sets its own size last.
_IS_DRAWN = """() => {
    const frame = document.getElementById("pareto");
    const { width, height } = frame.querySelector(".js-plotly-plot").layout;
    return width === frame.offsetWidth && height === frame.offsetHeight;
}"""


def findings(visitor):
    visitor.plotted_front()
    visitor.page.wait_for_function(_IS_DRAWN)
    return visitor.page.evaluate(_FINDINGS)


def box(page, selector):
    found = page.locator(selector).bounding_box()
    return found | {"bottom": found["y"] + found["height"]}


def plot_labels(page):
    return [" ".join(text.split()) for text in page.locator(".plot-label").all_inner_texts()]


def test_on_a_laptop_the_plot_is_large_and_one_click_gives_it_half_of_the_window(visit):
    page = (visitor := visit(LAPTOP)).page
    assert findings(visitor) == _SOUND
    assert len(page.evaluate(_CONTROLS)) <= 32
    names = "map pareto tool-brush tool-eraser tool-source tool-target clear-zones undo epsilon"
    for name in [*names.split(), "about", "route-shortest", "route-mpnsp", "route-mpup", "follow"]:
        expect(page.locator(f"#{name}")).to_be_in_viewport(ratio=0.99)
    points = box(page, ".plot-overlay")
    assert (points["width"] >= 380, points["height"] >= 260) == (True, True), points
    assert plot_labels(page) == ["Shortest", "Best in detour MPNSP", "Most preferred MPUP"]

    page.click("#enlarge-plot")
    assert findings(visitor) == _SOUND
    plot = box(page, "#pareto")
    assert plot["width"] * plot["height"] >= 1366 * 680 / 2
    expect(page.locator("#epsilon")).to_be_in_viewport(ratio=0.99)
    page.keyboard.press("Escape")
    assert box(page, "#pareto")["width"] < 500


def test_the_check_finds_a_collision_a_covered_route_and_a_cut_word(visit):
    page = (visitor := visit(LAPTOP)).page
    findings(visitor)
    page.eval_on_selector_all(".plot-label", "(all) => all.map((e) => (e.style.inset = '9px'))")
    page.eval_on_selector("#prompt", "(prompt) => (prompt.style.marginBottom = '240px')")
    page.eval_on_selector("#about", "(button) => (button.style.width = '20px')")
    assert all(page.evaluate(_FINDINGS).values())


@pytest.mark.parametrize(
    ("language", "sizes"),
    [
        ("de", PHONES[:2]),
        ("es", PHONES[1:3]),
        *(pytest.param(each, PHONES, marks=pytest.mark.long) for each in ("en", "de", "es")),
    ],
)
def test_a_phone_shows_the_map_the_slider_and_the_plot_together_and_cuts_nothing_off(
    visit, language, sizes
):
    page = (visitor := visit(PHONE | {"locale": language})).page
    for width, height in sizes:
        page.set_viewport_size({"width": width, "height": height})
        page.wait_for_timeout(50)  # Leaflet hears of it in the next frame.
        page.tap("#fit")
        assert findings(visitor) == _SOUND, (width, height)
        assert max(box(page, each)["bottom"] for each in ("#map", "#epsilon", "#pareto")) <= height
        points = box(page, ".plot-overlay")
        assert (points["width"] >= 320, points["height"] >= 150) == (True, True), points

        page.tap("#tool-brush")  # which unfolds the other tools
        assert box(page, "#map")["height"] >= 0.4 * height
        assert box(page, ".toolbar")["height"] < 50
        for opener in ("#open-trip-options", "#open-layers", "#about"):
            page.tap(opener)
            assert page.evaluate(_FINDINGS)["cut"] == [], (width, height, opener)
        for closer in ("#close-about", "#close-layers", "#open-trip-options", "#tool-pan"):
            page.tap(closer)
    page.set_viewport_size(LAPTOP["viewport"])
    page.wait_for_timeout(50)
    page.tap("#fit")
    assert findings(visitor) == _SOUND


@pytest.mark.parametrize(
    "size", [(360, 640), pytest.param((1366, 680), marks=pytest.mark.long)], ids=str
)
def test_the_plots_labels_collide_at_no_detour(visit, example, size):
    page = (visitor := visit({"viewport": {"width": size[0], "height": size[1]}})).page
    quiet = [{"action": "add", "shape": "preset", "name": "quiet", "layer": "Quiet streets"}]
    short = {"target": [11.9525, 57.6935]}
    plans = [{}, {"operations": quiet, "profile": "bike"}, {"operations": [], "profile": "walk"}]
    for plan in [*plans, short]:
        visitor.open_stored("gothenburg", example.for_page() | plan)
        findings(visitor)
        for key in ["Home", "PageUp", "PageUp", "PageUp", "End", "PageDown"]:
            page.press("#epsilon input", key)
            assert page.evaluate(_FINDINGS)["plot"] == [], (plan, key)
            assert {"MPNSP", "MPUP"} <= {*" ".join(plot_labels(page)).split()}


def test_three_prompts_lead_a_newcomer_and_never_come_back(visit):
    page = (visitor := visit(LAPTOP)).page
    prompt = page.locator("#prompt")
    expect(prompt).to_contain_text("brush")
    page.click("#tool-brush")
    visitor.drag(visitor.at(0.3, 0.5), visitor.at(0.7, 0.5))
    expect(prompt).to_contain_text("pins")
    page.click("#undo")
    expect(prompt).to_contain_text("pins")
    page.click("#tool-pan")
    visitor.drag(visitor.centre_of(".end-pin[title=Start]"), visitor.at(0.3, 0.4))
    expect(prompt).to_contain_text("detour")
    page.press("#epsilon input", "ArrowLeft")
    expect(prompt).to_be_hidden()
    page.click("#clear-zones")
    expect(page.locator("#prompt, .hint")).to_have_count(2)
    expect(page.locator("#prompt:visible, .hint:visible")).to_have_count(0)
    visitor.restart()
    expect(prompt).to_be_hidden()


def test_prompts_that_were_dismissed_stay_away_though_no_plan_is_stored(visitor):
    visitor.page.click("#end-prompts")
    expect(visitor.page.locator("#prompt")).to_be_hidden()
    sample = Path(__file__).parents[1] / "samples/browser-prompts-v1.json"
    kept = visitor.page.evaluate("localStorage['wellworn prompts']")
    assert json.loads(kept) == json.loads(sample.read_bytes())
    visitor.restart()
    assert visitor.stored_plans() == []
    expect(visitor.page.locator("#prompt")).to_be_hidden()


def test_the_header_leads_to_the_lessons_and_to_the_paper(visitor):
    page = visitor.page
    expect(page.locator("header").get_by_role("link", name="Lessons")).to_have_attribute(
        "href", "learn"
    )
    page.click("header #about")
    about = page.get_by_role("dialog")
    expect(about.get_by_role("link")).to_have_attribute(
        "href", "https://doi.org/10.1145/3139958.3140029"
    )
    assert [text[:4] for text in about.locator(".term").all_inner_texts()] == [
        f"{letter} is" for letter in "TUε"
    ]
    expect(about).to_contain_text("lacks turn restrictions")


def test_the_saved_figure_has_axes_names_and_the_budget_and_no_two_texts_collide(visit):
    page = (visitor := visit(LAPTOP)).page
    front = visitor.plotted_front()
    page.click("#enlarge-plot")
    with page.expect_download() as download:
        page.click("#save-figure")
    source = Path(download.value.path()).read_text(encoding="utf-8")
    root = ElementTree.fromstring(source)
    texts = {"".join(each.itertext()).replace("\u200b", "") for each in root.findall(".//{*}text")}
    assert texts >= {"Total time T (min)", "Time on unfamiliar streets U (min)", "ε = 0.3"}
    assert texts >= {"Shortest", "Best in detourMPNSP", "Most preferredMPUP", "Front", "Dominated"}
    assert any("OpenStreetMap" in text for text in texts)
    assert not re.search("<image|<foreignObject", source)
    assert len(root.findall(".//{*}g[@class='points']")[0]) == len(front)

    faults = page.evaluate(
        """(source) => {
            const holder = document.body.appendChild(document.createElement("div"));
            holder.innerHTML = source;
            const frame = holder.firstChild.getBoundingClientRect();
            const texts = [...holder.querySelectorAll("text")];
            const boxes = texts.map((each) => each.getBoundingClientRect());
            holder.remove();
            const meet = (a, b) =>
                a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
            return boxes.filter((a) => a.left < frame.left || a.right > frame.right
                || boxes.some((b) => a !== b && meet(a, b))).length;
        }""",
        source,
    )
    assert faults == 0
