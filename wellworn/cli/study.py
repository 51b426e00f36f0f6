"""Implements `wellworn study`: check, serve, rehearse, export and erase."""

import os
from collections import Counter
from concurrent.futures import ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, TypeAlias

import typer

from wellworn.cli.options import (
    HostOption,
    MapOption,
    PortOption,
    PrefixOption,
    PublicUrlOption,
    WorkersOption,
)
from wellworn.cli.progress import first_time_notice, progress_bar
from wellworn.cli.serve import Announcement, run_server

if TYPE_CHECKING:
    from routing.maps.library import CitySource
    from wellworn.study.edition import Edition
    from wellworn.study.ledger import Ledger

app = typer.Typer(
    help="Run a user study from one TOML file.", no_args_is_help=True, rich_markup_mode=None
)

StudyFile: TypeAlias = Annotated[Path, typer.Argument(metavar="STUDY.toml")]
DatabaseOption: TypeAlias = Annotated[
    str | None,
    typer.Option(metavar="URL", help="postgresql://… or an SQLite file.  [default: STUDY.sqlite]"),
]

_MOST_AT_ONCE = 200


@app.command()
def check(file: StudyFile, map_file: MapOption = None, database: DatabaseOption = None) -> None:
    """Validate a study, try its trials, and say what it stores."""
    from components.service.cities.city import City
    from routing.files import user_path
    from wellworn.study.check import summary_of, text_warnings, warnings_for
    from wellworn.study.database import database_url, is_absent

    edition, sources, notices = _next_edition(file, map_file, database)
    cities = {source.name: City(source, edition.timing) for source in sources}
    with first_time_notice(all(city.file.is_cached() for city in cities.values())):
        warnings = [*text_warnings(edition, user_path(file)), *warnings_for(edition, cities)]
    secret = None if is_absent(database_url(file, database)) else _ledger(file, database).secret()
    typer.echo("\n\n".join([summary_of(edition, secret), *notices]))
    for warning in warnings:
        typer.echo(f"Warning: {warning}", err=True)


@app.command()
def serve(
    file: StudyFile,
    database: DatabaseOption = None,
    map_file: MapOption = None,
    host: HostOption = "127.0.0.1",
    port: PortOption = 8050,
    workers: WorkersOption = 1,
    prefix: PrefixOption = "",
    public_url: PublicUrlOption = None,
    is_rehearsal: Annotated[bool, typer.Option("--rehearsal", hidden=True)] = False,
) -> None:
    """Serve a study to its participants."""
    from wellworn.study.check import codes_of
    from wellworn.study.database import database_url
    from wellworn.study.edition import study_name
    from wellworn.study.endpoints import SECRET_SETTING
    from wellworn.study.hosting import Study

    edition, sources, notices = _next_edition(file, map_file, database)
    for notice in notices:
        typer.echo(notice, err=True)
    study = Study(study_name(file), edition, database_url(file, database), is_rehearsal)
    ledger = study.ledger()
    version, key = ledger.register(edition)
    ledger.engine.dispose()
    codes = "\n".join(codes_of(edition, key))

    def announcement(url: str) -> Announcement:
        link = f"{url}study/{study.name}"
        closed = (
            "" if os.environ.get(SECRET_SETTING) else f"  (closed until you set {SECRET_SETTING})"
        )
        message = (
            f"Version {version} of {edition.protocol.title}, stored in {study.database}\n"
            f"  For participants: {link}\n"
            f"  Preview, which stores nothing: {link}#preview={key}\n"
            f"  Progress and downloads: {link}/results{closed}\n"
            f"The endings' codes:\n{codes}\nCtrl-C stops it."
        )
        return Announcement(message, link, f"{link}#preview={key}")

    run_server(
        sources, edition.timing, host, port, workers, prefix, public_url, announcement, study
    )


