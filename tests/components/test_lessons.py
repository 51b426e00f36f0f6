import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browsing import LAPTOP, PHONE

PROJECTOR = {"viewport": {"width": 1280, "height": 720}, "reduced_motion": "reduce"}


@pytest.fixture
def lesson(visit, server):
    return lambda name, device=LAPTOP: visit(device, f"{server.url}/learn/{name}")


def test_example_4_6_is_stepped_through_without_a_call_to_the_server(lesson):
    page = (visitor := lesson("algo-u")).page
    page.wait_for_load_state("networkidle")
    asked, notes = len(visitor.requests), []
    while not notes or "That is the target" not in notes[-1]:
        page.click("#step-forward")
        notes.append(page.inner_text("#step-note"))
        if notes[-1].startswith("c is dropped"):
            expect(page.locator("#code [aria-current=step]")).to_contain_text(
                "T + TU(n).T > budget"
            )
            expect(page.locator("[data-notes=c]")).to_contain_text("✕ (7, 2)")
            expect(page.locator("#limits")).to_have_text("budget 13 · bound 8")
        if notes[-1].startswith("f is queued"):
            expect(page.locator("#queue tbody tr")).to_have_text(["f(7, 4)(12, 7)"])
    told = "\n".join(notes)
    assert re.findall(r"(\w) is popped", told) == list("sabfiht")
    assert re.findall(r"upper bound(?::| falls to \d \+ \d =) (\d)", told) == ["9", "8", "7"]
    assert "c is dropped: 7 + 7 = 14 is over the budget of 13 (Lemma 4.1)." in notes
    prunes = set(re.findall(r"(\w) is dropped: .*Lemma (4\.\d)", told))
    assert prunes >= {
        ("d", "4.4"),
        ("c", "4.1"),
        ("e", "4.4"),
        ("g", "4.1"),
        ("j", "4.1"),
        ("e", "4.1"),
    }
    expect(page.locator(".below")).to_contain_text("departs from its own Algorithm 1 in two places")

    page.click("#step-back")
    page.keyboard.press("ArrowLeft")
    expect(page.locator("#step-note")).to_have_text(notes[-3])
    page.get_by_role("slider").fill("4")
    page.click("#play")
    expect(page.locator("#step-note")).to_have_text(notes[4])
    assert [url for url in visitor.requests[asked:] if "/assets/" not in url] == []


def test_a_link_reopens_an_edited_graph_at_its_step(lesson):
    page = (visitor := lesson("algo-u")).page
    page.mouse.click(*visitor.centre_of("[data-weight='1']"))
    page.keyboard.type("1\n")
    expect(page.get_by_label("Edges")).to_have_value(re.compile("a-b 1 P"))
    (x, y), (u, v) = (visitor.centre_of(f"[data-node={name}]") for name in "de")
    page.mouse.click(x + (u - x) / 4, y + (v - y) / 4)
    expect(page.get_by_label("Edges")).to_have_value(re.compile("d-e 3 P"))
    visitor.drag(visitor.centre_of("[data-end=target]"), visitor.centre_of("[data-node=j]"))
    expect(page.locator("#step-note")).to_contain_text("from s to j")
    page.locator("#code").get_by_role("button", name="4.1").click()
    expect(page.locator("#code .off")).to_have_count(1)
    page.get_by_role("slider").fill("12")
    page.wait_for_url(re.compile("off=4.1&step=12"))
    page.hover("#step-note")  # off the node, whose TU and UT would show
    shown = page.inner_text("#figure")
    assert lesson(page.url.partition("/learn/")[2]).page.inner_text("#figure") == shown


def test_a_link_of_the_first_version_opens(lesson):
    page = lesson(
        (Path(__file__).parents[1] / "samples/lesson-link-v1.txt").read_text().strip()
    ).page
    expect(page.locator("#step-note")).to_contain_text("a is queued with (2, 2)")
    expect(page.locator("#lemmas input:checked")).to_have_count(3)


