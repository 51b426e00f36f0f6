import pytest

from components import create_app
from server.settings import Settings


@pytest.fixture(scope="session")
def own_client():
    """Of a server that is for its own computer."""
    return create_app(Settings(shared=False, adds_cities=True)).server.test_client()
