"""Describes the HTTP API in OpenAPI, from the schemas of the models that validate it."""

from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import models_json_schema

from components.service.http.problems import Problem
from routing.plans.request import MOST_BYTES
from routing.plans.result import PlanResult
from routing.version import VERSION
from wellworn.api.models import (
    ConnectivityQuery,
    ConnectivityResult,
    PlacesQuery,
    PlacesResult,
    PlanQuery,
)

_SCHEMAS = "#/components/schemas/{model}"
_REFUSALS = {
    "404": "The server has no such city.",
    "422": "A field is unknown, wrong or over a limit, or no route was found.",
    "503": "The server is busy. Ask again after the seconds in Retry-After.",
}
_REFUSALS_OF_A_BODY = {
    "400": "The body is not JSON.",
    "413": f"The body is over {MOST_BYTES // 2**20} MB.",
    "415": "The body is compressed.",
}


def description(prefix: str) -> dict[str, Any]:
    """Returns the OpenAPI document of a server that has this prefix."""
    plan = {
        "operationId": "plan",
        "summary": "The shortest route, the MPNSP, the MPUP and the front.",
        "requestBody": {"required": True, "content": _content(PlanQuery)},
        "responses": _responses(PlanResult, _REFUSALS | _REFUSALS_OF_A_BODY),
    }
    connectivity = {
        "operationId": "connectivity",
        "summary": "The share of many trips that can keep to preferred streets, and missing links.",
        "requestBody": {"required": True, "content": _content(ConnectivityQuery)},
        "responses": _responses(ConnectivityResult, _REFUSALS | _REFUSALS_OF_A_BODY),
    }
    places = {
        "operationId": "places",
        "summary": "The streets, addresses and places of a city's map that fit a text.",
        "parameters": [
            {"name": name, "in": "query", "required": name == "q", "schema": schema}
            for name, schema in PlacesQuery.model_json_schema()["properties"].items()
        ],
        "responses": _responses(PlacesResult, _REFUSALS),
    }
    queries = PlanQuery, ConnectivityQuery
    results = PlanResult, ConnectivityResult, PlacesResult, Problem
    _, schemas = models_json_schema(
        [*((each, "validation") for each in queries), *((r, "serialization") for r in results)],
        ref_template=_SCHEMAS,
    )
    return {
        "openapi": "3.1.0",
        "info": {"title": "Wellworn", "version": VERSION},
        "servers": [{"url": prefix or "/"}],
        "paths": {
            "/api/v1/plan": {"post": plan},
            "/api/v1/connectivity": {"post": connectivity},
            "/api/v1/places": {"get": places},
        },
        "components": {"schemas": schemas["$defs"]},
    }


def _responses(result: type[BaseModel], refusals: dict[str, str]) -> dict[str, Any]:
    problem = _content(Problem, "application/problem+json")
    return {"200": {"description": "The result.", "content": _content(result)}} | {
        status: {"description": cause, "content": problem} for status, cause in refusals.items()
    }


def _content(model: type[BaseModel], mimetype: str = "application/json") -> dict[str, Any]:
    return {mimetype: {"schema": {"$ref": _SCHEMAS.format(model=model.__name__)}}}
