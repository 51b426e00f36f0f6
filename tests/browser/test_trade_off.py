from fractions import Fraction

import pytest
from playwright.sync_api import expect

from components.service.page import answers
from routing.search.front import FrontSearch
from tests.asking import ANSWERS

FIELD = "#allowance-readout input"


def point_on_plot(visitor, trace, index):
    visitor.plotted_front()
    return visitor.centre_of(f"#pareto .trace >> nth={trace} >> .point >> nth={index}")


def test_the_slider_obeys_its_keys_and_never_calls_the_server(visitor):
    page, routes, front = visitor.page, visitor.routes(), visitor.plotted_front()
    visitor.wait_for_requests()
    calls = len(visitor.requests)
    slider = page.locator("#epsilon").get_by_role("slider")
    slider.press("Home")
    assert visitor.routes()["mpnsp"] == routes["shortest"]
    expect(page.locator("#coincidence")).to_contain_text("The shortest is also the best")
    for _ in range(13):
        slider.press("ArrowRight")
    expect(page.locator(FIELD)).to_have_value("13")
    assert (
        list(visitor.routes()["mpnsp"])
        == [p for p in front if 100 * round(1000 * p[0]) <= 113 * round(1000 * front[0][0])][-1]
    )
    slider.press("End")
    assert visitor.routes()["mpnsp"] == routes["mpup"]
    for point in reversed(front[:-1]):
        slider.press("PageDown")
        assert list(visitor.routes()["mpnsp"]) == point
    assert 3 <= page.locator(".allowance-marks i").count() < len(front)
    assert visitor.requests[calls:] == []


def test_the_plot_keeps_its_size_when_a_card_needs_another_line(visitor):
    visitor.plotted_front()
    plot, card = visitor.page.locator("#pareto"), visitor.page.locator("#route-mpup")
    before, card_height = plot.bounding_box(), card.bounding_box()["height"]
    card.locator("[data-part=trade]").evaluate("(line) => line.append(' and so on'.repeat(9))")
    assert card.bounding_box()["height"] > card_height
    assert plot.bounding_box() == before


def test_a_detour_in_minutes_starts_on_the_same_route(visitor):
    routes, front = visitor.routes(), visitor.plotted_front()
    visitor.page.click("#unit-minutes")
    assert visitor.routes() == routes
    visitor.page.fill(FIELD, "0:30")
    assert list(visitor.routes()["mpnsp"]) == [p for p in front if p[0] <= front[0][0] + 30][-1]
    longer = round(visitor.routes()["mpnsp"][0] - front[0][0])
    expect(visitor.page.locator("#route-mpnsp [data-part=trade]")).to_contain_text(
        f"{longer} s longer"
    )
    assert "At most 30 s more" in visitor.page.get_attribute("#epsilon input", "aria-valuetext")


def test_a_point_previews_its_route_and_a_click_on_the_front_selects_it(visitor):
    page, front = visitor.page, visitor.plotted_front()
    page.mouse.move(*point_on_plot(visitor, 1, 0))
    expect(page.locator(".route-preview").first).to_be_visible()
    expect(page.locator(".plot-tip")).to_contain_text("a filled point beats it")
    page.mouse.click(*point_on_plot(visitor, 0, 1))
    assert list(visitor.routes()["mpnsp"]) == front[1]
    page.mouse.move(0, 0)
    expect(page.locator(".route-preview")).to_have_count(0)


def test_the_budget_line_follows_a_drag(visitor):
    line = visitor.page.locator(".plot-beyond")
    x, _ = point_on_plot(visitor, 0, 1)
    box = line.bounding_box()
    visitor.drag((box["x"], box["y"] + 30), (x + 6, box["y"] + 30))
    assert line.bounding_box()["x"] == pytest.approx(x + 6, abs=4)
    assert list(visitor.routes()["mpnsp"]) == visitor.plotted_front()[1]


def test_ends_in_one_place_give_routes_of_no_time_and_a_plot(visitor):
    for tool in ("source", "target"):
        visitor.page.click(f"#tool-{tool}")
        visitor.page.mouse.click(*visitor.at(0.5, 0.4))
    assert visitor.plotted_front() == [[0, 0]]
    expect(visitor.page.locator("#coincidence")).to_contain_text("the same place")


def test_a_switch_marks_the_points_that_no_weighting_reaches(visitor):
    front = visitor.plotted_front()
    weights = (Fraction(i, 1000) for i in range(1001))
    reached = {
        min(range(len(front)), key=lambda i: a * front[i][0] + (1 - a) * front[i][1])
        for a in weights
    }
    visitor.page.click("#enlarge-plot")
    visitor.page.get_by_role("switch").click()
    missed = len(front) - len(reached)
    expect(visitor.page.locator("#weights")).to_contain_text(f"{missed} of {len(front)}")
    expect(visitor.page.locator("#pareto .trace >> nth=2 >> .point")).to_have_count(missed)


def answer_here(call, city):
    """Answers the page from this process, where a test can patch the search."""
    reply = answers.answer(lambda _: city, call.request.post_data_json)
    call.fulfill(json=reply | {"map": None})


def test_a_partial_front_says_so_and_asks_the_server_for_each_detour(
    visitor, demo_city, monkeypatch
):
    page = visitor.page
    page.fill(FIELD, "20%")
    exact = visitor.routes()
    page.fill(FIELD, "30%")
    whole = FrontSearch.front
    monkeypatch.setattr(FrontSearch, "front", lambda search, *_: (whole(search)[0][:2], False))
    page.route(f"**{ANSWERS}", lambda call: answer_here(call, demo_city))
    page.click("#profile-walk")
    page.click("#profile-drive")
    visitor.settle()
    expect(page.locator("#coincidence")).to_contain_text("limit")
    calls = len(visitor.requests)
    page.fill(FIELD, "0")
    assert visitor.routes()["mpnsp"] == exact["shortest"]
    assert not any(ANSWERS in url for url in visitor.requests[calls:])
    page.fill(FIELD, "20")
    assert visitor.routes() == exact
    expect(page.locator("#coincidence")).to_contain_text("the plot is partial")


def test_on_a_hard_query_the_three_routes_come_first_and_the_front_follows(
    visitor, demo_city, monkeypatch
):
    monkeypatch.setitem(answers._FRONT_LABELS, "quick", 5)
    page, routes, front, held = visitor.page, visitor.routes(), visitor.plotted_front(), []
    page.click("#clear-zones")
    visitor.settle()

    def hold_the_front(call):
        if '"full"' in call.request.post_data:
            held.append(call)
        else:
            answer_here(call, demo_city)

    page.route(f"**{ANSWERS}", hold_the_front)
    page.click("#undo")
    expect(page.locator("#coincidence")).to_contain_text("still filling in")
    for kind, (_, unpreferred) in routes.items():
        card = page.locator(f"#route-{kind}")
        expect(card).to_have_attribute("data-unpreferred", str(unpreferred))
    expect(page.locator(".busy-bar")).to_be_visible()
    page.route(f"**{ANSWERS}", lambda call: call.continue_())
    for call in held:  # a page that has waited long asks again
        call.continue_()
    assert visitor.plotted_front() == front
