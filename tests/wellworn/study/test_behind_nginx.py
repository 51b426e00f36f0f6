"""The configuration of docs/deploy.md, in a real nginx."""

import re
import subprocess
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlsplit

import pytest

from tests.browsing import LAPTOP, Explorer
from tests.nginx import nginx
from tests.serving import WELLWORN, Server, free_port
from tests.wellworn.study.conftest import ROOT, SHORT_TRIPS, assert_nothing_lost, wait_for_answers
from wellworn.study.edition import read_protocol
from wellworn.study.rehearsal import Simulated

pytestmark = pytest.mark.deploy


def documented_nginx(folder, port, servers):
    (text,) = re.findall(r"```nginx\n(.*?)```", (ROOT / "docs/deploy.md").read_text(), re.DOTALL)
    for documented, here in {
        "listen 443": f"listen 127.0.0.1:{port}",
        "10.0.0.1:8050": servers[0].url.removeprefix("http://"),
        "10.0.0.2:8050": servers[1].url.removeprefix("http://"),
        "/etc/letsencrypt/live/routes.example.org": str(folder),
        "/var/log/nginx": str(folder),
    }.items():
        assert documented in text
        text = text.replace(documented, here)
    certificate = (
        "openssl req -x509 -newkey rsa:2048 -nodes -keyout privkey.pem -out fullchain.pem"
        " -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    )
    subprocess.run(certificate.split(), cwd=folder, check=True, capture_output=True)
    return nginx(folder, port, text)


@pytest.mark.parametrize("database", ["postgresql"], indirect=True)
def test_two_servers_take_turns_and_one_is_killed_in_mid_study(write, database, browser, tmp_path):
    path, port = write(SHORT_TRIPS), free_port()
    url = f"https://127.0.0.1:{port}/wellworn"
    command = WELLWORN, "study", "serve", path, "--database", database, "--public-url", url
    command += ("--with-planner",)
    people = [Simulated(url, "sample", read_protocol(path), number) for number in range(60)]
    for person in people:
        person._session.verify = str(tmp_path / "fullchain.pem")
    with ExitStack() as running:
        servers = [
            running.enter_context(Server(command=command, start_new_session=True)) for _ in "ab"
        ]
        running.enter_context(documented_nginx(tmp_path, port, servers))
        device = LAPTOP | {"ignore_https_errors": True}
        visitor = Explorer(browser, f"{url}/study/sample?PROLIFIC_PID=PID4711", device)
        visitor.page.goto(f"{url}/")
        shown = [visitor.routes()]
        visitor.page.click("#tool-brush")
        visitor.drag(visitor.at(0.1, 0.6), visitor.at(0.9, 0.3))
        shown.append(visitor.routes())

        crowd = running.enter_context(ThreadPoolExecutor(12))
        jobs = [crowd.submit(each.take_part) for each in people]
        wait_for_answers(people, jobs, 120)
        by_worker = Counter(line.split()[-1] for line in (tmp_path / "wellworn.log").open())
        servers[0].kill()
        assert {job.result() for job in jobs} == {"completed"}
        visitor.page.click("#undo")
        assert visitor.routes() == shown[0] != shown[1]
        assert visitor.errors == []
        visitor.page.context.close()

    assert len(by_worker) == 2
    assert min(by_worker.values()) > 0.4 * by_worker.total()
    logs = "".join(file.read_text() for file in tmp_path.glob("*.log"))
    logs += "".join(server.output for server in servers)
    for own in (url, database, *(server.url for server in servers)):
        logs = logs.replace(f"127.0.0.1:{urlsplit(own).port}", "")
    assert [word for word in ("/submissions", "127.0.0.1", "PID4711") if word in logs] == [
        "/submissions"
    ]

    dump, backup = tmp_path / "backup.dump", ["pg_dump", "--format", "custom", "--file"]
    subprocess.run([*backup, dump, database], check=True)
    restore = ["pg_restore", "--clean", "--if-exists", "--no-owner", "--dbname"]
    subprocess.run([*restore, database, dump], check=True)
    assert_nothing_lost(path, database, people)
