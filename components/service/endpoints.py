"""Joins the HTTP routes that a planner calls."""

import flask

from components.service.cities.offered import Cities
from components.service.cities.paintings import Forgotten
from components.service.page.answer_endpoints import answer_endpoints
from components.service.page.file_endpoints import file_endpoints
from components.service.page.map_endpoints import map_endpoints
from components.service.settings import Settings


def planner_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    """Returns the routes that any planner calls, on our pages or in another Dash app."""
    page = flask.Blueprint("page", __name__)
    page.register_error_handler(Forgotten, lambda _: {"resend": True})
    page.register_blueprint(map_endpoints(cities, settings))
    page.register_blueprint(answer_endpoints(cities))
    page.register_blueprint(file_endpoints(cities, settings))
    return page


def healthz() -> flask.Response:
    """Tells a proxy, or a page that has lost its connection, that the server is up."""
    return flask.Response("ok\n", mimetype="text/plain", headers={"Cache-Control": "no-store"})
