import flask
import pytest

from server.cities import Cities
from server.endpoints import add_endpoints
from server.settings import Settings


@pytest.fixture(scope="session")
def client():
    server, settings = flask.Flask(__name__), Settings()
    add_endpoints(server, Cities(settings), settings)
    return server.test_client()
