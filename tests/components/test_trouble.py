from playwright.sync_api import expect

from tests.serving import Server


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


def test_a_stroke_outlives_a_server_that_is_lost_and_restarted_under_a_prefix(visit):
    with Server("--prefix", "maps/wellworn/") as server:
        visitor = visit(url=server.url)
        page, before = visitor.page, visitor.routes()
        assert page.url == f"{server.url}/maps/wellworn/"
        page.wait_for_load_state("networkidle")
        assert visitor.errors == []
        server.stop()
        page.click("#tool-brush")
        visitor.drag(visitor.at(0.1, 0.6), visitor.at(0.9, 0.3))
        expect(page.locator("#notice")).to_contain_text("The server does not answer")
        server.start()
        assert visitor.routes()["mpup"][1] < before["mpup"][1]
        expect(page.locator("#notice")).to_be_empty()
        page.wait_for_load_state("networkidle")
        visitor.errors.clear()


def test_a_call_that_fails_is_told_and_made_again(visitor):
    page, before = visitor.page, visitor.routes()
    page.route("**/_dash-update-component*", lambda call: call.fulfill(status=500))
    page.click("#clear-zones")
    expect(page.locator("#notice")).to_contain_text("Your painting is safe")
    page.unroute("**/_dash-update-component*")
    assert visitor.routes() != before
    visitor.errors.clear()


def test_openstreetmaps_tiles_are_fetched_only_on_request_and_failure_falls_back(visitor):
    page = visitor.page
    page.route("https://**", lambda call: call.abort())
    assert visitor.outside_requests() == []
    page.click("#online-tiles")
    expect(page.locator("#notice")).to_contain_text("the offline one is back")
    hosts = {url.rsplit("/", 3)[0] for url in visitor.outside_requests()}
    assert hosts == {"https://tile.openstreetmap.org"}
    page.wait_for_load_state("networkidle")
    page.goto("about:blank")
    visitor.errors.clear()
    visitor.requests.clear()
