import csv
import json
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
from playwright.sync_api import expect

from routing.plans import sharing
from routing.preference.operations import Stroke
from tests.browsing import routes_for

SAMPLES = Path(__file__).parents[1] / "samples"


def test_the_chosen_route_the_front_the_plot_and_the_painting_are_saved(
    visitor, demo_city, example
):
    front, before = demo_city.plan(example).front, visitor.routes()
    visitor.plotted_front()
    visitor.page.click("#route-mpup")
    (feature,) = json.loads(visitor.download("geojson").read_text())["features"]
    facts = feature["properties"]
    assert (facts["kind"], facts["total_s"]) == ("mpup", front[-1].total)
    rows = csv.DictReader(visitor.download("csv").read_text().splitlines())
    assert [float(row["total_s"]) for row in rows] == [route.total for route in front]
    words = set(ElementTree.parse(visitor.download("svg")).getroot().itertext())
    assert {"MPNSP", "Detour allowed", front[0].trip.network.attribution} <= words
    assert visitor.download("png").read_bytes().startswith(b"\x89PNG")

    painting = visitor.download("painting")
    visitor.page.click("#clear-zones")
    visitor.drop(painting)
    visitor.page.click("#prefer-areas")
    assert visitor.routes() == before


def test_a_link_to_hundreds_of_strokes_opens_and_spares_ones_own_plan(visitor, demo_city, example):
    page, draw = visitor.page, np.random.default_rng(0)
    page.click("#swap")
    own = visitor.routes()
    walks = draw.uniform((11.94, 57.68), (12, 57.71), (200, 1, 2)) + draw.normal(
        0, 2e-4, (200, 12, 2)
    )
    strokes = [Stroke(action="add", points=walk.round(6).tolist(), radius=40) for walk in walks]
    request = example.model_copy(update={"operations": strokes, "epsilon": 0.07})
    visitor.leave_map_page()
    visitor.return_to_map_page(f"{visitor.url}/#plan={sharing.link_of(request)}")
    assert visitor.routes() == routes_for(demo_city, request)
    assert sharing.from_link(visitor.link().partition("#plan=")[2]) == request
    expect(page.locator("#link-remark")).to_contain_text("works only on this computer")

    expect(page.locator("#notice")).to_contain_text("Yours is kept")

    page.click("#profile-bike")
    visitor.drop(SAMPLES / "plan-file-v1.json")
    expect(page.locator("#earlier-plans li")).to_have_count(2)
    visitor.restart()
    page.click("#open-layers")
    page.locator("#earlier-plans .link").last.click()
    expect(page.locator("#layer-list label")).to_have_text("The example")
    assert visitor.routes() == own


def test_a_plan_file_opens_and_is_saved_again_as_it_was(visitor, demo_city):
    document = json.loads((SAMPLES / "plan-file-v1.json").read_text(encoding="utf-8"))
    visitor.drop(SAMPLES / "plan-file-v1.json")
    expect(visitor.page.locator("#layer-list li")).to_have_count(6)
    assert visitor.routes() == routes_for(demo_city, sharing.from_plan_file(document, ""))
    assert json.loads(visitor.download("plan").read_text(encoding="utf-8")) == document


def test_a_plan_for_another_city_says_which_it_needs(visitor, example, tmp_path):
    page, before = visitor.page, visitor.routes()
    request = example.model_copy(update={"city": "rio-de-janeiro"})
    (tmp_path / "plan.json").write_text(json.dumps(sharing.plan_file(request)))
    visitor.drop(tmp_path / "plan.json")
    expect(page.locator("#import-state")).to_contain_text("needs the map of Rio De Janeiro")
    visitor.leave_map_page()
    visitor.return_to_map_page(f"/?city=rio-de-janeiro#plan={sharing.link_of(request)}")
    expect(page.locator("#notice")).to_contain_text("needs the map of Rio De Janeiro")
    assert visitor.routes() == before
