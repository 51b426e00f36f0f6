import pytest
from playwright.sync_api import expect

from tests.browsing import LAPTOP, Explorer
from tests.components.town import Town, write_experiment
from tests.serving import Server

expect.set_options(timeout=30_000)  # another worker may be compiling


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture(scope="session")
def town(tmp_path_factory):
    with Town(tmp_path_factory.mktemp("town")) as running:
        yield running


@pytest.fixture(scope="session")
def experiment_report(tmp_path_factory):
    return write_experiment(tmp_path_factory.mktemp("experiment")).as_uri()


@pytest.fixture
def visit(browser, request):
    """Opens the page as a new visitor. The test fails on a console error that it left behind."""
    visitors = []

    def visit(device=LAPTOP, url=None):
        url = url or request.getfixturevalue("server").url
        visitors.append(Explorer(browser, url, device))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
        assert (visitor.errors, visitor.outside_requests()) == ([], [])


@pytest.fixture(scope="session")
def used_tab(browser):
    tab = Explorer(browser, "about:blank")
    yield tab
    tab.page.context.close()


@pytest.fixture
def visitor(used_tab, server):
    """A new visitor in a used tab, whose compiled scripts more than halve the time to load."""
    page = used_tab.page
    used_tab.url, used_tab.errors, used_tab.requests = server.url, [], []
    used_tab.open(server.url)
    yield used_tab
    left_behind = list(used_tab.errors), used_tab.outside_requests()
    for other in page.context.pages[1:]:
        other.close()
    page.unroute_all(behavior="ignoreErrors")
    page.mouse.up()
    page.goto(f"{server.url}/assets/logo.svg")  # of the same site, so that the process stays
    everything = {"origin": server.url, "storageTypes": "indexeddb,local_storage"}
    page.context.new_cdp_session(page).send("Storage.clearDataForOrigin", everything)
    assert left_behind == ([], [])
