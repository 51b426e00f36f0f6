import re
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.lesson_geometry import PROJECTOR, geometry
from tests.browsing import LAPTOP, SMALL_PHONE, violations
from wellworn.learn.lessons import all_lessons
from wellworn.learn.steps import stepped

FIGURE_1 = all_lessons()["algo-u"].graphs[0]
FIRST_LINK = (Path(__file__).parents[1] / "samples/lesson-link-v1.txt").read_text().strip()


@pytest.fixture
def lesson(visit, server):
    return lambda name, device=LAPTOP: visit(device, f"{server.url}/learn/{name}")


@pytest.fixture
def presented(lesson):
    """Opens a lesson, checks that it is accessible, and presents it."""

    def presented(name):
        visitor = lesson(name, PROJECTOR)
        assert violations(visitor.page) == {}
        visitor.page.keyboard.press("p")
        return visitor

    return presented


def on_street(visitor, start, end):
    (x, y), (u, v) = (visitor.centre_of(f"[data-node={name}]") for name in (start, end))
    return x + 0.3 * (u - x), y + 0.3 * (v - y)


def points_met(page):
    """Drags across the plane, and returns the points that are chosen on the way."""
    page.evaluate(
        """() => {
            const note = document.getElementById("figure-note");
            window.told = [];
            const observer = new MutationObserver(() => told.push(note.textContent));
            observer.observe(note, { childList: true });
        }"""
    )
    box = page.locator("#plane").bounding_box()
    page.mouse.move(box["x"] + 5, box["y"] + 30)
    page.mouse.down()
    page.mouse.move(box["x"] + box["width"], box["y"] + 30, steps=14)
    page.mouse.up()
    return list(dict.fromkeys(re.findall(r"at (\(.*?\))", " ".join(page.evaluate("told")))))


def lesson_reached_by(page, key):
    """Presses a key until another lesson is asked for, and returns its name without opening it."""
    asked = []

    def stay(route):
        asked.append(route.request.url.rpartition("/")[2])
        route.fulfill(status=204)

    page.route(re.compile(r"(?<!/js)/learn/[\w-]+$"), stay)
    for _ in range(8):
        page.keyboard.press(key)
        page.wait_for_timeout(50)
        if asked:
            break
    page.unroute_all()
    return asked[0]


def assert_a_remote_reaches_the_table(page):
    table, slider = page.locator(".pane-lemmas, .pane-methods"), page.locator("#slider input")
    slider.fill(str(int(last := slider.get_attribute("max")) - 1))
    page.keyboard.press("PageDown")
    expect(table).not_to_be_in_viewport(ratio=0.1)
    for key in ("PageDown", "."):
        page.keyboard.press(key)
        expect(table).to_be_in_viewport(ratio=1)
        page.keyboard.press("PageUp")
        expect(page.locator(".controls")).to_be_in_viewport(ratio=1)
    expect(slider).to_have_value(last)


def test_the_budget_reaches_every_point_and_a_typed_graph_is_drawn_or_its_mistake_named(presented):
    page = (visitor := presented("")).page
    assert geometry(page)["notes"] > 30
    assert points_met(page) == ["(10, 9)", "(12, 8)", "(13, 7)", "(14, 6)", "(15, 5)"]

    page.get_by_label("Edges").fill("s-x 1\nx-t <b>")
    page.click("#draw-graph")
    expect(page.locator("#editor-state")).to_contain_text("Line 2, “x-t <b>”")
    visitor.allow_failed_requests("status of 422")
    page.get_by_label("Edges").fill("s-x 1 P; x>t 11 P; s-t 10")
    page.get_by_label("with ε").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator("#figure-note")).to_contain_text("s x t, at (12, 0)")
    expect(page.locator("#graph")).to_be_in_viewport(ratio=1)
    expect(page.locator(".limit-name")).to_have_text("budget 30")
    name, tick = (visitor.centre_of(each) for each in (".limit-name", ".tick:text-is('30')"))
    assert name[0] == pytest.approx(tick[0], abs=5)


