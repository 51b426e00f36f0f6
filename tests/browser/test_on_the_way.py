"""From a place's name to a route that is followed, or saved."""

import os
from xml.etree import ElementTree

import pytest
import shapely
from playwright.sync_api import expect

from components.service.cities.city import City
from routing.maps.library import city_source
from routing.plans.request import Request
from tests.browsing import PHONE, violations
from tests.maps import shared_file
from tests.serving import Server
from tests.tracks import valid_gpx_tracks

LOCATED = PHONE | {
    "geolocation": {"longitude": 11.98, "latitude": 57.69},
    "permissions": ["geolocation"],
}


def test_streets_coordinates_and_my_location_become_ends_that_keep_their_names(visit):
    page = (visitor := visit(PHONE)).page
    page.context.grant_permissions(LOCATED["permissions"])
    page.context.set_geolocation(LOCATED["geolocation"])
    start = page.get_by_label("From", exact=True)
    for typed, near in (
        ("57.705, 11.97", (11.97, 57.705)),
        ("57,71 11,96", (11.96, 57.71)),
        ("", (11.98, 57.69)),
        ("57°42'N 11°57'E", (11.95, 57.7)),
        ("linegatan", (11.952, 57.695)),
    ):
        before = start.input_value()
        visitor.type_end("From", typed)
        expect(page.get_by_label("To", exact=True)).to_be_focused()
        expect(start).not_to_have_value(before)
        assert visitor.shown_plan()["source"] == pytest.approx(near, abs=0.004)
    page.tap("#open-trip-options")
    page.tap("#tool-stop")
    visitor.type_end("Stop 1", "Vasagatan")
    page.wait_for_selector(".end-pin b")
    visitor.type_end("To", "qqqqq")
    expect(page.locator("#end-fields")).to_contain_text("this map has no addresses")
    assert len(visitor.stored_request()["via"]) == 1
    visitor.restart()
    expect(start).to_have_value("Linnégatan")
    expect(page.get_by_role("combobox", name="Stop 1")).to_have_value("Vasagatan")
    page.context.clear_permissions()


def test_about_leads_to_other_cities_and_a_hint_goes_once_it_is_acted_on(visitor):
    page = visitor.page
    page.click("#end-prompts")
    page.click("#about")
    page.click("#open-own-city")
    expect(page.locator("#city-dialog")).to_contain_text("streets and paths only")
    page.click("#close-city")
    page.click("#tool-brush")
    expect(page.locator("#hint")).to_contain_text("Drag over streets")
    visitor.drag(visitor.at(0.4, 0.5), visitor.at(0.5, 0.5))
    expect(page.locator("#hint")).to_be_hidden()
    expect(page.locator("#brush-size")).to_be_visible()
    assert visitor.stored_request()["operations"]
    visitor.restart()
    expect(page.locator(".hint")).to_be_hidden()


def test_directions_follow_the_chosen_route_and_a_step_shows_on_the_map(visitor):
    page = visitor.page
    page.click("#directions summary")
    expect(page.locator(".step").last).to_have_text("Arrive at the destination")
    before = page.locator("#steps").inner_text()
    assert "Turn right onto" in before
    assert page.locator(".step.familiar").count() > 0
    page.locator(".step").nth(2).hover()
    expect(page.locator("path[stroke-width='16']")).not_to_have_attribute("d", "M0 0")
    page.locator("#epsilon input").press("End")
    expect(page.locator("#steps")).not_to_have_text(before, use_inner_text=True)


