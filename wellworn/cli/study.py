"""Implements `wellworn study`: its commands take a study from its file to its export."""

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
    from wellworn.study.ledger import Ledger

app = typer.Typer(
    help="Run a user study from one TOML file.", no_args_is_help=True, rich_markup_mode=None
)

StudyFile: TypeAlias = Annotated[Path, typer.Argument(metavar="STUDY.toml")]
DatabaseOption: TypeAlias = Annotated[
    str | None,
    typer.Option(
        metavar="URL",
        envvar="WELLWORN_DATABASE",
        help="postgresql://… or an SQLite file.  [default: STUDY.sqlite]",
    ),
]

_MOST_AT_ONCE = 200


@app.command()
def check(file: StudyFile, map_file: MapOption = None, database: DatabaseOption = None) -> None:
    """Validate a study, try its trials, and say what it stores."""
    from components.service.cities.city import City
    from routing.files import user_path
    from wellworn.study.check import summary_of, text_warnings, warnings_for
    from wellworn.study.versions import next_version

    ledger = _existing_ledger(file, database)
    edition, sources, notices = next_version(file, map_file, ledger)
    cities = {source.name: City(source, edition.protocol.timing) for source in sources}
    with first_time_notice(all(city.file.is_cached() for city in cities.values())):
        warnings = [*text_warnings(edition, user_path(file)), *warnings_for(edition, cities)]
    codes = ledger.settled().codes if ledger and ledger.editions() else {}
    typer.echo("\n\n".join([summary_of(edition, codes), *notices]))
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
    with_planner: Annotated[
        bool,
        typer.Option(
            "--with-planner",
            help="Also serve the map page, the lessons and the API, where routes have their names.",
        ),
    ] = False,
    is_rehearsal: Annotated[bool, typer.Option("--rehearsal", hidden=True)] = False,
) -> None:
    """Serve a study to its participants, and nothing else."""
    from wellworn.study.check import codes_of
    from wellworn.study.database import database_url, require_lasting
    from wellworn.study.edition import study_name
    from wellworn.study.hosting import Study
    from wellworn.study.results import SECRET_SETTING
    from wellworn.study.versions import next_version

    ledger = _existing_ledger(file, database)
    edition, sources, notices = next_version(file, map_file, ledger)
    if not is_rehearsal:
        require_lasting(database_url(file, database))
    for notice in notices:
        typer.echo(notice, err=True)
    study = Study(
        study_name(file), edition, database_url(file, database), is_rehearsal, with_planner
    )
    ledger = ledger or study.ledger()
    version, settled = ledger.register(edition), ledger.settled()
    ledger.engine.dispose()  # the workers must not inherit its connections
    key, codes = settled.preview_key, "\n".join(codes_of(edition.protocol, settled.codes))

    def announcement(url: str) -> Announcement:
        link = f"{url}study/{study.name}"
        closed = (
            "" if os.environ.get(SECRET_SETTING) else f"  (closed until you set {SECRET_SETTING})"
        )
        message = (
            f"Version {version} of {edition.protocol.title}, stored in {study.database}\n"
            f"  For participants: {link}\n"
            f"  A link for each person: wellworn study links {file} --count 20 --public-url {url}\n"
            f"  Preview, which stores nothing: {link}#preview={key}\n"
            f"  Progress and downloads: {link}/results{closed}\n"
            f"The endings' codes:\n{codes}\nCtrl-C stops it."
        )
        return Announcement(message, link, f"{link}#preview={key}")

    run_server(
        sources,
        edition.protocol.timing,
        host,
        port,
        workers,
        prefix,
        public_url,
        announcement,
        study,
    )


@app.command()
def links(
    file: StudyFile,
    count: Annotated[int, typer.Option(min=1, max=100_000, metavar="N", help="How many to print.")],
    first: Annotated[int, typer.Option(min=0, metavar="N", help="The first one's number.")] = 1,
    public_url: Annotated[
        str,
        typer.Option(
            metavar="URL",
            envvar="WELLWORN_PUBLIC_URL",
            help="The server's address, as participants reach it.",
        ),
    ] = "http://127.0.0.1:8050",
) -> None:
    """Print numbered links that nobody can guess, one for each participant."""
    from routing.files import user_path
    from wellworn.cli.addresses import public_address
    from wellworn.study.edition import read_protocol, study_name
    from wellworn.study.identity import personal_id

    read_protocol(user_path(file))  # a misspelt name would give links that lead nowhere
    address = f"{public_address(public_url, '')[0]}study/{study_name(file)}"
    for number in range(first, first + count):
        typer.echo(f"{address}?participant={personal_id(number)}")


@app.command()
def return_code(
    file: StudyFile,
    participant: Annotated[str, typer.Option(metavar="ID", help="Their name or platform id.")],
    database: DatabaseOption = None,
) -> None:
    """Print the code with which a participant can go on, or withdraw, in any browser."""
    typer.echo(_ledger(file, database).return_code_of(participant))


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
    ledger = _new_ledger(file, database)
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
    with_platform_ids: Annotated[
        bool,
        typer.Option("--with-platform-ids", help="Also write the ids, which can name people."),
    ] = False,
) -> None:
    """Write a study's tables, codebook and report."""
    from routing import RoutingError
    from wellworn.study.export import PAINTINGS, PLATFORM_IDS, exported_files, platform_ids_csv
    from wellworn.study.records import read_records

    records = read_records(_ledger(file, database), with_rehearsal=with_rehearsal)
    files = exported_files(records)
    if with_platform_ids:
        files[PLATFORM_IDS] = platform_ids_csv(records)
    try:
        out.mkdir(parents=True, exist_ok=True)
        # An earlier export's may name people, or hold somebody who has since been erased.
        for name in sorted({PAINTINGS, PLATFORM_IDS} - files.keys()):
            if (out / name).exists():
                (out / name).unlink()
                typer.echo(f"Removed the earlier export's {name}.")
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


def _existing_ledger(file: Path, database: str | None) -> "Ledger | None":
    """Opens a study's database, unless that would create its file."""
    from wellworn.study.database import database_url, is_absent

    return None if is_absent(database_url(file, database)) else _new_ledger(file, database)


def _ledger(file: Path, database: str | None) -> "Ledger":
    """Opens a study's database, which must exist."""
    from routing import RoutingError
    from wellworn.study.database import database_url

    if (ledger := _existing_ledger(file, database)) is None:
        path = database_url(file, database).database
        raise RoutingError(f"There is no database at {path}. Nobody has taken part yet.")
    return ledger


def _new_ledger(file: Path, database: str | None) -> "Ledger":
    """Opens or creates a study's database. Of the study's file, only the name is used."""
    from wellworn.study.database import database_url, open_database
    from wellworn.study.edition import study_name
    from wellworn.study.ledger import Ledger

    return Ledger(open_database(database_url(file, database)), study_name(file))
