import pytest
from playwright.sync_api import expect

from tests.browsing import LAPTOP, Explorer
from tests.serving import Server

expect.set_options(timeout=30_000)  # the other group of tests may be compiling


@pytest.fixture(scope="session")
def server():
    with Server() as running:
        yield running


@pytest.fixture
def visit(browser, server):
    """Opens the page as a new visitor. The test fails on a console error that it left behind."""
    visitors = []

    def visit(device=LAPTOP, url=server.url):
        visitors.append(Explorer(browser, url, device))
        return visitors[-1]

    yield visit
    for visitor in visitors:
        visitor.page.context.close()
        assert (visitor.errors, visitor.outside_requests()) == ([], [])


@pytest.fixture
def visitor(visit):
    return visit()
