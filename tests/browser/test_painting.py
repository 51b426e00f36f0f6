import json
from pathlib import Path

import pytest
import shapely
from playwright.sync_api import expect

from routing.plans.request import Request
from tests.asking import ANSWERS
from tests.browsing import PHONE, SMALL_PHONE, routes_for

SAMPLES = Path(__file__).parents[1] / "samples"


def pins(visitor):
    return [visitor.centre_of(f".end-pin[title={end}]") for end in ("Start", "Destination")]


def drawn_lines(visitor):
    return visitor.page.eval_on_selector_all(
        ".route-line", "all => all.map((p) => p.getAttribute('d'))"
    )


def painted_pixels(visitor):
    return visitor.pixels_drawn(".paint-tiles", alpha=200)


def test_painting_with_the_mouse_changes_the_routes_and_the_plot(visitor, demo_city):
    before = (
        visitor.routes(),
        visitor.plotted_front(),
        drawn_lines(visitor),
        painted_pixels(visitor),
    )
    visitor.page.click("#tool-brush")
    visitor.drag(*pins(visitor))
    visitor.page.get_by_role("button", name="Keep it too").click()
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request()) != before[0]
    front = demo_city.plan(Request.model_validate(visitor.stored_request())).front
    assert visitor.plotted_front() == [[r.total, r.unpreferred] for r in front] != before[1]
    assert drawn_lines(visitor) != before[2]
    assert painted_pixels(visitor) > before[3] > 0


def test_painting_by_touch_changes_them_too_and_two_fingers_only_move_the_map(visit, demo_city):
    visitor = visit(PHONE)
    before = visitor.routes(), visitor.plotted_front()
    visitor.page.tap("#tool-brush")
    visitor.touch(pins(visitor))
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request()) != before[0]
    assert visitor.plotted_front() != before[1]

    request, places = visitor.stored_request(), pins(visitor)
    visitor.touch(*((visitor.at(x, 0.4), visitor.at(x, 0.6)) for x in (0.4, 0.6)))
    assert visitor.stored_request() == request
    assert pins(visitor) != places
    assert visitor.page.evaluate("document.documentElement.scrollWidth") == 390


def test_the_eraser_and_clearing_can_be_undone_and_redone(visitor):
    page, example, lit = visitor.page, visitor.routes(), painted_pixels(visitor)
    page.click("#tool-eraser")
    visitor.drag(visitor.at(0.1, 0.75), visitor.at(0.9, 0.75))
    erased = visitor.routes()
    assert erased["mpup"][1] > example["mpup"][1]
    page.click("#clear-zones")
    assert set(visitor.routes().values()) == {(example["shortest"][0],) * 2}
    expect(page.locator("#coincidence")).to_contain_text("All three are the same route")
    assert painted_pixels(visitor) == 0
    page.click("#undo")
    assert visitor.routes() == erased
    page.keyboard.press("Control+z")
    assert visitor.routes() == example
    assert painted_pixels(visitor) == pytest.approx(lit, rel=0.01)
    page.keyboard.press("Control+Shift+z")
    assert visitor.routes() == erased


def test_a_polygon_round_everything_makes_one_route_all_three(visitor):
    visitor.page.click(".leaflet-control-zoom-out")
    visitor.page.wait_for_timeout(350)  # for the zoom's animation
    visitor.take("polygon")
    for corner in [(0.05, 0.2), (0.92, 0.2), (0.92, 0.8), (0.05, 0.8), (0.05, 0.2)]:
        visitor.page.mouse.click(*visitor.at(*corner))
    assert {unpreferred for _, unpreferred in visitor.routes().values()} == {0}
    expect(visitor.page.locator("#coincidence")).to_contain_text("never leaves your streets")


def test_quick_strokes_are_all_kept_while_the_server_is_slow(visitor, demo_city):
    held = []
    visitor.page.route(f"**{ANSWERS}", lambda call: held.append(call), times=1)
    visitor.page.click("#tool-brush")
    for down in (0.3, 0.45, 0.6):
        visitor.drag(visitor.at(0.1, down), visitor.at(0.9, down))
    expect(visitor.page.locator(".busy-bar")).to_be_visible()
    held[0].continue_()
    assert visitor.routes() == routes_for(demo_city, visitor.stored_request())
    assert len(visitor.stored_request()["operations"]) == 2 + 3


def test_the_map_moves_without_leaving_the_brush(visitor):
    page = visitor.page
    page.click("#tool-brush")
    (x, y), _ = pins(visitor)
    visitor.drag((900, 400), (940, 430), button="right")
    assert pins(visitor)[0] == pytest.approx((x + 40, y + 30), abs=2)
    page.keyboard.down("Space")
    visitor.drag((900, 400), (800, 400))
    page.keyboard.up("Space")
    assert pins(visitor)[0][0] < x - 50
    assert visitor.stored_plans() == []
    expect(page.locator("#tool-brush")).to_have_attribute("aria-pressed", "true")


