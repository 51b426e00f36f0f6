import codecs
import io
import random
import sys
import zipfile
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import pandas as pd
import pytest

from tests.serving import WELLWORN, Server, served_here
from tests.wellworn.study.conftest import (
    PROLIFIC,
    SHORT_TRIPS,
    Hosted,
    assert_nothing_lost,
    ledger_of,
    wait_for_answers,
)
from wellworn.cli import own_server
from wellworn.study.edition import read_protocol
from wellworn.study.records import read_records
from wellworn.study.rehearsal import Simulated


def test_the_export_is_tidy_safe_and_described(host, run, database, tmp_path):
    study, remarks = host(), ['=HYPERLINK("x")', 'two\r\nlines, "quoted"; Å', None]
    for number, remark in enumerate(remarks):
        study.visitor(parameters={"PROLIFIC_PID": f"PID{number}", "participant": "12"}).complete(
            remark=remark
        )
    study.visitor().answer(True)
    export = "export", study.path, "--out", tmp_path / "out", "--database", database
    assert "4 real and 0 simulated" in run(*export, "--with-platform-ids")
    assert {path.read_bytes()[:3] for path in tmp_path.glob("out/*.csv")} == {codecs.BOM_UTF8}
    tables = {path.stem: pd.read_csv(path) for path in (tmp_path / "out").glob("*.csv")}
    people, ids, codebook = (
        tables["participants"],
        tables.pop("platform_ids"),
        tables.pop("codebook"),
    )
    assert list(people.status) == ["completed"] * 3 + ["in_progress"]
    assert list(people.q_remark[:2]) == ['\'=HYPERLINK("x")', 'two\nlines, "quoted"; Å']
    assert {(name, column) for name, table in tables.items() for column in table} == set(
        zip(codebook.table, codebook.column, strict=True)
    )
    chosen = (
        tables["alternatives"]
        .query("chosen == 1")
        .merge(tables["trials"], on=["participant", "screen"])
    )
    assert (len(tables["alternatives"]), list(chosen.kind), set(chosen.response_ms)) == (
        12,
        list(chosen.chosen_y),
        {2500},
    )
    assert (ids.participant[0], ids.PROLIFIC_PID[0]) == ("p0001", "PID0")
    assert "Removed the earlier export's platform_ids.csv" in run(*export)
    exported = "".join(path.read_text() for path in tmp_path.glob("out/*"))
    assert ("PID0" in exported, study.ledger.return_code_of("PID0") in exported) == (False, False)
    assert "A sample &lt;b&gt;study" in (tmp_path / "out/report.html").read_text()

    assert "Erased p0002" in run(
        "erase", study.path, "--participant", "p0002", "--database", database
    )
    assert "Nobody in this study" in run(
        "erase", study.path, "--participant", "p0002", "--database", database
    )


def test_a_rehearsal_takes_no_number_and_is_left_out_of_a_real_export(run, cities, write):
    Hosted(path := write(), None, cities, is_rehearsal=True).visitor(parameters=PROLIFIC).complete()
    Hosted(path, None, cities).visitor(parameters={"participant": "17"}).complete()
    out = path.with_name("out")
    for flags, names in ((), {"p0001"}), (["--with-rehearsal"], {"p0001", "sim0001"}):
        run("export", path, "--out", out, "--with-platform-ids", *flags)
        for table in ("participants", "trials", "alternatives", "answers", "platform_ids"):
            rows = pd.read_csv(out / f"{table}.csv")
            assert set(rows.participant) == names, table
            assert list(rows.simulated) == [name == "sim0001" for name in rows.participant]


def test_postgresql_without_its_driver_says_what_to_install(run, write, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    said = run("check", write(), "--database", "postgresql://tester@127.0.0.1/absent")
    assert "pip install '.[postgres]'" in said


def test_results_are_closed_until_a_secret_is_set(host, monkeypatch):
    paths = [f"/study/sample/results{file}" for file in ("", "/data.zip", "/platform_ids.csv")]
    monkeypatch.delenv("WELLWORN_STUDY_SECRET", raising=False)
    closed = host().server.test_client()
    assert {closed.get(path, auth=("", "")).status_code for path in paths} == {403}
    monkeypatch.setenv("WELLWORN_STUDY_SECRET", "sésame")
    (study := host()).visitor(parameters={"participant": "W1"}).complete()
    client = study.server.test_client()
    assert {client.get(path, auth=("me", "guess")).status_code for path in paths} == {401}
    page, data, ids = (client.get(path, auth=("me", "sésame")) for path in paths)
    assert "Share of choices" in page.text
    assert client.get(f"{paths[0]}/", auth=("me", "sésame")).location == paths[0]
    assert "condition=blind&amp;step=attention" in page.text
    assert "platform_ids.csv" not in (names := zipfile.ZipFile(io.BytesIO(data.data)).namelist())
    assert ("alternatives.csv" in names, "W1" in ids.text) == (True, True)


@pytest.mark.parametrize("count", [8, pytest.param(64, marks=pytest.mark.long)])
def test_simulated_participants_at_once_end_in_balanced_cells(
    write, run, database, cities, count, monkeypatch
):
    path = write(SHORT_TRIPS)
    if count == 8:  # the long run has the command's own server, with its two workers
        here = Hosted(path, database, cities, is_rehearsal=True).server
        monkeypatch.setattr(own_server, "own_server", lambda _: served_here(here))
    said = run("rehearse", path, "--participants", count, "--database", database)
    assert f"{count} completed" in said
    tables = read_records(ledger_of(path, database)).tables
    assert Counter(
        (row["condition"], row["place"], row["simulated"]) for row in tables["participants"]
    ) == {
        (condition, place, True): 1
        for condition in ("plain", "blind")
        for place in range(count // 2)
    }
    firsts = Counter(
        (row["condition"], row["trial"]) for row in tables["trials"] if row["number"] == 1
    )
    assert list(firsts.values()) == [count // 4] * 4


@pytest.mark.long
def test_killing_the_server_loses_no_acknowledged_answer_and_doubles_none(write, database):
    count, kills = 60, 3
    path, draw = write(SHORT_TRIPS), random.Random(0)
    command = WELLWORN, "study", "serve", path, "--database", database
    with Server(command=command, start_new_session=True) as server, ThreadPoolExecutor(12) as crowd:
        people = [
            Simulated(server.url, "sample", read_protocol(path), number) for number in range(count)
        ]
        jobs = [crowd.submit(each.take_part) for each in people]
        for moment in sorted(draw.sample(range(count // 6, count * 15 // 4), kills)):
            wait_for_answers(people, jobs, moment)
            server.kill()
            server.start()
        assert {job.result() for job in jobs} == {"completed"}
    assert_nothing_lost(path, database, people)