@app.command()
def rehearse(
    file: StudyFile,
    participants: Annotated[
        int, typer.Option(min=1, max=100_000, metavar="N", help="How many to simulate.")
    ],
    database: DatabaseOption = None,
    map_file: MapOption = None,
    worth: Annotated[
        float | None,
        typer.Option(
            min=-100,
            max=100,
            metavar="MINUTES",
            help="Choose as if an unfamiliar minute were worth so much travel.  [default: by lot]",
        ),
    ] = None,
) -> None:
    """Send simulated participants through a study. They replace those of an earlier rehearsal."""
    from wellworn.cli.own_server import own_server
    from wellworn.study.edition import read_study
    from wellworn.study.records import read_records
    from wellworn.study.rehearsal import Simulated

    protocol = read_study(file, map_file)[0].protocol
    ledger = _ledger(file, database, must_exist=False)
    ledger.clear_for_rehearsal()
    flags = ["study", "serve", str(file), "--workers", "2", "--rehearsal"]
    for flag, value in (("--database", database), ("--map", map_file)):
        flags += [flag, str(value)] if value else []
    endings: Counter[str] = Counter()
    with own_server(flags) as url, progress_bar() as progress:
        crowd = ThreadPoolExecutor(min(participants, _MOST_AT_ONCE))
        people = [Simulated(url, ledger.study, protocol, n, worth) for n in range(participants)]
        try:
            for job in as_completed([crowd.submit(each.take_part) for each in people]):
                endings[job.result()] += 1
                progress("Simulated participants", endings.total() / participants)
        finally:
            for each in people:
                each.leave()
            crowd.shutdown(wait=False, cancel_futures=True)
    counts = ", ".join(f"{count} {ending}" for ending, count in endings.most_common())
    typer.echo(f"Of {participants} simulated participants: {counts}.")
    ends = Counter(row["ends"] for row in read_records(ledger).tables["trials"])
    if drawn := ends["drawn"] + ends["fallback"]:
        typer.echo(f"Of {drawn} trials with drawn ends, {ends['fallback']} missed the margin.")


@app.command()
def export(
    file: StudyFile,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write the files.")],
    database: DatabaseOption = None,
    with_rehearsal: Annotated[
        bool, typer.Option("--with-rehearsal", help="Keep simulated participants beside real ones.")
    ] = False,
) -> None:
    """Write a study's tables, codebook and report."""
    from routing import RoutingError
    from wellworn.study.export import exported_files
    from wellworn.study.records import read_records

    records = read_records(_ledger(file, database), with_rehearsal=with_rehearsal)
    files = exported_files(records)
    try:
        out.mkdir(parents=True, exist_ok=True)
        (out / "paintings.geojson").unlink(missing_ok=True)  # it may hold somebody since erased
        for name, text in files.items():
            (out / name).write_text(text, encoding="utf-8", newline="")
    except OSError as error:
        raise RoutingError(f"Cannot write to {error.filename or out}: {error.strerror}.") from error
    people = records.tables["participants"]
    simulated = sum(row["simulated"] for row in people)
    typer.echo(
        f"{len(people) - simulated} real and {simulated} simulated participants are in {out}."
    )


@app.command()
def erase(
    file: StudyFile,
    participant: Annotated[
        str | None, typer.Option(metavar="ID", help="All of one person, by name or platform id.")
    ] = None,
    platform_ids: Annotated[
        bool, typer.Option("--platform-ids", help="Everybody's platform ids.")
    ] = False,
    database: DatabaseOption = None,
) -> None:
    """Erase one participant, or all platform ids, for good."""
    if bool(participant) == platform_ids:
        raise typer.BadParameter("Give either --participant or --platform-ids.")
    ledger = _ledger(file, database)
    if participant:
        ledger.erase(participant)
    what = participant or f"the platform ids of {ledger.erase_platform_ids()} participants"
    typer.echo(f"Erased {what}. Earlier exports and backups are not changed.")


def _next_edition(
    file: Path, map_file: Path | None, database: str | None
) -> tuple["Edition", list["CitySource"], list[str]]:
    """Returns the study as it would be served now, its cities, and notices of what changed."""
    from wellworn.study.database import database_url, is_absent
    from wellworn.study.edition import read_study
    from wellworn.study.versions import continued, notices

    edition, sources = read_study(file, map_file)
    earlier = {}
    if not is_absent(database_url(file, database)):
        earlier = (ledger := _ledger(file, database)).editions()
        ledger.engine.dispose()
    edition, sources = continued(edition, sources, earlier)
    return edition, sources, list(notices(edition, earlier))


def _ledger(file: Path, database: str | None, *, must_exist: bool = True) -> "Ledger":
    """Opens a study's database. The study's file is not read: the database has every version."""
    from wellworn.study.database import database_url, opened
    from wellworn.study.edition import study_name
    from wellworn.study.ledger import Ledger

    return Ledger(opened(database_url(file, database), must_exist=must_exist), study_name(file))
