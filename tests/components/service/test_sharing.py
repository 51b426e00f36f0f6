import json
import random
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import shapely

import routing
from components.service.cities.city import City
from components.service.cities.offered import Cities
from components.service.page.answers import answer
from components.service.settings import Settings
from routing import Preference, RoutingError, load_network
from routing.maps.library import DEMO_CITY, city_source
from routing.plans import sharing
from routing.preference.operations import StreetLines

SAMPLES = Path(__file__).parents[2] / "samples"


def test_the_samples_of_each_format_hold_the_same_plan_with_every_kind_of_operation(demo_city):
    document = json.loads((SAMPLES / "plan-file-v1.json").read_text(encoding="utf-8"))
    request = sharing.from_plan_file(document, "the sample")
    assert sharing.from_link((SAMPLES / "link-v1.txt").read_text()) == request
    assert sharing.plan_file(request) == document
    assert {each.shape for each in request.operations} == {
        "stroke",
        "polygon",
        "areas",
        "lines",
        "preset",
    }
    assert len(request.active_operations) == len(request.operations) - 1
    assert len(demo_city.plan(request).mpnsp.parts) == 2


def test_a_saved_painting_of_the_first_version_prefers_and_avoids():
    network = load_network()
    zone, blocked = shapely.box(11.955, 57.685, 11.99, 57.696), (11.972, 57.698, 11.98, 57.7)
    expected = Preference.from_zones(network, zone).avoiding(shapely.box(*blocked))
    opened = Preference.from_zones(network, SAMPLES / "painting-v1.geojson")
    for ours, theirs in zip(opened.marks[:2], expected.marks[:2], strict=True):
        assert ours.cuts.tolist() == theirs.cuts.tolist() != []


def test_a_link_outlives_the_sentence_round_it_but_damage_is_told(example):
    link, draw = sharing.link_of(example), random.Random(0)
    assert sharing.from_link(f"{link[:40]}%0A{link[40:]}).") == example
    for at in draw.sample(range(3, len(link) - 2), 100):
        for damaged in link[:at], link[:at] + link[at + 1 :]:
            with pytest.raises(RoutingError, match="cut short or damaged"):
                sharing.from_link(damaged)


def test_a_later_version_is_named_as_the_cause(example):
    with pytest.raises(RoutingError, match="later version"):
        sharing.from_link("2" + sharing.link_of(example)[1:])
    with pytest.raises(RoutingError, match="later version"):
        sharing.from_plan_file({"wellworn": "plan", "version": 4}, "a.json")


def test_a_large_operation_is_sent_once_and_a_process_that_lacks_it_asks(demo_city, example):
    lines = demo_city.basemap_roads.lines(np.arange(2000))
    request = example.model_dump() | {"operations": [StreetLines(action="add", **lines.packed())]}
    first = answer(lambda _: demo_city, {"request": request})
    by_name = {"request": request | {"operations": first["names"]}}
    assert answer(lambda _: demo_city, by_name) == first
    assert answer(lambda _: City(city_source(None)), by_name) == {"resend": True}


def test_version_2_keeps_its_roles_its_pace_and_its_loops():
    samples = Path(__file__).parents[2] / "samples"
    document = json.loads((samples / "plan-file-v2.json").read_text())
    request = sharing.from_link((samples / "link-v2.txt").read_text().partition("#plan=")[2])
    assert sharing.plan_file(request) == document
    assert (request.asks, request.duration, request.own_pace) == ("loops", 1800, 19)
    with pytest.warns(UserWarning, match="asks for loops"):
        plan = routing.open_plan(samples / "plan-file-v2.json")
    assert 0 <= plan.mpup.unpreferred < plan.shortest.unpreferred < plan.shortest.total
    assert routing.open_plan(samples / "plan-file-v1.json").front


def test_version_3_keeps_its_chosen_route_its_scores_and_its_trips():
    document = json.loads((SAMPLES / "plan-file-v3.json").read_text())
    request = sharing.from_link((SAMPLES / "link-v3.txt").read_text())
    assert (sharing.plan_file(request), request.route) == (document, "mpup")
    assert (request.trips.weights, len(request.baseline), request.links_km) == ([3, 1], 2, 1.5)
    assert json.loads((SAMPLES / "browser-plan-v3.json").read_text()) == request.for_page()
    streets = routing.open_plan(SAMPLES / "plan-file-v3.json").preference.streets()
    # The sample keeps off an area by 0.25, except for its hole, and one line by 0.6.
    assert {0.25, 0.6} <= set((streets.unpreferred_s / streets.total_s).round(2))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "Cannot read"),
        ("{", "JSON"),
        ("[]", "is no plan file"),
        ('{"wellworn": "plan", "city": "q", "source": [1, 1], "target": [1, 1]}', "not prepared"),
    ],
)
def test_what_cannot_be_opened_as_a_plan_says_why(tmp_path, content, cause):
    if content:
        (tmp_path / "a.json").write_text(content)
    with pytest.raises(routing.RoutingError, match=cause):
        routing.open_plan(tmp_path / "a.json")


def test_a_plan_opens_on_the_file_that_was_served_under_its_name(tmp_path):
    town = shutil.copy(DEMO_CITY, tmp_path / "my town.osm.pbf")
    example = json.loads((Path(__file__).parents[3] / "examples/plan.json").read_text())
    (file := tmp_path / "plan.json").write_text(json.dumps(example | {"city": "my town"}))
    with pytest.raises(routing.RoutingError, match="map=FILE"):
        routing.open_plan(file)
    expected = routing.open_plan(file, map=town).mpnsp.edges
    Cities(Settings(cities=(city_source(town),)))
    assert routing.open_plan(file).mpnsp.edges == expected
    town.unlink()
    with pytest.raises(routing.RoutingError, match="not prepared"):
        routing.open_plan(file)


def test_opening_a_plan_loads_no_web_code():
    program = "import sys, routing; routing.open_plan('examples/plan.json'); print(*sys.modules)"
    root = Path(__file__).parents[3]
    loaded = subprocess.check_output([sys.executable, "-c", program], cwd=root, text=True).split()
    assert "routing.plans.opening" in loaded
    assert not {"flask", "dash", "components", "wellworn"}.intersection(loaded)