def test_a_weight_reaches_only_the_ends_of_the_front_and_a_remote_the_next_lesson(presented):
    page = presented("weighted-sums").page
    assert points_met(page) == ["(15, 5)", "(10, 9)"]
    assert geometry(page)["notes"] > 30
    assert lesson_reached_by(page, "PageDown") == "mpup"


def test_zones_collapse_and_a_remote_goes_back_a_lesson(presented):
    page = presented("mpup").page
    assert lesson_reached_by(page, "PageUp") == "weighted-sums"
    page.click("#play")
    expect(page.locator("#graph .node")).to_have_count(6)
    expect(page.locator("#hypergraph .weight")).to_have_count(4)
    expect(page.locator("#figure-note")).to_contain_text("s z₁ z₂ t, of length 5")
    assert geometry(page)["notes"] > 20
    size = page.locator(".note").evaluate("(note) => parseFloat(getComputedStyle(note).fontSize)")
    assert size > 20


def test_reach_needs_no_end_and_keeps_the_accepted_u_through_an_edit_and_a_reload(presented):
    page = (visitor := presented("reach#v=1&level=2")).page
    note = page.locator("#figure-note")
    expect(note).to_contain_text("With U = 3, 9 of 12 nodes")
    page.mouse.click(*on_street(visitor, "s", "a"))
    expect(note).to_contain_text("With U = 3, 11 of 12 nodes")
    page.get_by_label("Edges").fill("s-x 1; x-y 5")
    page.reload()
    visitor.settle()
    expect(page.get_by_label("Edges")).to_have_value("s-x 1; x-y 5")
    page.click("#draw-graph")
    expect(note).to_have_text("With U = 3, 2 of 3 nodes are in reach.")
    for graph in ("Figure 1", "The town"):
        page.get_by_role("button", name=graph).click()
        visitor.settle()
        page.evaluate("scrollTo(0, 0)")
        assert geometry(page)["notes"] > 30


def test_example_4_6_is_stepped_through_without_a_call_to_the_server(presented):
    page = (visitor := presented("algo-u")).page
    visitor.wait_for_requests()
    asked, steps = len(visitor.requests), stepped(FIGURE_1, set())["steps"]
    notes, note = [step["note"] for step in steps], page.locator("#step-note")
    seen = geometry(page, isQuiz=True)
    assert seen["states"] - seen["questions"] == len(steps)
    assert seen["questions"] > 10

    page.click("#predict")
    dropped = notes.index("c is dropped: 7 + 7 = 14 is over the budget of 13 (Lemma 4.1).")
    page.get_by_role("slider").fill(str(dropped + 2))
    page.click("#step-back")
    page.keyboard.press("ArrowLeft")
    expect(note).to_have_text(notes[dropped])
    expect(page.locator("#code [aria-current=step]")).to_contain_text("T + TU(n).T > budget")
    expect(page.locator("[data-notes=c]")).to_contain_text("✕ (7, 2)")
    expect(page.locator("#limits")).to_have_text("budget 13 · bound 8")
    page.click("#step-forward")
    expect(note).to_have_text(notes[dropped + 1])
    expect(page.locator("#queue tbody tr")).to_have_text(["f(7, 4)(12, 7)"])
    assert_a_remote_reaches_the_table(page)
    assert [url for url in visitor.requests[asked:] if "/assets/" not in url] == []


