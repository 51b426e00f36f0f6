"""A running study never changes in silence, and what earlier releases stored opens whole."""

import datetime
import hashlib
import json
import shutil
import sqlite3
import time
from contextlib import closing

import pandas as pd
import pytest
from alembic import command
from alembic.config import Config
from sqlalchemy import MetaData, create_engine

from components.service.cities.offered import Cities
from components.service.settings import Settings
from routing import RoutingError
from routing.network.profiles import RULES_VERSION
from tests.wellworn.study.conftest import ANSWERS, PROLIFIC, ROOT, Hosted
from wellworn.study import edition as editions
from wellworn.study.database import database_url
from wellworn.study.edition import read_study
from wellworn.study.trials import DRAWING_VERSION
from wellworn.study.versions import next_version

REALISTIC = {"seed = 7": 'seed = 7\ntiming = "realistic"'}


@pytest.fixture
def released(database, tmp_path):
    """Fills the test's database from a sample of simulated people, as a release left it.

    study-v1.sqlite is of d6eb49c, and study-v2.sqlite of 357667f. Both are at revision 0001.
    study-v3.sqlite is at revision 0002, and its study has scores and a message of its own.
    """

    def fill(name, *statements):
        sample = shutil.copy(ROOT / "tests/samples" / name, tmp_path / "study.sqlite")
        with closing(sqlite3.connect(sample)) as stored, stored:
            for statement in statements:
                stored.execute(statement)
        if not database.startswith("sqlite"):
            copy_to_postgres(f"sqlite:///{sample}", database_url(tmp_path, database))

    return fill


def copy_to_postgres(source, target):
    with create_engine(source).begin() as old, create_engine(target).begin() as new:
        config = Config(attributes={"connection": new})
        config.set_main_option("script_location", "wellworn.study:migrations")
        command.upgrade(config, old.exec_driver_sql("SELECT * FROM alembic_version").scalar())
        (tables := MetaData()).reflect(old, only=lambda name, _: name != "alembic_version")
        for table in tables.sorted_tables:
            if rows := old.execute(table.select()).mappings().all():
                new.execute(table.insert(), rows)
        new.exec_driver_sql("SELECT setval('participants_id_seq', 100)")


def test_a_new_study_is_realistic_and_checking_it_makes_no_database(write, run, tmp_path):
    said = run("check", write())
    assert ("Timing: realistic" in said, "new version" in said) == (True, False)
    assert "Attention checks: 1, of which a participant may fail 1" in said
    assert not (tmp_path / "sample.sqlite").exists()


def test_a_study_of_d6eb49c_keeps_its_timing_and_codes_and_goes_on(released, host, run, tmp_path):
    token = hashlib.sha256(b"ab" * 16).hexdigest()
    released(
        "study-v1.sqlite",
        "DELETE FROM answers WHERE participant = 1 AND position = 4",
        "UPDATE participants SET simulated = 0",
        "UPDATE participants SET status = 'in_progress', position = 4 WHERE id = 1",
        f"UPDATE participants SET token = '{token}' WHERE id = 1",
    )
    study = host()
    assert 'keeps timing = "free-flow"' in str(study.notices)
    assert "the rules of the road (from 1 to " in str(study.notices)
    assert (study.visitor(token="ab" * 16).answer(1), study.visitor().complete()) == (
        "completed",
        "completed",
    )
    (declining := study.visitor()).answer(False)
    from_seed = "C" + hashlib.sha256(b"7 declined").hexdigest()[:7].upper()
    assert declining.state["ending"]["code"] == from_seed
    assert "new version" not in str(host().notices)

    run("export", study.path, "--out", tmp_path, "--database", study.database)
    trials = pd.read_csv(tmp_path / "trials.csv")
    assert trials[["version", "timing", "rules"]].value_counts().to_dict() == {
        (1, "free-flow", 1): 3,
        (1, "free-flow", RULES_VERSION): 1,
        (2, "free-flow", RULES_VERSION): 2,
    }
    routes = pd.read_csv(tmp_path / "alternatives.csv")
    times = routes.query("kind == 'shortest' and trial == 'out'").total_s
    assert times.max() < 1.05 * times.min()
    versions = json.loads((tmp_path / "versions.json").read_text())
    assert versions["1"]["digest"].startswith("50b92efae03c")
    assert versions["2"]["changed"][:2] == [
        f"the rules of the road (from 1 to {RULES_VERSION})",
        f"the drawing of trips (from 1 to {DRAWING_VERSION})",
    ]
    assert "timing (from free-flow to realistic)" in str(host(REALISTIC).notices)


