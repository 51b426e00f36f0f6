"""Defines the model of a study's TOML file. docs/study-protocol.md describes each field."""

from collections.abc import Iterable
from typing import Annotated, Literal, Self, TypeAlias

from pydantic import BaseModel, ConfigDict, Discriminator, Field, Tag, model_validator

from routing.budget import DEFAULT_EPSILON
from routing.network.profiles import ProfileName, Timing
from routing.preference.operations import LonLat

Name: TypeAlias = Annotated[str, Field(pattern=r"^[a-z][a-z0-9_-]{0,39}$")]
LANGUAGE_PATTERN = r"^[a-z]{2,3}(-[A-Z][a-z]{3})?(-([A-Z]{2}|[0-9]{3}))?$"
Hidden: TypeAlias = Literal["plot", "numbers", "epsilon"]
Kind: TypeAlias = Literal["shortest", "mpnsp", "mpup", "weighted", "placebo"]
EndingName: TypeAlias = Literal[
    "completed", "declined", "screened_out", "failed_checks", "withdrew", "full"
]

USUAL_LABELS = ("Strongly disagree", "Strongly agree")  # which are shown in the study's language


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class ScoredZones(_Part):
    """Names a file of lines or areas with scores, in the place of a file of zones."""

    scores: str
    column: str | None = None
    scale: tuple[float, float] | None = None  # the worst value and the best

    def __str__(self) -> str:
        """Returns its name in messages and among a version's zones."""
        column = "" if self.column is None else f" under {self.column!r}"
        scale = " from {!r} to {!r}".format(*self.scale) if self.scale else ""
        return f"{self.scores} (scores{column}{scale})"


Zones: TypeAlias = Annotated[
    Annotated[str, Tag("file")] | Annotated[ScoredZones, Tag("table")],
    Discriminator(lambda value: "table" if isinstance(value, dict | ScoredZones) else "file"),
]


class _Question(_Part):
    id: Name
    text: str
    required: bool = True


class Likert(_Question):
    type: Literal["likert"]
    points: int = Field(default=7, ge=2, le=11)
    labels: tuple[str, str] = USUAL_LABELS


class Choice(_Question):
    type: Literal["choice"]
    options: list[str] = Field(min_length=2)
    screen_out: list[str] = Field(default=[])

    @model_validator(mode="after")
    def _screens_out_by_options(self) -> Self:
        _require_distinct(self.options, "options")
        _require_among(self.screen_out, self.options, "screen_out")
        return self


class Number(_Question):
    type: Literal["number"]
    min: float = -1e12
    max: float = 1e12

    @model_validator(mode="after")
    def _has_a_range(self) -> Self:
        if self.min > self.max:
            raise ValueError("min is above max")
        return self


class Text(_Question):
    type: Literal["text"]


Question: TypeAlias = Annotated[Likert | Choice | Number | Text, Field(discriminator="type")]


class _Step(_Part):
    id: Name
    title: str = ""
    text: str = ""  # Markdown
    only: list[Name] = Field(default=[])  # the conditions that get it; all, where it is empty


class Page(_Step):
    type: Literal["consent", "instructions", "debrief", "city"]


class Questions(_Step):
    type: Literal["questions"]
    questions: list[Question] = Field(min_length=1)


class Attention(_Step):
    type: Literal["attention"]
    options: list[str] = Field(min_length=2)
    correct: str

    @model_validator(mode="after")
    def _can_be_passed(self) -> Self:
        _require_distinct(self.options, "options")
        _require_among([self.correct], self.options, "correct")
        return self


class Paint(_Step):
    type: Literal["paint"]
    least_km: float = Field(default=1, ge=0)


class Explore(_Step):
    type: Literal["explore"]
    hide: list[Hidden] = Field(default=[])
    zones: Zones | None = None


class Trial(_Part):
    """Describes one trial. Ends that it lacks are drawn, and other settings are its step's."""

    id: Name
    variant: Name | None = None
    city: str | None = None
    source: LonLat | None = None
    target: LonLat | None = None
    zones: Zones | None = None
    hide: list[Hidden] = Field(default=[])
    epsilon: float | None = Field(default=None, ge=0)

    @model_validator(mode="after")
    def _has_both_ends_or_none(self) -> Self:
        if (self.source is None) != (self.target is None):
            raise ValueError("give both source and target, or neither")
        return self


class Draw(_Part):
    metres: tuple[Annotated[float, Field(ge=100)], Annotated[float, Field(le=50_000)]] = (
        2000,
        4000,
    )
    margin: float = Field(default=0.05, ge=0, le=1)
    tries: int = Field(default=40, ge=1, le=200)


