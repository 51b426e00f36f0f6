import json

import numpy as np
import pytest
from playwright.sync_api import expect

import routing
from routing.plans.request import MOST_BYTES, MOST_OPERATIONS
from tests.asking import ANSWERS
from tests.browsing import routes_for
from tests.serving import Server, post
from tests.tracks import fixes_along, random_routes, strava_export


def test_a_click_far_from_any_street_gets_a_sentence_and_can_be_undone(visitor):
    page, before = visitor.page, visitor.routes()
    for _ in range(3):
        page.click(".leaflet-control-zoom-out")
        page.wait_for_timeout(350)  # Leaflet ignores a click while it zooms
    page.click("#tool-target")
    page.mouse.click(*visitor.at(0.05, 0.5))
    expect(page.locator("#notice")).to_contain_text("km from the nearest street")
    assert page.get_attribute("#route-shortest", "data-total") is None
    page.click("#undo")
    assert visitor.routes() == before
    expect(page.locator("#notice")).to_be_empty()


@pytest.mark.long
def test_strokes_and_tracks_outlive_a_server_that_is_restarted_under_a_prefix(
    visit, demo_city, tmp_path
):
    with Server("--prefix", "maps/wellworn/") as server:
        visitor = visit(url=f"{server.url}/maps/wellworn/")
        page, draw = visitor.page, np.random.default_rng(0)
        drives = [fixes_along(each, draw) for each in random_routes(routing.load_network(), 8, 0)]
        visitor.drop(strava_export(tmp_path / "export.zip", drives))
        page.get_by_role("button", name="Done").click()
        page.click("#close-layers")
        page.click("#fit")
        before = visitor.routes()
        visitor.wait_for_requests()
        assert visitor.errors == []
        server.stop()
        page.click("#tool-brush")
        visitor.drag(visitor.at(0.1, 0.6), visitor.at(0.9, 0.3))
        expect(page.locator("#notice")).to_contain_text("The server does not answer")
        server.start()
        assert visitor.routes() == routes_for(demo_city, visitor.stored_request()) != before
        expect(page.locator("#notice")).to_be_empty()
        visitor.wait_for_requests()
        visitor.allow_failed_requests()


def test_a_call_that_fails_is_told_and_made_again(visitor):
    page, before = visitor.page, visitor.routes()
    page.route(f"**{ANSWERS}", lambda call: call.fulfill(status=500))
    page.click("#clear-zones")
    expect(page.locator("#notice")).to_contain_text("Your work is safe")
    page.unroute(f"**{ANSWERS}")
    assert visitor.routes() != before
    expect(page.locator("#notice")).to_be_empty()
    visitor.allow_failed_requests()


def test_a_question_that_is_too_large_is_told_so_and_not_asked_for_ever(visitor):
    page, before = visitor.page, visitor.routes()
    swollen = json.dumps({"padding": " " * MOST_BYTES})
    refusal = post(visitor.url + ANSWERS, data=swollen)
    replayed = {"status": refusal.status_code, "body": refusal.text}
    page.route(f"**{ANSWERS}", lambda call: call.fulfill(**replayed), times=1)
    page.click("#clear-zones")
    expect(page.locator("#notice")).to_contain_text("over the limit of 32 MB")
    page.click("#undo")
    assert visitor.routes() == before
    visitor.allow_failed_requests()


def test_a_tile_that_a_busy_server_refuses_is_told_and_fetched_again(visit):
    page = (visitor := visit(draws_all=True)).page
    tiles = page.locator("#map canvas.leaflet-tile")
    page.route("**/tiles/**", lambda call: call.fulfill(status=503))
    visitor.restart()
    expect(page.locator("#notice")).to_contain_text("The server is busy")
    assert tiles.count() > page.locator("#map .leaflet-tile-loaded").count()
    page.unroute("**/tiles/**")
    expect(page.locator("#notice")).to_be_empty()
    expect(page.locator("#map .leaflet-tile-loaded")).to_have_count(tiles.count())
    visitor.allow_failed_requests()


def test_a_plan_over_a_limit_is_refused_with_that_limits_name(visitor, example, tmp_path):
    page, dab = visitor.page, {"action": "add", "shape": "stroke", "radius": 9, "layer": "Dabs"}
    dabs = [dab | {"points": [example.source]}] * MOST_OPERATIONS
    full = example.for_page() | {"operations": dabs, "hidden": ["Dabs"]}
    visitor.open_stored("gothenburg", full)
    before = visitor.routes()
    page.click("#tool-brush")
    page.mouse.click(*visitor.at(0.5, 0.5))
    expect(page.locator("#notice")).to_contain_text("over the limit of 5,000 strokes and areas")

    over = full | {"wellworn": "plan", "operations": [*dabs, dabs[0]]}
    (tmp_path / "plan.json").write_text(json.dumps(over))
    visitor.drop(tmp_path / "plan.json")
    expect(page.locator("#import-state")).to_contain_text("operations: over the limit of 5,000")
    assert visitor.routes() == before
    assert len(visitor.stored_request()["operations"]) == MOST_OPERATIONS


def test_openstreetmaps_tiles_are_fetched_only_on_request_and_failure_falls_back(visitor):
    page = visitor.page
    page.route("https://**", lambda call: call.abort())
    assert visitor.outside_requests() == []
    page.click("#open-city")
    page.click("#online-tiles")
    expect(page.locator("#notice")).to_contain_text("the offline one is back")
    hosts = {url.rsplit("/", 3)[0] for url in visitor.outside_requests()}
    assert hosts == {"https://tile.openstreetmap.org"}
    visitor.wait_for_requests()
    visitor.allow_failed_requests()
    visitor.requests.clear()
