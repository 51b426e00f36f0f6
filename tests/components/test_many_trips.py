"""The endpoints of the mode "Many trips" give what Python gives for the same trips."""

import io
import threading

import numpy as np
import pandas as pd
import pytest

import routing
from components.service.http import jobs
from routing.checkpoints import checkpoint
from routing.plans.request import MOST_OWN_TRIPS, Request
from tests.asking import ANSWERS, OWN_PAGE, outcome_of
from tests.components.service.http.test_jobs import occupying

LOW_STRESS = {"action": "add", "shape": "preset", "name": "low-stress"}
TITLES = "source_lon,source_lat,target_lon,target_lat\n"


@pytest.fixture(scope="module")
def table(demo_city):
    trips = routing.sample_trips(demo_city.paintings("bike").network, 60, seed=3)
    trips.loc[60] = [11.96, 57.7, 11.96, 57.7]  # which ends where it begins
    return trips.assign(weight=np.arange(61) % 4 + 1.0)


@pytest.fixture
def question(example, table):
    request = example.for_page() | {"profile": "bike", "asks": "many", "epsilon": 0.25}
    ends = table.to_numpy()[:, :4].ravel().tolist()
    return {
        "request": request | {"operations": [LOW_STRESS], "links_km": 0.8},
        "trips": {"title": "survey", "ends": ends, "weights": table.weight.tolist()},
    }


def in_python(city, question, table, **detour):
    preference = city.preference(Request.model_validate(question["request"]))
    with pytest.warns(UserWarning, match="1 with the same start and end"):
        return routing.connectivity(preference, table, **detour)


def share_on(curve, name, allowed):
    needs, weights = np.array(curve[name]), np.array(curve["weights"])
    return weights[(needs >= 0) & (needs <= allowed)].sum() / weights[needs >= 0].sum()


def ask(client, stage, question):
    return client.post(f"/page/many-trips/{stage}", json=question).json


def upload(client, text, name="trips.csv"):
    files = {"files": (io.BytesIO(text.encode()), name)}
    return outcome_of(
        client.post("/page/cities/gothenburg/bike/trips", data=files, headers=OWN_PAGE)
    )


def test_one_curve_gives_the_share_for_any_detour(client, demo_city, question, table):
    curve = ask(client, "share", question)["curve"]
    shares = [in_python(demo_city, question, table, epsilon=each).share for each in (0, 0.25, 2)]
    assert [share_on(curve, "epsilon", each) for each in (0, 0.25, 2)] == shares
    assert shares[0] < shares[2]
    assert (
        share_on(curve, "extra", 90_000) == in_python(demo_city, question, table, detour=90).share
    )


def test_a_first_estimate_comes_only_on_request(client, question, monkeypatch):
    monkeypatch.setattr(jobs, "report_partial", (estimates := []).append)
    ask(client, "share", question)
    exact = ask(client, "share", question | {"estimate": True})["curve"]
    (estimate,) = (each["curve"] for each in estimates)
    assert share_on(estimate, "epsilon", 1) == pytest.approx(share_on(exact, "epsilon", 1), abs=0.1)


def test_links_as_layers_gain_what_the_list_says(client, demo_city, question, table):
    links = ask(client, "links", question)["links"]
    expected = in_python(demo_city, question, table).missing_links(0.8)
    assert [each["metres"] for each in links] == expected.length_m.tolist() != []

    built = [{"action": "add", "shape": "lines"} | each["lines"] for each in links]
    request = question["request"] | {"operations": [LOW_STRESS, *built]}
    baseline = {"request": question["request"]}
    reply = ask(client, "share", question | {"request": request, "baseline": baseline})
    before, after = (np.array(each["curve"]["epsilon"]) for each in (reply["baseline"], reply))
    assert share_on(reply["curve"], "epsilon", 0.25) == expected.share.iloc[-1]
    assert sorted(row for each in links for row in each["rows"]) == list(
        np.flatnonzero((before > 0.25) & (after <= 0.25))
    )
    assert reply["baseline"]["added"] == pytest.approx(expected.length_m.sum(), rel=0.1)
    assert reply["baseline"]["removed"] == 0


