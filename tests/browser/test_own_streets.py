"""The paper's three people, each from an empty map to a GPX file; and the layers that they make."""

import json
import shutil
from functools import partial

import numpy as np
import pytest
import shapely
from playwright.sync_api import expect

import routing
from tests.browsing import PHONE, routes_for
from tests.serving import wait_until
from tests.tracks import fit, fixes_along, gpx, strava_export, valid_gpx_tracks

DISTRICTS = {
    "Guldheden <b>": shapely.box(11.96, 57.68, 11.99, 57.694),
    "Haga & Vasastan": shapely.box(11.95, 57.696, 11.975, 57.701),
    "Far away": shapely.box(13, 55, 14, 56),
}


@pytest.fixture
def ends(example):
    return shapely.Point(example.source), shapely.Point(example.target)


@pytest.fixture
def districts(tmp_path):
    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": shape.__geo_interface__}
        for name, shape in DISTRICTS.items()
    ]
    path = tmp_path / "districts.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def emptied(visitor, profile):
    visitor.page.click("#clear-zones")
    if visitor.page.is_visible("#open-trip-options"):
        visitor.page.click("#open-trip-options")
    visitor.page.click(f"#profile-{profile}")
    assert len(set(visitor.routes().values())) == 1
    return visitor.page


def assert_takes_home(visitor, preference, ends):
    """The downloaded route is the package's own MPNSP, and not just the shortest."""
    plan = routing.plan(preference, *ends)
    (track,) = valid_gpx_tracks(visitor.download("gpx").read_text()).values()
    assert visitor.routes()["mpnsp"] == (plan.mpnsp.total, plan.mpnsp.unpreferred)
    assert track.equals_exact(plan.mpnsp.geometry, 1e-6)
    assert plan.mpnsp.unpreferred < plan.shortest.unpreferred


def test_a_driver_brings_the_roads_that_they_know(visitor, demo_city, example, ends, tmp_path):
    front, draw = demo_city.plan(example).front, np.random.default_rng(0)
    drives = [fixes_along(route, draw) for route in (front[-2], front[-2], front[0])]
    export = strava_export(tmp_path / "export.zip", [*drives, drives[0] + 1])
    page = emptied(visitor, "drive")
    shutil.unpack_archive(export, tmp_path / "unzipped")  # as Safari does to a download
    visitor.drop(tmp_path / "unzipped")
    expect(page.locator("#import-state")).to_contain_text("3 of 4 tracks matched")
    expect(page.locator("#import-remarks")).to_contain_text("1 track lay outside this map")
    page.click("#end-import")
    assert visitor.routes()["shortest"][1] < 20
    page.fill(".threshold input", "2")
    page.keyboard.press("Enter")
    with pytest.warns(UserWarning, match="outside|skipped"):
        known = routing.Preference.from_tracks(routing.load_network(), export, at_least=2)
    assert_takes_home(visitor, known, ends)
    routes = visitor.routes()
    visitor.restart()
    assert visitor.routes() == routes


def test_only_a_mixed_import_asks_which_tracks_count(visitor, demo_city, example, tmp_path):
    front, draw = demo_city.plan(example).front, np.random.default_rng(0)
    (drive := tmp_path / "drive.fit").write_bytes(fit(fixes_along(front[0], draw), sport=(24, 0)))
    (run := tmp_path / "run.fit").write_bytes(fit(fixes_along(front[-1], draw), sport=(1, 0)))
    page = emptied(visitor, "drive")
    visitor.drop(drive)
    expect(page.locator("#import-state")).to_contain_text("1 of 1 track matched")
    expect(page.get_by_text("Which tracks count?")).to_have_count(0)
    alone = visitor.routes()
    page.click("#end-import")
    visitor.drop(drive)  # The same ride again takes the place of its layer.
    expect(page.locator("#import-again button").first).to_be_visible()
    expect(page.locator("[data-part=layers] [type=checkbox][aria-label^=drive]")).to_have_count(1)
    page.click("#end-import")
    page.click("#clear-zones")
    visitor.drop(drive, run)
    expect(page.locator("#import-state")).to_contain_text("2 of 2 tracks matched")
    assert visitor.routes() != alone
    page.get_by_role("button", name="Drives (1)").click()
    expect(page.get_by_role("button", name="Drives (1)", pressed=True)).to_be_visible()
    assert visitor.routes() == alone
    page.click("#end-import")
    expect(page.locator("#layer-list li")).to_contain_text(["Drives in drive.fit and 1 more"])