def test_ends_move_by_click_drag_and_swap_and_the_profile_switches(visitor, demo_city):
    page, seen = visitor.page, [visitor.routes()]
    for act in (
        lambda: (page.click("#tool-source"), page.mouse.click(*visitor.at(0.3, 0.35))),
        lambda: (page.click("#tool-target"), page.mouse.click(*visitor.at(0.7, 0.7))),
        lambda: visitor.drag(pins(visitor)[1], visitor.at(0.8, 0.4)),
        lambda: page.click("#swap"),
        lambda: page.click("#profile-bike"),
    ):
        act()
        assert visitor.routes() == routes_for(demo_city, visitor.stored_request())
        assert visitor.routes() not in seen
        seen.append(visitor.routes())


def test_routes_follow_a_pin_in_mid_drag_and_one_undo_takes_it_back(visitor):
    page, before = visitor.page, visitor.routes()
    page.mouse.move(*pins(visitor)[1])
    page.mouse.down()
    totals = set()
    for across in (0.7, 0.6, 0.5):
        page.mouse.move(*visitor.at(across, 0.3), steps=3)
        page.wait_for_timeout(50)  # Leaflet reports a drag in the next frame
        totals.add(visitor.routes()["shortest"][0])
    page.mouse.up()
    assert len(totals) == 3
    visitor.settle()
    page.click("#undo")
    assert visitor.routes() == before


def test_the_keyboard_alone_paints_and_places_an_end(visitor):
    page, before = visitor.page, visitor.routes()
    while page.evaluate("document.activeElement.id") != "map":
        page.keyboard.press("Tab")
    for key in ["b", "]", "]", "Enter", "s", "ArrowLeft", "Enter"]:
        page.keyboard.press(key)
    assert visitor.routes()["shortest"][0] != before["shortest"][0]
    assert visitor.stored_request()["operations"][-1]["radius"] == 300


def test_on_a_small_phone_no_pin_of_a_whole_trip_lies_under_a_control(visit, example):
    page = (visitor := visit(SMALL_PHONE)).page
    controls = page.locator(".stage .floating:visible")

    def shapes(elements):
        boxes = [each.bounding_box().values() for each in elements.all()]
        return shapely.union_all([shapely.box(x, y, x + w, y + h) for x, y, w, h in boxes])

    # Trips that just fill the map between its bars, and just fill its width.
    for target in ([11.96, 57.6946], [11.9995, 57.67]):
        trip = {"source": [11.945, 57.6815], "target": target, "operations": []}
        visitor.open_stored("gothenburg", example.for_page() | trip)
        visitor.settle()
        assert shapes(page.locator(".end-pin")).intersection(shapes(controls)).area == 0


def test_a_reload_keeps_the_work_the_chosen_route_and_the_view(visitor):
    visitor.page.click("#route-mpup")
    visitor.page.click("#tool-brush")
    visitor.drag(*pins(visitor))
    visitor.drag((900, 400), (940, 430), button="right")
    visitor.page.fill("#allowance-readout input", "7,5")
    before = visitor.routes(), visitor.stored_request(), pins(visitor)
    visitor.page.reload()
    assert (visitor.routes(), visitor.stored_request()) == before[:2]
    assert pins(visitor)[0] == pytest.approx(before[2][0], abs=1.5)
    expect(visitor.page.locator("#allowance-readout input")).to_have_value("7.5")
    expect(visitor.page.locator("#route-mpup")).to_have_attribute("aria-current", "true")


@pytest.mark.parametrize(
    "sample", sorted(SAMPLES.glob("browser-plan-*.json")), ids=lambda p: p.stem
)
def test_a_plan_stored_in_each_format_opens(visitor, demo_city, sample):
    stored = json.loads(sample.read_text())
    visitor.open_stored("gothenburg", stored)
    assert visitor.routes() == routes_for(demo_city, stored)
    assert visitor.shown_plan() == {"wellworn": "plan", "via": [], "hidden": []} | stored


def test_an_unreadable_stored_plan_gives_way_to_the_example(visitor):
    example = visitor.routes()
    visitor.open_stored("gothenburg", {"version": 1, "operations": 7})
    assert visitor.routes() == example
    visitor.page.click("#swap")
    assert {"version": 1, "operations": 7} in visitor.stored_plans()


def test_an_area_is_kept_when_another_tool_is_chosen(visitor):
    visitor.take("polygon")
    for corner in [(0.2, 0.3), (0.5, 0.3), (0.5, 0.6)]:
        visitor.page.mouse.click(*visitor.at(*corner))
    visitor.page.click("#tool-pan")
    assert visitor.stored_request()["operations"][-1]["shape"] == "polygon"


def test_finishing_an_area_hands_the_focus_to_the_map(visitor):
    visitor.take("polygon")
    for corner in [(0.2, 0.3), (0.5, 0.3), (0.5, 0.6)]:
        visitor.page.mouse.click(*visitor.at(*corner))
    visitor.page.press("#finish-polygon", "Enter")
    expect(visitor.page.locator("#map")).to_be_focused()


def test_a_double_click_adds_one_stop_and_its_cross_does_not_paint(visitor, example):
    visitor.page.click("#tool-stop")
    visitor.page.mouse.dblclick(*visitor.at(0.5, 0.5))
    assert len(visitor.shown_plan()["via"]) == 1
    visitor.page.click("#tool-brush")
    visitor.page.mouse.click(*visitor.centre_of(".end-pin button"))
    plan = visitor.shown_plan()
    assert (plan["via"], plan["operations"]) == ([], example.for_page()["operations"])
