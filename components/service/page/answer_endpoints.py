"""Serves the private HTTP routes that plan. assets/js/planner/gate.js decides when to ask."""

import logging
from functools import partial
from typing import Any

import flask
import orjson

from components.service.catalogue import phrase
from components.service.cities.offered import Cities
from components.service.cities.tiles import lit_tile, reach_tile
from components.service.http.admission import Busy, admitted, pulses_of
from components.service.http.bodies import parsed_body
from components.service.http.while_wanted import Pulses, reply_while_wanted
from components.service.page.answers import (
    answer,
    asked_painting,
    asked_route,
    problem_of,
    reach_from,
)
from components.service.page.comparing import compared_trip
from components.service.page.details import details_of
from components.service.page.map_endpoints import tile_at
from routing import RoutingError

_MANY = 3  # questions at once, from which answers are hurried


def answer_endpoints(cities: Cities) -> flask.Blueprint:
    page, waiting = flask.Blueprint("answers", __name__), set[object]()

    def answering(question: object) -> Pulses:
        waiting.add(ticket := object())
        try:
            work = partial(answer, cities.named, question, lambda: len(waiting) >= _MANY)
            return (yield from pulses_of(work))
        except RoutingError as error:
            return problem_of(error)
        except Busy:
            raise
        except Exception:  # the page would ask again after a 500, and fail again
            logging.getLogger(__name__).exception("A question could not be answered.")
            return problem_of(RoutingError(phrase("call.unexpected")))
        finally:
            waiting.remove(ticket)

    @page.post("/answers")
    def answers() -> flask.Response:
        return reply_while_wanted(answering(parsed_body()))

    @page.post("/directions")
    @admitted
    def directions() -> dict[str, Any]:
        return details_of(
            asked_route(cities.named, parsed_body(), flask.request.args.get("loop", 1, int))
        )

    @page.post("/lit/<int:zoom>/<int:x>/<int:y>")
    @admitted
    def lit(zoom: int, x: int, y: int) -> flask.Response:
        *_, preference, marks = asked_painting(cities.named, parsed_body())
        streets = preference.network.mapped_streets("The page")
        return _as_json(lit_tile(streets, marks, tile_at(zoom, x, y)))

    @page.post("/reach/<int:zoom>/<int:x>/<int:y>")
    @admitted
    def reach(zoom: int, x: int, y: int) -> flask.Response:
        _, request, preference, _ = asked_painting(cities.named, parsed_body())
        streets = preference.network.mapped_streets("The page")
        return _as_json(reach_tile(streets, reach_from(request, preference), tile_at(zoom, x, y)))

    @page.post("/compared-trips")
    @admitted
    def compared() -> flask.Response:
        return _as_json(compared_trip(cities.named, parsed_body()))

    return page


def _as_json(reply: dict[str, Any]) -> flask.Response:
    return flask.Response(orjson.dumps(reply), mimetype="application/json")
