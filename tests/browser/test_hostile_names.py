"""A name that looks like HTML is shown as it is, and makes no element."""

import json
import re
from urllib.parse import quote
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.browser.town import HOSTILE
from tests.tracks import gpx

AS_TEXT = re.compile(re.escape(HOSTILE), re.IGNORECASE)  # a city's title gets capitals


def assert_is_text(page, *selectors):
    for selector in selectors:
        expect(page.locator(selector).filter(has_text=AS_TEXT).first).to_be_visible()
    assert page.locator("[onerror], img[src=x i]").count() == 0


def test_a_city_and_its_streets(visit, town):
    page = visit(url=town.url).page
    assert_is_text(page, "#city-title")
    page.click("#directions summary")
    assert_is_text(page, ".step")
    page.click("#follow")
    assert_is_text(page, "#follow-step")
    page.click("#follow-end")
    page.click("#open-city")
    assert_is_text(page, "#city-list a")
    page.set_input_files(
        "#map-upload input", {"name": f"{HOSTILE}.txt", "mimeType": "", "buffer": b"?"}
    )
    assert_is_text(page, "#city-state.trouble")
    page.click("#close-city")
    page.click("#open-layers")
    page.click("#street-by-name input")
    page.keyboard.type("onerror")
    assert_is_text(page, "[role=option]")
    page.keyboard.press("Enter")
    assert_is_text(page, "#layer-list li")
    page.click("#open-share")
    page.click("#save-gpx")
    assert_is_text(page, "#share-state")


def test_files_areas_and_layers(visit, town, tmp_path):
    page = (visitor := visit(url=town.url)).page
    (track := tmp_path / f"{HOSTILE}.gpx").write_text(gpx([(8, 50), (8.001, 50)]))
    visitor.drop(track)
    assert_is_text(page, "#import-state.trouble")

    features = [
        {"type": "Feature", "properties": {"name": name}, "geometry": box.__geo_interface__}
        for name, box in {HOSTILE: town.map.box(*"hn"), "Other": town.map.box(*"ag")}.items()
    ]
    areas = tmp_path / f"{HOSTILE}.geojson"
    areas.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    visitor.drop(areas)
    page.locator(".offered-area").first.click()
    assert_is_text(page, "#area-choices li", ".leaflet-tooltip")
    page.click("#prefer-areas")
    assert_is_text(page, "#layer-list li")
    expect(page.locator("#layer-list").get_by_title(HOSTILE)).to_be_visible()

    saved = visitor.download("plan")
    page.click("#swap")
    visitor.drop(saved)
    assert_is_text(page, "#earlier-plans li", "#layer-list li")


def test_a_maps_credit_in_the_saved_plot(visit, town):
    credit = f'{HOSTILE} <a href="/x">a link</a> &lt;'  # Plotly knows links and entities
    visitor = visit(url="about:blank")
    visitor.page.route(
        "**/page/city?*", lambda call: call.fulfill(json=call.fetch().json() | {"credit": credit})
    )
    visitor.open(town.url)
    visitor.plotted_front()
    image = ElementTree.parse(visitor.download("svg")).getroot()
    assert credit in image.itertext()
    assert image.findall(".//{*}a") == image.findall(".//{*}img") == []


def test_a_lesson_its_paths_and_its_nodes(visit, town):
    page = (visitor := visit(url=f"{town.url}/learn/hostile")).page
    assert_is_text(page, "h1", "nav a", ".intro", "#figure-note", "#plane text")
    page.get_by_label("Edges").fill(f"s-{HOSTILE} 1")
    page.click("#draw-graph")
    assert_is_text(page, "#editor-state")
    page.goto(f"{town.url}/learn/algo-u#v=1&edges=s-t+1&source={quote(HOSTILE)}")
    assert_is_text(page, "#notice")
    assert all("status of 422" in error for error in visitor.errors)
    visitor.allow_failed_requests("status of 422")


def test_the_report_of_an_experiment(visit, experiment_report):
    assert_is_text(visit(url=experiment_report).page, "h1", "dd", "footer")
