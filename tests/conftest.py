import functools

import pytest

from server.city import City
from server.example import worked_example
from tests.browsing import chromium
from tests.maps import Drawn


@pytest.fixture
def draw(tmp_path):
    return functools.partial(Drawn, tmp_path)


@pytest.fixture(scope="session")
def demo_city():
    return City(None)


@pytest.fixture(scope="session")
def example(demo_city):
    return worked_example(demo_city)


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running
