"""Defines a painting as a list of operations, and applies them to a network.

Operations hold shapes and no numbers of arcs, so they still apply after a map is rebuilt.
"""

from collections.abc import Sequence
from itertools import groupby
from typing import Annotated, Literal, NamedTuple, Self, TypeAlias

import numpy as np
import shapely
from pydantic import BaseModel, ConfigDict, Field, model_validator
from shapely.geometry.base import BaseGeometry

from routing.arrays import Floats, offsets_of
from routing.checkpoints import checkpoint
from routing.errors import RoutingError
from routing.indexes import latest_of
from routing.network.network import Network
from routing.network.streets import Lines, Streets
from routing.preference.along import along
from routing.preference.clip import clip
from routing.preference.crossings import TooManyCrossings, require_few_crossings
from routing.preference.presets import PresetName, preset_stretches
from routing.preference.scores.laying import Laid, laid
from routing.preference.shares import Shares
from routing.preference.stretches import Stretches, side_count
from routing.preference.zones import area_of, simple_parts, widen

MOST_STROKE_POINTS = 10_000

Action: TypeAlias = Literal["add", "off", "erase", "avoid"]  # "off" is the role "keep off"
LonLat: TypeAlias = tuple[
    Annotated[float, Field(ge=-720, le=720)], Annotated[float, Field(ge=-90, le=90)]
]
Ring: TypeAlias = Annotated[list[LonLat], Field(min_length=3, fail_fast=True)]
Rings: TypeAlias = Annotated[list[Ring], Field(min_length=1, fail_fast=True)]
_Count: TypeAlias = Annotated[int, Field(ge=1, le=10**9)]