def test_a_visitor_on_a_phone_ticks_the_neighbourhoods_that_they_like(visit, districts, ends):
    page = emptied(visitor := visit(PHONE), "walk")
    page.tap("#open-layers")
    with page.expect_file_chooser() as chooser:
        page.tap("#choose-files")
    chooser.value.set_files(districts)
    expect(page.locator("#area-choices li")).to_have_text(list(DISTRICTS)[:2])
    page.get_by_label("Guldheden <b>").tap()
    page.tap("#prefer-areas")
    expect(page.locator("#layer-list label")).to_have_text("Guldheden <b>")
    network = routing.load_network(profile="walk")
    assert_takes_home(
        visitor, routing.Preference.from_zones(network, DISTRICTS["Guldheden <b>"]), ends
    )


def test_a_cyclist_asks_for_bike_lanes(visitor, ends):
    page = emptied(visitor, "bike")
    page.click("#open-layers")
    offered = [
        "Low-stress streets",
        "Bike lanes and cycleways",
        "Quiet streets",
        "Lit streets",
    ]  # this map has no parks
    expect(page.locator("#presets button")).to_have_text(offered)
    page.get_by_role("button", name="Bike lanes").click()
    lanes = routing.Preference.from_preset(routing.load_network(profile="bike"), "bike-lanes")
    assert_takes_home(visitor, lanes, ends)


def test_layers_are_erased_switched_off_removed_and_undone(visitor, demo_city):
    page, seen = emptied(visitor, "drive"), [visitor.routes()]
    page.click("#open-layers")
    for act in (
        lambda: (
            visitor.type_end("Find a street by name", "engelbrekts"),
            page.wait_for_selector("#layer-list >> text=Engelbrektsgatan"),
        ),
        lambda: page.get_by_role("button", name="Quiet streets").click(),
        lambda: (
            page.click("#tool-eraser"),
            visitor.drag(visitor.at(0.4, 0.38), visitor.at(0.9, 0.3)),
        ),
        lambda: page.get_by_label("Quiet streets", exact=True).uncheck(),
        lambda: page.get_by_label("Quiet streets", exact=True).check(),
        lambda: page.get_by_label("Remove Erased parts").click(),
    ):
        act()
        assert visitor.routes() == routes_for(demo_city, visitor.stored_request())
        assert visitor.routes() != seen[-1]
        seen.append(visitor.routes())
    for routes in reversed(seen[:-1]):
        page.click("#undo")
        assert visitor.routes() == routes
    page.click("#tool-street")
    page.mouse.click(*visitor.at(0.6, 0.5))
    expect(page.locator("#layer-list li")).to_have_count(1)


def test_stops_and_an_avoided_area_shape_the_routes_and_can_be_taken_away(visitor, demo_city):
    page, before = visitor.page, visitor.routes()
    visitor.take("avoid")
    visitor.drag(visitor.at(0.42, 0.28), visitor.at(0.45, 0.42))
    assert visitor.routes()["shortest"][0] > before["shortest"][0]
    avoiding = visitor.routes()
    page.click("#tool-stop")
    for place in (0.4, 0.7), (0.7, 0.6):
        page.mouse.click(*visitor.at(*place))
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request()) != avoiding
    page.click("#directions summary")
    expect(page.locator("#steps")).to_contain_text("Arrive at stop 2")
    for _ in range(2):
        page.get_by_label("Remove stop 1", exact=True).click()
    assert visitor.routes() == avoiding


def test_a_failed_or_cancelled_import_leaves_the_plan_as_it_was(visitor, tmp_path):
    page, before = visitor.page, visitor.routes()
    (tmp_path / "<img>.gpx").write_text(gpx([(8, 50), (8.001, 50)]))
    visitor.drop(tmp_path / "<img>.gpx")
    expect(page.locator("#import-state")).to_have_text("1 track lay outside this map (<img>.gpx).")
    wander = np.random.default_rng(0).normal(0, 1e-4, (40_000, 2)).cumsum(axis=0) + np.array(
        [11.97, 57.7]
    )
    visitor.drop(strava_export(tmp_path / "long.zip", [wander]))
    expect(page.locator("#import-state")).to_contain_text("Reading 0.fit.gz")
    page.get_by_role("button", name="Cancel").click()
    expect(page.locator("#choose-files")).to_be_visible()
    assert (visitor.routes(), visitor.stored_plans()) == (before, [])


def test_many_preferred_streets_come_by_tile_and_the_eraser_still_shows(visitor):
    page = emptied(visitor, "bike")
    green = partial(visitor.pixels_drawn, ".paint-tiles")
    page.click("#open-layers")
    page.get_by_role("button", name="Quiet streets").click()
    wait_until(lambda: green() > 30_000)
    visitor.wait_for_requests()  # for the other tiles
    tiles = sum("/lit/" in url for url in visitor.requests)
    assert tiles > 0
    page.click("#tool-eraser")
    before = green()
    visitor.drag(visitor.at(0.5, 0.3), visitor.at(0.7, 0.6))
    wait_until(lambda: green() < before - 500)
    assert sum("/lit/" in url for url in visitor.requests) == tiles
