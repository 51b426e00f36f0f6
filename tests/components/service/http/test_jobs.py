import gzip
import json
from contextlib import contextmanager
from threading import Event, current_thread

import flask
import orjson
import pytest

from components.service.http import job_replies, jobs
from components.service.http.job_replies import JSON_LINES, as_job
from components.service.http.jobs import Busy, Job, Lane, report_partial, report_progress
from components.service.http.problems import refuse_with_problems
from routing import RoutingError, SearchLimit
from routing.checkpoints import checkpoint
from tests.asking import ANSWERS
from tests.serving import wait_until
from wellworn.api import endpoints

TRIP = {"source": [11.95, 57.695], "target": [11.995, 57.705]}
IN_LINES = {"Accept": f"application/json, {JSON_LINES}"}


@pytest.fixture
def lanes(monkeypatch):
    def lanes(quick=0.01, slow=1000, capacity=64):
        both = [Lane(1, seconds, capacity, max_wait=1000) for seconds in (quick, slow)]
        monkeypatch.setattr(jobs, "ROUTING", both)
        return both

    monkeypatch.setattr(job_replies, "_PAUSE", 0.005)
    return lanes


class Endless:
    """Work that goes on until it is let go, and notes the threads that it ran on."""

    def __init__(self, outcome=lambda: flask.jsonify("done")):
        self.let_go, self.threads, self.is_running = Event(), set(), False
        self.outcome = outcome

    def __call__(self):
        self.is_running = True
        try:
            report_progress("Counting", 0.5)
            report_partial("half")
            self.threads.add(current_thread())
            while not self.let_go.is_set():
                checkpoint()
            return self.outcome()
        finally:
            self.is_running = False


@contextmanager
def occupying(lanes):
    job = Job(work := Endless(), lanes)
    wait_until(lambda: job.has_ended(within=0) or len(work.threads) == len(lanes))
    try:
        yield job
    finally:
        job.cancel()


def asked(work, **headers):
    server = flask.Flask(__name__)
    refuse_with_problems(server)
    server.add_url_rule("/", "work", as_job(work), methods=["POST"])
    return server.test_client().post("/", headers=headers)


def test_queries_are_answered_while_an_endless_one_goes_on(lanes, client):
    with occupying(lanes(quick=0.2)) as hard:
        assert [client.post("/api/v1/plan", json=TRIP).status_code for _ in range(2)] == [200] * 2
        assert not hard.has_ended(within=0)


def test_a_search_that_moves_to_the_slow_lane_gives_the_same_answer(lanes, client):
    query = TRIP | {"via": [[11.97, 57.69]]}
    before = client.post("/api/v1/plan", json=query).json
    lanes(quick=-1, slow=-1)
    assert "limit of 60 s" in client.post("/api/v1/plan", json=query).json["detail"]
    lanes(quick=-1)
    assert client.post("/api/v1/plan", json=query).json == before


def test_endless_work_is_ended_by_the_slow_lane(lanes):
    with pytest.raises(SearchLimit, match="limit of 60 s"):
        Job(work := Endless(), lanes(slow=0.02)).result()
    assert len(work.threads) == 2


@pytest.mark.parametrize("headers", [IN_LINES, {}], ids=["our page", "a script"])
def test_hanging_up_ends_the_work(lanes, headers):
    lanes()
    reply = asked(work := Endless(), **headers)
    wait_until(lambda: next(reply.response) and len(work.threads) == 2)
    assert work.is_running
    reply.close()
    assert not work.is_running


def test_a_job_that_is_cancelled_in_the_queue_frees_its_place_and_never_runs():
    lane = [Lane(1, 1000, capacity=1, max_wait=1000)]
    with occupying(lane):
        Job(dropped := Endless(), lane).cancel()
        following = Job(lambda: "next", lane)
    assert (following.result(), dropped.threads) == ("next", set())


@pytest.mark.parametrize(
    ("error", "status", "said"),
    [
        (None, 200, "done"),
        (RoutingError("No route."), 422, "No route."),
        (Busy(), 503, "busy"),
        (ZeroDivisionError(), 500, "Something went wrong"),
    ],
)
def test_our_page_gets_progress_each_partial_result_once_and_then_the_reply(
    lanes, error, status, said
):
    def outcome():
        if error:
            raise error
        return flask.jsonify("done")

    lanes(quick=1000)
    work, lines = Endless(outcome), []
    for line in asked(work, **IN_LINES).response:
        lines.append(json.loads(line))
        if sum("progress" in each for each in lines) > 3:
            work.let_go.set()
    assert lines[-2] == {"progress": "Counting", "share": 0.5}
    assert [line["partial"] for line in lines if "partial" in line] == ["half"]
    assert lines[-1]["status"] == status
    assert said in str(lines[-1]["body"])


def test_a_script_gets_spaces_and_the_result_or_at_the_limit_the_partial_one(lanes):
    lanes()
    reply = asked(work := Endless(), **{"Accept-Encoding": "br, gzip"})
    work.let_go.set()
    assert json.loads(gzip.decompress(reply.data)) == "done"
    lanes(slow=0.2)
    assert asked(Endless()).json == "half"


def test_the_api_offers_a_part_of_a_hard_front_and_then_gives_the_whole(client, monkeypatch):
    zone = [[11.955, 57.685], [11.99, 57.685], [11.99, 57.696], [11.955, 57.696]]
    query = TRIP | {"zones": {"type": "Polygon", "coordinates": [zone]}, "profile": "bike"}
    usual, offered = client.post("/api/v1/plan", json=query).json, []
    monkeypatch.setattr(endpoints, "_FIRST_LABELS", 50)
    monkeypatch.setattr(endpoints, "report_partial", offered.append)
    assert client.post("/api/v1/plan", json=query).json == usual
    part = json.loads(orjson.dumps(offered[0]))
    assert (part["features"], part["front_complete"]) == (usual["features"], False)


@pytest.mark.parametrize(("capacity", "max_wait"), [(1, 1000), (1000, -1e-9)])
def test_a_lane_refuses_when_it_is_full_or_has_fallen_behind(capacity, max_wait):
    lane = Lane(1, 1000, 1, max_wait=1000)
    with occupying([lane]):
        waiting = lane.submit(lambda: "late")
        lane.capacity, lane.max_wait = capacity, max_wait
        with pytest.raises(Busy):
            lane.submit(lambda: "refused")
    assert waiting.result() == "late"


def test_overload_is_a_503_on_every_kind_of_route_but_the_health_check(lanes, client, example):
    lanes(capacity=0)
    replies = [
        client.post("/api/v1/plan", json=TRIP),
        client.post(ANSWERS, json={"request": example.for_page()}),
        client.get(tile := "/page/cities/gothenburg/tiles/16/34944/19844.json"),
    ]
    assert {(each.status_code, each.headers["Retry-After"]) for each in replies} == {(503, "1")}
    assert {each.json["detail"] for each in replies} == {Busy().description}
    assert client.get("/healthz").status_code == 200
    lanes(quick=1000)
    assert client.get(tile).status_code == 200  # the refusal was not kept
