import os
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from tests.browser.town import Town, write_experiment
from tests.browsing import LAPTOP, Explorer
from tests.serving import Server

expect.set_options(timeout=30_000)  # another worker may be compiling


@pytest.fixture(scope="session")
def lasting_origins():
    """Of the servers that outlive a test."""
    return set()


@pytest.fixture(scope="session")
def server(lasting_origins, running_services):
    with Server(env=os.environ | running_services.environment) as running:
        lasting_origins.add(running.url)
        yield running


@pytest.fixture(scope="session")
def town(lasting_origins, tmp_path_factory):
    with Town(tmp_path_factory.mktemp("town")) as running:
        lasting_origins.add(running.url)
        yield running


@pytest.fixture(scope="session")
def experiment_report(tmp_path_factory):
    return write_experiment(tmp_path_factory.mktemp("experiment")).as_uri()


@pytest.fixture(scope="session")
def used_tabs(browser):
    """The idle ones, by device. Their compiled scripts more than halve the time to load."""
    tabs = {}
    yield tabs
    for tab in tabs.values():
        tab.page.context.close()


@pytest.fixture
def visit(browser, used_tabs, lasting_origins, request):
    """Opens the page as a new visitor. The test fails on a console error that it left behind.

    A test that changes its tab for good, as by a clock or a listener, asks for `own_tab`.
    """
    visitors = []

    def visit(device=LAPTOP, url=None, own_tab=False):
        url = url or request.getfixturevalue("server").url
        is_lasting = url == "about:blank" or origin_of(url) in lasting_origins
        key = repr(device) if is_lasting and not own_tab else None
        tab = used_tabs.pop(key, None) or Explorer(browser, "about:blank", device)
        visitors.append((key, tab))
        tab.begin_visit(url)
        tab.open(url)
        return tab

    yield visit
    left_behind = []
    for key, tab in visitors:
        if key and key not in used_tabs and origin_of(tab.page.url) in lasting_origins:
            left_behind += wipe(tab, lasting_origins)
            used_tabs[key] = tab
        else:
            tab.page.context.close()
            left_behind += tab.errors + tab.outside_requests()
    assert left_behind == []


@pytest.fixture
def visitor(visit):
    return visit()


def origin_of(url):
    return "://".join(urlsplit(url)[:2])


def wipe(tab, origins):
    """Makes a tab that of a new visitor, and gives the errors and outside requests of the last."""
    page = tab.page
    page.evaluate("0")  # so that all that it has logged has arrived
    left_behind = tab.errors + tab.outside_requests()
    for other in page.context.pages[1:]:
        other.close()
    page.unroute_all(behavior="ignoreErrors")
    page.context.set_offline(False)
    page.mouse.up()
    session = page.context.new_cdp_session(page)
    for origin in origins & set(map(origin_of, tab.requests)):
        page.goto(f"{origin}/assets/logo.svg")  # of the same site, so that the process stays
        page.evaluate("sessionStorage.clear()")
        everything = {"origin": origin, "storageTypes": "indexeddb,local_storage"}
        session.send("Storage.clearDataForOrigin", everything)
    session.detach()
    return left_behind