def test_the_files_are_those_of_the_command(client, demo_city, question, table):
    text = ask(client, "files/trips.csv", question)["text"]
    found = in_python(demo_city, question, table)
    assert pd.read_csv(io.StringIO(text)).connected.tolist() == found.trips.connected.tolist()
    report = ask(client, "files/report.html?preferred=low-stress", question)["text"]
    assert f"{found.share:.1%} of trips by bicycle can stay on low-stress streets" in report
    assert ask(client, "files/other.txt", question)["status"] == 404


def test_trips_of_another_city_give_empty_results_and_no_file(client, question):
    question["trips"] = {"title": "far", "ends": [-122.6, 45.5, -122.7, 45.5], "weights": [1]}
    assert ask(client, "share", question | {"estimate": True})["curve"]["epsilon"] == [-1]
    assert (ask(client, "flows", question)["flows"], ask(client, "links", question)) == (
        [],
        {"links": []},
    )
    assert ask(client, "files/report.html", question)["detail"].startswith("None of these trips")


def test_trips_are_sent_once_and_again_if_forgotten(client, question):
    reply = ask(client, "share", question)
    assert ask(client, "share", question | {"trips": reply["name"]}) == reply
    assert ask(client, "share", question | {"trips": "unknown"}) == {"resend": True}


def test_equal_rows_become_one_trip_and_unreadable_ones_are_told(client):
    rows = "11.95,57.69,11.97,57.7\n11.96,57.7,11.9,57.7\n11.95,57.69,11.97,57.7\n11.9,57.7,?,\n"
    _, reply = upload(client, TITLES + rows)
    assert reply["trips"]["ends"] == [11.95, 57.69, 11.97, 57.7, 11.96, 57.7, 11.9, 57.7]
    assert reply["trips"]["weights"] == [2, 1]
    assert reply["remarks"][0].startswith("1 of 4 rows lack the coordinates of an end.")


def test_too_many_trips_are_refused_unread_and_areas_are_left_to_the_layers(client):
    status, reply = upload(client, "no table\n" * (MOST_OWN_TRIPS + 200))
    assert status == 422
    assert "over the limit of 100,000 rows" in reply["detail"]
    area = '{"type": "Polygon", "coordinates": [[[11, 57], [12, 57], [12, 58], [11, 57]]]}'
    assert upload(client, area, "area.geojson") == (200, {"other": True})


def test_many_trips_take_no_place_in_the_lanes_of_routes(client, question, monkeypatch):
    monkeypatch.setattr(jobs, "ROUTING", [jobs.Lane(1, 1000, capacity=0, max_wait=1000)])
    assert client.post(ANSWERS, json={"request": question["request"]}).status_code == 503
    for stage in ("share", "flows", "links", "files/trips.csv"):
        assert client.post(f"/page/many-trips/{stage}", json=question).status_code == 200


def test_a_lane_pauses_only_while_the_one_before_it_has_work(monkeypatch):
    first = jobs.Lane(1, 1000, 1, 1000)
    second, pauses = jobs.Lane(1, 1000, 1, 1000, after=[first], patience=0.01), []
    monkeypatch.setattr(jobs, "sleep", pauses.append)
    jobs.Job(checkpoint, [second]).result()
    assert not pauses
    with occupying([first]):
        jobs.Job(checkpoint, [second]).result()
    assert pauses


def test_a_job_that_gives_way_ends_once_it_is_cancelled(monkeypatch):
    first, is_pausing = jobs.Lane(1, 1000, 1, 1000), threading.Event()
    monkeypatch.setattr(jobs, "sleep", lambda _: is_pausing.set())
    with occupying([first]):
        job = jobs.Job(checkpoint, [jobs.Lane(1, 1000, 1, 1000, after=[first], patience=1000)])
        is_pausing.wait()
        job.cancel()
        with pytest.raises(routing.SearchLimit):
            job.result()
