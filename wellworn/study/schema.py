"""Defines the database's tables. A change needs a migration in migrations/versions."""

from sqlalchemy import (
    JSON,
    BigInteger,
    Boolean,
    Column,
    Double,
    ForeignKey,
    Integer,
    MetaData,
    Table,
    Text,
    UniqueConstraint,
    false,
)

metadata = MetaData()


def _participant() -> Column[int]:
    return Column(
        "participant", ForeignKey("participants.id", ondelete="CASCADE"), primary_key=True
    )


# Its row is also the lock under which places are given out.
studies = Table(
    "studies",
    metadata,
    Column("name", Text, primary_key=True),
    Column("arrivals", Integer, nullable=False),  # how many real people have enrolled
    Column("preview_key", Text, nullable=False),
    # The code of each ending for which the study's file sets none.
    Column("codes", JSON, nullable=False, server_default="{}"),
    # Fields of the protocol whose default has changed since the study was first served, with the
    # old one. A release that changes a default adds it here, by a migration.
    Column("kept_defaults", JSON, nullable=False, server_default="{}"),
)
versions = Table(
    "versions",
    metadata,
    Column("study", ForeignKey("studies.name"), primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("digest", Text, nullable=False),  # as it was when the version was stored
    Column("edition", Text, nullable=False),
)
participants = Table(
    "participants",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("study", ForeignKey("studies.name"), nullable=False),
    Column("name", Text, nullable=False),
    Column("token", Text, nullable=False),  # the hash of the browser's secret
    Column("simulated", Boolean, nullable=False),
    Column("version", Integer, nullable=False),
    Column("status", Text, nullable=False),
    Column("condition", Text, nullable=False),
    Column("place", Integer, nullable=False),
    Column("seed", Text, nullable=False),
    Column("city", Text),
    Column("position", Integer, nullable=False),
    Column("failures", Integer, nullable=False),
    Column("started", Double),  # seconds since 1970, by the server's clock
    Column("seen", Double),
    Column("return_code", Text),  # until they withdraw
    # Whether their browser has passed to somebody else, after which their link opens nothing.
    Column("handed_over", Boolean, nullable=False, server_default=false()),
    UniqueConstraint("study", "token"),
    UniqueConstraint("study", "name"),
)
platform_ids = Table(
    "platform_ids",
    metadata,
    _participant(),
    Column("person", Text, index=True),  # the one of the parameters that names them
    Column("parameters", JSON, nullable=False),
)
answers = Table(
    "answers",
    metadata,
    _participant(),
    Column("position", Integer, primary_key=True, autoincrement=False),
    Column("step", Text, nullable=False),
    Column("type", Text, nullable=False),
    Column("record", JSON, nullable=False),
    Column("shown_ms", BigInteger, nullable=False),  # since 1970, by the browser's clock
    Column("answered_ms", BigInteger, nullable=False),
)
events = Table(
    "events",
    metadata,
    _participant(),
    Column("visit", Text, primary_key=True),
    Column("number", Integer, primary_key=True, autoincrement=False),
    Column("position", Integer, nullable=False),
    Column("at_ms", BigInteger, nullable=False),
    Column("kind", Text, nullable=False),
    Column("value", Double),
)