class _Trials(_Step):
    practice: bool = False
    hide: list[Hidden] = Field(default=[])
    zones: Zones | None = None  # a file. Without one, it is the participant's painting
    count: int | None = Field(default=None, ge=1, le=100)
    trials: list[Trial] = Field(default=[], max_length=100)
    order: Literal["latin", "fixed"] = "latin"
    draw: Draw = Draw()
    epsilon: float = Field(default=0, ge=0)  # for a detour, where the slider starts

    @model_validator(mode="after")
    def _has_trials(self) -> Self:
        if bool(self.count) == bool(self.trials):
            raise ValueError("give either a count of trials to draw, or a list of trials")
        _require_distinct([trial.id for trial in self.trials], "trials' ids")
        return self

    def epsilon_of(self, trial: Trial) -> float:
        return self.epsilon if trial.epsilon is None else trial.epsilon

    def trials_in(self, city: str | None) -> list[Trial]:
        """Returns the trials that the participants in a city get; for None, all of them."""
        drawn = [Trial(id=f"drawn-{number + 1}") for number in range(self.count or 0)]
        return drawn or [
            trial for trial in self.trials if city is None or trial.city in (None, city)
        ]


class Choose(_Trials):
    type: Literal["choose"]
    alternatives: list[Kind] = Field(default=["shortest", "mpnsp", "mpup"], min_length=2)
    epsilon: float = Field(default=DEFAULT_EPSILON, ge=0)
    alpha: float = Field(default=0.5, ge=0, le=1)

    @model_validator(mode="after")
    def _offers_each_once(self) -> Self:
        _require_distinct(self.alternatives, "alternatives")
        return self


class DetourStep(_Trials):
    type: Literal["detour"]


TrialStep: TypeAlias = Choose | DetourStep
MapStep: TypeAlias = Paint | Explore | TrialStep
Step: TypeAlias = Annotated[Page | Questions | Attention | MapStep, Field(discriminator="type")]


class Condition(_Part):
    hide: list[Hidden] = Field(default=[])


class Ending(_Part):
    message: str | None = None
    code: str | None = Field(default=None, pattern=r"^[\w-]{1,40}$")
    url: str | None = Field(default=None, pattern=r"^https?://\S+$")


class Protocol(_Part):
    """Describes a whole study. A changed default needs a migration: see `kept_defaults`."""

    format: Literal[1] = 1
    title: str
    seed: int
    per_condition: int = Field(ge=1)
    abandoned_after_minutes: float = Field(default=30, gt=0, le=10**6)
    allowed_failures: int = Field(default=1, ge=0)  # of attention checks
    cities: list[str] = Field(default=[])
    profile: ProfileName = "drive"
    timing: Timing = "realistic"
    store_geometry: bool = False
    language: str = Field(default="en", pattern=LANGUAGE_PATTERN)
    messages: str | None = None  # a file that adds to the catalogue, or rewords it
    conditions: dict[Name, Condition] = Field(default={"all": Condition()}, min_length=1)
    steps: list[Step] = Field(min_length=2)
    endings: dict[EndingName, Ending] = Field(default={})

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        types = [step.type for step in self.steps]
        if types[0] != "consent" or types.count("consent") > 1 or self.steps[0].only:
            raise ValueError("steps: the first, and no other, must be the consent, for everybody")
        _require_distinct([step.id for step in self.steps], "steps' ids")
        _require_distinct([each.id.replace("-", "_") for each in self.questions], "questions' ids")
        _require_distinct(
            [each.code for each in self.endings.values() if each.code], "endings' codes"
        )
        for step in self.steps:
            _require_among(step.only, self.conditions, f"step {step.id}: only")
        for condition in self.conditions:
            self._check_needs(condition)
        return self

    def _check_needs(self, condition: str) -> None:
        """Checks that each of a condition's steps comes after those that it depends on."""
        if len(self.steps_for(condition)) < 2:
            raise ValueError(f"conditions: {condition} has no step after the consent")
        before: set[str] = set()
        for step in self.steps_for(condition):
            if isinstance(step, MapStep) and len(self.cities) > 1 and "city" not in before:
                raise ValueError(
                    f"step {step.id}: with several cities, a city step must come first"
                )
            for trial in step.trials_in(None) if isinstance(step, TrialStep) else ():
                if not (trial.zones or getattr(step, "zones", None) or "paint" in before):
                    raise ValueError(f"step {step.id}: it needs zones, or a paint step before it")
                if trial.source and len(self.cities) > 1 and not trial.city:
                    raise ValueError(
                        f"step {step.id}: trial {trial.id} has ends, so it needs a city"
                    )
            if step.type in before & {"city", "paint"}:
                raise ValueError(
                    f"step {step.id}: a participant can have only one {step.type} step"
                )
            before.add(step.type)

    @property
    def questions(self) -> list[Question]:
        return [q for step in self.steps if isinstance(step, Questions) for q in step.questions]

    def steps_for(self, condition: str) -> list[Step]:
        return [step for step in self.steps if condition in (step.only or [condition])]


def _require_distinct(values: list[str] | list[Kind], what: str) -> None:
    for at, value in enumerate(values):
        if value in values[:at]:
            raise ValueError(f"the {what} must differ, but {value!r} comes twice")


def _require_among(values: list[str], known: Iterable[str], field: str) -> None:
    for value in values:
        if value not in known:
            raise ValueError(f"{field} names {value!r}, which is not one of: {', '.join(known)}")
