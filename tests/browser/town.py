"""One server that many tests share: a small map, a study and a lesson, all with hostile names."""

import itertools
import os
from functools import cached_property
from pathlib import Path

import pytest

from routing.experiments.figures import DEFAULT
from routing.experiments.report import write_report
from routing.experiments.results import Results, Row
from routing.experiments.workload import SETTINGS
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS
from tests.browsing import PLAIN_HOST
from tests.maps import Drawn
from tests.serving import WELLWORN, Server
from wellworn.cli.main import main
from wellworn.study.database import database_url, open_database
from wellworn.study.ledger import Ledger
from wellworn.study.records import read_records

HOSTILE = "<img src=x onerror=alert(1)>"
ONWARD = "#task-buttons .strong"
RESEARCHER = {"http_credentials": {"username": "me", "password": "sesame"}}

_ROWS = ["abcde", "fghij", "klmno", "pqrst"]
_TRIAL = f'{{ id = "top", city = "{HOSTILE}", source = [10, 60], target = [10.0287, 60] }}'
_STUDY = f"""
title = "{HOSTILE}"
seed = 1
per_condition = 100
cities = ["{HOSTILE}.osm", '{Path(__file__).parents[1] / "samples/city-v1/town.osm"}']
endings.completed.message = "{HOSTILE}"

[[steps]]
type = "consent"
text = "{HOSTILE}"

[[steps]]
type = "city"

[[steps]]
type = "paint"
least_km = 0.1

[[steps]]
type = "questions"
title = "{HOSTILE}"
questions = [
  {{ id = "way", type = "choice", text = "{HOSTILE}", options = ["{HOSTILE}", "Other"] }},
  {{ id = "calm", type = "likert", text = "I am calm.", labels = ["{HOSTILE}", "Very"] }},
  {{ id = "age", type = "number", text = "Your age?" }},
  {{ id = "remark", type = "text", text = "Anything else?" }},
]

[[steps]]
type = "attention"
text = "Pick the first."
options = ["{HOSTILE}", "Other"]
correct = "{HOSTILE}"

[[steps]]
type = "explore"

[[steps]]
type = "choose"
alternatives = ["shortest", "mpup"]
trials = [{_TRIAL}]

[[steps]]
type = "detour"
trials = [{_TRIAL}]

[[steps]]
type = "debrief"
title = "Thank you"
"""
_LESSON = f"""
title = "{HOSTILE}"
figure = "trade-off"
before = "{HOSTILE}"
after = "The end."

[[graphs]]
title = "{HOSTILE}"
edges = "s-a 1 P; a-t 11 P; s-t 10"
path_names = {{ "s a t" = "{HOSTILE}" }}
"""


class Town(Server):
    """A grid of streets 400 m apart. Its study has a screen of each kind."""

    def __init__(self, folder):
        drawing = ("\n" * 8).join((" " * 7).join(row) for row in _ROWS)
        ways = [*_ROWS, *map("".join, zip(*_ROWS, strict=True))]
        self.map = Drawn(folder, drawing, {way: {"name": HOSTILE} for way in ways})
        self.map.path.rename(folder / f"{HOSTILE}.osm")
        self.study = folder / "town.toml"
        self.study.write_text(_STUDY, encoding="utf-8")
        (folder / "lessons").mkdir()
        (folder / "lessons/6-hostile.toml").write_text(_LESSON, encoding="utf-8")
        settings = {
            "WELLWORN_STUDY_SECRET": RESEARCHER["http_credentials"]["password"],
            "WELLWORN_LESSONS": str(folder / "lessons"),
            "WELLWORN_ADD_CITIES": "1",
        }
        super().__init__(
            command=(WELLWORN, "study", "serve", self.study, "--with-planner"),
            env=os.environ | settings,
        )
        self.plain_url = self.url.replace("127.0.0.1", PLAIN_HOST)
        self.command += ["--public-url", self.plain_url]

    @cached_property
    def ledger(self):
        return Ledger(open_database(database_url(self.study, None)), "town")

    def table(self, name):
        return read_records(self.ledger).tables[name]

    def exported_report(self):
        out = self.study.with_name("export")
        with pytest.raises(SystemExit, match="0"):
            main(["study", "export", str(self.study), "--out", str(out)])
        return (out / "report.html").as_uri()


def press(visitor, selector=ONWARD):
    """Presses a button of a study, and waits for what follows."""
    visitor.settle()
    visitor.page.click(selector)
    visitor.settle()


def say_it_is_me(visitor):
    """Answers the question that a study asks when it is loaded in a browser that has a record."""
    visitor.page.wait_for_selector("#study[data-screen=who][aria-busy=false]")
    visitor.page.click(ONWARD)


def screens_by_keyboard(visitor):
    """Takes the town's study without a pointer. Yields each screen's kind once it is filled in."""
    page, keys = visitor.page, visitor.page.keyboard
    while (kind := page.get_attribute("#study", "data-screen")) != "ending":
        for number in range(page.locator("fieldset").count()):
            visitor.tab_to(f"fieldset:nth-child({number + 1}) *")
            field = page.evaluate("document.activeElement.type")
            keys.type({"radio": " ", "text": "40", "textarea": HOSTILE}[field])
        if kind == "paint":
            visitor.tab_to("#tool-brush")
            for key in ["Enter", *"]]]]", "Enter"]:
                keys.press(key)
        elif kind == "detour" or page.locator("#choosing input:visible").count():
            visitor.tab_to("#choosing input, #epsilon input")
            keys.press("ArrowRight" if kind == "detour" else "Space")
        yield kind
        visitor.tab_to(ONWARD)
        keys.press("Enter")
        visitor.settle()
        assert page.inner_text("#notice") == "", page.inner_text("#notice")
    yield kind


def write_experiment(folder):
    """The report on made-up times, since a run takes long."""
    words = dict.fromkeys(["map", "attribution", "machine"], HOSTILE) | {"own_methods": {}}
    results = Results(folder, words | {"nodes": 20, "arcs": 62, "seed": 0, "time_limit_s": 1})
    results.save()
    for setting in SETTINGS:
        runs = [(method, None) for method in MPUP_METHODS]
        runs += itertools.product((*MPNSP_METHODS, DEFAULT), setting.epsilons)
        results.add(
            Row(method, *setting, epsilon, 0, "a", "t", seconds=0.01, prepare_seconds=0.1)
            for method, epsilon in runs
        )
    return write_report(results, print)
