"""Serves the private HTTP routes that give the lessons' figures their data."""

from functools import lru_cache
from typing import Any, Literal

import flask
from pydantic import ValidationError
from shapely import Point

from components.service.cities.offered import Cities
from components.service.http.bodies import body
from components.service.http.job_replies import as_job
from routing import RoutingError
from routing.plans.request import Request
from routing.trip import Trip
from wellworn.learn.lessons import Lesson
from wellworn.learn.paths import paths_of
from wellworn.learn.race import race
from wellworn.learn.sketch import MOST_CHARACTERS, MOST_EPSILON, Sketch, drawing
from wellworn.learn.steps import stepped
from wellworn.learn.zones import least_unpreferred, zone_graphs

_MOST_BYTES = 2**20


class _Asked(Sketch):
    off: frozenset[Literal["4.1", "4.2", "4.3", "4.4", "4.5"]] = frozenset()


_RULES = {
    "edges": f"A graph is a text of at most {MOST_CHARACTERS:,} characters, such as s-a 2; a-t 3.",
    "source": "The start must be the name of a node.",
    "target": "The end must be the name of a node.",
    "epsilon": f"ε must be a number from 0 to {MOST_EPSILON}, such as 0.3 for a detour of 30%.",
    "off": "Only Lemmas 4.1 to 4.5 can be switched off.",
}


def _asked(sent: bytes) -> _Asked:
    """Reads a query. Students type its fields, so a wrong one is refused in a whole sentence."""
    try:
        return _Asked.model_validate_json(sent)
    except ValidationError as error:
        field = next(iter(error.errors()[0]["loc"]), None)
        if field not in _RULES:
            raise
        raise RoutingError(_RULES[field]) from error


def teaching_endpoints(cities: Cities, lessons: dict[str, Lesson]) -> flask.Blueprint:
    """Returns the routes for the figures on small graphs, and for the race on a city."""
    routes = flask.Blueprint("teaching", __name__)

    @routes.post("/lessons/<name>")
    @as_job
    def figure(name: str) -> dict[str, Any]:
        """Returns a lesson's `graph`, and its `figure` or else the `problem` with its query."""
        if name not in lessons or not (lesson := lessons[name]).graphs:
            flask.abort(404, "There is no such lesson on a graph.")
        asked = _asked(body(_MOST_BYTES))
        reply = {"graph": drawing(asked, [(graph, graph.places) for graph in lesson.graphs])}
        try:
            if lesson.figure == "stepper":
                return reply | {"figure": stepped(asked, set(asked.off))}
            figures = {"zones": zone_graphs, "reach": least_unpreferred}
            return reply | {"figure": figures.get(lesson.figure, paths_of)(asked)}
        except RoutingError as error:
            return reply | {"problem": str(error)}

    @routes.post("/race")
    @as_job
    def on_the_city() -> dict[str, Any]:
        return raced(body(_MOST_BYTES))

    @lru_cache(maxsize=2)  # a whole class opens the lesson on the same query
    def raced(sent: bytes) -> dict[str, Any]:
        request = Request.model_validate_json(sent)
        _, liked = cities.named(request.city).paintings(request.profile).paint(request.operations)
        trip = Trip.between(liked, Point(request.source), Point(request.target))
        return race(trip, request.accepted_detour)

    return routes
