"""Defines the HTTP API's queries and results. Their docstrings appear in its description."""

from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, model_validator

from routing.demand.connectivity import DEFAULT_TOLERANCE
from routing.demand.sampling import DEFAULT_COUNT
from routing.maps.osm.places import KINDS
from routing.maps.places.search import MOST_LETTERS
from routing.network.profiles import ProfileName
from routing.plans.request import Journey
from routing.plans.result import LineString
from routing.preference.operations import LonLat
from routing.preference.presets import TITLES, PresetName

MOST_TRIPS, MOST_LINKS_KM = 50_000, 50

_MANY: dict[str, Any] = {"profile": "bike", "presets": ["low-stress"], "count": 200}
_EXAMPLE: dict[str, Any] = {"source": [11.95, 57.695], "target": [11.995, 57.705], "epsilon": 0.3}


class GeoJSON(BaseModel):
    """A geometry, Feature or FeatureCollection of areas. A line stands for the streets along it."""

    model_config = ConfigDict(extra="allow")

    type: str


class PreferenceFields(BaseModel):
    """Holds what is preferred, on which map and at what pace."""

    zones: GeoJSON | None = Field(default=None, description="The preferred areas.")
    presets: list[PresetName] = Field(
        default=[], max_length=len(TITLES), description="The preferred kinds of street."
    )
    avoid: GeoJSON | None = Field(default=None, description="Areas that no route enters.")
    keep_off: GeoJSON | None = Field(
        default=None, description="Areas that are not preferred. If nothing else is, all else is."
    )
    pace: float | None = Field(
        default=None, description="Km/h on the flat: 5 to 45 for bike, 1 to 20 for walk."
    )
    city: str | None = Field(default=None, description="A city's name. By default, the server's.")


class PlanQuery(PreferenceFields, Journey):
    """With neither `epsilon` nor `detour`, epsilon is 0.3. Giving both is an error."""

    model_config = ConfigDict(strict=True, json_schema_extra={"examples": [_EXAMPLE]})


class GivenTrip(BaseModel):
    model_config = ConfigDict(strict=True, extra="forbid", allow_inf_nan=False)

    source: LonLat = Field(description="[lon, lat]")
    target: LonLat = Field(description="[lon, lat]")
    weight: float = Field(default=1, ge=0, lt=1e15, description="How many trips it stands for.")


class ConnectivityQuery(PreferenceFields):
    """With neither `epsilon` nor `detour`, epsilon is 0.25. Without `trips`, they are sampled."""

    model_config = ConfigDict(
        strict=True, extra="forbid", allow_inf_nan=False, json_schema_extra={"examples": [_MANY]}
    )

    profile: ProfileName = "drive"
    epsilon: float | None = Field(
        default=None, ge=0, description="The detour, as a share of the shortest time."
    )
    detour: float | None = Field(default=None, ge=0, description="The detour, in seconds.")
    tolerance: float = Field(
        default=DEFAULT_TOLERANCE, ge=0, description="The most unpreferred seconds, if connected."
    )
    trips: list[GivenTrip] | None = Field(
        default=None, min_length=1, max_length=MOST_TRIPS, fail_fast=True
    )
    count: int = Field(default=DEFAULT_COUNT, ge=1, le=MOST_TRIPS, description="Trips to sample.")
    seed: int = Field(default=0, ge=0, le=10**9, description="Another gives another sample.")
    links_km: float = Field(
        default=0, ge=0, le=MOST_LINKS_KM, description="The missing links' greatest length in all."
    )

    @model_validator(mode="after")
    def _has_one_kind_of_trips(self) -> Self:
        if self.trips and self.model_fields_set & {"count", "seed"}:
            raise ValueError("give either trips, or a count and a seed for sampling them")
        return self


class TripResult(BaseModel):
    """The numbers are null where `status` is not `ok`."""

    source: tuple[float, float]
    target: tuple[float, float]
    status: Literal["ok", "same_place", "bad_end", "no_route", "search_limit"]
    weight: float
    shortest_s: float | None
    shortest_unpreferred_s: float | None
    total_s: float | None = Field(description="Of the MPNSP.")
    unpreferred_s: float | None = Field(description="Of the MPNSP.")
    connected: bool
    epsilon_needed: float | None = Field(description="Null also where no detour connects it.")


class LinkFacts(BaseModel):
    rank: int
    name: str
    length_m: float
    edges: list[tuple[int | str, int | str, int]] = Field(description="Each is [u, v, key].")
    share: float = Field(description="The share once this link and all before it are preferred.")


class LinkFeature(BaseModel):
    type: Literal["Feature"]
    geometry: LineString
    properties: LinkFacts


class Links(BaseModel):
    type: Literal["FeatureCollection"]
    features: list[LinkFeature] = Field(description="In the order in which to build them.")


class ConnectivityResult(BaseModel):
    share: float | None = Field(description="Of the trips with a route. Null if none has one.")
    interval: tuple[float, float] | None = Field(description="Of 95%, if the trips were sampled.")
    trips: list[TripResult]
    links: Links | None = Field(description="Null without `links_km`, or if the time ran out.")
    attribution: str = Field(description="The map's credit, which must stay with the data.")
    remarks: list[str]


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
