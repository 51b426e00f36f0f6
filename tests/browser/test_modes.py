"""Keeping off, new streets, loops, reach, a trip to compare, and a plan in one file."""

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

import routing
from routing.plans.request import Request
from tests.browsing import routes_for, violations
from tests.serving import wait_until
from tests.tracks import fixes_along, gpx, valid_gpx_tracks


def saved_line(visitor):
    (line,) = valid_gpx_tracks(visitor.download("gpx").read_text()).values()
    return line


def ride(route, folder):
    (folder / "ride.gpx").write_text(gpx(fixes_along(route, np.random.default_rng(0), 3, 2)))
    return folder / "ride.gpx"


def test_as_little_main_road_as_possible(visitor, demo_city, example):
    page, ends = visitor.page, shapely.points([example.source, example.target])
    page.click("#open-layers")
    page.get_by_role("button", name="Main roads", exact=True).click()
    liked = ~routing.Preference.from_preset(demo_city.paintings("drive").network, "main-roads")
    expect(page.locator("#route-shortest")).to_contain_text("on main roads")
    assert saved_line(visitor).equals_exact(routing.mpnsp(liked, *ends).geometry, 1e-6)
    expect(page.get_by_label("The example", exact=True)).not_to_be_checked()
    assert violations(page) == {}

    # The eraser takes the mark away, so what it passes is preferred like all other streets.
    before = visitor.routes()
    page.click("#tool-eraser")
    page.keyboard.type("]]]")
    visitor.drag(visitor.at(0.55, 0.3), visitor.at(0.75, 0.65))
    assert visitor.routes()["shortest"][1] < before["shortest"][1]
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request())
    plan = routing.open_plan(visitor.download("plan"))
    assert (plan.mpup.total, plan.mpup.unpreferred) == visitor.routes()["mpup"]
    visitor.download("painting")
    expect(page.locator("#share-state")).to_contain_text("leaves out: Main roads.")
    page.get_by_label("Role of Main roads").select_option("add")
    expect(page.locator("#route-shortest")).to_contain_text("off main roads")
    expect(page.locator("#layer-list")).not_to_contain_text("All other streets")


def test_streets_i_have_not_been_on(visitor, demo_city, example, tmp_path):
    page, ridden = visitor.page, demo_city.plan(example).shortest
    visitor.drop(ride(ridden, tmp_path))
    page.get_by_role("button", name="Streets I have not been on").click()
    expect(page.locator("#route-shortest")).to_contain_text("on known streets")
    page.locator("#epsilon input").press("End")
    line = saved_line(visitor)
    assert line.intersection(ridden.geometry.buffer(1e-6)).length < 0.15 * line.length


def test_a_loop_of_45_minutes_from_my_door(visitor, demo_city):
    page = visitor.page
    page.click("#profile-walk")
    page.select_option("#mode select", label="Loop")
    visitor.settle()
    first = page.inner_text("#loops .cards")
    page.click("#other-loops")
    expect(page.locator("#loops .cards")).not_to_have_text(first, use_inner_text=True)
    page.click("#loop-2")
    request = Request(**visitor.stored_request())
    loop = request.loops(demo_city.preference(request))[1]
    assert loop.total == pytest.approx(2700, rel=0.1)
    assert saved_line(visitor).equals_exact(loop.geometry, 1e-6)
    assert violations(page) == {}
    page.click("#follow")
    expect(page.locator("#follow-step")).to_have_text(loop.directions[0].text)
    page.click("#follow-end")
    link = visitor.link()
    page.click("#loop-1")
    visitor.leave_map_page()
    visitor.return_to_map_page(link)
    expect(page.locator("#loop-2")).to_have_attribute("aria-current", "true")
    expect(page.locator("#loop-2")).to_have_attribute(
        "data-total", str(loop.total).removesuffix(".0")
    )


def test_reach_is_narrowed_without_the_server_and_a_click_sets_the_destination(visitor):
    page = visitor.page
    before = visitor.shown_plan()["target"]
    page.select_option("#mode select", label="Reach")
    wait_until(lambda: visitor.pixels_drawn(".reach-tiles") > 50_000)
    page.wait_for_function(
        "() => !document.querySelector('.reach-tiles canvas:not(.leaflet-tile-loaded)')"
    )
    calls = len(visitor.requests)
    page.fill("#reach-slider input", "2")
    wait_until(lambda: 0 < visitor.pixels_drawn(".reach-tiles") < 30_000)
    expect(page.locator("#reach-legend")).to_contain_text("within 2 min by the shortest route")
    assert (visitor.requests[calls:], violations(page)) == ([], {})
    page.mouse.click(*visitor.at(0.5, 0.5))
    expect(page.locator("#route-mpup")).to_be_visible()
    assert visitor.stored_request()["target"] != before


def test_a_dropped_trip_is_set_against_the_front(visitor, demo_city, example, tmp_path):
    page, plan = visitor.page, demo_city.plan(example)
    quiet = routing.Preference.from_preset(plan.preference.network, "quiet")
    taken = routing.mpnsp(quiet, *shapely.points([example.source, example.target]), epsilon=0.5)
    visitor.drop(ride(taken, tmp_path))
    page.get_by_role("button", name="Compare this trip instead").click()
    verdict = page.locator("#compared-verdict")
    expect(verdict).to_contain_text("more than the shortest. In that time you could have had")
    expect(page.locator(".plot-own")).to_be_attached()
    assert visitor.stored_request()["operations"] == example.for_page()["operations"]
    before = verdict.inner_text()
    page.click("#clear-zones")
    expect(verdict).not_to_have_text(before)
    page.click("#swap")
    expect(page.locator("#compared")).to_be_hidden()
