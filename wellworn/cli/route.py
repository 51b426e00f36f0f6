"""Implements `wellworn route`, which prints one trip as a table or for other programs."""

import json
import sys
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from wellworn.cli import preference_flags as flags
from wellworn.cli import report
from wellworn.cli.options import (
    ElevationOption,
    MapOption,
    TimingOption,
    chosen_city,
    is_name,
    lon_lat,
    seconds,
    share,
)
from wellworn.cli.progress import first_time_notice, remark

if TYPE_CHECKING:
    from components.service.cities.city import City
    from routing import Plan, Route
    from routing.plans.request import Request


def route(
    context: typer.Context,
    source: Annotated[
        str, typer.Option("--from", metavar="PLACE", help="The start: a name, or LAT,LON.")
    ],
    target: Annotated[
        str | None, typer.Option("--to", metavar="PLACE", help="The destination.")
    ] = None,
    loop: Annotated[
        float | None,
        typer.Option(
            parser=seconds, metavar="TIME", help="In place of --to: loops of so long, as 45min."
        ),
    ] = None,
    via: Annotated[
        list[str] | None, typer.Option(metavar="PLACE", help="A stop on the way.")
    ] = None,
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
    epsilon: Annotated[
        float | None,
        typer.Option(
            parser=share,
            metavar="SHARE",
            help="The detour as a share of the shortest time.  [default: 0.3]",
        ),
    ] = None,
    detour: flags.DetourOption = None,
    output: Annotated[
        Literal["table", "geojson", "gpx", "csv", "html"],
        typer.Option(
            "--format", help="The three routes, as CSV the front, or as HTML a page to open."
        ),
    ] = "table",
    turns: Annotated[
        bool, typer.Option("--turns", help="Put the directions into the GPX.")
    ] = False,
) -> None:
    """Find the shortest route, the most preferred one, and the best within a detour.

    A flag that takes a stop, a file or a name of what you prefer may be repeated.
    """
    if context.args:
        is_split = any(text.endswith(",") for text in (source, target or "", *(via or [])))
        hint = (
            " Write LAT,LON without a space."
            if is_split
            else " Repeat a flag for each value, and put a name in quotes."
        )
        raise typer.BadParameter(f"{' '.join(context.args)!r} belongs to no flag.{hint}")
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
    if (target is None) == (loop is None):
        raise typer.BadParameter("Give either --to or --loop.")
    if loop is not None and (via or epsilon is not None or detour is not None or output == "csv"):
        raise typer.BadParameter("A loop has no stops, no detour and no front to give as CSV.")
    if turns and output != "gpx":
        raise typer.BadParameter("--turns goes with --format gpx.")
    typed = [(source, "--from"), *((stop, "--via") for stop in via or [])]
    typed += [] if target is None else [(target, "--to")]
    points = [None if is_name(text) else lon_lat(text, flag) for text, flag in typed]

    from pydantic import ValidationError

    from components.service.cities.city import City
    from routing import Plan
    from routing.plans.request import Paces, Request
    from routing.plans.validation import first_fault
    from routing.route import moved_ends, remarks_on
    from routing.search.loops import LEAST_SECONDS, MOST_SECONDS

    if loop is not None and not LEAST_SECONDS <= loop <= MOST_SECONDS:
        raise typer.BadParameter(f"--loop takes from {LEAST_SECONDS}s to {MOST_SECONDS // 3600}h.")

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
            duration=loop,
        )
    except ValidationError as error:
        raise typer.BadParameter(f"{first_fault(error)}.") from None
    with first_time_notice(city.file.is_cached(profile)):
        network = city.paintings(profile).network
        request = request.model_copy(update={"operations": preferred.operations(network)})
        found = city.plan(request) if loop is None else request.loops(city.preference(request))
    remarks = network.heights.remarks() if network.heights else []
    if isinstance(found, Plan):
        prefers = any(operation.action == "add" for operation in request.operations)
        remarks += moved_ends(found.shortest, ends) + found.remarks()
        remarks += report.remarks_on_front(found, prefers=prefers)
    else:
        remarks += moved_ends(found[0], ends * 2)[:1] + remarks_on(found)
        remarks.append("Loops are found by a heuristic, so there may be better ones.")
    for each in remarks:
        remark(each)
    if output == "html":
        _write_page(found, city, request)
    else:
        _write(found, request, output, turns)


def _write(found: "Plan | list[Route]", request: "Request", output: str, turns: bool) -> None:
    """Prints a plan or some loops in any format but HTML."""
    from routing import Plan
    from routing.export.geojson import plan_as_geojson, routes_as_geojson
    from routing.export.gpx import routes_as_gpx
    from routing.export.kinds import named_loops, named_routes, title_of
    from routing.export.tables import front_as_csv

    routes = named_routes(found) if isinstance(found, Plan) else named_loops(found)
    if output == "gpx":
        typer.echo(routes_as_gpx(routes, request.profile, turns=turns), nl=False)
    elif not isinstance(found, Plan) and output == "geojson":
        typer.echo(json.dumps(routes_as_geojson(routes)))
    elif not isinstance(found, Plan):
        report.print_routes({title_of(kind): each for kind, each in routes.items()})
        typer.echo(f"\n{found[0].trip.network.attribution}")
    elif output == "geojson":
        typer.echo(json.dumps(plan_as_geojson(found)))
    elif output == "csv":
        typer.echo(front_as_csv(found), nl=False)
    else:
        report.print_plan(found)


def _write_page(found: "Plan | list[Route]", city: "City", request: "Request") -> None:
    """Prints a plan or some loops as an HTML page that opens offline."""
    from components.saved_page import SavedPage
    from components.service.street_kinds import kind_of_streets

    paintings = city.paintings(request.profile, request.own_pace)
    marks = paintings.marks_of(*paintings.paint(request.operations))
    preferred = kind_of_streets(request.operations)
    page = SavedPage(found, city.basemap, marks, preferred=preferred, asked=request)
    sys.stdout.buffer.write(page.text.encode())  # UTF-8, whatever the terminal has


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
    next_best = f" Next best: {'; '.join(others)}." if others else ""
    lacking = f" The map has no number {found[0].lacking} there." if found[0].lacking else ""
    remark(f"{flag} is {best}.{lacking}{next_best}")
    return found[0].point
