import json
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import Engine, event

from components.service.http import jobs
from routing import RoutingError
from tests.damage import damaged_json
from tests.wellworn.study.conftest import ANSWERS, PROLIFIC, SHORT_TRIPS, Hosted
from wellworn.study.export import exported_files
from wellworn.study.records import read_records
from wellworn.study.schema import metadata

EVENT = {"visit": "v0123abcd", "number": 0, "position": 1, "at_ms": 5, "kind": "shown"}
TWO_PLACES = {"per_condition = 100": "per_condition = 1"}


def test_the_migrations_make_the_tables_of_the_schema(host):
    with host().ledger.transaction() as db:
        assert compare_metadata(MigrationContext.configure(db), metadata) == []


def test_sqlite_is_asked_nothing_that_3_34_lacks_and_outlasts_a_power_cut(
    write, cities, monkeypatch
):
    monkeypatch.setattr("sqlite3.dbapi2.sqlite_version_info", (3, 34, 1))
    study, statements = Hosted(write(), None, cities), []
    listener = Engine, "before_cursor_execute", lambda *call: statements.append(call[2])
    event.listen(*listener)
    try:
        assert study.visitor().complete() == "completed"
    finally:
        event.remove(*listener)
    assert ("INSERT" in str(statements), "RETURNING" in str(statements)) == (True, False)
    with study.ledger.transaction() as db:
        names = "synchronous", "fullfsync"
        assert [db.exec_driver_sql(f"PRAGMA {name}").scalar() for name in names] == [3, 1]


def test_nothing_is_stored_before_consent_nor_after_a_no(host):
    study = host()
    before, visitor = study.dump(), study.visitor(parameters=PROLIFIC, events=[EVENT])
    assert "<script>" not in visitor.state["screen"]["html"]
    assert "<img" not in visitor.state["screen"]["html"]
    assert visitor.answer(False) == "declined"
    assert study.dump() == before


def test_what_happened_before_consent_is_not_stored_even_when_that_letter_is_sent_again(host):
    study = host()
    (visitor := study.visitor(events=[EVENT | {"position": 0}])).answer(True)
    assert visitor.post("submissions", answer=visitor.sent)["screen"]["type"] == "questions"
    assert study.table("events") == []


def test_each_ending_has_its_own_code_which_comes_only_at_the_end(host):
    study = host(TWO_PLACES | {"seed = 7": "seed = 7\nallowed_failures = 0"})
    people = [study.visitor() for _ in range(7)]
    ways = [
        (False,),
        (True, ANSWERS | {"drives": "No"}),
        (True, ANSWERS, "Left"),
        (True, ANSWERS, "Right", 1),
    ]
    assert [each.answer(*way) for each, way in zip(people, ways, strict=False)] == [
        "declined",
        "screened_out",
        "failed_checks",
        "choose",
    ]
    assert "DONE42" not in json.dumps([people[3].state, people[3].trial])
    assert (people[3].answer(2), people[4].answer(True), people[5].answer(True)) == (
        "completed",
        "questions",
        "full",
    )
    people[4].state = people[4].post("withdrawal")
    endings = [each.state["ending"] for each in people[:6]]
    assert len({each["code"] for each in endings}) == len({each["html"] for each in endings}) == 6
    assert people[6].answer(True) == "questions"  # the place of the one who withdrew


def test_a_letter_sent_many_times_at_once_and_a_second_tab_count_once(host):
    study = host()
    first = study.visitor()
    second = study.visitor(token=first.submission["token"])
    assert (first.answer(True), second.answer(True)) == ("questions", "questions")
    answer = first.sent | {"position": 1, "value": ANSWERS}
    with ThreadPoolExecutor(6) as tabs:
        replies = list(
            tabs.map(lambda _: first.post("submissions", answer=answer, events=[EVENT]), range(6))
        )
    assert {reply["screen"]["type"] for reply in replies} == {"attention"}
    assert {reply["verdict"] for reply in replies} == {"taken"}
    other = answer | {"value": ANSWERS | {"age": 99}, "answered_ms": 9000}
    reply = second.post("submissions", answer=other)
    assert (reply["screen"]["type"], reply["verdict"]) == ("attention", "behind")
    assert [len(study.table(name)) for name in ("participants", "answers", "events")] == [1, 2, 1]
    assert study.table("participants")[0]["q_age"] == 30


def test_a_wrong_answer_is_refused_by_its_question_and_may_be_mended(host):
    (visitor := host().visitor()).answer(True)
    for wrong in ({"age": 5}, {"calm": 6}, {"calm": True}, {"drives": None}, {"remark": 7}):
        assert visitor.answer(ANSWERS | wrong).startswith("Please answer"), wrong
    assert visitor.answer(ANSWERS) == "attention"


def test_an_abandoned_place_is_given_out_again_and_its_owner_may_still_finish(host, monkeypatch):
    study = host(TWO_PLACES)
    gone, finished = study.visitor(), study.visitor()
    assert (gone.answer(True), finished.complete(), study.visitor().answer()) == (
        "questions",
        "completed",
        "full",
    )
    later = time.time() + 31 * 60
    monkeypatch.setattr(time, "time", lambda: later)
    assert study.visitor().answer(True) == "questions"
    first, _, third = study.table("participants")
    assert first["status"] == "abandoned"
    assert (first["condition"], first["place"]) == (third["condition"], third["place"])
    assert gone.answer(ANSWERS, "Right", 1, 1) == "completed"


