import math
import time

import jsonschema
import pytest
import shapely

import routing
from routing.checkpoints import Interrupted
from routing.export.geojson import plan_as_geojson
from routing.plans.request import MOST_BYTES

TRIP = {"source": [11.95, 57.695], "target": [11.995, 57.705]}
ZONE, BLOCKED = shapely.box(11.955, 57.685, 11.99, 57.696), shapely.box(11.972, 57.698, 11.98, 57.7)


def conforms(client, name, document):
    described = client.get("/api/v1/openapi.json").json
    schema = {"$ref": f"#/components/schemas/{name}", "components": described["components"]}
    return jsonschema.Draft202012Validator(schema).is_valid(document)


def test_it_gives_what_the_package_finds_in_the_form_that_it_describes(client):
    query = TRIP | {"via": [[11.96, 57.69]], "detour": 45, "profile": "bike", "city": "gothenburg"}
    query |= {"zones": ZONE.__geo_interface__, "avoid": BLOCKED.__geo_interface__}
    reply = client.post("/api/v1/plan", json=query)
    preference = routing.Preference.from_zones(routing.load_network(profile="bike"), ZONE)
    source, target, stop = shapely.points([*TRIP.values(), *query["via"]])
    plan = routing.plan(preference.avoiding(BLOCKED), source, target, detour=45, via=[stop])
    assert reply.json == plan_as_geojson(plan)
    assert len(reply.json["front"]) > 2
    assert conforms(client, "PlanQuery", query)
    assert conforms(client, "PlanResult", reply.json)
    assert not conforms(client, "PlanQuery", query | {"epsilom": 1})


@pytest.mark.parametrize(
    ("change", "status", "cause"),
    [
        ({"epsilom": 0.3}, 422, "epsilom: there is no such field"),
        ({"epsilon": "0.3"}, 422, "epsilon: input should be a valid number"),
        ({"epsilon": 0.1, "detour": 5}, 422, "not both"),
        ({"source": [57.695, 11.95]}, 422, "swapped"),
        ({"via": [[11.97, 57.69]] * 26}, 422, "over the limit of 25"),
        ({"profile": "boat"}, 422, "profile"),
        ({"city": "atlantis"}, 404, "no city named 'atlantis'"),
        ({"zones": "/etc/zones.geojson"}, 422, "zones"),
        ({"zones": {"type": "Point", "coordinates": [11.9, 57.7]}}, 422, "zones holds only points"),
        ({"avoid": shapely.box(11, 57, 12, 58).__geo_interface__}, 422, "start lies in an avoided"),
    ],
)
def test_a_refusal_names_its_cause(client, change, status, cause):
    reply = client.post("/api/v1/plan", json=TRIP | change)
    assert (reply.status_code, reply.mimetype) == (status, "application/problem+json")
    assert cause in reply.json["detail"]
    assert conforms(client, "Problem", reply.json)


def test_what_is_no_query_at_all_gets_a_problem_too(client):
    replies = [
        client.post("/api/v1/plan", data="{"),
        client.get("/api/v1/routes"),
        client.get("/api/v1/plan"),
        client.put("/api/v1/plan"),
        client.post("/api/v1/plan", data=b" " * (MOST_BYTES + 1)),
    ]
    assert [reply.json["status"] for reply in replies] == [400, 404, 405, 405, 413]
    assert {reply.mimetype for reply in replies} == {"application/problem+json"}


def test_a_pace_is_that_of_the_package_and_is_refused_for_a_car(client):
    reply = client.post("/api/v1/plan", json=TRIP | {"profile": "bike", "pace": 22})
    nothing = routing.Preference.from_edges(routing.load_network(profile="bike", pace=22), [])
    assert reply.json == plan_as_geojson(routing.plan(nothing, *shapely.points([*TRIP.values()])))
    usual = client.post("/api/v1/plan", json=TRIP | {"profile": "bike"})
    assert reply.json["front"][0][0] < 0.8 * usual.json["front"][0][0]
    refusal = client.post("/api/v1/plan", json=TRIP | {"pace": 22})
    assert (refusal.status_code, "not for drive" in refusal.json["detail"]) == (422, True)