class _Operation(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    action: Action
    layer: str | None = Field(default=None, min_length=1, max_length=200)  # none if drawn by hand


class Stroke(_Operation):
    """An operation on everything within `radius` metres of a line."""

    shape: Literal["stroke"] = "stroke"
    points: list[LonLat] = Field(min_length=1, max_length=MOST_STROKE_POINTS)
    radius: float = Field(gt=0, le=50_000)

    def outline(self) -> BaseGeometry:
        return widen(shapely.LineString([self.points[0], *self.points]), self.radius)


class Polygon(_Operation):
    """An operation on an outer ring with any holes. A ring may be open, or cross itself."""

    shape: Literal["polygon"] = "polygon"
    rings: Rings

    def outline(self) -> BaseGeometry:
        return shapely.Polygon(self.rings[0], self.rings[1:])


class Areas(_Operation):
    """An operation on several polygons, as a file gives them."""

    shape: Literal["areas"] = "areas"
    polygons: list[Rings] = Field(fail_fast=True)

    @classmethod
    def of(cls, area: BaseGeometry, action: Action) -> Self:
        parts = [part for part in shapely.get_parts(area) if not part.is_empty]
        parts = list(shapely.transform(parts, lambda points: points.clip((-720, -90), (720, 90))))
        rings = [[shapely.get_coordinates(r).tolist() for r in shapely.get_rings(p)] for p in parts]
        return cls(action=action, polygons=rings)

    def outline(self) -> BaseGeometry:
        return shapely.GeometryCollection([shapely.Polygon(r[0], r[1:]) for r in self.polygons])


class _OnLines(_Operation):
    """An operation that holds some lines, as `Lines.packed` gives them."""

    counts: list[Annotated[int, Field(ge=2, le=10**9)]] = Field(fail_fast=True)
    deltas: list[Annotated[int, Field(ge=-(10**9), le=10**9)]] = Field(fail_fast=True)

    @model_validator(mode="after")
    def _has_all_its_points(self) -> Self:
        if len(self.deltas) != 2 * sum(self.counts):
            raise ValueError("deltas must hold two numbers for each point")
        return self


class StreetLines(_OnLines):
    """An operation on the streets that run along some lines.

    With `times`, a line counts only if it was travelled `at_least` so many times.
    """

    shape: Literal["lines"] = "lines"
    times: Annotated[list[_Count], Field(fail_fast=True)] | None = None
    at_least: _Count = 1

    @model_validator(mode="after")
    def _has_all_its_times(self) -> Self:
        if self.times is not None and len(self.times) != len(self.counts):
            raise ValueError("times must hold a number for each line")
        return self

    def covered(self, network: Network, roads: Streets | None = None) -> Stretches:
        lines = Lines.unpacked(self.counts, self.deltas)
        if self.times is not None:
            lines = lines.some(np.flatnonzero(np.array(self.times) >= self.at_least))
        return along(network.mapped_streets("A line"), lines, roads)


class Scores(_OnLines):
    """An operation that prefers streets by degrees, or keeps off them by degrees.

    Each shape is one of the lines or, where its `ring_counts` is not 0, so many of them in a row:
    an area's outline and its holes.
    """

    shape: Literal["scores"] = "scores"
    action: Literal["add", "off"] = "add"
    ring_counts: list[Annotated[int, Field(ge=0, le=10**9)]] = Field(fail_fast=True)
    shares: list[Annotated[float, Field(ge=0, le=1)]] = Field(fail_fast=True)

    @model_validator(mode="after")
    def _has_whole_shapes(self) -> Self:
        rings = np.array(self.ring_counts, np.int64)
        if len(self.shares) != len(rings) or np.maximum(rings, 1).sum() != len(self.counts):
            raise ValueError("ring_counts and shares must hold a number for each shape")
        if (np.array(self.counts)[np.repeat(rings, np.maximum(rings, 1)) > 0] < 4).any():
            raise ValueError("a ring must have four points or more")
        return self

    @classmethod
    def of(cls, shapes: np.ndarray, shares: Floats) -> Self:
        """Returns the operation for some lon/lat shapes, of which points are left out."""
        parts, owner = simple_parts(shapes)
        is_line, is_area = (shapely.get_dimensions(parts) == each for each in (1, 2))
        rings, area = shapely.get_rings(parts[is_area], return_index=True)
        is_ring = shapely.get_num_coordinates(rings) >= 4
        areas, ring_counts = np.unique(area[is_ring], return_counts=True)
        lines = np.concatenate((parts[is_line], rings[is_ring]))
        points, counts = shapely.get_coordinates(lines), shapely.get_num_coordinates(lines)
        return cls(
            **Lines(points, offsets_of(counts)).packed(),
            ring_counts=[0] * is_line.sum() + ring_counts.tolist(),
            shares=shares[np.append(owner[is_line], owner[is_area][areas])].round(6).tolist(),
        )

    def on_streets(self, network: Network) -> Laid:
        """Returns each street's shares. The last ones are cached, since a layer is often moved."""
        return latest_of(network, laid, self.counts, self.deltas, self.ring_counts, self.shares)


class Given(_Operation):
    """The preference that an app gave its planner in Python. It means nothing anywhere else."""

    shape: Literal["given"] = "given"
    action: Literal["add"] = "add"


class Preset(_Operation):
    """An operation on a kind of street, by the map's own tags."""

    shape: Literal["preset"] = "preset"
    name: PresetName

    def covered(self, network: Network) -> Stretches:
        return preset_stretches(network, self.name)


class Rest(_Operation):
    """The layer "All other streets". It comes first, and makes unmarked streets preferred."""

    shape: Literal["rest"] = "rest"
    action: Literal["add"] = "add"


Outlined: TypeAlias = Stroke | Polygon | Areas
Operation: TypeAlias = Annotated[
    Outlined | StreetLines | Scores | Given | Preset | Rest, Field(discriminator="shape")
]


def keeping_off(operations: Sequence[Operation], kept_off: Sequence[Operation]) -> list[Operation]:
    """Returns operations with others kept off last: from everything, if nothing is preferred.

    The page has the same rule, and both run the cases in tests/rules/keeping-off.json.
    """
    last = [
        each.model_copy(update={"action": "off"}) if each.action == "add" else each
        for each in kept_off
    ]
    actions = {each.action for each in (*operations, *last)}
    rest = [Rest()] if "off" in actions and "add" not in actions else []
    return [*rest, *operations, *last]


def vertices_of(operation: Operation) -> int:
    """Returns how many points an operation has, to hold a plan to its limit."""
    if isinstance(operation, Stroke):
        return len(operation.points)
    if isinstance(operation, Polygon):
        return sum(map(len, operation.rings))
    if isinstance(operation, Areas):
        return sum(len(ring) for rings in operation.polygons for ring in rings)
    return len(operation.deltas) // 2 if isinstance(operation, _OnLines) else 0


class Marks(NamedTuple):
    """The stretches that a list of operations leaves preferred and avoided."""

    preferred: Stretches
    avoided: Stretches
    prefers_rest: bool = False  # whether what is unmarked is preferred, as the eraser leaves it
    shares: Shares | None = None  # how far streets are preferred outside `preferred`

    @classmethod
    def none(cls) -> Self:
        return cls(Stretches.none(), Stretches.none())

    def after(self, action: Action, covered: Stretches) -> "Marks":
        """Returns the marks after an action on some stretches."""
        if action == "avoid":
            return self._replace(avoided=self.avoided | covered)
        is_preferred = action == "add" or (action == "erase" and self.prefers_rest)
        return self._replace(
            shares=self.shares if is_preferred or not self.shares else self.shares.without(covered),
            preferred=self.preferred | covered if is_preferred else self.preferred - covered,
            avoided=self.avoided - covered if action == "erase" else self.avoided,
        )

    def joined(self, shares: Shares | None) -> "Marks":
        """Returns the marks with some shares too. The higher of two counts."""
        if self.shares is None or shares is None:
            return self._replace(shares=self.shares or shares)
        return self._replace(shares=self.shares.joined(shares, np.maximum))

    def keeping_off(self, shares: Shares, network: Network) -> "Marks":
        """Returns the marks with each street preferred by at most 1 − its share."""
        whole = self.preferred - shares.where(shares.values > 0, side_count(network))
        graded = self.joined(Shares.of(self.preferred - whole)).shares
        assert graded
        return self._replace(preferred=whole, shares=graded.joined(shares.inverted(), np.minimum))


def apply_operations(
    network: Network,
    marks: Marks,
    operations: Sequence[Operation],
    roads: Streets | None = None,
    given: Marks | None = None,
) -> Marks:
    """Returns what is marked after further operations.

    Give the map's `roads` for a stored plan, whose lines may be from an older map (see `along`).
    `given` is what the operation `Given` stands for.
    """
    for action, run in groupby(operations, key=lambda operation: operation.action):
        outlines = []
        for operation in run:
            checkpoint()
            if isinstance(operation, Outlined):
                outlines.append(operation.outline())
            elif isinstance(operation, Rest):
                everywhere = Stretches.everywhere(side_count(network))
                marks = Marks(everywhere, marks.avoided, prefers_rest=True)
            elif isinstance(operation, Scores):
                shares = operation.on_streets(network).shares
                marks = (
                    marks.joined(shares) if action == "add" else marks.keeping_off(shares, network)
                )
            elif isinstance(operation, Given):
                if given is None:
                    raise RoutingError("This plan has a layer that only the app which made it has.")
                marks = marks.after("add", given.preferred).after("avoid", given.avoided)
                marks = marks.joined(given.shares)
            elif isinstance(operation, StreetLines):
                marks = marks.after(action, operation.covered(network, roads))
            else:
                marks = marks.after(action, operation.covered(network))
        if outlines:
            marks = marks.after(action, _within(network.mapped_streets("A painting"), outlines))
    return marks


def _within(streets: Streets, outlines: list[BaseGeometry]) -> Stretches:
    """Returns the stretches inside some outlines."""
    try:
        return clip(streets, area_of(outlines, "The painting"))
    except TooManyCrossings:
        if len(outlines) == 1:
            raise
    # Each outline was accepted by itself, so they must not be refused for crossing each other.
    half = len(outlines) // 2
    return _within(streets, outlines[:half]) | _within(streets, outlines[half:])


def painted_areas(operations: Sequence[Operation]) -> dict[Action, BaseGeometry]:
    """Returns the areas that the operations with an outline leave preferred, and avoided.

    Under "All other streets", the whole world is preferred but for what is kept off.
    """
    outlined = [operation for operation in operations if isinstance(operation, Outlined)]
    prefers_rest = bool(outlined) and any(isinstance(each, Rest) for each in operations)
    unmarked = shapely.box(-180, -90, 180, 90) if prefers_rest else shapely.Polygon()
    areas: dict[Action, BaseGeometry] = {"add": unmarked, "avoid": shapely.Polygon()}
    for action, run in groupby(outlined, key=lambda operation: operation.action):
        area = area_of([operation.outline() for operation in run], "The painting")
        for each in areas.values():
            require_few_crossings([each, area])
        if action == "erase":
            areas["add"] = areas["add"] | area if prefers_rest else areas["add"] - area
            areas["avoid"] -= area
        elif action == "off":
            areas["add"] -= area
        else:
            areas[action] |= area
    return areas
