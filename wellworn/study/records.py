"""Reads a study's database as tidy tables."""

import time
from collections import defaultdict
from datetime import UTC, datetime
from typing import Any, NamedTuple, TypeAlias

from sqlalchemy import Row, select

from routing import RoutingError
from wellworn.study.codebook import question_column
from wellworn.study.design import screens_of
from wellworn.study.edition import Edition
from wellworn.study.ledger import Ledger, participant_in
from wellworn.study.schema import answers, events, participants, platform_ids, versions

Rows: TypeAlias = list[dict[str, Any]]

_ID_COLUMNS = {"participant": "link_participant"}  # since `participant` is our own name for them


class Records(NamedTuple):
    """Holds all that a study's database has, by table."""

    editions: dict[int, Edition]  # by their versions' numbers, like the digests
    digests: dict[int, str]
    tables: dict[str, Rows]  # those of the codebook; a row may have more or fewer keys
    platform_ids: Rows
    paintings: Rows


def read_records(
    ledger: Ledger, *, with_events: bool = True, with_rehearsal: bool = False
) -> Records:
    """Returns a study's records, as they stood at one moment.

    Once it has a real participant, the simulated ones are left out unless they are asked for.
    """
    ours = participants.c.study == ledger.study
    with ledger.transaction(snapshot=True) as db:
        is_real = ours & ~participants.c.simulated
        if not with_rehearsal and db.scalar(select(participants.c.id).where(is_real).limit(1)):
            ours = is_real
        people = db.execute(select(participants).where(ours).order_by(participants.c.id)).all()
        given, platforms, happened = (
            db.execute(
                select(table).join(participants).where(ours).order_by(*table.primary_key)
            ).all()
            if with_events or table is not events
            else []
            for table in (answers, platform_ids, events)
        )
        own = select(versions.c.number, versions.c.digest).where(versions.c.study == ledger.study)
        digests = {row.number: row.digest for row in db.execute(own)}
    if not (editions := ledger.editions()):
        raise RoutingError(f"This database holds no study named {ledger.study!r}.")

    who = {
        row.id: {
            "participant": row.name,
            "version": row.version,
            "simulated": row.simulated,
            "condition": row.condition,
        }
        for row in people
    }
    summaries = {row.id: who[row.id] | _summary(row, editions[row.version]) for row in people}
    steps = {row.id: _steps(row, editions[row.version]) for row in people}
    tables: dict[str, Rows] = defaultdict(list, participants=list(summaries.values()))
    paintings = []
    for row in given:
        record, summary = row.record, summaries[row.participant]
        where = who[row.participant] | {"screen": row.position, "step": row.step}
        timed = where | {
            "type": row.type,
            "shown_ms": row.shown_ms,
            "response_ms": row.answered_ms - row.shown_ms,
        }
        tables["answers"].append(timed | (record if row.type == "attention" else {}))
        summary["last_step"] = row.step
        has_painting = row.type != "questions" and "painting" in record  # or it is a question's id
        if has_painting and record["painting"] != summary.get("painting"):
            summary["painting"] = record["painting"]
            paintings.append(where | record)
        if row.type == "questions":
            summary |= {question_column(name): value for name, value in record.items()}
        elif row.type == "paint":
            summary |= record
        elif "alternatives" in record:
            is_new = record["own_painting"] and record["preferred_km"] != summary.get("painted_km")
            tables["trials"].append(timed | record | {"repainted": is_new})
            trial = where | {"trial": record["trial"], "practice": record["practice"]}
            tables["alternatives"] += [trial | each for each in record["alternatives"]]
    for row in happened:
        if row.kind == "shown":
            summaries[row.participant]["window_px"] = row.value
        where = {"screen": row.position, "step": steps[row.participant].get(row.position)}
        tables["events"].append(row._asdict() | who[row.participant] | where)
    tables["events"].sort(key=lambda row: (row["participant"], row["at_ms"]))
    ids = [
        {key: who[row.participant][key] for key in ("participant", "simulated")}
        | {_ID_COLUMNS.get(key, key): value for key, value in row.parameters.items()}
        for row in platforms
    ]
    return Records(editions, digests, tables, ids, paintings)


def _summary(row: Row[Any], edition: Edition) -> dict[str, Any]:
    """Returns the columns of participants.csv that do not come from a participant's answers."""
    summary = {"status": row.status, "place": row.place, "seed": f"s{row.seed}", "city": row.city}
    if row.started is None:
        return summary
    if (
        row.status == "in_progress"
        and time.time() - row.seen > 60 * edition.protocol.abandoned_after_minutes
    ):
        summary["status"] = "abandoned"
    started = datetime.fromtimestamp(row.started, UTC).strftime("%Y-%m-%d %H:%M:%S")
    return summary | {
        "started": started,
        "seconds": round(row.seen - row.started),
        "failed_checks": row.failures,
    }


def _steps(row: Row[Any], edition: Edition) -> dict[int, str]:
    """Returns the step of each of a participant's screens, by its position."""
    screens = screens_of(edition.protocol, participant_in(row))
    return dict(enumerate(screen.step.id for screen in screens))
