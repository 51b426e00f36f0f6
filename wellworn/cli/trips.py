"""Implements `wellworn trips`, which compares recorded trips with the best routes."""

import sys
from pathlib import Path
from typing import Annotated, Literal

import typer

from wellworn.cli import preference_flags as flags
from wellworn.cli.options import ElevationOption, MapOption, TimingOption, chosen_city
from wellworn.cli.progress import remark


def trips(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="The trips, in any format of --tracks.")
    ],
    map_file: MapOption = None,
    profile: flags.ProfileOption = "drive",
    pace: flags.PaceOption = None,
    timing: TimingOption = "realistic",
    elevation: ElevationOption = None,
    zones: flags.ZonesOption = None,
    area: flags.AreaOption = None,
    tracks: flags.TracksOption = None,
    at_least: flags.AtLeastOption = 1,
    activity: flags.ActivityOption = None,
    preset: flags.PresetOption = None,
    street: flags.StreetOption = None,
    avoid: flags.AvoidOption = None,
    keep_off: flags.KeepOffOption = None,
    scores: flags.ScoresOption = None,
    column: flags.ColumnOption = None,
    scale: flags.ScaleOption = None,
    output: Annotated[
        Literal["csv", "geojson"], typer.Option("--format", help="GeoJSON has their lines too.")
    ] = "csv",
) -> None:
    """Match recorded trips to routes, and give the detour that each took and what it could save.

    The flags say what counts as preferred, as for route.
    """
    preferred = flags.PreferenceFlags(
        zones,
        area,
        tracks,
        at_least,
        activity,
        preset,
        street,
        avoid,
        keep_off,
        scores,
        column,
        scale,
    )
    preferred.check()

    from components.service.cities.city import City
    from routing.export.geojson import trips_as_geojson
    from routing.export.tables import trips_as_csv
    from routing.observed.trips import trips_table

    city = City(chosen_city(map_file, elevation), timing)
    preference, _ = preferred.applied(city, profile, pace)
    table = trips_table(preference, files, None, remark)
    counts = ", ".join(
        f"{count:,} {status}" for status, count in table.status.value_counts().items()
    )
    remark(f"Trips: {counts}.")
    sys.stdout.buffer.write((trips_as_csv if output == "csv" else trips_as_geojson)(table))
