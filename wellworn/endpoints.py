"""Registers the HTTP routes of the map page and the lessons, under /page, and the public API."""

import flask

from components.connectivity.endpoints import many_trips_endpoints
from components.saved_page import saved_page_endpoints
from components.service.cities.offered import Cities
from components.service.endpoints import planner_endpoints
from components.service.settings import Settings
from wellworn.api.endpoints import api_endpoints
from wellworn.explore.addition_endpoints import addition_endpoints
from wellworn.learn.endpoints import teaching_endpoints
from wellworn.learn.lessons import Lesson


def add_endpoints(
    server: flask.Flask, cities: Cities, settings: Settings, lessons: dict[str, Lesson]
) -> None:
    prefix, page = settings.prefix, planner_endpoints(cities, settings)
    page.register_blueprint(saved_page_endpoints(cities))
    page.register_blueprint(many_trips_endpoints(cities, settings))
    page.register_blueprint(addition_endpoints(settings, cities.first.name))
    page.register_blueprint(teaching_endpoints(cities, lessons))
    server.register_blueprint(api_endpoints(cities, prefix), url_prefix=f"{prefix}/api/v1")
    server.register_blueprint(page, url_prefix=f"{prefix}/page")
