"""Implements `wellworn connectivity`: how many trips are connected, and what is missing."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer
from rich import box
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from wellworn.cli import preference_flags as flags
from wellworn.cli.options import (
    ElevationOption,
    MapOption,
    TimingOption,
    chosen_city,
    kilometres,
    seconds,
    share,
)
from wellworn.cli.progress import progress_bar, remark

if TYPE_CHECKING:
    from components.service.cities.city import City
    from routing import Connectivity

_USUAL_KM = 3


def connectivity(
    files: Annotated[
        list[Path] | None,
        typer.Argument(
            metavar="[TRIPS]...",
            help="A table of pairs, desire lines or tracks. Without them, trips are sampled.",
        ),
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
            help="The detour as a share of the shortest time.  [default: 0.25]",
        ),
    ] = None,
    detour: flags.DetourOption = None,
    tolerance: Annotated[
        float | None,
        typer.Option(
            parser=seconds,
            metavar="TIME",
            help="How long a connected trip may be off the preferred streets.  [default: 30s]",
        ),
    ] = None,
    count: Annotated[
        int | None, typer.Option(metavar="N", help="How many trips to sample.  [default: 2000]")
    ] = None,
    seed: Annotated[
        int | None, typer.Option(metavar="N", help="Another gives another sample.  [default: 0]")
    ] = None,
    links: Annotated[
        float | None,
        typer.Option(
            parser=kilometres,
            metavar="KM",
            help="Find missing links of this length in all.  [default: 3 with --out, else 0]",
        ),
    ] = None,
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            file_okay=False,
            help="Write report.html, trips.csv, streets.geojson and links.geojson there.",
        ),
    ] = None,
) -> None:
    """Find what share of a city's trips can keep to preferred streets, and which links are missing.

    The flags say what counts as preferred, as for route. For cycling, try --profile bike --preset
    low-stress.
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
    if files and (count is not None or seed is not None):
        raise typer.BadParameter("--count and --seed are for sampled trips, not for a file.")
    km = links if links is not None else _USUAL_KM if out else 0

    from components.connectivity import summary
    from components.service.cities.city import City
    from components.service.street_kinds import kind_of_streets
    from routing import RoutingError
    from routing.demand.connectivity import DEFAULT_TOLERANCE, connectivity_of, criterion_of
    from routing.demand.demand import Demand
    from routing.demand.sampling import DEFAULT_COUNT, Sample
    from routing.parallel import Workers

    criterion = criterion_of(epsilon, detour, DEFAULT_TOLERANCE if tolerance is None else tolerance)
    trips = files or Sample.checked(DEFAULT_COUNT if count is None else count, seed or 0)
    city = City(chosen_city(map_file, elevation), timing)
    if out:
        _write(out, {})  # so that a folder that cannot be made is refused before the work
    preference, operations = preferred.applied(city, profile, pace)
    if not preference.prefers_any:
        remark("Nothing is preferred. For cycling, try: --profile bike --preset low-stress")
    elif "low-stress" in (preset or []) and profile == "drive":
        remark("These trips are by car. For cycling, add: --profile bike")

    with progress_bar() as progress:
        workers = Workers(progress=progress)
        progress("Preparing the trips", 0)
        found = connectivity_of(
            preference, Demand.of(preference, trips, workers), criterion, workers
        )
        if "ok" not in found.counts:
            raise RoutingError(" ".join(["No trip has a route.", *found.remarks()]))
        table = found.links_by(workers, km)
    for each in found.remarks():
        remark(each)
    kind = kind_of_streets(operations)
    if out:  # This comes first, since whoever reads the output may stop early.
        _write(out, _files(found, table, city, kind))
    typer.echo(f"{summary.headline(found, kind)}\n{summary.basis(found)}")
    if len(table):
        _print_links(table)
    elif km:
        typer.echo(f"\nNo links of up to {km:g} km were found that connect more trips.")
    typer.echo(f"\n{preference.network.attribution}")
    if out:
        remark(f"Open {out / 'report.html'} for the map.")


def _print_links(links: Any) -> None:
    numbers = (Column(title, justify="right", no_wrap=True) for title in ("Length", "Share then"))
    table = Table(
        Column(justify="right"), "Missing link", *numbers, box=box.SIMPLE_HEAD, show_edge=False
    )
    for rank, link in enumerate(links.itertuples(), 1):
        table.add_row(str(rank), Text(link.name), f"{link.length_m:,.0f} m", f"{link.share:.1%}")
    console = Console(highlight=False)
    console.print()
    console.print(table)


def _files(found: "Connectivity", links: Any, city: "City", kind: str) -> dict[str, bytes]:
    """Returns the content of each file of --out, by its name."""
    from components.connectivity.files import file_makers

    return {name: make() for name, make in file_makers(found, lambda: links, city, kind).items()}


def _write(folder: Path, files: dict[str, bytes]) -> None:
    from routing import RoutingError
    from routing.files import user_path

    try:
        user_path(folder).mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            (user_path(folder) / name).write_bytes(content)
    except OSError as error:
        raise RoutingError(f"Cannot write {error.filename or folder}: {error.strerror}.") from error
