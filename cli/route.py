"""`wellworn route`: one trip, as a table or in a format for other programs."""

import json
import math
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, Literal

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table

from cli.options import (
    ElevationOption,
    MapOption,
    TimingOption,
    chosen_city,
    is_name,
    lon_lat,
    seconds,
    share,
)
from cli.progress import first_time_notice, progress_bar

if TYPE_CHECKING:
    from routing.queries import Plan
    from server.cities.city import City

_NOTICEABLE_METRES, _NOTABLE_SECONDS = 100, 60


def _files(meaning: str) -> Any:
    return typer.Option(metavar="FILE", help=meaning)


def route(
    context: typer.Context,
    source: Annotated[
        str, typer.Option("--from", metavar="PLACE", help="The start: a name, or LAT,LON.")
    ],
    target: Annotated[str, typer.Option("--to", metavar="PLACE", help="The destination.")],
    via: Annotated[
        list[str] | None, typer.Option(metavar="PLACE", help="A stop on the way.")
    ] = None,
    map_file: MapOption = None,
    profile: Annotated[
        Literal["drive", "bike", "walk"], typer.Option(help="How you travel.")
    ] = "drive",
    pace: Annotated[
        float | None,
        typer.Option(metavar="KMH", help="On the flat.  [default: 15 by bike, 5 on foot]"),
    ] = None,
    timing: TimingOption = "realistic",
    elevation: ElevationOption = None,
    zones: Annotated[
        list[Path] | None,
        _files("Preferred areas: GeoJSON, KML, KMZ, GeoPackage or a shapefile."),
    ] = None,
    area: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME", help="Only this area of --zones."),
    ] = None,
    tracks: Annotated[
        list[Path] | None,
        _files("Where you have been: GPX, TCX, FIT, CSV, KML or JSON, or a zip or folder of them."),
    ] = None,
    at_least: Annotated[
        int, typer.Option(min=1, metavar="N", help="Of the tracks, only streets taken so often.")
    ] = 1,
    activity: Annotated[
        Literal["ride", "walk", "drive"] | None,
        typer.Option(help="Of the tracks, only these. A run or a hike is a walk."),
    ] = None,
    preset: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="bike-lanes, quiet, parks or lit.")
    ] = None,
    street: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A preferred street.")
    ] = None,
    avoid: Annotated[list[Path] | None, _files("Areas that no route enters.")] = None,
    epsilon: Annotated[
        float | None,
        typer.Option(
            parser=share,
            metavar="SHARE",
            help="The detour as a share of the shortest time.  [default: 0.3]",
        ),
    ] = None,
    detour: Annotated[
        float | None,
        typer.Option(parser=seconds, metavar="TIME", help="The detour as a time: 5min, 90s."),
    ] = None,
    output: Annotated[
        Literal["table", "geojson", "gpx", "csv"],
        typer.Option("--format", help="The three routes, or as CSV the front."),
    ] = "table",
    turns: Annotated[
        bool, typer.Option("--turns", help="Put the directions into the GPX.")
    ] = False,
) -> None:
    """Find the shortest route, the most preferred one, and the best within a detour.

    A flag that takes a stop, a file or a name of what you prefer may be repeated.
    """
    if context.args:
        is_split = any(text.endswith(",") for text in (source, target, *(via or [])))
        hint = (
            " Write LAT,LON without a space."
            if is_split
            else " Repeat a flag for each value, and put a name in quotes."
        )
        raise typer.BadParameter(f"{' '.join(context.args)!r} belongs to no flag.{hint}")
    if (area and not zones) or (at_least > 1 and not tracks):
        raise typer.BadParameter("--area goes with --zones, and --at-least with --tracks.")
    if activity and not tracks:
        raise typer.BadParameter("--activity goes with --tracks.")
    if turns and output != "gpx":
        raise typer.BadParameter("--turns goes with --format gpx.")
    typed = [(source, "--from"), *((stop, "--via") for stop in via or []), (target, "--to")]
    points = [None if is_name(text) else lon_lat(text, flag) for text, flag in typed]

    from pydantic import ValidationError

    from routing import export
    from routing.importing import sources
    from server.cities.city import City
    from server.faults import first_fault
    from server.request import Paces, Request

    city = City(chosen_city(map_file, elevation), timing)
    with first_time_notice(all(points) or city.file.is_cached()):
        ends = [point or _place(city, *each) for point, each in zip(points, typed, strict=True)]
    try:
        request = Request(
            city=city.name,
            profile=profile,
            pace=Paces.of(profile, pace),
            source=ends[0],
            via=ends[1:-1],
            target=ends[-1],
            epsilon=epsilon,
            detour=detour,
        )
    except ValidationError as error:
        raise typer.BadParameter(f"{first_fault(error)}.") from None
    with first_time_notice(city.file.is_cached(profile)):
        network = city.paintings(profile).network
        operations = sources.of_zones(network, zones or [], _remark, names=area)
        operations += sources.of_zones(network, avoid or [], _remark, "avoid")
        operations += [each for name in preset or [] for each in sources.of_preset(network, name)]
        operations += [each for name in street or [] for each in sources.of_street(network, name)]
        if tracks:
            with progress_bar() as progress:
                operations += sources.of_tracks(
                    network, tracks, _remark, at_least, progress, activity
                )
        plan = city.plan(request.model_copy(update={"operations": operations}))
    prefers = any(operation.action == "add" for operation in operations)
    remarks = network.heights.remarks() if network.heights else []
    remarks += [*_moved_ends(plan, ends), *plan.remarks(), *_remarks(plan, prefers=prefers)]
    for remark in remarks:
        _remark(remark)
    if output == "table":
        _print_table(plan, request.accepted_detour.budget(plan.shortest.total_ms) / 1000)
    elif output == "geojson":
        typer.echo(json.dumps(export.plan_as_geojson(plan)))
    elif output == "gpx":
        typer.echo(export.routes_as_gpx(export.named_routes(plan), turns=turns), nl=False)
    else:
        typer.echo(export.front_as_csv(plan), nl=False)


