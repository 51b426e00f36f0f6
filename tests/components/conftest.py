import pytest
from playwright.sync_api import expect

from tests.browsing import LAPTOP, Explorer
from tests.components.town import Town, write_experiment
from tests.serving import Server

expect.set_options(timeout=30_000)  # the other group of tests may be compiling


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


@pytest.fixture
def visitor(visit):
    return visit()
