"""A study's server shows the study and nothing else."""

import json
from urllib.parse import quote

import pytest

from components.service.settings import Settings
from tests.asking import ANSWERS, CALLBACK, OWN_PAGE, call_for
from wellworn import app

STUDY = """
title = "Blind"
seed = 1
per_condition = 9
steps = [
  { type = "consent" }, { type = "paint", least_km = 0 }, { type = "explore" },
  { type = "choose", trials = [{ id = "t", source = [11.991, 57.703], target = [11.995, 57.705] }] }
]
"""


@pytest.fixture
def served(host, cities, monkeypatch):
    """Gives a study, and a client of the whole app that serves it."""
    monkeypatch.setattr(app, "Cities", lambda *_, **__: cities)
    study = host(text=STUDY)
    return study, app.create_app(Settings(), study.study).server.test_client()


def test_no_other_page_or_route_is_there(served):
    _, client = served
    assert {client.get(path).status_code for path in ("/study/sample", "/page/city")} == {200}
    for path in ("/", "/learn", "/study/other", "/api/v1/openapi.json", "/page/cities"):
        assert client.get(path).status_code == 404, path
        assert "no such study" in client.post(CALLBACK, json=call_for(path)).text
    posted = {
        rule.rule
        for rule in client.application.url_map.iter_rules()
        if "POST" in rule.methods and "<" not in rule.rule
    }
    assert "/page/directions" in posted
    for path in posted - {CALLBACK, ANSWERS}:
        assert client.post(path, json={}, headers=OWN_PAGE).status_code == 404, path


def test_only_a_participant_who_explores_gets_routes(served, example):
    study, client = served
    request = example.for_page() | {"source": [11.991, 57.703], "operations": []}

    def given_to(**sender):
        headers = OWN_PAGE | {"X-Wellworn-Participant": quote(json.dumps(sender))}
        questions = [
            {"request": request, "effort": "streets"},
            {"request": request},
            {"request": request | {"asks": "reach"}, "effort": "streets"},
        ]
        replies = [client.post(ANSWERS, json=each, headers=headers).json for each in questions]
        return {key for reply in replies for key in reply} & {"lit", "front", "reach"}

    token = (person := study.visitor(painting=[])).submission["token"]
    given = [given_to(), given_to(token=token), given_to(preview={"key": "guess"})]
    assert given == [set()] * 3
    by_screen = {person.answer(value): given_to(token=token) for value in (True, True, True, 1)}
    assert by_screen == {
        "paint": {"lit"},
        "explore": {"lit", "front", "reach"},
        "choose": {"lit"},
        "completed": set(),
    }
    assert "front" in given_to(preview={"key": study.ledger.settled().preview_key, "position": 2})
