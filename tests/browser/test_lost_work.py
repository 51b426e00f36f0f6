"""The map page loses no plan, and what an outage broke comes back by itself.

tests/js/lost-work.test.js tries random paths through the same model.
"""

import json
import re
from pathlib import Path

from playwright.sync_api import expect

from routing.plans import sharing
from tests.asking import ANSWERS
from tests.browsing import routes_for
from tests.serving import wait_until

SAMPLES = Path(__file__).parents[1] / "samples"


def own_strokes(plan):
    return [each for each in plan["operations"] if "layer" not in each]


def test_tabs_follow_each_other_and_a_plan_that_a_link_displaced_is_gone_back_to(visitor, example):
    page, other = visitor.page, visitor.second_tab()
    for tab, across in (visitor, 0.5), (other, 0.6):
        tab.page.click("#tool-brush")
        tab.page.mouse.click(*tab.at(across, 0.5))
        wait_until(lambda: visitor.shown_plan() == other.shown_plan())
    expect(page.locator("#notice")).to_have_text("This plan was changed in another tab.")
    own = other.shown_plan()
    assert len(own_strokes(own)) == 2
    other.page.close()

    shared = example.model_copy(update={"operations": [], "route": "shortest"})
    with page.expect_event("load"):
        page.goto(f"{page.url}#plan={sharing.link_of(shared)}")
    expect(page.locator("#route-shortest")).to_have_attribute("aria-current", "true")
    page.click("#swap")
    page.click("#open-layers")
    page.click("#earlier-plans li:has(.button) .link")
    assert visitor.shown_plan() == own
    expect(page.locator("#earlier-plans li")).to_contain_text(["no layers"])


def test_a_role_that_is_changed_and_changed_back_spares_the_avoided_areas(visitor):
    page = visitor.page
    for tool, across in ("brush", 0.6), ("avoid", 0.8):
        page.click(f"#tool-{tool}")
        page.mouse.click(*visitor.at(across, 0.5))
    page.click("#open-layers")
    page.get_by_label("Role of Painting").focus()
    for key, roles in ("End", ["avoid", "avoid"]), ("Home", ["add", "avoid"]):
        page.keyboard.press(key)
        expect(page.get_by_label("Role of Painting 1")).to_be_focused()
        assert [each["action"] for each in visitor.shown_plan()["operations"][2:]] == roles


def test_earlier_plans_are_told_apart_and_the_card_of_layers_covers_no_notice(visitor):
    page = visitor.page
    page.set_viewport_size({"width": 1120, "height": 700})
    page.click("#open-layers")
    page.click("#swap")
    visitor.show_example()
    page.click("#tool-stop")
    visitor.type_end("Stop 1", "Vasagatan")
    page.wait_for_selector(".end-pin b")
    visitor.show_example()
    trips = page.locator("#earlier-plans .link > span")
    expect(trips).to_have_text([re.compile("→ Vasagatan →"), re.compile(r"^[^→…]+ → [^→…]+$")])
    notice, card = (page.locator(each).bounding_box() for each in ("#notice", "#layers"))
    assert notice["x"] >= card["x"] + card["width"]


def test_a_tab_that_missed_a_change_sets_it_aside_before_it_writes(visitor, example):
    theirs = example.for_page() | {"source": [11.96, 57.69]}
    visitor.store("gothenburg", theirs)
    visitor.page.press("#epsilon input", "ArrowRight")
    expect(visitor.page.locator("#notice")).to_contain_text("is kept under")
    assert [plan["source"] for plan in visitor.stored_plans()] == [
        [*example.source],
        [11.96, 57.69],
    ]


def test_the_example_goes_off_with_the_first_own_streets_unless_it_is_kept(visitor, demo_city):
    page = visitor.page
    page.keyboard.press("n")  # straight after loading, and the map must have the keys
    page.keyboard.press("ArrowUp")
    page.keyboard.press("Enter")
    page.click("#profile-bike")
    page.click("#open-layers")
    expect(page.locator("#layer-list label")).to_have_text(["The example", "Avoided areas"])
    page.get_by_role("button", name="Bike lanes").click()
    expect(page.get_by_label("The example", exact=True)).not_to_be_checked()
    visitor.plotted_front()
    for words in ("#route-shortest", ".legend", "#pareto"):
        expect(page.locator(words)).to_contain_text("off bike lanes", ignore_case=True)
    assert "familiar" not in page.inner_text("body")
    page.get_by_role("button", name="Keep it too").click()
    expect(page.get_by_label("The example", exact=True)).to_be_checked()
    expect(page.locator("#route-shortest")).to_contain_text("off preferred streets")
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request())