def test_everybody_under_way_in_a_study_of_357667f_goes_on_as_they_began(released, host):
    released("study-v2.sqlite")
    study = host()
    assert [len(study.table(name)) for name in ("participants", "answers", "trials")] == [4, 12, 3]
    in_lab = study.visitor(token="b2" * 16, parameters={"participant": "22"})
    assert (in_lab.state["participant"], in_lab.answer("Left")) == ("22", "failed_checks")
    assert study.visitor(parameters=PROLIFIC).answer(True, 1) == "completed"  # on another device
    by_mechanical_turk = study.visitor(token="d4" * 16, parameters={"workerId": "W1"})
    assert by_mechanical_turk.answer(ANSWERS, "Right", 1, 1) == "completed"
    finished = study.visitor().post("return", return_code=study.ledger.return_code_of("21"))
    assert finished["ending"]["code"] == "DONE42"

    # The default has become 1, but not for this study, and its codes are those that it had.
    assert "keeps allowed_failures = 0" in study.notices[0]
    assert (newcomer := study.visitor()).answer(True, ANSWERS, "Left") == "failed_checks"
    (declining := study.visitor()).answer(False)
    assert (newcomer.state["participant"], declining.state["ending"]["code"]) == (
        "p0005",
        "C7231ED3",
    )
    changed = host({"seed = 7": "seed = 7\nallowed_failures = 1"})
    assert changed.notices[0].endswith(": allowed_failures (from 0 to 1).")


def test_a_study_at_revision_0002_keeps_its_codes_its_scores_and_its_people(released, host):
    released("study-v3.sqlite")
    study = host()
    assert study.ledger.editions()[1].messages == {"study.continue": "Go on"}
    assert study.visitor(token="c3" * 16).state["ending"]["code"] == "C0AC7F8D"
    assert study.visitor(parameters={"participant": "21"}).state["ending"]["name"] == "used"
    assert study.visitor().post("return", return_code="B2FC7-GX2BZ")["ending"]["code"] == "DONE42"
    under_way = study.visitor(token="b2" * 16, parameters=PROLIFIC)
    (scores,) = under_way.state["screen"]["zones"]
    decibels = [round(75 - 30 * share) for share in scores["shares"]]
    assert (decibels, under_way.answer(1)) == ([47, 55, 62, 70, 60, 68], "completed")


def is_kept(before, after):
    """Returns whether all of a stored value is still there. A null may have been filled in."""
    if isinstance(before, dict):
        return all(key in after and is_kept(before[key], after[key]) for key in before)
    if isinstance(before, list):
        return len(before) == len(after) and all(map(is_kept, before, after))
    return before is None or before == after


def rows_in(url):
    with create_engine(url).begin() as db:
        (tables := MetaData()).reflect(db, only=lambda name, _: name != "alembic_version")
        found = {
            name: [row._asdict() for row in db.execute(table.select().order_by(*table.primary_key))]
            for name, table in tables.tables.items()
        }
    db.engine.dispose()
    for row in found["versions"]:
        row["edition"] = edition = json.loads(row["edition"])
        # Revision 0002 keeps the timing in the protocol, and the codes themselves in `studies`.
        edition.pop("has_secret_codes", None)
        if "timing" in edition:
            edition["protocol"]["timing"] = edition.pop("timing")
    for row in found["studies"]:
        del row["arrivals"]  # It no longer counts simulated people.
    return found


@pytest.mark.parametrize(
    "sample", sorted(each.name for each in ROOT.glob("tests/samples/*.sqlite"))
)
def test_every_stored_row_is_kept_and_exported(released, write, run, database, tmp_path, sample):
    released(sample)
    before = rows_in(url := database_url(tmp_path, database))
    run("export", write(), "--out", tmp_path, "--database", database, "--with-platform-ids")
    after = rows_in(url)
    assert [name for name in before if not is_kept(before[name], after[name])] == []
    trials = [row["record"] for row in before["answers"] if "alternatives" in row["record"]]
    expected = before | {"trials": trials}
    for name in "participants", "answers", "trials", "events", "platform_ids":
        assert len(pd.read_csv(tmp_path / f"{name}.csv")) == len(expected[name]), name
    times = [route["total_s"] for trial in trials for route in trial["alternatives"]]
    assert pd.read_csv(tmp_path / "alternatives.csv").total_s.tolist() == times != []


def test_a_release_that_changes_nothing_starts_no_version(released, host, monkeypatch):
    released("study-v2.sqlite")
    monkeypatch.setattr(editions, "RULES_VERSION", 2)
    monkeypatch.setattr(editions, "DRAWING_VERSION", 2)
    monkeypatch.setattr(editions, "SCREENS_VERSION", 1)
    assert list(host().ledger.editions()) == [1]


def test_any_default_that_differs_from_the_stored_one_is_announced(host):
    """As if the release that stored it had had another default for a step."""
    (study := host()).visitor().answer(True)
    with study.ledger.transaction() as db:
        db.exec_driver_sql(
            """UPDATE versions SET edition = replace(edition, '"tries":40', '"tries":9')"""
        )
    assert host().notices == ["This starts a new version. Changed since version 1: the steps."]


def test_the_first_real_participant_after_an_old_rehearsal_is_the_first(released, host):
    released("study-v1.sqlite")
    (person := host().visitor()).answer(True)
    assert person.state["participant"] == "p0001"


