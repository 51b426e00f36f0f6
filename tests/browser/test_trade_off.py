from fractions import Fraction

import pytest
from playwright.sync_api import expect

from components.service.page import answers
from components.service.settings import Settings
from routing.search.front import FrontSearch
from tests.asking import ANSWERS
from tests.serving import served_here
from wellworn.app import create_app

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


def test_a_detour_in_minutes_starts_on_the_same_route(visitor):
    routes, front = visitor.routes(), visitor.plotted_front()
    visitor.page.click("#unit-minutes")
    assert visitor.routes() == routes
    visitor.page.fill(FIELD, "0:30")
    assert list(visitor.routes()["mpnsp"]) == [p for p in front if p[0] <= front[0][0] + 30][-1]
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
    box = line.bounding_box()
    x, _ = point_on_plot(visitor, 0, 1)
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
    visitor.page.click("#open-plot-details")
    visitor.page.get_by_role("switch").click()
    missed = len(front) - len(reached)
    expect(visitor.page.locator("#weights")).to_contain_text(f"{missed} of {len(front)}")
    expect(visitor.page.locator("#pareto .trace >> nth=2 >> .point")).to_have_count(missed)


def test_a_partial_front_says_so_and_asks_the_server_for_each_detour(visitor, visit, monkeypatch):
    visitor.page.fill(FIELD, "20%")
    exact = visitor.routes()
    whole = FrontSearch.front
    monkeypatch.setattr(FrontSearch, "front", lambda search, *_: (whole(search)[0][:2], False))
    with served_here(create_app(Settings()).server) as address:
        limited = visit(url=address)
        expect(limited.page.locator("#coincidence").filter(has_text="limit")).to_be_visible()
        calls = len(limited.requests)
        limited.page.fill(FIELD, "0")
        assert limited.routes()["mpnsp"] == exact["shortest"]
        assert not any("update" in url for url in limited.requests[calls:])
        limited.page.fill(FIELD, "20")
        assert limited.routes() == exact
        expect(limited.page.locator("#coincidence")).to_contain_text("the plot is partial")
        limited.wait_for_requests()


def test_on_a_hard_query_the_three_routes_come_first_and_the_front_follows(visit, monkeypatch):
    monkeypatch.setitem(answers._FRONT_LABELS, "quick", 5)
    with served_here(create_app(Settings()).server) as address:
        visitor, held = visit(url=address), []
        page, routes, front = visitor.page, visitor.routes(), visitor.plotted_front()
        page.click("#clear-zones")
        visitor.settle()

        def hold_the_front(call):
            return held.append(call) if '"full"' in call.request.post_data else call.continue_()

        page.route(f"**{ANSWERS}", hold_the_front)
        page.click("#undo")
        expect(page.locator("#coincidence")).to_contain_text("still filling in")
        for kind, (_, unpreferred) in routes.items():
            expect(page.locator(f"#route-{kind}")).to_have_attribute(
                "data-unpreferred", str(unpreferred)
            )
        expect(page.locator(".busy-bar")).to_be_visible()
        page.route(f"**{ANSWERS}", lambda call: call.continue_())
        for call in held:  # a page that has waited long asks again
            call.continue_()
        assert visitor.plotted_front() == front
        visitor.wait_for_requests()
