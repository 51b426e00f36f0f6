"""Registers the HTTP routes that are not a page. /healthz and /api are public; /page is not."""

import flask

from server.api import api_endpoints
from server.cities.offered import Cities
from server.cities.paintings import Forgotten
from server.http.problems import refuse_with_problems
from server.page.addition_endpoints import addition_endpoints
from server.page.answer_endpoints import answer_endpoints
from server.page.file_endpoints import file_endpoints
from server.page.map_endpoints import map_endpoints
from server.settings import Settings
from server.teaching.endpoints import teaching_endpoints
from server.teaching.lessons import Lesson


def add_endpoints(
    server: flask.Flask, cities: Cities, settings: Settings, lessons: dict[str, Lesson]
) -> None:
    """Adds the API, the pages' private routes and `/healthz` to a server.

    Call it once the first city is warm, since `/healthz` says yes from then on.
    """
    prefix, page = settings.prefix, planner_endpoints(cities, settings)
    refuse_with_problems(server)
    page.register_blueprint(addition_endpoints(settings, cities.first.name))
    page.register_blueprint(teaching_endpoints(cities, lessons))
    server.register_blueprint(api_endpoints(cities, prefix), url_prefix=f"{prefix}/api/v1")
    server.register_blueprint(page, url_prefix=f"{prefix}/page")
    for path in {"/healthz", f"{prefix}/healthz"}:
        server.add_url_rule(path, view_func=healthz)
    if prefix:
        server.add_url_rule("/", "front_door", lambda: flask.redirect(f"{prefix}/"))


def planner_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    """Returns the routes that any planner calls, on our pages or in another Dash app."""
    page = flask.Blueprint("page", __name__)
    page.register_error_handler(Forgotten, lambda _: {"resend": True})
    page.register_blueprint(map_endpoints(cities, settings))
    page.register_blueprint(answer_endpoints(cities))
    page.register_blueprint(file_endpoints(cities, settings))
    return page


def healthz() -> flask.Response:
    return flask.Response("ok\n", mimetype="text/plain", headers={"Cache-Control": "no-store"})
