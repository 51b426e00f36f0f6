"""Registers the HTTP routes that are not a page. /healthz and /api are public; /page is not."""

import flask

from components.service.cities.offered import Cities
from components.service.endpoints import healthz, planner_endpoints
from components.service.http.problems import refuse_with_problems
from components.service.settings import Settings
from wellworn.api.endpoints import api_endpoints
from wellworn.explore.addition_endpoints import addition_endpoints
from wellworn.learn.endpoints import teaching_endpoints
from wellworn.learn.lessons import Lesson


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