def test_the_usual_codes_differ_between_databases_and_stay_within_one(write, cities, tmp_path):
    def code_in(name):
        (visitor := Hosted(write(), str(tmp_path / name), cities).visitor()).answer(False)
        return visitor.state["ending"]["code"]

    first, second, first_again = map(code_in, "aba")
    assert first == first_again != second


def test_somebody_under_way_keeps_the_timing_that_they_began_with(write, cities):
    first = Hosted(write({"seed = 7": 'seed = 7\ntiming = "free-flow"'}), None, cities).visitor()
    first.answer(True, ANSWERS, "Right")
    first.hosted = later = Hosted(write(REALISTIC), None, cities)
    assert (first.answer(1, 1), later.visitor().complete()) == ("completed", "completed")
    routes = pd.DataFrame(later.table("alternatives"))
    old, new = routes.query("kind == 'shortest' and trial == 'out'").sort_values("version").total_s
    assert new > 1.2 * old
    assert [row["timing"] for row in later.table("trials")] == ["free-flow"] * 2 + ["realistic"] * 2


def test_another_drawing_of_trips_starts_a_version(host, monkeypatch):
    host().visitor().answer(True)
    monkeypatch.setattr(editions, "DRAWING_VERSION", 99)
    assert f"the drawing of trips (from {DRAWING_VERSION} to 99)." in host().notices[0]


def test_another_look_of_the_screens_starts_a_version(host, monkeypatch):
    host().visitor().answer(True)
    before = editions.SCREENS_VERSION
    monkeypatch.setattr(editions, "SCREENS_VERSION", 99)
    changed, under_way = host().notices
    assert f"the look of the screens (from {before} to 99)." in changed
    assert "trials.csv gives those of each trial" in under_way


def test_nobody_is_moved_to_another_map(host, write, draw, database, monkeypatch):
    person = host().visitor()
    person.answer(True, ANSWERS, "Right")
    draw("a---b", "ab")
    path = write({"seed = 7": 'seed = 7\ncities = ["drawn.osm"]'})
    with pytest.raises(RoutingError, match=r"not the map of gothenburg .* 1 of its participants"):
        next_version(path, None, person.hosted.ledger)

    later = time.time() + 31 * 60
    monkeypatch.setattr(time, "time", lambda: later)
    first = person.hosted
    person.hosted = Hosted(path, database, Cities(Settings(tuple(read_study(path)[1]))))
    assert "no longer in use" in person.post("trial")["detail"]
    state = person.post("submissions", answer=person.sent | {"position": 3, "value": 1})
    assert (state["ending"]["name"], "code" in state["ending"]) == ("map-gone", False)
    person.hosted = first
    assert person.answer(1, 1) == "completed"


def test_zones_with_scores_are_refused_unless_the_study_already_uses_them(host):
    study = host()
    zones = json.loads((path := study.path.with_name("zones.geojson")).read_bytes())
    for number, feature in enumerate(zones["features"]):
        feature["properties"]["score"] = 0.2 + 0.1 * number
    path.write_text(json.dumps(zones))
    assert next_version(study.path, None, study.ledger).notices == []
    with pytest.raises(RoutingError, match="scores = FILE, column = 'score'"):
        next_version(study.path, None, None)


def test_scores_as_zones_begin_a_new_version_and_leave_those_under_way_alone(host, tmp_path):
    early = host().visitor()
    early.answer(True, ANSWERS, "Right")
    before = early.post("trial")
    zones = json.loads((tmp_path / "zones.geojson").read_bytes())
    for feature in zones["features"]:
        feature["properties"]["db"] = 55
    (tmp_path / "noise.geojson").write_text(json.dumps(zones))
    with pytest.raises(RoutingError, match=r"runs from 55 to 55.*scale = \["):
        host({'"zones.geojson"': '{ scores = "noise.geojson" }'})
    with pytest.raises(RoutingError, match=r"\]\.zones\.colum: "):
        host({'"zones.geojson"': '{ scores = "noise.geojson", colum = "db" }'})
    study = host({'"zones.geojson"': '{ scores = "noise.geojson", scale = [70, 50] }'})
    assert "This starts a new version" in study.notices[0]
    assert study.visitor(**early.submission).post("trial") == before

    late = study.visitor()
    late.answer(True, ANSWERS, "Right")
    assert set(late.post("trial")["lit"]["shades"]) == {3}
    assert late.answer(1, 1) == "completed"
    assert host({'"zones.geojson"': '{ scores = "noise.geojson", scale = [70, 50] }'}).notices == []


def test_a_study_keeps_the_date_with_which_its_map_was_first_served(host):
    study, dates = host(), {"gothenburg": datetime.date(2020, 5, 20)}
    study.ledger.register(study.study.edition.model_copy(update={"dates": dates}))
    edition, (source,), notices = next_version(study.path, None, study.ledger)
    assert (edition.dates, source.date, notices) == (dates, dates["gothenburg"], [])
