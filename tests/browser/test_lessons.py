import re
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.lesson_geometry import PROJECTOR, geometry
from tests.browsing import LAPTOP, SMALL_PHONE


@pytest.fixture
def lesson(visit, server):
    return lambda name, device=LAPTOP: visit(device, f"{server.url}/learn/{name}")


def on_street(visitor, start, end):
    (x, y), (u, v) = (visitor.centre_of(f"[data-node={name}]") for name in (start, end))
    return x + 0.3 * (u - x), y + 0.3 * (v - y)


def test_example_4_6_is_stepped_through_without_a_call_to_the_server(lesson):
    page = (visitor := lesson("algo-u")).page
    visitor.wait_for_requests()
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
    page.mouse.click(*on_street(visitor, "d", "e"))
    expect(page.get_by_label("Edges")).to_have_value(re.compile("d-e 3 P"))
    visitor.drag(visitor.centre_of("[data-end=target]"), visitor.centre_of("[data-node=j]"))
    expect(page.locator("#step-note")).to_contain_text("from s to j")
    page.locator("#code").get_by_role("button", name="4.1").click()
    expect(page.locator("#code [data-line='17']")).to_contain_text("Drop if T > budget")
    page.get_by_role("slider").fill("12")
    page.wait_for_url(re.compile("off=4.1&step=12"))
    page.hover("#step-note")  # off the node, whose TU and UT would show
    shown = page.inner_text("#figure").replace("Your changes", "From the link")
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
    visitor.allow_failed_requests("status of 422")
    page.get_by_label("Edges").fill("s-x 1 P; x>t 11 P; s-t 10")
    page.click("#draw-graph")
    expect(page.locator("#figure-note")).to_contain_text("s x t, at (12, 0)")
    expect(page.locator("#graph")).to_be_in_viewport(ratio=1)
    page.get_by_role("button", name="Figure 1").click()
    expect(page.locator("#figure-note")).to_contain_text("(13, 7)")

    page.get_by_label("with ε").fill("2")
    page.keyboard.press("Enter")
    expect(page.locator(".limit-name")).to_have_text("budget 30")
    name, tick = (visitor.centre_of(each) for each in (".limit-name", ".tick:text-is('30')"))
    assert name[0] == pytest.approx(tick[0], abs=5)


def test_reach_needs_no_end_and_keeps_the_accepted_u_through_an_edit_and_a_reload(lesson):
    page = (visitor := lesson("reach#v=1&level=2")).page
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
    assert geometry(page, isQuiz=True, panes=".pane-graph")["questions"] > 10
    page.uncheck("[id='lemma-4.4']")
    expect(page.locator("#code .off")).to_have_count(1)
    expect(page.locator("#step-note")).to_contain_text("to 8, where the search now first differs")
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


def test_a_students_own_graph_is_kept_whatever_is_clicked(lesson):
    page = (visitor := lesson("algo-u")).page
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


def test_play_stops_at_a_question_which_a_link_keeps_and_which_counts_once(lesson):
    page = (visitor := lesson("algo-u#v=1&edges=s-a+1;s-b+1;a-t+1;b-t+1&step=6&quiz=on")).page
    note = page.locator("#step-note")
    page.click("#play")
    expect(page.locator("#guesses button")).to_have_count(5)
    expect(page.locator("#play")).to_have_attribute("aria-label", "Play")
    page.click("#step-forward")
    while "Which label" not in note.inner_text():
        page.click("#step-forward")
    page.wait_for_url(re.compile(f"step={page.get_by_role('slider').input_value()}&quiz=asking"))
    page.reload()
    visitor.settle()
    expect(page.locator("#guesses button")).to_have_text(["a (1, 1) → (2, 2)", "b (1, 1) → (2, 2)"])

    told = []
    for choice in "ab":
        page.click(f"#guesses button:has-text('{choice}')")
        told.append(note.inner_text())
        page.click("#step-back")
        page.click("#step-forward")
    assert [re.search(r"\((.*?)\)", each)[1] for each in told] == ["1 of 1", "still 1 of 1"]
    assert sorted("Right, by a tie" in each for each in told) == [False, True]
    assert all(re.search(r"It ties with [ab] \(1, 1\), so either", each) for each in told)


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


def test_on_a_projector_zones_collapse_searches_race_and_a_remote_reaches_the_tables(lesson):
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
        table = page.locator(".pane-lemmas, .pane-methods")
        expect(table).not_to_be_in_viewport(ratio=0.1)
        page.keyboard.press(".")
        expect(table).to_be_in_viewport(ratio=1)
        page.keyboard.press("PageUp")
        slider = page.locator("#slider input")
        slider.fill(str(int(last := slider.get_attribute("max")) - 1))
        page.keyboard.press("PageDown")
        expect(table).not_to_be_in_viewport(ratio=0.1)
        page.keyboard.press("PageDown")
        expect(table).to_be_in_viewport(ratio=1)
        page.keyboard.press("PageUp")
        expect(page.locator(".controls")).to_be_in_viewport(ratio=1)
        expect(slider).to_have_value(last)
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
