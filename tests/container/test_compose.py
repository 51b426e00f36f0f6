"""compose.yaml, with Debian's PostgreSQL and Caddy in the place of their images."""

import json
import os
import shutil
import signal
import subprocess
import tempfile
from contextlib import contextmanager, suppress
from pathlib import Path

import pytest
import requests

from tests.browsing import LAPTOP, Explorer
from tests.serving import is_listening, wait_until
from tests.wellworn.study.conftest import ROOT, SHORT_TRIPS, assert_nothing_lost, write_study
from wellworn.study.edition import read_protocol
from wellworn.study.rehearsal import Simulated

pytestmark = pytest.mark.container

SETTINGS = """\
DOMAIN=127.0.0.1
DATABASE_PASSWORD=p@ss/word
WELLWORN_STUDY_SECRET=open-sesame
COMMAND=study serve studies/sample.toml --workers 2
"""
URL = "https://127.0.0.1"  # For this address, Caddy is its own authority.


@contextmanager
def running(command, **options):
    with subprocess.Popen(command, **options) as process:
        try:
            yield
        finally:
            process.send_signal(signal.SIGINT)


@contextmanager
def postgres(service):
    """As its image sets it up: with one user, who has a password and a database of their name."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin"))
    settings = service["environment"]
    user, password = settings["POSTGRES_USER"], settings["POSTGRES_PASSWORD"]
    with tempfile.TemporaryDirectory() as folder:
        shutil.chown(folder, "postgres")
        Path(folder, "password").write_text(password)
        environment = {"PATH": str(programs), "PGDATA": "data", "PGPASSWORD": password}
        options = {"user": "postgres", "cwd": folder, "env": environment}
        making = ["initdb", "-U", user, "--pwfile", "password", "-A", "scram-sha-256", "-E", "UTF8"]
        subprocess.run([*making, "--no-sync"], check=True, **options)
        with running([*service["command"], "-k", folder], **options):
            check = service["healthcheck"]["test"][1:]
            wait_until(lambda: subprocess.run(check, **options).returncode == 0)
            subprocess.run(["createdb", "-h", "127.0.0.1", "-U", user, user], check=True, **options)
            yield


def test_a_study_runs_over_https_into_postgresql_and_leaves_no_id_in_the_logs(
    image, browser, tmp_path, monkeypatch
):
    (tmp_path / ".env").write_text(SETTINGS)
    shutil.copy(ROOT / "compose.yaml", tmp_path)
    compose = ROOT / ".venv/docker-compose/bin/docker-compose", "config", "--format", "json"
    resolved = json.loads(subprocess.check_output(compose, cwd=tmp_path))
    assert resolved["volumes"]["database"]["name"] == "wellworn_database"  # in any folder
    services = resolved["services"]
    (studies := tmp_path / "studies").mkdir()
    study = write_study(studies, SHORT_TRIPS)
    image.environment |= services["wellworn"]["environment"]
    image.mounts += ["--ro-bind", studies, "/data/studies"]
    authority = str(tmp_path / "caddy/pki/authorities/local/root.crt")
    people = [Simulated(URL, "sample", read_protocol(study), number) for number in range(3)]
    caddy = ["caddy", "run", "--config", ROOT / "container/Caddyfile"]
    its_files = {"XDG_DATA_HOME": str(tmp_path), "XDG_CONFIG_HOME": str(tmp_path)}
    its_settings = os.environ | its_files | services["https"]["environment"]

    with (
        postgres(services["database"]),
        (tmp_path / "caddy.log").open("w") as log,
        running(caddy, env=its_settings, stderr=log),
        requests.Session() as session,
    ):
        session.trust_env, session.verify = False, authority
        wait_until(lambda: is_listening(443))
        with image.serving(*services["wellworn"]["command"]):
            for person in people:
                person._session.verify = authority
                assert person.take_part() == "completed"
            results = session.get("http://127.0.0.1/study/sample/results")
            assert (results.status_code, results.url) == (401, f"{URL}/study/sample/results")
            assert session.get(results.url, auth=("", "open-sesame")).ok
            visitor = Explorer(
                browser, f"{URL}/study/sample", LAPTOP | {"ignore_https_errors": True}
            )
            assert visitor.page.get_attribute("#study", "data-screen") == "form"
            visitor.page.context.close()
        assert f"For participants: {URL}/study/sample\n" in image.output
        assert session.get(f"{URL}/study/sample?PROLIFIC_PID=PID4711").status_code == 502
        with suppress(requests.exceptions.SSLError):  # A client that distrusts it is logged too.
            session.get(URL, verify=True)

        exported = image.run("study", "export", "studies/sample.toml", "--out", "export")
        assert exported.stdout.startswith("3 real"), exported.stderr
        monkeypatch.setenv("PGPASSWORD", image.environment["PGPASSWORD"])
        assert_nothing_lost(study, image.environment["WELLWORN_DATABASE"], people)

    logs = (tmp_path / "caddy.log").read_text() + image.output
    words = "certificate obtained", "PID4711", "remote_ip", "handshake error", "p@ss"
    assert [word for word in words if word in logs] == ["certificate obtained"]
