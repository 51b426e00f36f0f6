"""Serves the HTTP routes by which the page brings files in, and takes routes and plans out."""

from functools import partial
from typing import Any

import flask
import orjson

from components.service.catalogue import in_language, phrase
from components.service.cities.offered import Cities
from components.service.http import jobs
from components.service.http.bodies import body, parsed_body
from components.service.http.guards import require_own_page
from components.service.http.job_replies import as_job
from components.service.page.answers import asked_painting, asked_plan, asked_route
from components.service.page.comparing import trip_in
from components.service.page.uploads import job_on_uploads
from components.service.readiness import Step, wait_for
from components.service.settings import Settings
from routing import RoutingError
from routing.export.geojson import painting_as_geojson, routes_as_geojson
from routing.export.gpx import routes_as_gpx
from routing.export.tables import front_as_csv
from routing.importing.scored_shapes import ScoreChoice
from routing.network.profiles import profile_named
from routing.plans import sharing
from routing.plans.dropped_files import imported, opened_plan
from routing.plans.dropped_scores import imported_scores
from routing.plans.request import Request
from routing.reading.members import File


def most_import_bytes(settings: Settings) -> int:
    """Returns the limit on an upload. On one's own computer, years of photos are welcome."""
    return (300 if settings.shared else 8000) * 2**20


def file_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    """Returns the routes for imports, links and exports."""
    routes = flask.Blueprint("files", __name__)

    @routes.post("/cities/<name>/<profile>/imports")
    def bring_in(name: str, profile: str) -> flask.Response:
        require_own_page(settings)
        network = cities.named(name).paintings(profile_named(profile).name).network

        activity = flask.request.args.get("activity")

        def work(files: list[File]) -> dict[str, Any]:
            wait_for(Step.IMPORTS)
            jobs.report_progress("Unpacking", 0)
            if "compare" in flask.request.args:
                return {"compared": trip_in(files)}
            if (column := flask.request.args.get("column")) is not None:
                scale = flask.request.args.getlist("scale", float) or None
                return {"scores": imported_scores(network, files, ScoreChoice(column, scale))}
            return imported(network, files, activity, jobs.report_progress)

        return job_on_uploads(work, most_import_bytes(settings), jobs.IMPORTS)

    @routes.post("/links")
    @as_job
    def link() -> dict[str, Any]:
        return {"link": sharing.link_of(_whole_request())}

    @routes.post("/opened-links")
    @as_job
    def open_link() -> dict[str, Any]:
        text = body(2**20).decode(errors="replace")
        return opened_plan(sharing.from_link(text.strip('"')))

    @routes.post("/exports/painting")
    @as_job
    def painting() -> dict[str, str]:
        collection = painting_as_geojson(_whole_request().active_operations)
        if not collection["features"]:
            raise RoutingError(phrase("share.no-areas"))
        return {"text": orjson.dumps(collection).decode()}

    @routes.post("/exports/front")
    @as_job
    def front() -> dict[str, str]:
        return {"text": front_as_csv(asked_plan(cities.named, parsed_body()))}

    @routes.post("/exports/<any(shortest, mpnsp, mpup, loop):kind>.<any(gpx, geojson):suffix>")
    @as_job
    def route(kind: str, suffix: str) -> dict[str, str]:
        """Returns a route as a file. The page asks for one of the front by its own detour."""
        loop = flask.request.args.get("loop", 1, int)
        name = f"loop-{loop}" if kind == "loop" else kind
        found = {name: asked_route(cities.named, sent := parsed_body(), loop)}
        if suffix == "gpx":
            turns, language = "turns" in flask.request.args, flask.request.args.get("language", "")
            profile = asked_painting(cities.named, sent).request.profile
            tell = partial(in_language, language)
            return {"text": routes_as_gpx(found, profile, turns=turns, tell=tell)}
        return {"text": orjson.dumps(routes_as_geojson(found)).decode()}

    return routes


def _whole_request() -> Request:
    return Request.model_validate_json(body())
