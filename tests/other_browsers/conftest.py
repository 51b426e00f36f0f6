import json
import subprocess
from contextlib import contextmanager
from pathlib import Path

import flask
import pytest
from werkzeug.wrappers import Request, Response

from components.service.settings import Settings
from tests.other_browsers.drivers import firefox, webkit
from tests.other_browsers.visitor import Visitor
from tests.serving import served_here
from wellworn.app import create_app
from wellworn.study.database import database_url
from wellworn.study.edition import read_study
from wellworn.study.hosting import Study
from wellworn.study.records import read_records

ROOT = Path(__file__).parents[2]
_PHONE = (
    '<!DOCTYPE html><body style="margin: 0"><iframe width="390" height="664" style="border: 0">'
)


class Site:
    """Serves the planner and a study, with probe.js at the head of each page.

    WebKit's driver can neither add a script to a page nor read its console.
    """

    def __init__(self, folder):
        edition, sources = read_study(Path(__file__).with_name("study.toml"))
        study = Study(
            "streets", edition, database_url(folder / "streets.toml", None), with_planner=True
        )
        self.ledger = study.ledger()
        self.app = create_app(Settings(tuple(sources), offers_prepared=False), study).server
        self.app.add_url_rule("/probe.js", view_func=self._probe_file)
        self.app.add_url_rule("/phone", "phone", lambda: _PHONE)
        self.app.after_request(self._with_probe)
        printed = subprocess.check_output(["node", ROOT / "scripts/safari-lacks.js"])
        self.lacked = json.loads(printed)

    @property
    def probe(self):
        function = Path(__file__).with_name("probe.js").read_text("utf-8").rstrip(";\n")
        return f"({function})({json.dumps(self.lacked)});"

    def table(self, name):
        return read_records(self.ledger).tables[name]

    def as_file(self, html, path):
        """Writes a saved page, with the probe, and returns its address."""
        charset = '<meta charset="utf-8">'
        path.write_text(
            html.replace(charset, f"{charset}<script>{self.probe}</script>", 1), "utf-8"
        )
        return path.as_uri()

    def _probe_file(self):
        return flask.Response(self.probe, mimetype="text/javascript")

    def _with_probe(self, response):
        if response.mimetype == "text/html":
            response.data = response.data.replace(
                b"<head>", b'<head><script src="/probe.js"></script>'
            )
        return response


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    site = Site(tmp_path_factory.mktemp("site"))
    with served_here(site.app) as site.url:
        yield site


@contextmanager
def refusing_proxy():
    """Gives the address of a proxy that passes nothing on, and a list of what it was asked for."""
    asked = []

    @Request.application
    def refuse(request):
        asked.append(request.headers.get("Host"))
        return Response(status=403)

    with served_here(refuse) as url:
        yield url, asked


@pytest.fixture(scope="session", params=[firefox, webkit], ids=["firefox", "webkit"])
def driver(request, tmp_path_factory):
    with refusing_proxy() as (proxy, asked):
        with request.param(proxy, tmp_path_factory.mktemp("home")) as running:
            running.set_page_load_timeout(60)
            yield running
        assert asked == []


@pytest.fixture
def visitor(driver, site):
    """A new visitor, whose browser has only what iOS 16.4 has. A script's error fails the test."""
    visitor = Visitor(driver)
    yield visitor
    errors = visitor.errors()
    driver.get(f"{site.url}/healthz")
    driver.execute_async_script(
        """localStorage.clear();
        sessionStorage.clear();
        indexedDB.deleteDatabase("wellworn").onsuccess = () => arguments[0]();"""
    )
    assert errors == []
