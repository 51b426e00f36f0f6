"""The trials that a seed draws, on a small grid whose streets all have different speeds."""

import json
import random

import pytest

from components.service.cities.offered import Cities
from components.service.settings import Settings
from routing.maps.library import CitySource
from routing.search.front import FrontSearch
from tests.maps import Drawn
from tests.wellworn.study.conftest import ROOT, Hosted
from wellworn.study.trials import DRAWING_VERSION

ROWS = ["abcdef", "ghijkl", "mnopqr", "stuvwx", "ABCDEF"]
STUDY = """
title = "Grid"
seed = 5
per_condition = 9
timing = "free-flow"
cities = ['MAP']
steps = [{ type = "consent" }, { type = "paint", least_km = 0 }, TRIALS]
"""
DRAW = "draw = { metres = [900, 1500], margin = 0.02, tries = 6 }"
CHOOSE = (
    f"""{{ type = "choose", count = 2, alternatives = ["shortest", "mpnsp", "placebo"], {DRAW} }}"""
)
DETOUR = f'{{ type = "detour", count = 1, {DRAW} }}'


@pytest.fixture(scope="module")
def grid(tmp_path_factory):
    drawing = ("\n" * 6).join((" " * 5).join(row) for row in ROWS)
    lines, draw = [*ROWS, *map("".join, zip(*ROWS, strict=True))], random.Random(0)
    streets = [line[i : i + 2] for line in lines for i in range(len(line) - 1)]
    speeds = {street: {"maxspeed": str(draw.randint(30, 60))} for street in streets}
    drawn = Drawn(tmp_path_factory.mktemp("grid"), drawing, speeds)
    return drawn, Cities(Settings((CitySource.of(drawn.path),), timing="free-flow"))


@pytest.fixture
def painter(grid, write):
    """Hosts a study with some trials, and gives a function for a visitor at the first of them."""
    drawn, cities = grid
    points = [drawn[letter].coords[0] for letter in "ghtwk"]
    painting = [{"action": "add", "shape": "stroke", "points": points, "radius": 40}]

    def hosting(trials):
        study = Hosted(write({"MAP": str(drawn.path), "TRIALS": trials}, STUDY), None, cities)

        def visitor(painting=painting):
            (person := study.visitor(painting=painting)).answer(True, True)
            return person

        return visitor

    return hosting


def drawn_trials(visitor):
    trials = []
    for person in (visitor() for _ in range(4)):
        for value in (1, 1, {"epsilon": 0.2}):
            person.answer(value)
            row = person.hosted.table("trials")[-1]
            routes = [
                f"{each['kind']} {each['label']} {each['colour']} {each['length_m']:.0f} m"
                for each in row["alternatives"]
            ]
            ends = [[round(degrees, 5) for degrees in end] for end in person.trial["ends"]]
            trials.append([row["trial"], row["ends"], row["tries"], ends, routes])
    return trials


def test_drawn_trials_are_those_of_their_drawing_version(painter):
    """If this fails, a running study would change: raise DRAWING_VERSION, and add its sample."""
    sample = ROOT / f"tests/samples/drawn-trials-v{DRAWING_VERSION}.json"
    assert drawn_trials(painter(f"{CHOOSE}, {DETOUR}")) == json.loads(sample.read_bytes())


def test_a_detour_is_never_set_on_a_part_of_a_front(painter, grid, monkeypatch):
    ends = [list(grid[0][letter].coords[0]) for letter in "al"]
    visitor = painter(
        f'{{ type = "detour", trials = [{{ id = "t", source = {ends[0]}, target = {ends[1]} }}] }}'
    )
    front = visitor().post("trial")["front"]
    assert front["proven"] == front["count"] > 1
    cut_short = visitor()
    monkeypatch.setattr(FrontSearch, "front", lambda search, _: ([search.shortest()], False))
    assert cut_short.post("trial")["phrase"]["code"] == "engine.limit.labels"


def test_a_trial_with_one_route_records_no_choice(painter):
    person = painter('{ type = "choose", count = 1, draw.metres = [900, 1500] }')(painting=[])
    assert (person.answer(1), len(person.trial["looks"])) == ("completed", 1)
    ((trial,), (route,)) = map(person.hosted.table, ("trials", "alternatives"))
    assert (trial["chosen"], route["kind"], route["chosen"]) == (None, "shortest+mpnsp+mpup", False)
