import hashlib
import json
import os
import sqlite3
from contextlib import closing

import pandas as pd
import pytest

from tests.wellworn.study.conftest import ANSWERS, ROOT, Hosted
from wellworn.cli.main import main
from wellworn.cli.study import _next_edition
from wellworn.study import edition as editions
from wellworn.study.edition import Edition

REALISTIC = {"seed = 7": 'seed = 7\ntiming = "realistic"'}


@pytest.fixture
def run(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["study", *map(str, arguments)])
        assert stop.value.code == 0
        return capsys.readouterr().out

    return run


def test_each_stored_version_is_read_with_the_digest_that_it_had(released):
    with closing(sqlite3.connect(released)) as stored:
        ((digest, text),) = stored.execute("SELECT digest, edition FROM versions")
    assert Edition.model_validate_json(text).digest == digest
    sample = json.loads((ROOT / "tests/samples/study-edition-2.json").read_bytes())
    assert Edition.model_validate(sample["edition"]).digest == sample["digest"]


def test_a_new_study_is_realistic_and_checking_it_makes_no_database(write, run, tmp_path):
    said = run("check", write())
    assert ("Timing: realistic" in said, "new version" in said) == (True, False)
    assert not (tmp_path / "sample.sqlite").exists()


def test_a_study_of_the_first_release_keeps_free_flow_and_names_the_new_rules(
    write, run, released, cities, tmp_path
):
    said = run("check", path := write())
    assert "Timing: free-flow" in said
    changed = ["the rules of the road (from 1 to 2)", "the drawing of trips (from 1 to 2)"]
    assert f"Changed since version 1: {', '.join(changed)}." in said
    assert Hosted(path, None, cities).visitor().complete() == "completed"
    assert "new version" not in run("check", path)
    assert "the timing (from free-flow to realistic), the protocol" in run(
        "check", write(REALISTIC)
    )

    run("export", path, "--out", tmp_path, "--with-rehearsal")
    trials = pd.read_csv(tmp_path / "trials.csv")
    assert trials[["version", "timing", "rules"]].value_counts().to_dict() == {
        (1, "free-flow", 1): 4,
        (2, "free-flow", 2): 2,
    }
    times = pd.read_csv(tmp_path / "alternatives.csv").query(
        "kind == 'shortest' and trial == 'out'"
    )
    assert times.total_s.max() < 1.05 * times.total_s.min()
    versions = json.loads((tmp_path / "versions.json").read_text())
    assert versions["2"]["changed"] == changed


def test_the_usual_codes_are_secret_unless_the_study_began_with_those_of_its_seed(
    write, run, released, cities, tmp_path
):
    def declined_in(database):
        visitor = Hosted(write(), database, cities).visitor()
        visitor.answer(False)
        return visitor.state["ending"]["code"]

    from_seed = "C" + hashlib.sha256(b"7 declined").hexdigest()[:7].upper()
    new = [str(tmp_path / f"{name}.sqlite") for name in "aba"]
    old, first, second, first_again = map(declined_in, [None, *new])
    assert old == from_seed not in (first, second)
    assert first == first_again != second
    assert f"declined: {first}" in run("check", write(), "--database", new[0])


def test_somebody_under_way_in_the_first_releases_database_goes_on_where_they_were(
    write, released, cities
):
    token = "ab" * 16
    with closing(sqlite3.connect(released)) as stored, stored:
        (number,) = stored.execute("SELECT min(id) FROM participants").fetchone()
        stored.execute("DELETE FROM answers WHERE participant = ? AND position = 4", [number])
        stored.execute(
            "UPDATE participants SET simulated = 0, status = 'in_progress', position = 4, token = ?"
            " WHERE id = ?",
            [hashlib.sha256(token.encode()).hexdigest(), number],
        )
    visitor = (study := Hosted(write(), None, cities)).visitor(token=token)
    assert (visitor.state["screen"]["position"], visitor.answer(1)) == (4, "completed")
    trials = [(row["version"], row["timing"], row["rules"]) for row in study.table("trials")]
    assert trials == [(1, "free-flow", 1), (1, "free-flow", 2)]


def test_somebody_under_way_keeps_the_timing_that_they_began_with(write, cities):
    first = Hosted(write({"seed = 7": 'seed = 7\ntiming = "free-flow"'}), None, cities).visitor()
    first.answer(True, ANSWERS, "Right")
    first.hosted = later = Hosted(write(REALISTIC), None, cities)
    assert (first.answer(1, 1), later.visitor().complete()) == ("completed", "completed")
    routes = pd.DataFrame(later.table("alternatives")).query(
        "kind == 'shortest' and trial == 'out'"
    )
    old, new = routes.sort_values("version").total_s
    assert new > 1.2 * old
    assert [row["timing"] for row in later.table("trials")] == ["free-flow"] * 2 + ["realistic"] * 2


def test_another_drawing_of_trips_starts_a_version(write, run, cities, monkeypatch):
    Hosted(path := write(), None, cities).visitor().complete()
    monkeypatch.setattr(editions, "DRAWING_VERSION", 3)
    assert "Changed since version 1: the drawing of trips (from 2 to 3)." in run("check", path)


def test_a_study_keeps_the_date_of_a_map_that_has_none_of_its_own(write, draw, cities):
    drawn, path = draw("a---b", "ab"), write({"seed = 7": 'seed = 7\ncities = ["drawn.osm"]'})
    before = Hosted(path, None, cities).study.edition
    os.utime(drawn.path, (1_590_000_000,) * 2)
    after, (source,), notices = _next_edition(path, None, None)
    assert (after.digest, source.date, notices) == (before.digest, before.dates["drawn"], [])