def test_a_typed_graph_is_drawn_and_a_mistake_is_named(lesson):
    page = (visitor := lesson("trade-off")).page
    page.get_by_label("Edges").fill("s-x 1\nx-t <b>")
    page.click("#draw-graph")
    expect(page.locator("#editor-state")).to_contain_text("Line 2, “x-t <b>”")
    visitor.errors.clear()  # the browser logs the refusal
    page.get_by_label("Edges").fill("s-x 1 P; x>t 11 P; s-t 10")
    page.click("#draw-graph")
    expect(page.locator("#figure-note")).to_contain_text("s x t, at (12, 0)")
    page.get_by_role("button", name="Back to Figure 1").click()
    expect(page.locator("#figure-note")).to_contain_text("(13, 7)")


def test_a_student_on_a_phone_predicts_and_is_told_why(lesson):
    page = lesson("algo-u#v=1&step=7", PHONE).page
    page.tap("#predict")
    page.tap("#step-forward")
    expect(page.locator("#step-note")).to_contain_text("from s to d, with (4, 4)")
    page.get_by_role("button", name="Over the budget").tap()
    expect(page.locator("#step-note")).to_have_text(
        "✗ Not quite (0 of 1). 4 + 6 = 10 fits the budget of 13. "
        "d is dropped: 4 + 5 = 9 is over the upper bound of 8 (Lemma 4.4)."
    )
    page.uncheck("[id='lemma-4.4']")
    expect(page.locator("#code .off")).to_have_count(1)
    page.get_by_role("slider").fill("8")
    page.tap("#step-forward")
    page.get_by_role("button", name="a (2, 2)").tap()
    expect(page.locator("#step-note")).to_contain_text("✓ Right (1 of 2). a is popped")
    assert page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_budget_reaches_every_point_of_the_front_but_a_weight_only_its_ends(lesson):
    def points_met(visitor):
        box, met = visitor.page.locator("#plane").bounding_box(), []
        visitor.page.mouse.move(box["x"] + 5, box["y"] + 30)
        visitor.page.mouse.down()
        for share in range(1, 26):
            visitor.page.mouse.move(box["x"] + box["width"] * share / 25, box["y"] + 30)
            met += re.findall(r"at (\(.*?\))", visitor.page.inner_text("#figure-note"))
        return list(dict.fromkeys(met))

    assert points_met(lesson("")) == ["(10, 9)", "(12, 8)", "(13, 7)", "(14, 6)", "(15, 5)"]
    assert points_met(lesson("weighted-sums")) == ["(15, 5)", "(10, 9)"]


def test_on_a_projector_zones_collapse_searches_race_and_the_figures_fit(lesson):
    page = (visitor := lesson("mpup", PROJECTOR)).page
    page.keyboard.press("p")
    page.click("#play")
    expect(page.locator("#graph .node")).to_have_count(6)
    expect(page.locator("#hypergraph .weight")).to_have_count(4)
    expect(page.locator("#figure-note")).to_contain_text("s z₁ z₂ t, of length 5")
    for name in ("algo-u", "city"):
        page.click(f"nav a[href$={name}]")
        page.wait_for_url(f"**/{name}")
        visitor.settle()
        for pane in page.locator(".pane:not(.pane-lemmas, .pane-methods)").all():
            assert (box := pane.bounding_box())["y"] + box["height"] <= 720
    assert (
        page.evaluate("parseFloat(getComputedStyle(document.querySelector('.note')).fontSize)") > 20
    )
    expect(page.locator("#methods tbody tr")).to_have_count(10)
    page.click("#play")
    expect(page.locator("#algo-u-count")).to_contain_text("done")
    expect(page.locator("#p-sky-count")).not_to_contain_text("done")
    expect(page.locator("#figure-note")).to_contain_text("ALGO-U makes")
    before = page.inner_text("#figure-note")
    page.get_by_label("ε").select_option("0.05")
    expect(page.locator("#figure-note")).to_contain_text("ALGO-U makes")
    assert page.inner_text("#figure-note") != before
