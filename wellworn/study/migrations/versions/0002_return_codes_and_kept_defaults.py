"""Adds return codes, stores each study's codes and defaults, and completes its earliest versions.

The values here are those of the releases that wrote revision 0001, and must not follow the code.
"""

import hashlib
import hmac
import json
import secrets
from typing import Any

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"

_ENDINGS = "completed", "declined", "screened_out", "failed_checks", "withdrew", "full"
_CODE_LETTERS = "23456789ABCDEFGHJKMNPQRSTVWXYZ"
# What held before a version of a study recorded it.
_FIRST_EDITION = {"timing": "free-flow", "rules": 1, "drawing": 1, "has_secret_codes": False}
_FIRST_FILES: dict[str, Any] = {"dates": {}, "messages": {}, "images": {}}
_FIRST_PROTOCOL = {"language": "en", "messages": None}


def upgrade() -> None:
    for name in ("codes", "kept_defaults"):
        op.add_column("studies", sa.Column(name, sa.JSON(), nullable=False, server_default="{}"))
    op.add_column("participants", sa.Column("return_code", sa.Text()))
    op.add_column(
        "participants",
        sa.Column("handed_over", sa.Boolean(), nullable=False, server_default=sa.false()),
    )
    db = op.get_bind()
    (metadata := sa.MetaData()).reflect(db)
    for study in db.execute(metadata.tables["studies"].select()).all():
        _upgrade_study(db, metadata.tables, study)


def _upgrade_study(db: sa.Connection, tables: Any, study: sa.Row[Any]) -> None:
    studies, versions, people = tables["studies"], tables["versions"], tables["participants"]
    own = versions.c.study == study.name
    rows = db.execute(versions.select().where(own).order_by(versions.c.number)).all()
    editions = {row.number: _FIRST_EDITION | _FIRST_FILES | json.loads(row.edition) for row in rows}
    for number, edition in editions.items():
        whole = {key: edition[key] for key in edition if key not in ("timing", "has_secret_codes")}
        whole["protocol"] = _FIRST_PROTOCOL | edition["protocol"] | {"timing": edition["timing"]}
        is_it = own & (versions.c.number == number)
        db.execute(versions.update().where(is_it).values(edition=json.dumps(whole)))

    participants = db.execute(people.select().where(people.c.study == study.name)).all()
    for person in participants:
        _complete_trials(db, tables["answers"], person.id, editions[person.version])
        if person.status != "withdrew":
            letters = "".join(secrets.choice(_CODE_LETTERS) for _ in range(10))
            code = f"{letters[:5]}-{letters[5:]}"
            db.execute(people.update().where(people.c.id == person.id).values(return_code=code))

    changes: dict[str, Any] = {"kept_defaults": {"allowed_failures": 0}}
    if any(edition["rules"] == 1 for edition in editions.values()):
        changes["kept_defaults"]["timing"] = "free-flow"
    changes["codes"] = {name: _code(name, study, [*editions.values()]) for name in _ENDINGS}
    if participants and all(person.simulated for person in participants):
        changes["arrivals"] = 0  # from now on, it counts only real people
    db.execute(studies.update().where(studies.c.name == study.name).values(changes))


def _complete_trials(
    db: sa.Connection, answers: sa.Table, participant: int, edition: dict[str, Any]
) -> None:
    """Gives trials that lack them the timing, rules and drawing of their version."""
    theirs = (answers.c.participant == participant) & answers.c.type.in_(["choose", "detour"])
    for row in db.execute(answers.select().where(theirs)).all():
        record = {key: edition[key] for key in ("timing", "rules", "drawing")} | row.record
        is_it = theirs & (answers.c.position == row.position)
        db.execute(answers.update().where(is_it).values(record=record))


def _code(ending: str, study: sa.Row[Any], editions: list[dict[str, Any]]) -> str:
    """Returns the code that an ending had, which a recruiting platform may have been given."""
    if all(edition["has_secret_codes"] for edition in editions):
        digest = hmac.new(study.preview_key.encode(), ending.encode(), "sha256").hexdigest()
    else:
        digest = hashlib.sha256(f"{editions[-1]['protocol']['seed']} {ending}".encode()).hexdigest()
    return f"C{digest[:7].upper()}"
