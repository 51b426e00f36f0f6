"""Defines the request, the one document that says what a person wants.

Browsers store it: see docs/architecture.md.
"""

from typing import Annotated, Any, Final, Literal, Self, TypeAlias

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, model_validator
from shapely import Point

from routing.budget import DEFAULT_EPSILON, Detour
from routing.indexes import latest_of
from routing.network.profiles import PROFILES, ProfileName
from routing.preference.operations import LonLat, Operation, vertices_of
from routing.preference.preference import Preference
from routing.route import Route
from routing.search.loops import LEAST_SECONDS, MOST_SECONDS, loops_from
from routing.search.reach import Reach, reach_of_streets
from routing.search.stops import Search, search_through

VERSION: Final = 3
PACE_RANGES = {name: each.pace_range for name, each in PROFILES.items() if each.pace_kmh}
USUAL_DURATION = 45 * 60  # of a loop, in seconds
_LOOPS = 3  # that the page offers at once
USUAL_LINKS_KM, MOST_LINKS_KM = 3, 50
MOST_OWN_TRIPS = 100_000
MOST_STOPS = 25
MOST_OPERATIONS = 5000
MOST_VERTICES = 500_000
MOST_BYTES, MOST_VALUES = 32 * 2**20, 2_000_000  # as JSON


def _within_limits(operations: list[Operation]) -> list[Operation]:
    if sum(map(vertices_of, operations)) > MOST_VERTICES:
        raise ValueError(f"over the limit of {MOST_VERTICES:,} vertices")
    return operations


Operations: TypeAlias = Annotated[
    list[Operation],
    Field(max_length=MOST_OPERATIONS, fail_fast=True),
    AfterValidator(_within_limits),
]


class Paces(BaseModel):
    """Holds a person's own cycling and walking paces, in km/h."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    bike: float | None = Field(default=None, ge=PACE_RANGES["bike"][0], le=PACE_RANGES["bike"][1])
    walk: float | None = Field(default=None, ge=PACE_RANGES["walk"][0], le=PACE_RANGES["walk"][1])

    @classmethod
    def of(cls, profile: ProfileName, pace: float | None) -> Self | None:
        return None if pace is None else cls(**{profile: PROFILES[profile].checked_pace(pace)})


class OwnTrips(BaseModel):
    """Holds the trips of a person's file, for the mode "Many trips"."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    title: str = Field(max_length=200)
    # Each trip has four numbers: the lon/lat of its source, and then those of its target.
    ends: list[float] = Field(max_length=4 * MOST_OWN_TRIPS, fail_fast=True)
    weights: list[Annotated[float, Field(ge=0, le=1e18)]] = Field(
        min_length=1, max_length=MOST_OWN_TRIPS, fail_fast=True
    )

    @model_validator(mode="after")
    def _has_all_its_ends(self) -> Self:
        if len(self.ends) != 4 * len(self.weights):
            raise ValueError("ends must hold four numbers for each weight")
        return self


class Journey(BaseModel):
    """Holds the profile, ends, stops and detour, which a request shares with an API query."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    profile: ProfileName = "drive"
    source: LonLat = Field(description="[lon, lat]")
    target: LonLat = Field(description="[lon, lat]")
    via: list[LonLat] = Field(default=[], max_length=MOST_STOPS, description="Stops, in order.")
    epsilon: float | None = Field(
        default=None, ge=0, description="The detour, as a share of the shortest time."
    )
    detour: float | None = Field(default=None, ge=0, description="The detour, in seconds.")

    @model_validator(mode="after")
    def _has_one_detour(self) -> Self:
        if self.epsilon is not None and self.detour is not None:
            raise ValueError("give either epsilon or a detour, not both")
        return self

    @property
    def accepted_detour(self) -> Detour:
        return Detour.of(self.epsilon, self.detour)

    def search(self, preference: Preference) -> Search:
        return search_through(preference, list(map(Point, (self.source, *self.via, self.target))))


class Request(Journey):
    """Holds a whole plan: its city, journey, layers and settings.

    Each version only added fields that may be absent, so an earlier one is read as it is.
    """

    # Version 2 added `pace`, roles and `asks`. Version 3 added `route`, scores, many trips and the
    # preset "low-stress".
    version: Literal[1, 2, 3] = VERSION
    city: str = Field(max_length=255)
    route: Literal["shortest", "mpup"] | None = None  # the chosen one, if that is not the MPNSP
    pace: Paces | None = None
    operations: Operations = []
    # Layers that are switched off. What has no layer goes by its action.
    hidden: list[str] = Field(default=[], max_length=MOST_OPERATIONS)

    # What is wanted from the source, if not routes to the target. The rest is for loops.
    asks: Literal["loops", "reach", "many"] | None = None
    duration: float | None = Field(default=None, ge=LEAST_SECONDS, le=MOST_SECONDS)
    seed: int | None = Field(default=None, ge=0, le=10**9)
    loop: int | None = Field(default=None, ge=1, le=_LOOPS)  # the chosen one

    # These are for many trips. Without trips of its own, a plan has those of `sample_trips`.
    trips: OwnTrips | None = None
    baseline: Operations | None = None  # what its layers are compared with, if that was fixed
    links_km: float | None = Field(default=None, gt=0, le=MOST_LINKS_KM)

    def loops(self, preference: Preference) -> list[Route]:
        """Returns its loops. The last ones are cached, since their details are asked for later."""
        duration, seed = self.duration or USUAL_DURATION, self.seed or 0
        return latest_of(preference, loops_from, Point(self.source), duration, _LOOPS, seed)

    def reach(self, preference: Preference) -> Reach:
        """Returns the costs to each street. The last ones are cached, since each tile asks."""
        return latest_of(preference, reach_of_streets, Point(self.source))

    @property
    def own_pace(self) -> float | None:
        return getattr(self.pace, self.profile, None)

    @property
    def active_operations(self) -> list[Operation]:
        hidden = set(self.hidden)
        return [each for each in self.operations if (each.layer or each.action) not in hidden]

    def for_page(self) -> dict[str, Any]:
        """Returns it as JSON, with the default ε where it names no detour."""
        usual = {"epsilon": DEFAULT_EPSILON} if self.detour is None else {}
        return usual | self.model_dump(mode="json", exclude_none=True)
