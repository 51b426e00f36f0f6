"""The mode "Many trips", from its address to a figure."""

import struct
from pathlib import Path

import pytest
from dash import Dash
from playwright.sync_api import expect

import routing
from components import Planner
from routing.plans.request import Request
from tests.browsing import LAPTOP, PHONE, routes_for, violations
from tests.serving import served_here

TOWN = Path(__file__).parents[1] / "samples/city-v1/town.osm"


@pytest.fixture(scope="module")
def calm(demo_city):
    return routing.Preference.from_preset(demo_city.paintings("bike").network, "low-stress")


@pytest.fixture
def survey(calm, tmp_path):
    routing.sample_trips(calm.network, 60, seed=3).to_csv(tmp_path / "survey.csv", index=False)
    return tmp_path / "survey.csv"


def share_on(visitor):
    visitor.page.wait_for_function("() => connected.dataset.share")
    return float(visitor.page.get_attribute("#connected", "data-share"))


def with_survey(visitor, survey):
    visitor.page.set_input_files("#trip-sources input", survey)
    expect(visitor.page.locator("#trips-basis")).to_contain_text("survey.csv", timeout=60_000)
    visitor.page.wait_for_selector("#many-details[data-working='']")


def size_of(png):
    return struct.unpack(">II", png.read_bytes()[16:24])


def test_from_a_file_of_trips_to_a_figure(visit, server, demo_city, calm, survey):
    visitor = visit(url=f"{server.url}/?view=many", own_tab=True)
    page = visitor.page
    with_survey(visitor, survey)
    found = routing.connectivity(calm, survey)
    assert share_on(visitor) == found.share
    expect(page.locator("#connected")).to_have_text(
        f"{found.share:.1%} of trips can stay on low-stress streets, but for 30 s, "
        "with at most 25% detour."
    )
    assert visitor.pixels_drawn(".flow-tiles") > 1000
    assert violations(page) == {}

    first = found.missing_links().iloc[0]
    page.hover("#links button")
    expect(page.locator(".link-trips")).to_be_visible()
    page.get_by_role("button", name=first["name"]).first.click()
    assert share_on(visitor) == first.share
    gain = 100 * (first.share - found.share)
    expect(page.locator("#baseline-gain")).to_contain_text(f"+{gain:.1f} points for ")
    page.click("#fix-baseline")
    page.click("#undo")
    page.click("#undo")
    assert share_on(visitor) == found.share

    # The slider needs no server, so its share is there in the same moment.
    page.fill("#allowance-readout input", "5")
    at_once = float(page.get_attribute("#connected", "data-share"))
    assert at_once == routing.connectivity(calm, survey, epsilon=0.05).share < found.share
    box = page.locator("#map").bounding_box()
    width, height = size_of(visitor.download("flows"))
    assert width > 2 * box["width"]
    assert height > 2 * (box["height"] + 150)

    page.click("#next-trip")
    page.click("#open-trip")
    routes, request = visitor.routes(), visitor.stored_request()
    assert routes == routes_for(demo_city, request)
    assert routes["shortest"][0] == found.trips.shortest_s[1]
    page.go_back()
    expect(page.locator("#connected")).to_be_visible()
    assert share_on(visitor) == at_once


@pytest.mark.long
def test_a_link_reopens_the_sample_on_a_phone_in_german(visit, server, demo_city):
    visitor = visit(LAPTOP, f"{server.url}/?view=many", own_tab=True)
    visitor.page.click("#tool-brush")
    visitor.drag(visitor.at(0.4, 0.5), visitor.at(0.6, 0.55))
    share, link, request = share_on(visitor), visitor.link(), visitor.stored_request()
    visitor.page.select_option("#mode select", label="A to B")  # which ends the work on links

    phone = visit(PHONE | {"locale": "de-DE"}, link, own_tab=True)
    assert share_on(phone) == share
    expect(phone.page.locator("#connected")).to_be_in_viewport(ratio=1)
    expect(phone.page.locator("#epsilon")).to_be_in_viewport(ratio=1)
    basis = phone.page.inner_text("#trips-basis").replace("\xa0", "").replace(",", ".")
    phone.page.select_option("#mode select", label="A nach B")

    found = routing.connectivity(demo_city.preference(Request.model_validate(request)))
    assert share == found.share
    assert "von {:.1%} bis {:.1%}".format(*found.interval) in basis


@pytest.mark.long
def test_an_embedded_planner_with_only_that_panel_opens_on_it(visit):
    app = Dash("host")
    quiet = routing.Preference.from_preset(routing.load_network(TOWN, "walk"), "quiet")
    planner = Planner(app, "own", preference=quiet, panels=["many", "detour"])
    app.layout = [planner.layout]
    found = routing.connectivity(quiet, epsilon=0.3)
    with served_here(app.server) as url:
        page = visit(url=url).page
        headline = page.locator("[data-part=connected][data-share]")
        assert float(headline.get_attribute("data-share")) == found.share
        page.goto("about:blank")


def test_the_picture_of_reach_has_room_for_its_title_and_legend(visitor):
    plain = size_of(visitor.download("map"))
    visitor.page.select_option("#mode select", label="Reach")
    assert size_of(visitor.download("map"))[1] > plain[1] + 200
