"""Defines what a participant's browser may send. No event can hold a coordinate or a name."""

from typing import Annotated, TypeAlias

from pydantic import BaseModel, ConfigDict, Field, JsonValue, field_validator

from routing.plans.request import MOST_OPERATIONS
from routing.preference.operations import Polygon, Stroke
from wellworn.study.identity import PARAMETERS

EVENTS = {
    "shown": "A screen appeared; value is the window's width in pixels",
    "hidden": "The tab went out of sight",
    "visible": "It came back",
    "stroke": "Something was painted, erased or undone; value is the number of strokes now",
    "end": "A pin was moved",
    "view": "The map was moved; value is its zoom",
    "look": "A route was pointed at; value is its position",
    "select": "A route was selected; value is its position",
    "epsilon": "The detour was changed; value is ε",
    "detour": "The detour was changed; value is in seconds",
}

_Count: TypeAlias = Annotated[int, Field(ge=0, le=10**6)]
_Moment: TypeAlias = Annotated[int, Field(ge=0, le=10**14)]
_Duration: TypeAlias = Annotated[int, Field(ge=0, le=10**10)]
_Text: TypeAlias = Annotated[str, Field(pattern=r"^[^\x00]{1,200}$")]
Painting: TypeAlias = Annotated[
    list[Annotated[Stroke | Polygon, Field(discriminator="shape")]],
    Field(max_length=MOST_OPERATIONS, fail_fast=True),
]


class _Message(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Event(_Message):
    visit: str = Field(pattern=r"^v[0-9a-f]{8}$")  # one load of the page, within which events count
    number: _Count
    position: _Count
    at_ms: _Moment
    kind: str = Field(pattern=f"^({'|'.join(EVENTS)})$")
    value: float | None = None


class Seen(_Message):
    """Holds what the browser measured of a trial, over all the loads of its page."""

    width: _Count
    height: _Count
    loads: _Count
    trial_ms: _Duration
    plot_ms: _Duration
    alternatives_ms: list[_Duration] = Field(max_length=5)


class Answer(_Message):
    position: _Count
    shown_ms: _Moment
    answered_ms: _Moment
    value: JsonValue = None
    digest: str | None = None  # of the consent or the trial that the browser showed
    seen: Seen | None = None


class Preview(_Message):
    key: str
    condition: str | None = None
    step: str | None = None
    position: _Count = 0
    city: str | None = None


class Submission(_Message):
    """Holds one request from a participant's browser."""

    token: str | None = Field(default=None, pattern=r"^[0-9a-f]{32}$")
    preview: Preview | None = None
    return_code: str = Field(default="", max_length=200)  # as it was typed
    parameters: dict[str, _Text] = Field(default={})  # of the link
    events: list[Event] = Field(default=[], max_length=500)
    answer: Answer | None = None
    painting: Painting | None = None

    @field_validator("parameters")
    @classmethod
    def _keeps_only_ids(cls, given: dict[str, str]) -> dict[str, str]:
        return {name: given[name] for name in PARAMETERS if name in given}