def test_follow_goes_on_after_a_drag_an_outage_and_a_reload_and_back_ends_it(
    visit, demo_city, example
):
    page = (visitor := visit(LOCATED, own_tab=True)).page
    steps = demo_city.plan(example).mpup.directions
    page.context.set_geolocation({"longitude": 11.9, "latitude": 57.72})
    page.tap("#route-mpup")
    page.tap("#follow")
    expect(page.locator("#follow-step")).to_have_text(steps[0].text)
    expect(page.locator("#follow-note")).to_contain_text("from the route")
    expect(page.locator(".panel")).to_be_hidden()
    page.reload()
    expect(page.locator("#follow-count")).to_have_text(f"Step 1 of {len(steps)}")
    page.context.set_offline(True)
    visitor.drag(visitor.at(0.5, 0.5), visitor.at(0.6, 0.6))
    for number in [i for i, step in enumerate(steps) if step.length > 150][1:3]:
        middle = steps[number].geometry.interpolate(0.5, normalized=True)
        page.context.set_geolocation({"longitude": middle.x, "latitude": middle.y})
        expect(page.locator("#follow-step")).to_have_text(steps[number + 1].text)
        expect(page.locator("#follow-note")).to_be_empty()
    page.tap("#follow-next")
    expect(page.locator("#follow-step")).to_have_text(steps[number + 2].text)
    for ahead in range(number + 3, number + 9):
        page.tap("#follow-next")
        then = f"Then: {steps[ahead + 1].text}" if steps[ahead].length < 100 else ""
        expect(page.locator("#follow-then")).to_have_text(then)
    page.go_back()
    expect(page.locator("#route-mpup")).to_be_visible()
    page.context.set_offline(False)
    page.tap("#follow")
    page.tap("#follow-end")
    expect(page.locator("#route-mpup")).to_be_visible()
    page.wait_for_function("() => !history.state?.following")  # so Back needs no second press
    visitor.allow_failed_requests("DISCONNECTED")


@pytest.mark.long
def test_on_a_phone_in_aachen_two_typed_names_lead_by_the_sweet_spot_to_a_gpx(visit):
    source, heights = shared_file("osm/aachen.osm.pbf"), shared_file("elevation/N50E006.hgt")
    with Server("--map", source, "--elevation", heights, env=os.environ) as server:
        page = (visitor := visit(PHONE, server.url)).page
        keys = page.keyboard

        def press(selector):
            visitor.tab_to(selector)
            keys.press("Enter")

        press("#open-trip-options")
        press("#profile-bike")
        keys.press("l")
        page.wait_for_selector("#presets button")
        press("#presets [value=bike-lanes]")
        keys.press("Escape")
        keys.press("/")
        for typed, label, name in (
            ("hauptbanhof", "From", "Aachen Hauptbahnhof"),
            ("Tierpark Aachen", "To", "Aachener Tierpark Euregiozoo"),
        ):
            keys.type(typed)
            keys.press("Enter")
            expect(page.get_by_label(label, exact=True)).to_have_value(name)
        visitor.tab_to("#epsilon input")
        keys.press("End")
        before = visitor.routes()["mpnsp"]
        plan = City(city_source(source)._replace(elevation=(heights,))).plan(
            Request(**visitor.stored_request())
        )
        assert plan.sweet_spot.total < before[0] - 60
        expect(page.locator(".plot-sweet")).to_be_attached()
        press(".sweet-spot")
        assert visitor.routes()["mpnsp"] == (plan.sweet_spot.total, plan.sweet_spot.unpreferred)

        press("#directions summary")
        visitor.tab_to(".height-profile")
        keys.press("ArrowRight")
        expect(page.locator(".profile-dot")).to_be_attached()
        expect(page.locator(".climb")).to_contain_text(f"{round(plan.sweet_spot.ascent)} m up")
        assert violations(page) == {}
        press("#open-share")
        visitor.tab_to("#with-turns input")
        keys.press("Space")
        with page.expect_download() as download:
            press("#save-gpx")
        text = download.value.path().read_text()
        visitor.wait_for_requests()
    assert len(valid_gpx_tracks(text)) == 1
    root = ElementTree.fromstring(text)
    points = root.findall(".//{*}trkpt")
    line = shapely.LineString([(float(each.get("lon")), float(each.get("lat"))) for each in points])
    assert line.hausdorff_distance(plan.sweet_spot.geometry) < 1e-5
    assert all(100 < float(each.findtext("{*}ele")) < 400 for each in points)
    turns = [each.findtext("{*}name") for each in root.findall(".//{*}rtept")]
    assert turns == [step.text for step in plan.sweet_spot.directions]
