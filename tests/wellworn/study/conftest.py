import itertools
import os
import secrets
import shutil
import subprocess
import tempfile
import time
from dataclasses import replace
from functools import partial
from pathlib import Path

import flask
import psycopg
import pytest

from components.service.http.problems import refuse_with_problems
from components.service.settings import Settings
from tests.asking import OWN_PAGE
from tests.serving import free_port
from wellworn.cli.main import main
from wellworn.study.database import database_url, open_database
from wellworn.study.hosting import Study
from wellworn.study.ledger import Ledger
from wellworn.study.records import read_records
from wellworn.study.schema import metadata
from wellworn.study.versions import next_version

ROOT = Path(__file__).parents[3]
SAMPLE = (ROOT / "tests/samples/study-v1.toml").read_text(encoding="utf-8")
# For crowds, whose time should go into the ledger and not into routing.
SHORT_TRIPS = {"11.940, 57.692": "11.985, 57.700"}
ANSWERS = {"drives": "Yes", "age": 30, "calm": 2, "remark": None}
PROLIFIC = {"PROLIFIC_PID": "5f3c9a0b1d2e4f6a7b8c9d0e", "STUDY_ID": "s1", "SESSION_ID": "x9"}

_numbers = itertools.count()


@pytest.fixture(scope="session")
def postgres():
    """The URL of a server of our own, on loopback."""
    found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs, port = Path(found).resolve().parent, free_port()
    user = "postgres" if os.geteuid() == 0 else None  # it refuses to run as root
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, user)

        def run(program, *arguments):
            command = [programs / program, "-D", f"{folder}/data", *arguments]
            subprocess.run(command, user=user, cwd=folder, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-U", "tester", "-A", "trust", "-E", "UTF8", "--no-sync")
        run("pg_ctl", "-o", f"-h 127.0.0.1 -p {port} -k {folder}", "-l", "log", "start")
        yield f"postgresql://tester@127.0.0.1:{port}"
        run("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture(params=["sqlite", pytest.param("postgresql", marks=pytest.mark.deploy)])
def database(request, tmp_path):
    """The URL of an empty one."""
    if request.param == "sqlite":
        return f"sqlite:///{tmp_path}/study.sqlite"
    server, name = request.getfixturevalue("postgres"), f"study_{next(_numbers)}"
    with psycopg.connect(f"{server}/postgres", autocommit=True) as connection:
        connection.execute(f"CREATE DATABASE {name}")
    return f"{server}/{name}"


def write_study(folder, changes=None, text=SAMPLE):
    """Writes the sample study, or another, with some of its text replaced."""
    for old, new in (changes or {}).items():
        assert old in text
        text = text.replace(old, new)
    shutil.copy(ROOT / "examples/zones.geojson", folder)
    (folder / "sample.toml").write_text(text, encoding="utf-8")
    return folder / "sample.toml"


@pytest.fixture
def write(tmp_path):
    return partial(write_study, tmp_path)


@pytest.fixture
def run(capsys):
    """Runs `wellworn study`, and gives what it printed, or the cause of its failure."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["study", *map(str, arguments)])
        printed = capsys.readouterr()
        return printed.err if stop.value.code else printed.out

    return run


@pytest.fixture
def host(write, database, cities):
    """Hosts a study in this process."""
    return lambda *given, **more: Hosted(write(*given, **more), database, cities)


def ledger_of(path, database=None):
    return Ledger(open_database(database_url(path, database)), path.stem)


class Hosted:
    """A study's own routes, without the planner's."""

    def __init__(self, path, database, cities, is_rehearsal=False):
        self.path, self.database, self.ledger = path, database, ledger_of(path, database)
        edition, _, self.notices = next_version(path, None, self.ledger)
        url = database_url(path, database)
        self.study, self.server = Study("sample", edition, url, is_rehearsal), flask.Flask(__name__)
        replace(self.study, with_planner=True).add_to(self.server, cities, Settings())
        refuse_with_problems(self.server)

    def visitor(self, **submission):
        return Visitor(self, submission)

    def table(self, name):
        return read_records(self.ledger).tables[name]

    def dump(self):
        """All that the database holds, as text."""
        with self.ledger.transaction() as db:
            return {
                name: str(db.execute(table.select()).all())
                for name, table in metadata.tables.items()
            }


class Visitor:
    def __init__(self, hosted, submission):
        self.hosted, self.submission = hosted, {"token": secrets.token_hex(16)} | submission
        self.state = self.post("submissions")

    def post(self, what, **more):
        client = self.hosted.server.test_client()
        return client.post(
            f"/page/study/sample/{what}", json=self.submission | more, headers=OWN_PAGE
        ).json

    def answer(self, *values):
        """Gives the type of the next screen, the name of the ending, or the cause of a refusal."""
        for value in values:
            screen = self.state["screen"]
            self.trial = self.post("trial") if screen["type"] in ("choose", "detour") else screen
            timing = {"position": screen["position"], "shown_ms": 1000, "answered_ms": 3500}
            self.sent = timing | {"value": value, "digest": self.trial.get("digest")}
            if "detail" in (reply := self.post("submissions", answer=self.sent)):
                return reply["detail"]
            self.state = reply
        return (
            self.state["screen"]["type"] if "screen" in self.state else self.state["ending"]["name"]
        )

    def complete(self, **answers):
        return self.answer(True, ANSWERS | answers, "Right", 1, 2)


def wait_for_answers(people, jobs, count):
    while sum(len(each.acknowledged) for each in people) < count:
        assert not all(job.done() for job in jobs), [job.exception() for job in jobs]
        time.sleep(0.005)


def assert_nothing_lost(path, database, people):
    """Each answer that simulated participants of the sample were told is stored, is there once."""
    records = read_records(ledger_of(path, database))
    names = {row["link_participant"]: row["participant"] for row in records.platform_ids}
    stored = {row["participant"]: row for row in records.tables["participants"]}
    chosen = {
        (r["participant"], r["screen"]): r["position"]
        for r in records.tables["alternatives"]
        if r["chosen"]
    }
    counts = len(stored), len(records.tables["answers"]), len(records.tables["events"])
    assert counts == (len(people), 5 * len(people), 4 * len(people))
    for number, person in enumerate(people):
        name, said = names[f"simulated-{number}"], person.acknowledged
        assert {question: stored[name][f"q_{question}"] for question in said[1]} == said[1]
        assert (chosen[name, 3], chosen[name, 4]) == (said[3], said[4])
