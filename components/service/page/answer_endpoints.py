"""Serves the HTTP routes from which the page gets its routes, directions and painted streets."""

from typing import Any

import flask
import orjson

from components.service.cities.offered import Cities
from components.service.cities.tiles import lit_tile, reach_tile
from components.service.http.bodies import parsed_body
from components.service.http.job_replies import as_job
from components.service.page.answers import (
    answer,
    asked_painting,
    asked_route,
)
from components.service.page.comparing import compared_trip
from components.service.page.details import details_of
from components.service.page.map_endpoints import tile_at

_MANY = 3  # With so many questions at once, answers are hurried.


def answer_endpoints(cities: Cities) -> flask.Blueprint:
    """Returns the routes that answer a question about a plan."""
    page = flask.Blueprint("answers", __name__)
    being_answered: set[object] = set()

    @page.post("/answers")
    @as_job
    def answers() -> flask.Response:
        """Answers the plan that assets/js/planner/route-client.js sends after each change."""
        being_answered.add(ticket := object())
        try:
            reply = answer(cities.named, parsed_body(), lambda: len(being_answered) >= _MANY)
        finally:
            being_answered.remove(ticket)
        return _as_json(reply)

    @page.post("/directions")
    @as_job
    def directions() -> dict[str, Any]:
        return details_of(
            asked_route(cities.named, parsed_body(), flask.request.args.get("loop", 1, int))
        )

    @page.post("/lit/<int:zoom>/<int:x>/<int:y>")
    @as_job
    def lit(zoom: int, x: int, y: int) -> flask.Response:
        *_, preference, marks = asked_painting(cities.named, parsed_body())
        streets = preference.network.mapped_streets("The page")
        return _as_json(lit_tile(streets, marks, tile_at(zoom, x, y)))

    @page.post("/reach/<int:zoom>/<int:x>/<int:y>")
    @as_job
    def reach(zoom: int, x: int, y: int) -> flask.Response:
        _, request, preference, _ = asked_painting(cities.named, parsed_body())
        streets = preference.network.mapped_streets("The page")
        return _as_json(reach_tile(streets, request.reach(preference), tile_at(zoom, x, y)))

    @page.post("/compared-trips")
    @as_job
    def compared() -> flask.Response:
        return _as_json(compared_trip(cities.named, parsed_body()))

    return page


def _as_json(reply: dict[str, Any]) -> flask.Response:
    return flask.Response(orjson.dumps(reply), mimetype="application/json")
