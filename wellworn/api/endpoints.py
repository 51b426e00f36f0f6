"""Serves the public HTTP API, and an OpenAPI description made from the models that validate it."""

import re
from typing import Any, Literal

import flask
import orjson
from pydantic import BaseModel, ConfigDict, Field
from pydantic.json_schema import models_json_schema

from components.service.cities.city import City
from components.service.cities.offered import Cities
from components.service.http.admission import admitted
from components.service.http.bodies import body
from components.service.http.problems import Problem, problem
from routing import Network, RoutingError
from routing.importing.sources import Remark, of_zones
from routing.maps.osm.places import KINDS
from routing.maps.places.search import MOST_LETTERS
from routing.plans.request import MOST_BYTES, MOST_VERTICES, Journey, Paces, Request
from routing.plans.result import PlanResult, result_json
from routing.preference.operations import Operation, keeping_off
from routing.version import VERSION

_EXAMPLE: dict[str, Any] = {"source": [11.95, 57.695], "target": [11.995, 57.705], "epsilon": 0.3}


class GeoJSON(BaseModel):
    """A geometry, Feature or FeatureCollection of areas. A line stands for the streets along it."""

    model_config = ConfigDict(extra="allow")

    type: str


class PlanQuery(Journey):
    """With neither `epsilon` nor `detour`, epsilon is 0.3. Giving both is an error."""

    model_config = ConfigDict(strict=True, json_schema_extra={"examples": [_EXAMPLE]})

    zones: GeoJSON | None = Field(default=None, description="The preferred areas.")
    avoid: GeoJSON | None = Field(default=None, description="Areas that no route enters.")
    keep_off: GeoJSON | None = Field(
        default=None, description="Areas that are not preferred. Without `zones`, all else is."
    )
    pace: float | None = Field(
        default=None, description="Km/h on the flat: 5 to 45 for bike, 1 to 20 for walk."
    )
    city: str | None = Field(default=None, description="A city's name. By default, the server's.")


class PlacesQuery(BaseModel):
    q: str = Field(max_length=MOST_LETTERS, description="A name or an address, or a part of one.")
    city: str | None = Field(default=None, description="A city's name. By default, the server's.")


class Point(BaseModel):
    type: Literal["Point"]
    coordinates: tuple[float, float]


class PlaceFacts(BaseModel):
    name: str
    kind: str = Field(description=f"One of: {', '.join(KINDS)}.")
    district: str = Field(description="Empty where the map names none.")


class PlaceFeature(BaseModel):
    type: Literal["Feature"]
    geometry: Point
    properties: PlaceFacts


class PlacesResult(BaseModel):
    type: Literal["FeatureCollection"]
    features: list[PlaceFeature] = Field(description="The best first.")
    attribution: str


def api_endpoints(cities: Cities, prefix: str) -> flask.Blueprint:
    api = flask.Blueprint("api", __name__)

    def city_named(name: str | None) -> City:
        try:
            return cities.first if name is None else cities.named(name)
        except RoutingError as error:
            flask.abort(problem(404, str(error)))

    @api.get("/places", provide_automatic_options=False)
    @admitted
    def places() -> flask.Response:
        query = PlacesQuery.model_validate(flask.request.args.to_dict())
        city = city_named(query.city)
        features = [
            PlaceFeature(
                type="Feature",
                geometry=Point(type="Point", coordinates=each.point),
                properties=PlaceFacts(name=each.name, kind=each.kind, district=each.district),
            )
            for each in city.places.find(query.q)
        ]
        credit = city.paintings(city.profiles[0]).network.attribution
        result = PlacesResult(type="FeatureCollection", features=features, attribution=credit)
        return flask.Response(result.model_dump_json(), mimetype="application/json")

    @api.post("/plan", provide_automatic_options=False)
    @admitted
    def plan() -> flask.Response:
        query = PlanQuery.model_validate_json(sent := body())
        # Counted in the text, because repairing so large an area first would take seconds.
        if len(re.findall(rb"\[\s*[-\d]", sent)) - 2 - len(query.via) > MOST_VERTICES:
            raise RoutingError(f"The areas are over the limit of {MOST_VERTICES:,} vertices.")
        city = city_named(query.city)
        journey = query.model_dump(include=set(Journey.model_fields))
        remarks: list[str] = []
        operations = _operations(query, city.paintings(query.profile).network, remarks.append)
        pace = Paces.of(query.profile, query.pace)
        found = city.plan(Request(city=city.name, operations=operations, pace=pace, **journey))
        return flask.Response(result_json(found, remarks), mimetype="application/json")

    @api.get("/openapi.json", provide_automatic_options=False)
    def openapi() -> flask.Response:
        return flask.Response(orjson.dumps(description(prefix)), mimetype="application/json")

    # The page answers every other GET, so these would otherwise give HTML.
    api.add_url_rule("/plan", "wrong_method", lambda: flask.abort(405, valid_methods=["POST"]))
    for path in ("/", "/<path:_>"):
        api.add_url_rule(path, "unknown", _unknown)
    return api


def _unknown(_: str = "") -> flask.Response:
    return problem(404, "The API has no such route. See openapi.json.")


def description(prefix: str) -> dict[str, Any]:
    references, schemas = models_json_schema(
        [
            (PlanQuery, "validation"),
            *((each, "serialization") for each in (PlanResult, PlacesResult, Problem)),
        ],
        ref_template="#/components/schemas/{model}",
    )
    query, result, places, refusal = ({"schema": reference} for reference in references.values())
    causes = {
        "400": "The body is not JSON.",
        "404": "The server has no such city.",
        "413": f"The body is over {MOST_BYTES // 2**20} MB.",
        "415": "The body is compressed.",
        "422": "A field is unknown, wrong or over a limit, or no route was found.",
        "503": "The server is busy. Ask again after the seconds in Retry-After.",
    }
    responses = {"200": {"description": "GeoJSON.", "content": {"application/json": result}}} | {
        status: {"description": cause, "content": {"application/problem+json": refusal}}
        for status, cause in causes.items()
    }
    operation = {
        "operationId": "plan",
        "summary": "The shortest route, the MPNSP, the MPUP and the front.",
        "requestBody": {"required": True, "content": {"application/json": query}},
        "responses": responses,
    }
    search = {
        "operationId": "places",
        "summary": "The streets, addresses and places of a city's map that fit a text.",
        "parameters": [
            {"name": name, "in": "query", "required": name == "q", "schema": schema}
            for name, schema in PlacesQuery.model_json_schema()["properties"].items()
        ],
        "responses": {status: responses[status] for status in ("404", "422", "503")}
        | {"200": {"description": "GeoJSON.", "content": {"application/json": places}}},
    }
    return {
        "openapi": "3.1.0",
        "info": {"title": "Wellworn", "version": VERSION},
        "servers": [{"url": prefix or "/"}],
        "paths": {"/api/v1/plan": {"post": operation}, "/api/v1/places": {"get": search}},
        "components": {"schemas": schemas["$defs"]},
    }


def _operations(query: PlanQuery, network: Network, remark: Remark) -> list[Operation]:
    operations: list[Operation] = []
    if query.zones:
        operations += of_zones(network, query.zones.model_dump(), remark, title="zones")
    if query.avoid:
        operations += of_zones(network, query.avoid.model_dump(), remark, "avoid", title="avoid")
    areas = query.keep_off and of_zones(
        network, query.keep_off.model_dump(), remark, title="keep_off"
    )
    return keeping_off(operations, areas or [])
