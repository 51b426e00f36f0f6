"""Opens a study's database, SQLite or PostgreSQL, and brings its tables up to date."""

from importlib.resources import files
from pathlib import Path
from typing import Any

from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Engine, create_engine, event, make_url, text
from sqlalchemy.exc import ArgumentError, DBAPIError

from routing import RoutingError
from wellworn.container import is_lost_with_container

_MIGRATION_LOCK = 0x57656C6C  # any number that is ours


def database_url(study_file: Path, given: str | None) -> URL:
    """Returns the URL of a study's database: by default SQLite, in a file beside the study's."""
    if given is None or "://" not in given:
        return URL.create(
            "sqlite", database=str(Path(given or study_file.with_suffix(".sqlite")).absolute())
        )
    try:
        url = make_url(given)
    except (ArgumentError, ValueError):
        raise RoutingError(
            "--database must be like postgresql://user:password@host/name."
        ) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.get_backend_name() != "sqlite" or url.database in (None, "", ":memory:"):
        raise RoutingError("--database must name PostgreSQL, or an SQLite file.")
    return url


def is_absent(url: URL) -> bool:
    """Says whether a URL names an SQLite file that does not exist yet."""
    return url.get_backend_name() == "sqlite" and not Path(url.database or "").is_file()


def require_lasting(url: URL) -> None:
    """Refuses an SQLite file that would be lost with the container in which this runs."""
    file = Path(url.database or "").resolve()
    if url.get_backend_name() == "sqlite" and is_lost_with_container(file.parent):
        raise RoutingError(
            f"The participants' answers in {file} would be lost with this container. "
            f"Mount a named volume or a folder of the host at {file.parent}, or give --database "
            "a file on one, or a PostgreSQL server."
        )


def open_database(url: URL) -> Engine:
    """Opens a database, and makes or migrates its tables."""
    is_sqlite = url.get_backend_name() == "sqlite"
    options = {"timeout": 30} if is_sqlite else {"connect_timeout": 10}
    # An error must not carry somebody's answers into a log.
    try:
        engine = create_engine(url, hide_parameters=True, pool_pre_ping=True, connect_args=options)
    except ImportError as error:
        raise RoutingError(
            "PostgreSQL needs the extra `postgres`. "
            "In Wellworn's folder, run: pip install '.[postgres]'"
        ) from error
    if is_sqlite:
        event.listen(engine, "connect", _set_up_sqlite)
        # Each transaction waits for the lock first, since a reader that turns writer fails at once.
        event.listen(
            engine, "begin", lambda connection: connection.exec_driver_sql("BEGIN IMMEDIATE")
        )
    try:
        _migrate(engine)
    except DBAPIError as error:
        cause = str(error.orig).strip().splitlines()[0]
        raise RoutingError(f"Cannot open the database {url}: {cause}") from None
    except CommandError:
        raise RoutingError(
            f"The database {url} is of a later Wellworn, or of another program."
        ) from None
    return engine


def _set_up_sqlite(connection: Any, _: object) -> None:
    """Makes an SQLite connection enforce foreign keys, write durably and erase for good.

    It does not use WAL: with a journal, the one file always holds all that was committed, and no
    more.
    """
    connection.isolation_level = None
    durable = "synchronous = EXTRA", "fullfsync = ON"  # a commit outlasts a power cut, on macOS too
    for setting in ("foreign_keys = ON", *durable, "secure_delete = ON"):
        connection.execute(f"PRAGMA {setting}")


def _migrate(engine: Engine) -> None:
    with engine.begin() as connection:
        if engine.name == "postgresql":
            connection.execute(text(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})"))
        config = Config(attributes={"connection": connection})
        config.set_main_option(
            "script_location", str(files("wellworn.study.migrations")).replace("%", "%%")
        )
        command.upgrade(config, "head")