def _remark(sentence: str) -> None:
    print(sentence, file=sys.stderr)  # which a progress bar takes over, to print above itself


def _place(city: "City", text: str, flag: str) -> tuple[float, float]:
    """Returns the point that fits a name best, and says which place that is."""
    if not (found := city.places.find(text, most=3)):
        raise typer.BadParameter(
            f"{city.title} has no place like {text!r}. Give another name, or LAT,LON.",
            param_hint=flag,
        )
    best, *others = (
        f"{each.name} ({', '.join(filter(None, (each.kind, each.district)))})" for each in found
    )
    _remark(f"{flag} is {best}." + f" Next best: {'; '.join(others)}." * bool(others))
    return found[0].point


def _moved_ends(plan: "Plan", ends: list[tuple[float, float]]) -> list[str]:
    import numpy as np

    from routing.network import sphere
    from routing.network.snapping import end_names

    lines = [part.geometry.coords for part in plan.shortest.parts]
    gaps = sphere.distance(np.array([lines[0][0], *(line[-1] for line in lines)]), np.array(ends))
    return [
        f"{role.capitalize()} was moved {metres:.0f} m, to the nearest street that serves it."
        for role, metres in zip(end_names(len(ends)), gaps, strict=True)
        if metres > _NOTICEABLE_METRES
    ]


def _remarks(plan: "Plan", *, prefers: bool) -> list[str]:
    if not plan.front_complete:
        return ["The front is partial: the search met its limit. The three routes are exact."]
    if len(plan.front) > 1:
        return []
    if not prefers:
        why = "nothing is preferred. Give --zones, --tracks, --preset or --street"
    elif not plan.shortest.trip.preference.stretches:
        why = "the zones touch no street of this map"
    elif plan.shortest.unpreferred_ms == 0:
        why = "the shortest route never leaves the preferred streets"
    else:
        why = "no detour spends less time off the preferred streets"
    return [f"One route is all three: {why}."]


def _print_table(plan: "Plan", budget: float) -> None:
    from routing.export import TITLES

    has_heights = plan.shortest.trip.network.heights is not None
    titles = "Time", "Unpreferred", "Distance", *["Climb"] * has_heights
    figures = (Column(title, justify="right") for title in titles)
    table = Table("Route", *figures, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title, found in (
        (TITLES["shortest"], plan.shortest),
        (f"{TITLES['mpnsp']} (MPNSP)", plan.mpnsp),
        (f"{TITLES['mpup']} (MPUP)", plan.mpup),
    ):
        times = _duration(found.total), _duration(found.unpreferred)
        climb = "unknown" if found.ascent is None else f"{found.ascent:.0f} m"
        table.add_row(title, *times, f"{found.length / 1000:.2f} km", *[climb] * has_heights)
    Console().print(table)
    count = len(plan.front)
    typer.echo(f"\nThe detour allows {_duration(budget)} in all.")
    if (saved := plan.mpnsp.total - plan.sweet_spot.total) >= _NOTABLE_SECONDS:
        extra = math.ceil(plan.sweet_spot.total - plan.shortest.total)
        typer.echo(
            f"With --detour {extra}s you are {_duration(saved)} sooner, and nearly as well off."
        )
    typer.echo(f"The front has {count:,} route{'s' * (count != 1)}.")
    typer.echo(plan.shortest.trip.network.attribution)


def _duration(time: float) -> str:
    minutes, rest = divmod(round(time), 60)
    if minutes >= 60:
        return "{} h {:02} min".format(*divmod(round(time / 60), 60))
    return f"{minutes} min {rest:02} s"
