"""Defines a plan's result as JSON, which the HTTP API and an embedded planner both give."""

from collections.abc import Sequence
from typing import Annotated, Literal

from pydantic import BaseModel, Field

from routing.export.geojson import plan_as_geojson
from routing.queries import Plan


class LineString(BaseModel):
    type: Literal["LineString"]
    coordinates: list[tuple[float, float]]


class RouteFigures(BaseModel):
    kind: Literal["shortest", "mpnsp", "mpup"]
    total_s: float
    unpreferred_s: float
    length_m: float


class RouteFeature(BaseModel):
    type: Literal["Feature"]
    geometry: LineString
    properties: RouteFigures


class PlanResult(BaseModel):
    type: Literal["FeatureCollection"]
    features: list[RouteFeature]
    front: Annotated[
        list[tuple[float, float]], Field(description="[total_s, unpreferred_s], by rising total.")
    ]
    front_complete: bool = Field(description="False where the search met a limit.")
    sweet_spot: tuple[float, float] | None = Field(
        description="[total_s, unpreferred_s] of the fastest route with 90% of the MPNSP's gain. "
        "Null where the search for it met its limit."
    )
    attribution: str = Field(description="The map's credit, which must stay with the data.")
    remarks: list[str] = Field(
        default=[], description="Only if any: zones that missed the map, private roads, closures."
    )


def result_json(found: Plan, remarks: Sequence[str] = ()) -> str:
    """Returns a plan as the API's result, with any remarks on its query before its own."""
    result = PlanResult(**plan_as_geojson(found), remarks=[*remarks, *found.remarks()])
    return result.model_dump_json(exclude_defaults=True)
