import functools
import shutil

import hypothesis
import pytest

from components.service.cities.city import City
from components.service.cities.example import worked_example
from components.service.cities.offered import Cities
from components.service.settings import Settings
from routing.cache import cache_folder
from routing.maps.library import city_source
from tests.browsing import chromium
from tests.maps import Drawn
from tests.services import Services
from wellworn.app import create_app

# Seeded, and never timed. For a longer search: pytest --hypothesis-profile=long -k damaged
_QUICK = {"derandomize": True, "database": None, "deadline": None, "max_examples": 150}
_QUICK["suppress_health_check"] = [hypothesis.HealthCheck.too_slow]
hypothesis.settings.register_profile("long", **_QUICK | {"max_examples": 3000})
hypothesis.settings.register_profile("default", **_QUICK)


@pytest.fixture(
    params=[pytest.param(5, id="fifth"), pytest.param(1, id="all", marks=pytest.mark.long)]
)
def some_of(request):
    """How many of a sweep's cases to try."""
    return lambda count: count // request.param


@pytest.fixture
def draw(tmp_path):
    return functools.partial(Drawn, tmp_path)


@pytest.fixture(scope="session")
def demo_city():
    return City(city_source(None))


@pytest.fixture(scope="session")
def cities():
    return Cities(Settings())


@pytest.fixture(scope="session")
def example(demo_city):
    return worked_example(demo_city)


@pytest.fixture(scope="session")
def client():
    """Of a shared server."""
    return create_app(Settings()).server.test_client()


@pytest.fixture(scope="session")
def own_client():
    """Of a server that is for its own computer."""
    return create_app(Settings(shared=False, adds_cities=True)).server.test_client()


@pytest.fixture(scope="session")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="session")
def running_services():
    with Services() as running:
        yield running


@pytest.fixture
def services(running_services, monkeypatch):
    """Mock services, and an empty library whose cities spend little effort on their examples."""
    monkeypatch.setattr("components.service.cities.example._EFFORT", 0)
    for name in ("cities", "places"):
        shutil.rmtree(cache_folder() / name, ignore_errors=True)
    running_services.replies, running_services.asked = {}, []
    for name, value in running_services.environment.items():
        monkeypatch.setenv(name, value)
    return running_services
