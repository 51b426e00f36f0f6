"""Runs the cases of the rules that the page has too, as tests/js/shared-rules.test.js does."""

import json
from itertools import groupby
from pathlib import Path

import pytest
from pydantic import TypeAdapter

import routing
from routing.budget import Detour
from routing.phrases import filled
from routing.preference.operations import Operation, keeping_off


def table(name):
    return json.loads((Path(__file__).parent / f"rules/{name}.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", table("budget"))
def test_the_budget(case):
    detour = Detour.of(case.get("epsilon"), case.get("detour"))
    assert detour.budget(case["shortest"]) == case["budget"]


@pytest.mark.parametrize("case", table("sweet-spot"))
def test_the_sweet_spot(case):
    front, edges = case["front"], []
    for i, (total, unpreferred) in enumerate(front):
        edges += [("s", i, total - unpreferred), (i, "t", unpreferred)]
    preferred = [("s", i) for i in range(len(front))]
    preference = routing.Preference.from_edges(routing.Network.from_edges(edges), preferred)
    found = routing.plan(preference, "s", "t", detour=front[case["mpnsp"]][0] - front[0][0])
    assert [found.sweet_spot.total, found.sweet_spot.unpreferred] == front[case["sweetSpot"]]


@pytest.mark.parametrize("case", table("messages"))
def test_filling_a_message(case):
    def phrase_of(given):
        values = {k: phrase_of(v) if isinstance(v, dict) else v for k, v in given["values"].items()}
        return filled("any", given["message"], values)

    assert phrase_of(case) == case["text"]


@pytest.mark.parametrize("case", table("keeping-off")["cases"])
def test_keeping_off(case):
    layers, operations, kept_off = table("keeping-off")["layers"], [], []
    for role, name in map(str.split, case["given"]):
        fields = layers[name] | {"layer": name, "action": "add" if role == "off" else role}
        (kept_off if role == "off" else operations).append(
            TypeAdapter(Operation).validate_python(fields)
        )
    # An avoided area holds wherever it stands, and so does a layer among others of its role.
    applied = sorted(keeping_off(operations, kept_off), key=lambda each: each.action == "avoid")
    runs = groupby(applied, key=lambda each: each.action)
    found = [sorted(f"{role} {each.layer or each.shape}" for each in run) for role, run in runs]
    assert [each for run in found for each in run] == case["applied"]
