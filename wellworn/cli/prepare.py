"""Implements `wellworn prepare`, which stores a city so that it opens at once and offline."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from rich.console import Console
from rich.text import Text

if TYPE_CHECKING:
    from components.service.cities.adding import Rasters
    from routing.maps.osm.cut import Box
    from routing.maps.osm.download import Match, Progress


def prepare(
    file: Annotated[
        Path | None,
        typer.Argument(
            metavar="[FILE]", help="An OpenStreetMap extract, GraphML or a prepared city."
        ),
    ] = None,
    place: Annotated[
        str | None, typer.Option(metavar="NAME", help="Find this place, and download its map.")
    ] = None,
    bbox: Annotated[
        str | None,
        typer.Option(metavar="W,S,E,N", help="Cut this box out of FILE, or else download it."),
    ] = None,
    name: Annotated[str | None, typer.Option(metavar="CITY", help="What to call it.")] = None,
    elevation: Annotated[
        list[str] | None,
        typer.Option(
            metavar="FILE|download|none",
            help="Heights: .hgt or GeoTIFF files.  [default: download, with a downloaded map]",
        ),
    ] = None,
) -> None:
    """Keep a city, and print the name by which --map knows it."""
    from components.service.cities import adding
    from components.service.cities.city import City
    from routing.maps.library import city_source, prepared, salvaged, slug
    from routing.maps.osm.download import find_place

    box = _box(bbox) if bbox is not None else None
    if (file and place) or not (file or place or box):
        raise typer.BadParameter("Give one of a FILE and --place, or only --bbox.")
    rasters = _rasters(elevation)
    try:
        if place and not box:
            with _shown_progress() as progress:
                matches = find_place(place, progress)
            match = _chosen(matches, place)
            box, name = match.box, name or match.title
        with _shown_progress() as progress:
            if file:
                damaged = salvaged(slug(file.name)) if not file.is_file() else None
                source = damaged or city_source(file)
                if (damaged or source in prepared().values()) and not (box or name):
                    added, remarks = adding.set_elevation(source, rasters, progress)
                else:
                    added, remarks = adding.add_file(source, name, box, progress, "", rasters)
            elif box:
                title = name or place or f"Area at {box.south:.2f}, {box.west:.2f}"
                wanted = "download" if rasters is None else rasters
                added, remarks = adding.add_download(box, title, progress, "", wanted)
    except KeyboardInterrupt:
        typer.echo("Cancelled. Nothing was added.", err=True)
        raise typer.Exit(130) from None
    for remark in remarks:
        typer.echo(remark, err=True)
    city = City(added)
    if broken := city.file.required_network(city.profiles[0]).broken_restrictions:
        typer.echo(f"Turn restrictions skipped as broken or cut off: {broken:,}.", err=True)
    typer.echo(f"{added.title} is ready: wellworn serve --map {added.name}", err=True)
    typer.echo(added.name)


def _rasters(given: list[str] | None) -> "Rasters | None":
    from routing.files import user_path

    if not given:
        return None
    if {"download", "none"} & {*given}:
        if given[1:]:
            raise typer.BadParameter(
                "Give files, or only download, or only none.", param_hint="--elevation"
            )
        return "download" if given == ["download"] else []
    return list(map(user_path, given))


def _box(text: str) -> "Box":
    from routing.maps.osm.cut import Box

    try:
        return Box(*map(float, text.split(","))).checked()
    except (TypeError, ValueError):
        raise typer.BadParameter(f"{text!r} is not four numbers, W,S,E,N.") from None


def _chosen(matches: "list[Match]", place: str) -> "Match":
    """Returns the only match, or else asks which one is meant."""
    from routing import RoutingError

    if len(matches) == 1:
        typer.echo(f"Found {matches[0].description}.", err=True)
        return matches[0]
    for number, match in enumerate(matches, 1):
        typer.echo(
            f"{number}. {match.description}\n   --bbox {','.join(map(str, match.box))}", err=True
        )
    if not sys.stdin.isatty():
        raise RoutingError(f"{place!r} could be any of these. Add the --bbox of the one you mean.")
    while not 1 <= (number := typer.prompt("Which one", 1, type=int, err=True)) <= len(matches):
        typer.echo(f"Type a number from 1 to {len(matches)}.", err=True)
    return matches[number - 1]


@contextmanager
def _shown_progress() -> Iterator["Progress"]:
    """Yields a function that shows progress: as a spinner or, in a log, a line for each step."""
    console, told = Console(stderr=True), set()
    with console.status("") as status:

        def show(message: str) -> None:
            status.update(Text(f"{message}  (Ctrl-C cancels)"))
            if not console.is_terminal and (step := message.partition(",")[0]) not in told:
                told.add(step)
                typer.echo(step, err=True)

        yield show
