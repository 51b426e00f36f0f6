"""`wellworn route`: one trip, as a table or as GeoJSON."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table

from cli.options import MapOption, lon_lat, seconds, share
from cli.progress import first_time_notice

if TYPE_CHECKING:
    from routing.queries import Plan

_NOTICEABLE_METRES = 100


def route(
    context: typer.Context,
    source: Annotated[str, typer.Option("--from", metavar="LAT,LON", help="The start.")],
    target: Annotated[str, typer.Option("--to", metavar="LAT,LON", help="The destination.")],
    map_file: MapOption = None,
    profile: Annotated[
        Literal["drive", "bike", "walk"], typer.Option(help="How you travel.")
    ] = "drive",
    zones: Annotated[
        list[Path] | None,
        typer.Option(
            metavar="FILE",
            help="Preferred areas: GeoJSON, KML, KMZ, GeoPackage or a shapefile. May be repeated.",
        ),
    ] = None,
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
        Literal["table", "geojson"], typer.Option("--format", help="How to print the routes.")
    ] = "table",
) -> None:
    """Find the shortest route, the most preferred one, and the best within a detour."""
    if context.args:
        hint = " Write LAT,LON without a space." * (source.endswith(",") or target.endswith(","))
        raise typer.BadParameter(f"{' '.join(context.args)!r} belongs to no flag.{hint}")
    start, destination = lon_lat(source, "--from"), lon_lat(target, "--to")

    from pydantic import ValidationError

    from routing.export import plan_as_geojson
    from routing.preference.operations import operations_for
    from server.library import entry_for
    from server.request import Request, first_fault

    city = entry_for(map_file).open()
    try:
        request = Request(
            city=city.name,
            profile=profile,
            source=start,
            target=destination,
            epsilon=epsilon,
            detour=detour,
            operations=operations_for(zones or []),
        )
    except ValidationError as error:
        raise typer.BadParameter(f"{first_fault(error)}.") from None
    with first_time_notice(city.file.is_cached(profile)):
        plan = city.plan(request)
    for remark in (*_moved_ends(plan, start, destination), *_remarks(plan, has_zones=bool(zones))):
        typer.echo(remark, err=True)
    if output == "geojson":
        typer.echo(json.dumps(plan_as_geojson(plan)))
    else:
        _print_table(plan, request.allowance.budget(plan.shortest.total_ms) / 1000)


def _moved_ends(plan: "Plan", *ends: tuple[float, float]) -> list[str]:
    import numpy as np

    from routing.network import sphere

    gaps = sphere.distance(np.array(plan.shortest.geometry.coords)[[0, -1]], np.array(ends))
    return [
        f"The {role} was moved {metres:.0f} m, to the nearest street that serves this trip."
        for role, metres in zip(("start", "destination"), gaps, strict=True)
        if metres > _NOTICEABLE_METRES
    ]


def _remarks(plan: "Plan", *, has_zones: bool) -> list[str]:
    if not plan.front_complete:
        return ["The front is partial: the search met its limit. The three routes are exact."]
    if len(plan.front) > 1:
        return []
    if not has_zones:
        why = "nothing is preferred. Give some areas with --zones"
    elif not plan.shortest.trip.preference.stretches:
        why = "the zones touch no street of this map"
    elif plan.shortest.unpreferred_ms == 0:
        why = "the shortest route never leaves the zones"
    else:
        why = "no detour spends less time outside the zones"
    return [f"One route is all three: {why}."]


def _print_table(plan: "Plan", budget: float) -> None:
    figures = (Column(title, justify="right") for title in ("Time", "Outside zones", "Distance"))
    table = Table("Route", *figures, box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for title, found in (
        ("Shortest", plan.shortest),
        ("Best within the detour (MPNSP)", plan.mpnsp),
        ("Most preferred (MPUP)", plan.mpup),
    ):
        times = _duration(found.total), _duration(found.unpreferred)
        table.add_row(title, *times, f"{found.length / 1000:.2f} km")
    Console().print(table)
    count = len(plan.front)
    typer.echo(f"\nThe detour allows {_duration(budget)} in all.")
    typer.echo(f"The front has {count:,} route{'s' * (count != 1)}.")
    typer.echo(plan.shortest.trip.network.attribution)


def _duration(time: float) -> str:
    minutes, rest = divmod(round(time), 60)
    return f"{minutes} min {rest:02} s"
