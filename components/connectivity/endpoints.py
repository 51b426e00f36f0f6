"""Serves the HTTP routes of the mode "Many trips", which run in lanes of their own."""

from functools import partial
from typing import Any

import flask
import orjson

from components.connectivity import replies
from components.connectivity.files import file_makers
from components.connectivity.questions import AskedTrips, Recent, TripsQuestion
from components.service.catalogue import phrase
from components.service.cities.offered import Cities
from components.service.cities.paintings import Forgotten
from components.service.http import jobs
from components.service.http.bodies import parsed_body
from components.service.http.guards import require_own_page
from components.service.http.job_replies import as_job
from components.service.page.answers import Question
from components.service.page.file_endpoints import most_import_bytes
from components.service.page.uploads import job_on_uploads
from components.service.settings import Settings
from components.service.street_kinds import known_kind
from routing import RoutingError
from routing.network.profiles import profile_named
from routing.parallel import Workers
from routing.plans.own_trips import imported_trips


def many_trips_endpoints(cities: Cities, settings: Settings) -> flask.Blueprint:
    """Returns the routes that assets/js/many calls."""
    routes, recent = flask.Blueprint("many", __name__), Recent()
    routes.register_error_handler(Forgotten, lambda _: {"resend": True})
    lanes = jobs.SHARED_MANY_TRIPS if settings.shared else jobs.OWN_MANY_TRIPS

    def asked(*, is_awaited: bool = True) -> tuple[AskedTrips, TripsQuestion]:
        # A job can give way only in its lane's own thread. All cores are for what the person at
        # this computer waits for.
        threads = None if is_awaited and not settings.shared else 1
        workers = Workers(threads=threads, progress=jobs.report_progress)
        question = TripsQuestion.of(cities.named, parsed_body())
        return AskedTrips.of(question.city(cities.named), question, recent, workers), question

    @routes.post("/many-trips/share")
    @partial(as_job, lanes=lanes.shares)
    def share() -> flask.Response:
        trips, question = asked()
        baseline = None
        if question.baseline is not None:
            baseline = trips.under(Question.of(cities.named, question.baseline))
            if baseline.preference.network is not trips.preference.network:
                raise RoutingError("A baseline must have the profile and the pace of its plan.")
        if question.estimate:
            jobs.report_partial(replies.estimate_reply(trips))
        return _as_json(replies.share_reply(trips, baseline))

    @routes.post("/many-trips/flows")
    @partial(as_job, lanes=lanes.flows)
    def flows() -> flask.Response:
        return _as_json(replies.flows_reply(asked()[0]))

    @routes.post("/many-trips/links")
    @partial(as_job, lanes=lanes.links)
    def links() -> flask.Response:
        return _as_json(replies.links_reply(asked(is_awaited=False)[0]))

    @routes.post("/many-trips/files/<name>")
    @partial(as_job, lanes=lanes.links)
    def file(name: str) -> flask.Response:
        trips, preferred = asked()[0], known_kind(flask.request.args.get("preferred", ""))
        if "ok" not in (found := trips.connectivity()).counts:
            raise RoutingError(phrase("many.none"))
        table = lambda: trips.links().table(found.preference.network)  # noqa: E731
        make = file_makers(found, table, trips.city, preferred).get(name) or flask.abort(404)
        return _as_json({"text": make().decode()})

    @routes.post("/cities/<name>/<profile>/trips")
    def bring_in(name: str, profile: str) -> flask.Response:
        require_own_page(settings)
        network = cities.named(name).paintings(profile_named(profile).name).network
        work = partial(imported_trips, network, progress=jobs.report_progress)
        return job_on_uploads(work, most_import_bytes(settings), jobs.IMPORTS)

    return routes


def _as_json(reply: dict[str, Any]) -> flask.Response:
    return flask.Response(orjson.dumps(reply), mimetype="application/json")
