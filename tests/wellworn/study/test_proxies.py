"""A study and the map page behind proxies that keep the prefix, strip it, or are set up wrongly."""

import os

import pytest
from playwright.sync_api import expect

from components.service.settings import Settings
from tests.browsing import Explorer, violations
from tests.nginx import nginx
from tests.serving import WELLWORN, Server, free_port, served_here
from tests.wellworn.study.conftest import SHORT_TRIPS, assert_nothing_lost
from wellworn.app import create_app
from wellworn.study.database import database_url
from wellworn.study.edition import read_protocol, read_study
from wellworn.study.hosting import Study
from wellworn.study.rehearsal import Simulated


@pytest.fixture
def app_with(cities, monkeypatch):
    monkeypatch.setattr("wellworn.app.Cities", lambda *_, **__: cities)
    return lambda prefix, study=None: create_app(Settings(prefix=prefix), study).server


@pytest.mark.parametrize("prefix", ["/maps", "/a/b", "/study", "/page", "/api", "/learn"])
def test_each_path_has_one_answer_with_and_without_the_prefix(prefix, app_with, write, monkeypatch):
    monkeypatch.setenv("WELLWORN_STUDY_SECRET", "secret")
    path = write()
    edition = read_study(path)[0]
    study = Study("sample", edition, database_url(path, None))
    of_study = {"/study/sample": 200, "/study/sample/results": 401, "/": 404, "/page/city": 200}
    of_planner = dict.fromkeys(["", "/", "/learn/a", "/healthz", "/api/v1/openapi.json"], 200)
    of_planner |= {"/page/city": 200, "/assets/bridge.js": 200, "/assets/absent.js": 404}
    of_planner |= {"/api/v1": 404, "//learn": 200}
    for server, statuses in (app_with(prefix, study), of_study), (app_with(prefix), of_planner):
        client = server.test_client()
        for each, status in statuses.items():
            kept = client.get(prefix + each)
            assert kept.status_code == status, each
            for stripped in each, f"/{each}":
                reply = client.get(environ_overrides={"PATH_INFO": stripped})
                assert (reply.status_code, reply.mimetype) == (status, kept.mimetype), stripped


def proxy(folder, port, location, upstream):
    """With nginx's defaults, by which it rewrites Host and takes no body over 1 MB."""
    block = f"location {location} {{ proxy_pass {upstream}; }}"
    text = f"access_log off; server {{ listen 127.0.0.1:{port}; root {folder}; {block} }}"
    return nginx(folder, port, text)


@pytest.mark.deploy
def test_one_server_works_behind_each_kind_of_proxy(write, browser, tmp_path):
    path, port = write(SHORT_TRIPS), free_port()
    url = f"http://127.0.0.1:{port}/geo/wellworn"
    command = WELLWORN, "study", "serve", path, "--with-planner", "--public-url", url
    people = [Simulated(url, "sample", read_protocol(path), number) for number in range(3)]
    (tmp_path / "large.gpx").write_bytes(bytes(2**21))
    with Server(command=command, env=os.environ | {"WELLWORN_STUDY_SECRET": "secret"}) as server:
        rules = {
            "keeps": ("/geo/wellworn/", server.url),
            "strips": ("/geo/wellworn/", f"{server.url}/"),
            "leaves two slashes": ("/geo/wellworn", f"{server.url}/"),
        }
        for person, (kind, rule) in zip(people, rules.items(), strict=True):
            with proxy(tmp_path, port, *rule):
                assert person.take_part() == "completed", kind
                visitor = Explorer(browser, url)
                before = visitor.routes()
                visitor.page.click("#tool-brush")
                visitor.drag(visitor.at(0.1, 0.6), visitor.at(0.9, 0.3))
                assert (painted := visitor.routes()) != before
                visitor.page.locator("a[href^=learn]:visible").first.click()
                visitor.page.wait_for_url(f"{url}/learn**")
                visitor.page.go_back()
                visitor.page.reload()
                assert visitor.routes() == painted
                assert visitor.errors == []
                visitor.drop(tmp_path / "large.gpx")
                expect(visitor.page.locator("body")).to_contain_text("client_max_body_size")
                visitor.page.context.close()
    assert_nothing_lost(path, None, people)


@pytest.mark.deploy
@pytest.mark.parametrize(
    ("prefix", "upstream_path", "page", "advice"),
    [
        ("", "", "/", "--public-url {url}/"),
        ("", "/", "/study/sample?participant=7", "--public-url {url}/"),
        ("/other", "/", "/learn/a", "--public-url {url}/"),
        ("/maps", "/maps", "/", "pass on everything under {url}/, and either leave each path"),
    ],
    ids=["kept and no flag", "stripped and no flag", "another path", "a slash is lost"],
)
def test_a_wrong_set_up_gets_a_page_that_says_what_to_change(
    prefix, upstream_path, page, advice, app_with, browser, tmp_path
):
    port = free_port()
    url = f"http://127.0.0.1:{port}/maps"
    with (
        served_here(app_with(prefix)) as upstream,
        proxy(tmp_path, port, "/maps/", upstream + upstream_path),
        browser.new_page() as tab,
    ):
        tab.goto(url + page)
        expect(tab.locator("main")).to_contain_text(advice.format(url=url))
        assert violations(tab) == {}
