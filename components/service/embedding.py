"""Serves the routes of a planner in somebody else's Dash app, which it leaves otherwise alone."""

from typing import Any

import flask
import orjson

from components.service.cities.offered import Cities
from components.service.endpoints import healthz, planner_endpoints
from components.service.http.bodies import parsed_body
from components.service.http.job_replies import as_job
from components.service.http.problems import refuse_with_problems
from components.service.page.answers import asked_plan
from components.service.settings import Settings
from routing import RoutingError
from routing.plans.request import Request
from routing.plans.result import result_json
from routing.plans.sharing import plan_fields


def embedded_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    """Returns a planner's routes, with error handlers that apply to them alone."""
    routes, page = flask.Blueprint("wellworn", __name__), planner_endpoints(cities, settings)

    @page.post("/results")
    @as_job
    def result() -> flask.Response:
        found = asked_plan(cities.named, parsed_body())
        return flask.Response(result_json(found), mimetype="application/json")

    @page.post("/written-plans")
    @as_job
    def written_plan() -> dict[str, Any]:
        """Checks what a callback wrote, as strictly as the API checks a query."""
        fields = plan_fields(parsed_body())
        document = parsed_body() if fields is None else fields
        request = Request.model_validate_json(orjson.dumps(document), strict=True)
        if request.city != (city := cities.first).name:
            raise RoutingError(f"city: this planner shows {city.name!r}")
        city.paintings(request.profile)  # refuses a profile for which the map has no streets
        return request.for_page()

    refuse_with_problems(routes)
    routes.register_blueprint(page, url_prefix="/page")
    routes.add_url_rule("/healthz", view_func=healthz)
    return routes
