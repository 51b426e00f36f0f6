import flask
import pytest

from server.endpoints import add_endpoints
from server.settings import Settings
from server.teaching.lessons import all_lessons


@pytest.fixture(scope="session")
def client(cities):
    server, settings = flask.Flask(__name__), Settings()
    add_endpoints(server, cities, settings, all_lessons())
    return server.test_client()