def test_the_dialog_for_saving_waits_for_the_current_answer(visitor):
    page, held = visitor.page, []
    page.route(f"**{ANSWERS}", lambda call: held.append(call), times=1)
    page.click("#profile-walk")
    page.click("#open-share")
    expect(page.locator("#route-choice")).to_have_text("Waiting for the routes…")
    expect(page.locator("#save-geojson")).to_be_disabled()
    held[0].continue_()
    expect(page.locator("#save-geojson")).to_be_enabled()
    page.select_option("#route-choice select", index=1)
    with page.expect_download() as download:
        page.click("#save-geojson")
    (feature,) = json.loads(download.value.path().read_text())["features"]
    assert feature["properties"]["total_s"] == visitor.routes()["shortest"][0]


def test_a_plan_is_saved_in_an_outage_and_all_else_comes_back_after_it(visit):
    page = (visitor := visit(draws_all=True)).page
    page.route("**/plotly.min.js", lambda call: call.abort())
    page.reload()
    visitor.settle()
    page.context.set_offline(True)
    page.click("#directions summary")
    page.click("#open-layers")
    page.click(".leaflet-control-zoom-in")
    expect(page.locator("#notice")).to_contain_text("The server does not answer")
    assert "data:" in page.eval_on_selector(".icon-upload", "(e) => getComputedStyle(e).maskImage")
    saved = json.loads(visitor.download("plan").read_text())
    assert sharing.from_plan_file(saved, "").city == "gothenburg"
    page.click("#open-share")
    page.click("#save-map")
    expect(page.locator("#share-state")).to_contain_text("The server does not answer")
    page.unroute("**/plotly.min.js")
    with page.expect_download() as picture:
        page.context.set_offline(False)
    assert picture.value.path().read_bytes().startswith(b"\x89PNG")
    assert visitor.pixels_drawn(".leaflet-layer:not(.paint-tiles)") > 100_000
    expect(page.locator(".step").last).to_have_text("Arrive at the destination")
    expect(page.locator("#presets button")).not_to_have_count(0)
    assert len(visitor.plotted_front()) > 2
    expect(page.locator("#map .leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
    expect(page.locator("#notice")).to_be_empty()
    visitor.allow_failed_requests()


def test_small_things_stay_as_they_are_shown(visitor):
    page = visitor.page
    page.fill("#allowance-readout input", "20")
    assert visitor.shown_plan()["epsilon"] == 0.2
    page.fill("#allowance-readout input", "0")
    expect(page.locator(".route-label")).to_contain_text(["Best in detour", "Most preferred"])

    visitor.take("polygon")
    for corner in [(0.2, 0.3), (0.5, 0.3), (0.5, 0.6)]:
        page.mouse.click(*visitor.at(*corner))
    page.click("#clear-zones")
    page.click("#tool-stop")
    assert visitor.shown_plan()["operations"] == []
    expect(page.locator(".route-label")).to_have_text(["One route"])

    page.mouse.click(*visitor.at(0.5, 0.5))
    page.get_by_label("Remove stop 1", exact=True).press("Enter")
    expect(page.locator("#map")).to_be_focused()

    page.click("#profile-bike")
    page.click("#directions summary")
    page.fill("#pace input", "300")
    page.keyboard.press("Enter")
    expect(page.locator("#pace input")).to_have_value("15")
    expect(page.locator("#notice")).to_have_text("The pace may be from 5 to 45 km/h.")


def test_the_page_opens_on_the_city_last_used_but_back_returns_to_the_one_before(visit, town):
    page = (visitor := visit(url=town.url)).page
    first = page.inner_text("#city-title")
    expect(page.locator(".leaflet-control-attribution a")).to_have_attribute("target", "_blank")
    visitor.open(f"{town.url}/?city=town")
    stored = json.loads(page.evaluate("localStorage['wellworn city']"))
    assert stored == json.loads((SAMPLES / "browser-city-v1.json").read_text())
    visitor.leave_map_page()
    visitor.return_to_map_page(town.url)
    expect(page.locator("#city-title")).to_have_text("Town")
    assert page.url.endswith("?city=town")
    page.go_back()
    expect(page.locator("#city-title")).to_have_text(first)


def test_a_plan_that_the_first_release_set_aside_is_listed_and_opens(visitor, demo_city):
    plan = json.loads((SAMPLES / "browser-plan-v1.json").read_text())
    visitor.open_stored("gothenburg, set aside on 2026-12-20T10:00:00.000Z", plan)
    visitor.page.click("#open-layers")
    visitor.page.click("#earlier-plans .button")
    expect(visitor.page.locator("#earlier-plans li")).to_have_count(0)
    visitor.page.click("#notice button")
    visitor.page.click("#earlier-plans .link")
    assert visitor.routes() == routes_for(demo_city, plan)