def test_places_are_points_with_the_best_first(client):
    reply = client.get("/api/v1/places?q=vasa&city=gothenburg")
    best = client.get("/api/v1/places?q=linegatan gothenburg").json["features"][0]
    assert (best["properties"]["name"], best["properties"]["kind"]) == ("Linnégatan", "street")
    assert best["geometry"]["coordinates"] == pytest.approx([11.952, 57.695], abs=0.004)
    assert conforms(client, "PlacesResult", reply.json)
    refused = [
        client.get(f"/api/v1/places?{each}") for each in ("", "q=a&city=x", "q=" + "a" * 101)
    ]
    assert [each.json["status"] for each in refused] == [422, 404, 422]


def test_areas_are_kept_off_from_everything(client):
    reply = client.post("/api/v1/plan", json=TRIP | {"keep_off": BLOCKED.__geo_interface__})
    liked = ~routing.Preference.from_zones(routing.load_network(), BLOCKED)
    assert reply.json == plan_as_geojson(routing.plan(liked, *shapely.points([*TRIP.values()])))


@pytest.mark.filterwarnings("ignore:.* were left out")
@pytest.mark.parametrize("is_sampled", [True, False])
def test_connectivity_is_what_the_package_finds_in_the_form_that_is_described(client, is_sampled):
    network = routing.load_network(profile="bike")
    calm = routing.Preference.from_preset(network, "low-stress").avoiding(BLOCKED)
    trips = routing.sample_trips(network, 60, seed=2)
    query = {"profile": "bike", "presets": ["low-stress"], "avoid": BLOCKED.__geo_interface__}
    query |= {"detour": 90, "tolerance": 45, "links_km": 0.4}
    if is_sampled:
        query |= {"count": 60, "seed": 2}
    else:
        trips = trips.assign(weight=range(60))
        trips.loc[5, "source_lon"] = 3
        rows = trips.to_numpy().tolist()
        query["trips"] = [{"source": r[:2], "target": r[2:4], "weight": r[4]} for r in rows]
    reply = client.post("/api/v1/connectivity", json=query).json
    found = routing.connectivity(calm, trips, detour=90, tolerance=45)
    assert (reply["share"], reply["interval"]) == (
        found.share,
        found.interval and [*found.interval],
    )
    expected = found.trips.astype(object).replace([math.inf, math.nan], None).to_dict("records")
    assert [{key: each[key] for key in found.trips} for each in reply["trips"]] == expected
    shares = [each["properties"]["share"] for each in reply["links"]["features"]]
    assert shares == found.missing_links(0.4).share.tolist() != []
    assert is_sampled or "Trip 5: The start is" in reply["remarks"][0]
    assert conforms(client, "ConnectivityQuery", query)
    assert conforms(client, "ConnectivityResult", reply)


@pytest.mark.parametrize(
    ("query", "cause"),
    [
        ({"trips": [TRIP], "count": 5}, "either trips, or a count"),
        ({"trips": [TRIP | {"weight": -1}]}, "weight"),
        ({"trips": [TRIP] * 50_001}, "over the limit of 50,000"),
        ({"count": 50_001}, "count"),
        ({"links_km": 51}, "links_km"),
        ({"epsilon": 0.1, "detour": 5}, "not both"),
        ({"presets": ["calm"]}, "presets"),
        ({"presets": ["parks"]}, "matches nothing in this map"),
    ],
)
def test_a_refusal_of_many_trips_names_its_cause(client, query, cause):
    reply = client.post("/api/v1/connectivity", json=query)
    assert (reply.status_code, cause in reply.json["detail"]) == (422, True), reply.json


def test_links_that_run_out_of_time_leave_the_rest_of_the_answer(client, monkeypatch):
    def too_slow(*_):
        time.sleep(0.6)  # so that the reply begins
        raise Interrupted

    monkeypatch.setattr(routing.Connectivity, "links_by", too_slow)
    reply = client.post("/api/v1/connectivity", json={"trips": [TRIP], "links_km": 1})
    assert (reply.status_code, reply.json["share"], reply.json["links"]) == (200, 0, None)
    assert "The links took too long" in reply.json["remarks"][0]
