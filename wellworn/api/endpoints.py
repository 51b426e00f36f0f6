"""Serves the public HTTP API."""

import re

import flask
import orjson

from components.service.cities.city import City
from components.service.cities.offered import Cities
from components.service.http.bodies import body
from components.service.http.job_replies import as_job
from components.service.http.jobs import report_partial
from components.service.http.problems import problem
from routing import Network, RoutingError
from routing.importing.sources import Remark, of_preset, of_zones
from routing.network.profiles import PROFILES
from routing.plans.request import MOST_VERTICES, Journey, Paces, Request
from routing.plans.result import result_json
from routing.preference.operations import Operation, keeping_off
from wellworn.api.connectivity import connectivity_json
from wellworn.api.models import (
    ConnectivityQuery,
    PlaceFacts,
    PlaceFeature,
    PlacesQuery,
    PlacesResult,
    PlanQuery,
    Point,
    PreferenceFields,
)
from wellworn.api.openapi import description

_FIRST_LABELS = 500_000  # for a first try at the front, which is enough for nearly all


def api_endpoints(cities: Cities, prefix: str) -> flask.Blueprint:
    """Returns the routes under /api/v1."""
    api = flask.Blueprint("api", __name__)

    def city_named(name: str | None) -> City:
        try:
            return cities.first if name is None else cities.named(name)
        except RoutingError as error:
            flask.abort(problem(404, str(error)))

    @api.get("/places", provide_automatic_options=False)
    @as_job
    def places() -> flask.Response:
        query = PlacesQuery.model_validate(flask.request.args.to_dict())
        city = city_named(query.city)
        features = [
            PlaceFeature(
                type="Feature",
                geometry=Point(type="Point", coordinates=each.point),
                properties=PlaceFacts(
                    name=each.name, kind=each.kind, district=each.district, lacking=each.lacking
                ),
            )
            for each in city.places.find(query.q)
        ]
        credit = city.paintings(city.profiles[0]).network.attribution
        result = PlacesResult(type="FeatureCollection", features=features, attribution=credit)
        return flask.Response(result.model_dump_json(), mimetype="application/json")

    @api.post("/plan", provide_automatic_options=False)
    @as_job
    def plan() -> flask.Response:
        query = PlanQuery.model_validate_json(sent := body())
        _require_few_vertices(sent, other_points=2 + len(query.via))
        city = city_named(query.city)
        journey = query.model_dump(include=set(Journey.model_fields))
        remarks: list[str] = []
        operations = _operations(query, city.paintings(query.profile).network, remarks.append)
        pace = Paces.of(query.profile, query.pace)
        request = Request(city=city.name, operations=operations, pace=pace, **journey)
        found = city.plan(request, _FIRST_LABELS)
        if not found.front_complete:
            # The reply can now begin, so that a caller who hangs up ends the long search.
            report_partial(orjson.Fragment(result_json(found, remarks)))
            found = city.plan(request)
        return flask.Response(result_json(found, remarks), mimetype="application/json")

    @api.post("/connectivity", provide_automatic_options=False)
    @as_job
    def connectivity() -> flask.Response:
        query = ConnectivityQuery.model_validate_json(sent := body())
        _require_few_vertices(sent, other_points=2 * len(query.trips or ()))
        pace = PROFILES[query.profile].checked_pace(query.pace)
        paintings = city_named(query.city).paintings(query.profile, pace)
        remarks: list[str] = []
        _, preference = paintings.paint(_operations(query, paintings.network, remarks.append))
        result = connectivity_json(
            query, preference, remarks, lambda partial: report_partial(orjson.Fragment(partial))
        )
        return flask.Response(result, mimetype="application/json")

    @api.get("/openapi.json", provide_automatic_options=False)
    def openapi() -> flask.Response:
        return flask.Response(orjson.dumps(description(prefix)), mimetype="application/json")

    # The page answers every other GET, so these would otherwise give HTML.
    for path in ("/plan", "/connectivity"):
        api.add_url_rule(path, "wrong_method", _wrong_method)
    for path in ("", "/", "/<path:_>"):
        api.add_url_rule(path, "unknown", _unknown)
    return api


def _wrong_method() -> flask.Response:
    flask.abort(405, valid_methods=["POST"])


def _unknown(_: str = "") -> flask.Response:
    return problem(404, "The API has no such route. See openapi.json.")


def _require_few_vertices(sent: bytes, other_points: int) -> None:
    """Raises an error if a query's areas are too large."""
    # They are counted in the text, because repairing so large an area first would take seconds.
    if len(re.findall(rb"\[\s*[-\d]", sent)) - other_points > MOST_VERTICES:
        raise RoutingError(f"The areas are over the limit of {MOST_VERTICES:,} vertices.")


def _operations(query: PreferenceFields, network: Network, remark: Remark) -> list[Operation]:
    """Returns the operations that stand for what a query prefers, avoids and keeps off."""
    operations = [each for name in query.presets for each in of_preset(network, name)]
    if query.zones:
        operations += of_zones(network, query.zones.model_dump(), remark, title="zones")
    if query.avoid:
        operations += of_zones(network, query.avoid.model_dump(), remark, "avoid", title="avoid")
    areas = query.keep_off and of_zones(
        network, query.keep_off.model_dump(), remark, title="keep_off"
    )
    return keeping_off(operations, areas or [])