@pytest.mark.long
def test_on_the_city_algo_u_is_done_first_and_another_detour_races_anew(presented):
    page = presented("city").page
    note = page.locator("#figure-note")
    geometry(page, isStepped=False)
    expect(page.locator("#methods tbody tr")).to_have_count(10)
    page.keyboard.press("ArrowRight")
    slider = page.locator("#slider input")
    slider.fill(str(int(slider.get_attribute("max")) // 2))
    expect(page.locator("#algo-u-count")).to_contain_text("done")
    expect(page.locator("#p-sky-count")).not_to_contain_text("done")
    assert_a_remote_reaches_the_table(page)
    expect(note).to_contain_text("ALGO-U makes")
    geometry(page, isStepped=False)
    before = note.inner_text()
    page.get_by_label("ε").select_option("0.05")
    expect(note).to_contain_text("ALGO-U makes")
    assert note.inner_text() != before


def test_a_link_reopens_an_edited_graph_at_the_question_at_which_play_stopped(lesson):
    page = (visitor := lesson("algo-u")).page
    page.mouse.click(*visitor.centre_of("[data-weight='1']"))
    page.keyboard.type("1\n")
    expect(page.get_by_label("Edges")).to_have_value(re.compile("a-b 1 P"))
    visitor.drag(visitor.centre_of("[data-end=target]"), visitor.centre_of("[data-node=j]"))
    expect(page.locator("#step-note")).to_contain_text("from s to j")
    page.click("[data-lemma='4.1'] button")
    expect(page.locator("#code [data-line='17']")).to_contain_text("Drop if T > budget")
    page.click("#predict")
    page.get_by_role("slider").fill("5")
    page.click("#play")
    page.wait_for_url(re.compile(r"off=4.1&step=\d&quiz=asking"))
    expect(page.locator("#play")).to_have_attribute("aria-label", "Play")
    shown = page.inner_text("#figure").replace("Your changes", "From the link")
    page.evaluate("sessionStorage.clear()")
    page.reload()
    visitor.settle()
    assert page.inner_text("#figure") == shown

    page.keyboard.press("p")
    page.locator("#guesses button").first.focus()
    assert violations(page) == {}
    page.keyboard.press("Enter")
    expect(page.locator("#step-note")).to_contain_text("of 1)")
    expect(page.locator("#step-forward")).to_be_focused()


def test_a_student_on_a_phone_predicts_and_is_told_why(lesson):
    page = (visitor := lesson("algo-u#v=1&step=7", SMALL_PHONE)).page

    def tap(selector):
        page.touchscreen.tap(*visitor.centre_of(selector))  # `page.tap` would scroll to it

    tap("#predict")
    tap("#step-forward")
    expect(page.locator("#step-note")).to_contain_text("from s to d, with (4, 4)")
    graph = page.locator("#graph").bounding_box()
    tap("#guesses :text('Over the budget')")
    expect(page.locator("#step-note")).to_have_text(
        "✗ Not quite (0 of 1). 4 + 6 = 10 fits the budget of 13. "
        "d is dropped: 4 + 5 = 9 is over the upper bound of 8 (Lemma 4.4)."
    )
    assert page.locator("#graph").bounding_box() == graph
    geometry(page, isStepped=False, panes=".pane-graph")
    page.get_by_role("slider").fill("20")
    page.uncheck("[id='lemma-4.4']")
    expect(page.locator("#code .off")).to_have_count(1)
    expect(page.locator("#step-note")).to_contain_text("Back from step 20 to 8, where the search")
    sizes = [button.bounding_box() for button in page.locator("#code button").all()]
    assert {(box["width"], box["height"]) for box in sizes} == {(44, 44)}
    page.get_by_role("slider").fill("8")
    tap("#step-forward")
    page.get_by_role("button", name="a (2, 2) → (12, 5)").tap()
    expect(page.locator("#step-note")).to_contain_text(re.compile("✓ Right .* a is popped"))
    assert page.evaluate("document.documentElement.scrollWidth") == 360

    page.set_viewport_size({"width": 844, "height": 340})
    page.evaluate("scrollBy(0, document.getElementById('figure').getBoundingClientRect().top - 8)")
    geometry(page, isStepped=False, panes=".pane-graph")
    assert page.locator("#graph").bounding_box()["height"] > 230
    page.set_viewport_size(SMALL_PHONE["viewport"])


def test_on_a_phone_scrolling_and_stray_taps_change_nothing(lesson):
    page = (visitor := lesson("trade-off", SMALL_PHONE)).page
    edges = page.get_by_label("Edges").input_value()
    page.locator("#graph").scroll_into_view_if_needed()
    page.touchscreen.tap(*on_street(visitor, "d", "t"))
    page.touchscreen.tap(*visitor.centre_of("[data-weight='1']"))
    expect(page.locator(".time-field")).to_have_count(0)
    page.tap("#edit-by-touch")
    page.touchscreen.tap(*on_street(visitor, "s", "d"))
    expect(page.get_by_label("Edges")).to_have_value(edges.replace("s-d 4", "s-d 4 P"))

    page.locator("#plane").scroll_into_view_if_needed()
    x, y = visitor.centre_of("#plane")
    visitor.touch(((x + 80, y), (x - 80, y)))
    expect(page.locator(".readout-words")).not_to_contain_text("ε = 0.3,")
    budget, scrolled = page.inner_text(".readout-words"), page.evaluate("scrollY")
    visitor.touch(((x + 80, y), (x + 70, y - 120)))
    page.wait_for_function("(before) => scrollY > before", arg=scrolled)
    assert page.inner_text(".readout-words") == budget


def test_a_link_of_version_1_opens_and_a_students_own_graph_is_kept_whatever_is_clicked(lesson):
    page = (visitor := lesson(FIRST_LINK)).page
    expect(page.locator("#step-note")).to_contain_text("a is queued with (2, 2)")
    expect(page.locator("#lemmas input:checked")).to_have_count(3)
    edges, own = page.get_by_label("Edges"), "s-x 1 P; x>t 11 P; s-t 10"

    def choose(name):
        page.get_by_role("button", name=name, exact=True).first.click()
        visitor.settle()

    edges.fill(own)
    choose("4.1")
    choose("The town")
    expect(edges).to_have_value(own)
    expect(page.locator("#editor-state")).to_contain_text("not drawn yet")

    page.evaluate("() => { navigator.clipboard.writeText = (link) => { window.copied = link; }; }")
    page.click("#copy-link")
    link = page.wait_for_function("() => window.copied").json_value()
    assert parse_qs(urlsplit(link).fragment)["edges"] == [own]
    edges.fill("s-t")
    page.click("#copy-link")
    expect(page.locator("#copy-link")).to_contain_text("Not copied")
    visitor.allow_failed_requests("status of 422")
    choose("Discard my typing")
    expect(edges).to_have_value(own)

    choose("The town")
    page.mouse.click(*on_street(visitor, "s", "c"))
    page.wait_for_url(re.compile(r"s-c\+1\+P"))
    page.reload()
    choose("Your graph")
    expect(edges).to_have_value(own)
    choose("Your changes")
    expect(edges).to_have_value(re.compile("s-c 1 P"))


def test_changes_add_up_while_a_reply_is_awaited_and_a_refused_one_is_taken_back(lesson):
    page = (visitor := lesson("algo-u")).page
    lemma, in_code = page.locator("[id='lemma-4.4']"), page.locator("[data-lemma='4.4'] button")
    page.route("**/page/lessons/*", lambda route: route.abort())
    page.mouse.click(*on_street(visitor, "s", "d"))
    page.mouse.click(*on_street(visitor, "d", "t"))
    in_code.click()
    expect(page.locator("#notice")).not_to_be_empty()
    expect(lemma).to_have_js_property("indeterminate", True)
    expect(page.locator("#code .off")).to_have_count(0)
    page.unroute_all()
    expect(page.get_by_label("Edges")).to_have_value(re.compile("s-d 4 P.*d-t 6 P", re.S))
    expect(page.locator("#code .off")).to_have_count(1)
    expect(page.locator("#notice")).to_be_empty()

    page.route("**/page/lessons/*", lambda route: route.fulfill(status=422, json={"detail": "No."}))
    lemma.click()
    expect(page.locator("#notice")).to_have_text("No.")
    expect(lemma).not_to_be_checked()
    expect(lemma).to_have_js_property("indeterminate", False)
    expect(in_code).to_have_attribute("aria-pressed", "false")
    visitor.allow_failed_requests()
