"""A painting as a list of operations. They hold no arc numbers, so they outlive a rebuilt map."""

from collections.abc import Sequence
from itertools import groupby
from typing import Annotated, Any, Literal, TypeAlias

import shapely
from pydantic import BaseModel, ConfigDict, Field
from shapely.geometry.base import BaseGeometry

from routing.network.streets import Streets
from routing.preference.clip import clip
from routing.preference.stretches import Stretches
from routing.preference.zones import area_of, widen, zone_area

LonLat: TypeAlias = tuple[
    Annotated[float, Field(ge=-720, le=720)], Annotated[float, Field(ge=-90, le=90)]
]
Ring: TypeAlias = Annotated[list[LonLat], Field(min_length=3)]


class _Operation(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    action: Literal["add", "erase"]


class Stroke(_Operation):
    """Everything within `radius` metres of a line."""

    shape: Literal["stroke"] = "stroke"
    points: list[LonLat] = Field(min_length=1)
    radius: float = Field(gt=0, le=50_000)

    def outline(self) -> BaseGeometry:
        return widen(shapely.LineString([self.points[0], *self.points]), self.radius)


class Polygon(_Operation):
    """An outer ring, then any holes. A ring need not be closed, and may cross itself."""

    shape: Literal["polygon"] = "polygon"
    rings: list[Ring] = Field(min_length=1)

    def outline(self) -> BaseGeometry:
        return shapely.Polygon(self.rings[0], self.rings[1:])


Operation: TypeAlias = Annotated[Stroke | Polygon, Field(discriminator="shape")]


def fold(streets: Streets, painted: Stretches, operations: Sequence[Operation]) -> Stretches:
    """What is preferred after further operations. A run of one action is clipped at once."""
    for action, run in groupby(operations, key=lambda operation: operation.action):
        area = area_of([operation.outline() for operation in run], "The painting")
        covered = clip(streets, area)
        painted = painted | covered if action == "add" else painted - covered
    return painted


def operations_for(zones: Any) -> list[Operation]:
    """The operations that add what `Preference.from_zones` would prefer."""
    return [
        Polygon(action="add", rings=[list(ring.coords) for ring in shapely.get_rings(polygon)])
        for polygon in shapely.get_parts(zone_area(zones))
        if not polygon.is_empty
    ]
