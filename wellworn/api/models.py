"""Defines the HTTP API's queries and results. Their docstrings appear in its description."""

from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field

from routing.maps.osm.places import KINDS
from routing.maps.places.search import MOST_LETTERS
from routing.plans.request import Journey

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
    lacking: str = Field(description="A typed house number that the map lacks, or empty.")


class PlaceFeature(BaseModel):
    type: Literal["Feature"]
    geometry: Point
    properties: PlaceFacts


class PlacesResult(BaseModel):
    type: Literal["FeatureCollection"]
    features: list[PlaceFeature] = Field(description="The best first.")
    attribution: str
