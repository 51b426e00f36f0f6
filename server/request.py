"""The one document that says what a person wants. Browsers store it: see docs/architecture.md."""

from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator
from shapely import Point

from routing import Preference
from routing.budget import Allowance
from routing.network.profiles import ProfileName
from routing.preference.operations import LonLat, Operation
from routing.search.front import FrontSearch
from routing.search.trip import Trip

PACE_RANGES: dict[ProfileName, tuple[int, int]] = {"bike": (5, 45), "walk": (1, 20)}


class Paces(BaseModel):
    """In km/h."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    bike: float | None = Field(default=None, ge=PACE_RANGES["bike"][0], le=PACE_RANGES["bike"][1])
    walk: float | None = Field(default=None, ge=PACE_RANGES["walk"][0], le=PACE_RANGES["walk"][1])


class Request(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    version: Literal[1] = 1
    city: str
    profile: ProfileName = "drive"
    source: LonLat
    target: LonLat
    epsilon: float | None = Field(default=None, ge=0)
    detour: float | None = Field(default=None, ge=0, description="In seconds.")
    pace: Paces | None = None
    operations: list[Operation] = []

    @model_validator(mode="after")
    def _has_one_allowance(self) -> Self:
        if self.epsilon is not None and self.detour is not None:
            raise ValueError("give either epsilon or a detour, not both")
        return self

    @property
    def allowance(self) -> Allowance:
        return Allowance.of(self.epsilon, self.detour)

    @property
    def own_pace(self) -> float | None:
        return getattr(self.pace, self.profile, None)

    def search(self, preference: Preference) -> FrontSearch:
        return FrontSearch(Trip.between(preference, Point(self.source), Point(self.target)))


def first_fault(error: ValidationError) -> str:
    """Names the field and the rule, but never the value: that may be where someone lives."""
    fault = error.errors()[0]
    field = ".".join(map(str, fault["loc"]))
    rule = fault["msg"].removeprefix("Value error, ")
    return f"{field}: {rule[0].lower()}{rule[1:]}" if field else rule