def test_an_id_that_fits_two_people_erases_neither(host):
    study = host()
    for name in ("p0002", "p0001"):
        study.visitor(parameters={"participant": name}).answer(True)
    with pytest.raises(RoutingError, match="fits p0001 and p0002"):
        study.ledger.erase("p0001")
    assert len(study.table("participants")) == 2


def test_a_draft_that_nobody_began_leaves_no_version_and_stops_no_running_server(host):
    running = host()
    host({"Your age?": "Your weight?"})
    assert running.visitor().answer(True) == "questions"
    host({"Your age?": "Your height?"})
    (edition,) = host().ledger.editions().values()
    assert edition == running.study.edition


def test_a_changed_protocol_is_a_new_version_once_somebody_has_begun(host):
    host({"seed = 7": "seed = 8"})
    early = host().visitor()
    early.answer(True, ANSWERS)
    early.hosted = changed = host({'correct = "Right"': 'correct = "Left"'})
    assert early.answer("Right", 1, 1) == "completed"  # by the version that they began
    assert changed.visitor().answer(True, ANSWERS, "Left", 1, 1) == "completed"
    assert sorted(changed.ledger.editions()) == [1, 2]
    for table in ("participants", "trials", "alternatives", "answers"):
        assert {(row["participant"], row["version"]) for row in changed.table(table)} == {
            ("p0001", 1),
            ("p0002", 2),
        }


def test_withdrawing_and_erasing_leave_nothing_behind(host, tmp_path):
    study = host()
    people = [
        study.visitor(parameters={"participant": f"WORKER{n}"}, events=[EVENT]) for n in range(3)
    ]
    for number, each in enumerate(people):
        assert each.complete(remark=f"secret {number}") == "completed"

    def held():
        files = b"".join(path.read_bytes() for path in tmp_path.glob("*.sqlite*"))
        text = str(study.dump()) + files.decode("latin-1")
        return [word for n in range(3) for word in (f"WORKER{n}", f"secret {n}") if word in text]

    assert len(held()) == 6
    code = people[0].state["returnCode"]
    assert people[0].post("withdrawal", return_code=code)["ending"]["name"] == "withdrew"
    assert people[0].post("submissions", answer=people[0].sent)["ending"]["name"] == "withdrew"
    study.ledger.erase("WORKER1")
    assert held() == ["WORKER2", "secret 2"]
    study.ledger.erase_platform_ids()
    assert held() == ["secret 2"]
    assert [row["status"] for row in study.table("participants")] == ["withdrew", "completed"]
    assert Counter(row["participant"] for row in study.table("events")) == {"p0003": 1}


def test_a_preview_opens_any_condition_at_any_step_and_stores_nothing(host):
    study = host()
    before, key = study.dump(), study.ledger.settled().preview_key
    visitor = study.visitor(
        preview={"key": key, "condition": "blind", "step": "choose"}, events=[EVENT]
    )
    assert visitor.state["screen"]["hidden"] == ["numbers", "plot"]
    assert (visitor.answer(1), visitor.state["screen"]["trial"]) == ("choose", [2, 2])
    assert study.dump() == before
    assert "not for this study" in study.visitor(preview={"key": "guess"}).state["detail"]


def test_a_preview_is_no_way_to_be_paid(host):
    study = host({'code = "DONE42"': 'code = "DONE42"\nmessage = "Type DONE42."'})
    key, codes, _ = study.ledger.settled()
    pilot = study.visitor(preview={"key": key, "position": 4})
    assert pilot.answer(1) == "completed"
    declining = study.visitor(preview={"key": key})
    assert declining.answer(False) == "declined"
    seen = json.dumps([pilot.state, declining.state, pilot.post("withdrawal")])
    assert [code for code in ("DONE42", *codes.values()) if code in seen] == []


def test_a_rehearsal_is_refused_where_real_people_have_taken_part(host):
    (study := host()).visitor().answer(True)
    with pytest.raises(RoutingError, match="holds real participants"):
        study.ledger.clear_for_rehearsal()


def test_a_damaged_letter_is_taken_or_refused_and_never_spoils_the_export(host):
    study = host(SHORT_TRIPS | {"per_condition = 100": "per_condition = 9000"})
    values = True, ANSWERS, "Right", 1

    @settings(max_examples=settings().max_examples // 5)
    @given(st.integers(0, 3), st.data())
    def send(done, data):
        (visitor := study.visitor()).answer(*values[:done])
        answer = {"position": done, "shown_ms": 1, "answered_ms": 2, "value": values[done]}
        submission = {"answer": answer, "events": [EVENT], "parameters": {"STUDY_ID": "s"}}
        damaged = data.draw(damaged_json(submission).filter(lambda each: isinstance(each, dict)))
        assert visitor.post("submissions", **damaged).get("status", 200) < 500

    send()
    assert "p0001" in exported_files(read_records(study.ledger))["participants.csv"]


def test_a_participant_is_served_while_the_map_app_takes_no_more_work(host, monkeypatch):
    for lane in jobs.ROUTING:
        monkeypatch.setattr(lane, "capacity", 0)
    assert host().visitor().complete() == "completed"
