"""What most people do, in Firefox and in WebKit. tests/browser has all the rest, in Chromium."""

import json

import numpy as np
import pytest
import shapely
from selenium.webdriver import Keys

import routing
from routing.plans import sharing
from routing.plans.request import Request
from tests.browser.town import ONWARD
from tests.browsing import routes_for
from tests.other_browsers.conftest import ROOT
from tests.tracks import fixes_along, gpx
from wellworn.learn.lessons import all_lessons
from wellworn.learn.steps import stepped
from wellworn.study.wording import study_messages

pytestmark = pytest.mark.browsers


def shown_request(visitor):
    return sharing.from_plan_file(json.loads(visitor.saved("plan")), "")


def test_the_probe_takes_newer_features_away_and_notes_each_kind_of_error(visitor, site):
    visitor.open(f"{site.url}/learn")
    newer = ["Object.groupBy", "Set.prototype.union", "Array().values().map", "AbortSignal.any"]
    assert [name for name in newer if visitor.run(f"return Boolean(window.{name})")] == []
    assert visitor.run("return Boolean(window.Array.prototype.toSorted)")
    visitor.run(
        """const add = (script) =>
            document.head.append(Object.assign(document.createElement("script"), script));
        add({ text: "0" });
        add({ src: "/assets/missing.js" });
        add({ src: "/assets/js/dom.js" }); // which is no classic script"""
    )
    visitor.wait_until(lambda: visitor.run("return window.name").count("\n") >= 3)
    noted = " ".join(visitor.errors())
    assert all(part in noted for part in ("Blocked: inline", "missing.js", "SyntaxError")), noted


def test_a_stroke_gives_the_engines_routes_and_outlasts_a_reload(visitor, site, demo_city):
    visitor.open(site.url)
    before = visitor.routes()
    visitor.click("#clear-zones")
    assert len(set(visitor.routes().values())) == 1
    visitor.click("#tool-brush")
    visitor.drag(*(visitor.at(f".end-pin[title={end}]") for end in ("Start", "Destination")))
    routes, request = visitor.routes(), shown_request(visitor)
    assert routes == routes_for(demo_city, request) != before
    assert routes["mpup"][1] < routes["shortest"][1] < routes["shortest"][0]
    front = demo_city.plan(Request.model_validate(request)).front
    visitor.wait_until(lambda: visitor.plotted_points() == len(front))
    visitor.wait_until(lambda: visitor.pixels_drawn(".paint-tiles") > 1000)

    visitor.reload()
    assert (visitor.routes(), shown_request(visitor)) == (routes, request)


def test_an_imported_drive_gives_the_routes_that_python_finds(
    visitor, site, demo_city, example, tmp_path
):
    drive = fixes_along(demo_city.plan(example).front[-2], np.random.default_rng(0))
    (path := tmp_path / "drive.gpx").write_text(gpx(drive), encoding="utf-8")
    visitor.open(site.url)
    visitor.click("#clear-zones")
    visitor.click("#open-layers")
    visitor.find("[data-part=layers] [type=file]").send_keys(str(path))
    visitor.wait_until(lambda: "1 of 1 track matched" in visitor.text("#import-state"))
    visitor.click("#end-import")
    known = routing.Preference.from_tracks(routing.load_network(), path)
    plan = routing.plan(known, shapely.Point(example.source), shapely.Point(example.target))
    assert visitor.routes()["mpup"] == (plan.mpup.total, plan.mpup.unpreferred)
    assert plan.mpup.unpreferred < plan.shortest.unpreferred


def test_a_lesson_is_stepped_through_to_its_end(visitor, site):
    notes = [step["note"] for step in stepped(all_lessons()["algo-u"].graphs[0], set())["steps"]]
    visitor.open(f"{site.url}/learn/algo-u")
    shown = [visitor.text("#step-note")]
    visitor.click("#step-forward")
    for _ in notes[1:]:
        shown.append(visitor.text("#step-note"))
        visitor.press(Keys.ARROW_RIGHT)
    assert shown == notes


def test_the_saved_page_opens_as_a_file_and_its_slider_picks_the_route(
    visitor, site, demo_city, example, tmp_path
):
    routes = routes_for(demo_city, example.for_page())
    visitor.open(site.url)
    address = site.as_file(visitor.saved("page"), tmp_path / "plan.html")
    assert visitor.errors() == []
    visitor.open(address)
    assert visitor.routes() == routes
    assert visitor.plotted_points() == len(demo_city.plan(example).front)
    visitor.wait_until(lambda: visitor.pixels_drawn("#map") > 1000)
    visitor.find("#epsilon input").send_keys(Keys.HOME)
    assert visitor.routes()["mpnsp"] == routes["shortest"] != routes["mpnsp"]


def test_a_study_is_taken_at_a_phones_size_and_its_answers_are_stored(visitor, site, driver):
    def go_on(screen):
        visitor.click(ONWARD)
        visitor.find(f"#study[data-screen={screen}][aria-busy=false]")
        assert visitor.text("#notice") == ""

    visitor.open_on_phone(f"{site.url}/study/streets?PROLIFIC_PID={driver.name}")
    go_on("form")
    visitor.click("fieldset:nth-child(1) label:last-of-type")
    visitor.click(".likert label:nth-child(2)")
    visitor.find("fieldset:nth-child(3) input").send_keys("41")
    visitor.find("#task-form textarea").send_keys("Nein, danke")
    go_on("paint")
    visitor.click("#tool-brush")
    for down in (0.45, 0.6):
        visitor.drag(visitor.at("#map", 0.2, down), visitor.at("#map", 0.8, down))
    go_on("choose")
    visitor.click("#option-2")
    label = visitor.text("#option-2 h3")
    go_on("detour")
    visitor.find(".readout input").send_keys(Keys.END, Keys.BACKSPACE, "50", Keys.TAB)
    total, _ = visitor.routes()["mpnsp"]
    go_on("form")
    go_on("ending")

    person = site.table("participants")[-1]
    answers = {"q_drives": "Selten", "q_calm": 2, "q_age": 41, "q_remark": "Nein, danke"}
    assert person.items() >= (answers | {"strokes": 2, "status": "completed"}).items()
    assert visitor.text("#study-code").startswith("C")
    chosen, accepted = [
        route
        for route in site.table("alternatives")
        if route["participant"] == person["participant"] and route["chosen"]
    ]
    zones = routing.Preference.from_zones(routing.load_network(), ROOT / "examples/zones.geojson")
    plan = routing.plan(
        zones, shapely.Point(11.980, 57.700), shapely.Point(11.995, 57.705), epsilon=0.5
    )
    assert label == f"Route {chosen['label']}"
    assert accepted["total_s"] == total == plan.mpnsp.total > plan.shortest.total
    assert site.table("trials")[-1]["epsilon"] == 0.5


def test_an_older_browser_is_told_so_and_cannot_consent(visitor, site, driver, monkeypatch):
    monkeypatch.setitem(site.lacked, "globals", [*site.lacked["globals"], "DecompressionStream"])
    before = site.table("participants")
    driver.get(f"{site.url}/study/streets?PROLIFIC_PID=old")
    visitor.find("#study .leaflet-pane")  # by when a newer browser has started
    assert visitor.text("body") == study_messages("de", {})["notice.old-browser"]
    assert (visitor.all(ONWARD), site.table("participants")) == ([], before)
