import json
import re

import pytest
from playwright.sync_api import expect

from tests.browsing import routes_for
from tests.rasters import geotiff, slope
from tests.services import overpass_reply

PLACE = {"name": "Drawnby", "display_name": "Drawnby, <b>A&B</b>", "lat": "60", "lon": "10"}


def test_a_place_is_found_cancelled_downloaded_and_then_listed(visitor, services, draw):
    services.replies |= {"search": json.dumps([PLACE]).encode(), "interpreter": None}
    page = visitor.page
    page.click("#open-city")
    page.fill("#place-form input", "Drawnby")
    assert services.asked == []
    page.keyboard.press("Enter")
    match = page.get_by_role("button", name="Drawnby, <b>A&B</b>")
    match.click()
    expect(page.locator("#city-state")).to_contain_text("Waiting for Overpass")
    page.click("#cancel-addition")
    expect(page.locator("#city-state")).to_contain_text("Cancelled.")
    services.replies["interpreter"] = overpass_reply(draw("a-----b", "ab").path)
    match.click()
    expect(page.locator("#city-state")).to_contain_text("No elevation was fetched")
    page.get_by_role("link", name="Open the city").click()
    page.wait_for_url("**/?city=drawnby")
    assert visitor.routes()["shortest"][0] > 0
    page.click("#open-city")
    expect(page.locator("#city-list a")).to_have_text(["Drawnby", "Gothenburg"])
    visitor.wait_for_requests()


def test_a_bad_upload_names_its_fault_and_a_good_one_opens(visitor, services, draw):
    page = visitor.page
    page.click("#open-city")
    page.set_input_files("#map-upload input", {"name": "x.osm.pbf", "mimeType": "", "buffer": b"?"})
    expect(page.locator("#city-state")).to_contain_text("x.osm.pbf is damaged")
    page.set_input_files("#map-upload input", draw("a---b", {"ab": {"highway": "footway"}}).path)
    page.wait_for_url("**/?city=drawn")
    visitor.settle()
    expect(page.locator("#profile-drive")).to_be_disabled()
    visitor.wait_for_requests()


def test_elevation_is_uploaded_with_a_map_or_later_and_the_page_says_what_counts(
    visitor, services, draw
):
    drawn = draw("\n  a---------b", {"ab": {"name": "Mill Lane", "access:conditional": "no @ Su"}})
    hilly = geotiff(drawn, slope, TIFFTAG_COPYRIGHT="<b>Survey</b>")
    flat, page = geotiff(drawn, lambda *_: 7, name="flat.tif"), visitor.page
    expect(page.locator("#pace")).to_contain_text("Times count turns, junctions and mapped lights")
    page.click("#open-city")
    page.set_input_files("#map-upload input", hilly)
    expect(page.locator("#city-state")).to_contain_text("Choose it together with its map")
    page.set_input_files("#map-upload input", [flat, drawn.path])
    page.wait_for_url("**/?city=drawn")
    visitor.settle()
    page.click("#profile-bike")
    expect(page.locator("#pace")).to_contain_text(
        "on the flat, plus hills, turns and mapped lights"
    )
    before = visitor.routes()["shortest"][0]
    other = page.context.new_page()
    other.goto(page.url)
    expect(other.locator(".leaflet-control-attribution")).to_contain_text("Heights: flat.tif")
    page.click("#open-city")
    with page.expect_navigation():
        page.set_input_files("#map-upload input", hilly)
    expect(page.locator(".leaflet-control-attribution")).to_contain_text("Heights: <b>Survey</b>")
    assert visitor.routes()["shortest"][0] == pytest.approx(before / 0.55, rel=0.01)
    expect(page.locator("#route-shortest")).to_contain_text(re.compile(r"[1-9]\d*\sm\sup"))
    page.click("#directions summary")
    expect(page.locator("#steps")).to_contain_text("Mill Lane is closed at times: Su.")
    other.click("#profile-walk")
    expect(other.locator(".leaflet-control-attribution")).to_have_text(
        re.compile(r"rs, Heights: <b>")
    )
    visitor.wait_for_requests()


def test_the_dialog_says_when_the_server_is_away_and_fills_once_it_is_back(visitor):
    page = visitor.page
    visitor.allow_failed_requests()
    page.route("**/page/cities", lambda route: route.abort())
    page.click("#open-city")
    expect(page.locator("#city-state")).to_have_text("The server does not answer.")
    page.unroute("**/page/cities")
    expect(page.locator("#city-list a")).to_contain_text(["Gothenburg"])
    expect(page.locator("#city-state")).to_be_empty()


def test_a_pace_scales_the_times_and_is_kept(visitor, demo_city):
    page = visitor.page
    page.click("#profile-bike")
    expect(page.locator("#pace")).to_contain_text("No hills on this map")
    usual = visitor.routes()["shortest"][0]
    page.click("#directions summary")
    page.fill("#pace input", "20")
    page.keyboard.press("Enter")
    assert 15 / 20 < visitor.routes()["shortest"][0] / usual < 0.85  # delays are not scaled
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request())
    visitor.restart()
    expect(page.locator("#pace input")).to_have_value("20")
