import gzip
import json
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event, Semaphore, current_thread

import pytest

from components.service.http import admission
from components.service.http.admission import Busy, Lane, run_admitted
from routing import SearchLimit
from routing.checkpoints import checkpoint
from tests.asking import ANSWERS
from tests.serving import wait_until

TRIP = {"source": [11.95, 57.695], "target": [11.995, 57.705]}


@pytest.fixture
def lanes(monkeypatch):
    def lanes(quick=0.01, slow=1000, capacity=64):
        monkeypatch.setattr(admission, "_quick", Lane(1, quick, capacity, max_wait=1000))
        monkeypatch.setattr(admission, "_slow", Lane(1, slow, capacity, max_wait=1000))

    return lanes


@contextmanager
def occupied(run, work=checkpoint, starts=1):
    """Work that goes on until the block ends, once it has been begun so many times."""
    begun, over = Semaphore(0), Event()

    def endless():
        begun.release()
        while not over.is_set():
            work()
        return "done"

    with ThreadPoolExecutor(1) as caller:
        job = caller.submit(run, endless)
        try:
            assert all(begun.acquire(timeout=60) for _ in range(starts))
            yield job
        finally:
            over.set()


def test_queries_are_answered_while_an_endless_one_goes_on(lanes, client):
    lanes(quick=0.3)
    with occupied(run_admitted, starts=2) as hard:
        assert [client.post("/api/v1/plan", json=TRIP).status_code for _ in range(3)] == [200] * 3
        assert not hard.done()
    assert hard.result() == "done"


def test_a_search_that_moves_to_the_slow_lane_gives_the_same_answer(lanes, client):
    query = TRIP | {"via": [[11.97, 57.69]]}
    before = client.post("/api/v1/plan", json=query).json
    lanes(quick=-1, slow=-1)
    assert "limit of 60 s" in client.post("/api/v1/plan", json=query).json["detail"]
    lanes(quick=-1)
    assert client.post("/api/v1/plan", json=query).json == before


def test_endless_work_is_ended_by_the_slow_lane(lanes):
    lanes(slow=0.02)
    threads = set()

    def endless():
        while True:
            threads.add(current_thread())
            checkpoint()

    with pytest.raises(SearchLimit, match="limit of 60 s"):
        run_admitted(endless)
    assert len(threads) == 2


def test_a_long_answer_comes_after_spaces_and_may_then_say_that_the_server_is_busy(
    client, example, lanes, monkeypatch
):
    def ask(**headers):
        return client.post(ANSWERS, json={"request": example.for_page()}, headers=headers).data

    waited_for = set()

    def wait_one_pulse_longer(futures, timeout):
        is_first = waited_for.isdisjoint(futures)
        waited_for.update(futures)
        return wait([] if is_first else futures, timeout)

    usual = json.loads(ask())
    monkeypatch.setattr(admission, "wait", wait_one_pulse_longer)
    assert json.loads(gzip.decompress(ask(**{"Accept-Encoding": "br, gzip"}))) == usual
    lanes(quick=-1)
    admission._slow._capacity = 0
    late = ask()
    assert (late[:1], json.loads(late)) == (b" ", {"busy": True})


@pytest.mark.parametrize(("capacity", "max_wait"), [(1, 1000), (1000, -1e-9)])
def test_a_lane_refuses_when_it_is_full_or_has_fallen_behind(capacity, max_wait):
    lane = Lane(1, 1000, 1, max_wait=1000)
    with occupied(lambda work: lane.submit(work, Event()).result()):
        waiting = lane.submit(lambda: "late", Event())
        wait_until(lambda: lane._waiting)
        lane._capacity, lane._max_wait = capacity, max_wait
        with pytest.raises(Busy):
            lane.submit(lambda: "refused", Event())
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
