"""Defines the flags that several commands share: how one travels, and what one prefers."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal, NamedTuple, TypeAlias

import typer

from wellworn.cli.options import seconds
from wellworn.cli.progress import first_time_notice, progress_bar, remark

if TYPE_CHECKING:
    from components.service.cities.city import City
    from routing import Network, Preference
    from routing.network.profiles import ProfileName
    from routing.preference.operations import Operation


def _files(meaning: str) -> Any:
    return typer.Option(metavar="FILE", help=meaning)


def _names(meaning: str) -> Any:
    return typer.Option(metavar="NAME", help=meaning)


ProfileOption: TypeAlias = Annotated[
    Literal["drive", "bike", "walk"], typer.Option(help="How you travel.")
]
PaceOption: TypeAlias = Annotated[
    float | None,
    typer.Option(metavar="KMH", help="On the flat.  [default: 15 by bike, 5 on foot]"),
]
DetourOption: TypeAlias = Annotated[
    float | None,
    typer.Option(parser=seconds, metavar="TIME", help="The detour as a time: 5min, 90s."),
]
ZonesOption: TypeAlias = Annotated[
    list[Path] | None, _files("Preferred areas: GeoJSON, KML, KMZ, GeoPackage or a shapefile.")
]
AreaOption: TypeAlias = Annotated[list[str] | None, _names("Only this area of --zones.")]
ScoresOption: TypeAlias = Annotated[
    Path | None, _files("Lines or areas with scores, such as shade, in any format of --zones.")
]
ColumnOption: TypeAlias = Annotated[str | None, _names("The column of --scores that has them.")]
ScaleOption: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="WORST,BEST", help="For a column that is not from 0 to 1, as 75,45."),
]
TracksOption: TypeAlias = Annotated[
    list[Path] | None,
    _files("Where you have been: GPX, TCX, FIT, CSV, KML or JSON, or a zip or folder of them."),
]
AtLeastOption: TypeAlias = Annotated[
    int, typer.Option(min=1, metavar="N", help="Of the tracks, only streets taken so often.")
]
ActivityOption: TypeAlias = Annotated[
    Literal["ride", "walk", "drive"] | None,
    typer.Option(help="Of the tracks, only these. A run or a hike is a walk."),
]
PresetOption: TypeAlias = Annotated[
    list[str] | None,
    _names("low-stress, bike-lanes, quiet, parks, lit, main-roads, unpaved, steps or steep."),
]
StreetOption: TypeAlias = Annotated[list[str] | None, _names("A preferred street.")]
AvoidOption: TypeAlias = Annotated[list[Path] | None, _files("Areas that no route enters.")]
KeepOffOption: TypeAlias = Annotated[
    list[str] | None,
    typer.Option(
        metavar="FILE|PRESET", help="A preset, areas or tracks to use as little as may be."
    ),
]


class PreferenceFlags(NamedTuple):
    """The values of the flags that say what is preferred, kept off and avoided."""

    zones: list[Path] | None
    area: list[str] | None
    tracks: list[Path] | None
    at_least: int
    activity: str | None
    preset: list[str] | None
    street: list[str] | None
    avoid: list[Path] | None
    keep_off: list[str] | None
    scores: Path | None
    column: str | None
    scale: str | None

    def check(self) -> None:
        """Raises if a flag is given without the one that it qualifies."""
        if (self.area and not self.zones) or (self.at_least > 1 and not self.tracks):
            raise typer.BadParameter("--area goes with --zones, and --at-least with --tracks.")
        if self.activity and not self.tracks:
            raise typer.BadParameter("--activity goes with --tracks.")
        if not self.scores and (self.column is not None or self.scale is not None):
            raise typer.BadParameter("--column and --scale go with --scores.")
        self._worst_and_best()

    def _worst_and_best(self) -> tuple[float, float] | None:
        if self.scale is None:
            return None
        try:
            worst, best = map(float, self.scale.split(","))
        except ValueError:
            fault = f"{self.scale!r} is not the worst value and the best, such as 75,45 or 0,100."
            raise typer.BadParameter(fault, param_hint="--scale") from None
        return worst, best

    def applied(
        self, city: "City", profile: "ProfileName", pace: float | None
    ) -> tuple["Preference", list["Operation"]]:
        """Returns the preference that the flags give in a city, and the operations behind it."""
        from routing.network.profiles import PROFILES

        with first_time_notice(city.file.is_cached(profile)):
            paintings = city.paintings(profile, PROFILES[profile].checked_pace(pace))
            operations = self.operations(paintings.network)
            return paintings.paint(operations)[1], operations

    def operations(self, network: "Network") -> list["Operation"]:
        """Returns the files and names as operations, in the order in which they apply."""
        from routing.importing import sources
        from routing.importing.scored_shapes import ScoreChoice, Spelling
        from routing.preference.operations import keeping_off

        found = sources.of_zones(network, self.zones or [], remark, names=self.area)
        found += sources.of_zones(network, self.avoid or [], remark, "avoid")
        found += [each for name in self.preset or [] for each in sources.of_preset(network, name)]
        found += [each for name in self.street or [] for each in sources.of_street(network, name)]
        if self.scores:
            spelling = Spelling("--column {!r}", "--scale {},{}")
            choice = ScoreChoice(self.column, self._worst_and_best(), spelling)
            found += sources.of_scores(network, self.scores, remark, choice)
        if self.tracks:
            with progress_bar() as progress:
                found += sources.of_tracks(
                    network, self.tracks, remark, self.at_least, progress, self.activity
                )
        kept_off = [
            each for name in self.keep_off or [] for each in sources.of_any(network, name, remark)
        ]
        return keeping_off(found, kept_off)
