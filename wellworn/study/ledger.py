"""Makes every write to a study's database, each as one transaction that is safe to repeat."""

import hashlib
import secrets
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, NamedTuple

from sqlalchemy import Connection, Engine, Row, Table, delete, select, update
from sqlalchemy.dialects import postgresql, sqlite

from components.service.catalogue import phrase
from routing import RoutingError
from wellworn.study.design import Participant, free_place, seed_of
from wellworn.study.edition import Edition
from wellworn.study.protocol import Protocol
from wellworn.study.schema import answers, events, participants, platform_ids, studies, versions

UNDER_WAY = ("in_progress", "abandoned")
PERSON_PARAMETERS = ("PROLIFIC_PID", "workerId", "participant")

_people = participants.c


class CheckedAnswer(NamedTuple):
    """Holds an answer that was checked, and what it changes about its participant."""

    row: dict[str, Any]
    changes: dict[str, Any]


class Ledger:
    """Reads and writes one study's rows in the database.

    Those are its versions, and its participants with their answers, events and platform ids.
    """

    def __init__(self, engine: Engine, study: str) -> None:
        self.engine, self.study = engine, study
        self._ours = _people.study == study
        # SQLite's own waiting is by polling, which is slow and unfair among threads.
        self._sqlite_lock = threading.Lock() if engine.name == "sqlite" else nullcontext()

    @contextmanager
    def transaction(self, *, snapshot: bool = False) -> Iterator[Connection]:
        """Yields a connection within a transaction.

        In a snapshot, all reads see the same moment. In SQLite they always do.
        """
        engine = self.engine
        if snapshot and engine.name != "sqlite":
            engine = engine.execution_options(isolation_level="REPEATABLE READ")
        with self._sqlite_lock, engine.begin() as connection:
            yield connection

    def register(self, edition: Edition) -> tuple[int, str]:
        """Stores an edition if it is new, and returns its version and the key to previews."""
        with self.transaction() as db:
            new = {"name": self.study, "arrivals": 0, "preview_key": secrets.token_urlsafe(12)}
            self._insert_once(db, studies, [new])
            key = self._locked(db).preview_key
            return self._version_of(db, edition), key

    def editions(self) -> dict[int, Edition]:
        with self.transaction() as db:
            return self._editions(db)

    def find(self, token: str) -> Participant | None:
        with self.transaction() as db:
            return _participant(self._row(db, token))

    def has_answer(self, token: str, position: int, answered_ms: int) -> bool:
        """Says whether this very answer is the one that is stored for its screen."""
        own = select(answers.c.answered_ms).join(participants)
        own = own.where(self._ours, _people.token == _hash(token), answers.c.position == position)
        with self.transaction() as db:
            return db.scalar(own) == answered_ms

    def secret(self) -> str | None:
        """Returns the key to previews and codes, once the study has been served."""
        with self.transaction() as db:
            return db.scalar(select(studies.c.preview_key).where(studies.c.name == self.study))

    def knows(self, parameters: dict[str, str]) -> bool:
        with self.transaction() as db:
            return self._known(db, parameters) is not None

    def would_admit(self, protocol: Protocol, parameters: dict[str, str], simulated: bool) -> bool:
        with self.transaction() as db:
            taken = self._taken(db, protocol, simulated)
            return bool(
                self._known(db, parameters) or free_place(taken, protocol.per_condition, "")
            )

    def enrol(
        self,
        token: str,
        parameters: dict[str, str],
        consent: dict[str, Any],
        edition: Edition,
        simulated: bool,
    ) -> Participant | None:
        """Enrols a participant and returns them, or returns None if the study is full.

        Somebody whom the platform sent before goes on from where they were.
        """
        protocol = edition.protocol
        with self.transaction() as db:
            self._locked(db)
            if known := self._known(db, parameters):
                db.execute(
                    update(participants).where(_people.id == known).values(token=_hash(token))
                )
            if row := self._row(db, token):
                return _participant(row)
            version = self._version_of(db, edition)
            arrival = self._locked(db).arrivals + 1
            seed = seed_of(protocol.seed, arrival)
            free = free_place(self._taken(db, protocol, simulated), protocol.per_condition, seed)
            if free is None:
                return None
            is_stale = (_people.status == "in_progress") & (_people.seen < _stale_before(protocol))
            db.execute(update(participants).where(self._ours, is_stale).values(status="abandoned"))
            db.execute(update(studies).where(studies.c.name == self.study).values(arrivals=arrival))
            name = f"{'sim' if simulated else 'p'}{arrival:04}"
            person = Participant(name, version, "in_progress", *free, seed, None, 1, 0)
            facts = {"study": self.study, "token": _hash(token), "simulated": simulated}
            facts |= person._asdict() | dict.fromkeys(("started", "seen"), time.time())
            db.execute(participants.insert(), facts)
            # Not by RETURNING, which SQLite has only from 3.35.
            number = db.scalar(select(_people.id).where(self._ours, _people.name == name))
            db.execute(answers.insert(), consent | {"participant": number})
            if parameters:
                given = {"person": _person(parameters), "parameters": parameters}
                db.execute(platform_ids.insert(), given | {"participant": number})
            return person

    def record(
        self, token: str, happened: list[dict[str, Any]], checked: CheckedAnswer | None
    ) -> Participant | None:
        """Stores a participant's events and answer, and returns the participant as they now are.

        An answer counts only for the next screen, so one from a repeat or a second tab is ignored.
        """
        with self.transaction() as db:
            row = self._row(db, token)
            if row is None or row.status == "withdrew":
                return _participant(row)
            self._insert_once(db, events, [each | {"participant": row.id} for each in happened])
            if row.status in UNDER_WAY:
                changes = {"status": "in_progress", "seen": time.time()}
                if checked and checked.row["position"] == row.position:
                    db.execute(answers.insert(), checked.row | {"participant": row.id})
                    changes |= {"position": row.position + 1} | checked.changes
                db.execute(update(participants).where(_people.id == row.id).values(changes))
            return _participant(self._row(db, token))

    def withdraw(self, token: str, parameters: dict[str, str]) -> None:
        """Erases a participant's data, except that somebody withdrew, and from which condition."""
        with self.transaction() as db:
            row = self._row(db, token)
            if (number := row.id if row else self._known(db, parameters)) is None:
                raise RoutingError(phrase("study.refusal.unknown"))
            blank = {"status": "withdrew", "city": None, "started": None, "seen": None}
            blank_counts = {"position": 0, "failures": 0}
            db.execute(
                update(participants).where(_people.id == number).values(blank | blank_counts)
            )
            for table in (answers, events, platform_ids):
                db.execute(delete(table).where(table.c.participant == number))

    def erase(self, who: str) -> None:
        """Erases all of one participant, given their name or their id on the platform."""
        by_platform = select(platform_ids.c.participant).where(platform_ids.c.person == who)
        is_them = (_people.name == who) | _people.id.in_(by_platform)
        with self.transaction() as db:
            erased = db.execute(delete(participants).where(self._ours, is_them)).rowcount
            if not erased:
                raise RoutingError(
                    f"Nobody in this study is named {who!r}, or has that platform id."
                )
            if erased > 1:  # which rolls it back
                raise RoutingError(
                    f"{who!r} is one person's name and another's platform id. Give the other of "
                    "the two that platform_ids.csv lists for the one you mean."
                )

    def erase_platform_ids(self) -> int:
        ours = select(_people.id).where(self._ours)
        with self.transaction() as db:
            return db.execute(
                delete(platform_ids).where(platform_ids.c.participant.in_(ours))
            ).rowcount

    def clear_for_rehearsal(self) -> None:
        with self.transaction() as db:
            if db.scalar(select(_people.id).where(~_people.simulated).limit(1)):
                raise RoutingError(
                    "This database holds real participants. Rehearse with another --database."
                )
            db.execute(delete(participants).where(self._ours, _people.simulated))
            db.execute(update(studies).where(studies.c.name == self.study).values(arrivals=0))

    def _version_of(self, db: Connection, edition: Edition) -> int:
        """Returns an edition's version number, and stores the edition if it is new.

        The caller must hold the study's lock. Versions that no real person began are deleted, with
        their rehearsals. Those of an earlier release stay, since later ones take their timing from
        them.
        """
        own = versions.c.study == self.study
        known = dict(db.execute(select(versions.c.digest, versions.c.number).where(own)).all())
        if list(known) != [edition.digest]:
            begun = set(db.scalars(select(_people.version).where(self._ours, ~_people.simulated)))
            released = {n for n, each in self._editions(db).items() if not each.is_current}
            kept = begun | released | {known.get(edition.digest, 0)}
            db.execute(delete(participants).where(self._ours, _people.version.not_in(kept)))
            db.execute(delete(versions).where(own, versions.c.number.not_in(kept)))
            if edition.digest not in known:
                known[edition.digest] = max(kept) + 1
                row = {"study": self.study, "number": max(kept) + 1, "digest": edition.digest}
                db.execute(versions.insert(), row | {"edition": edition.model_dump_json()})
        return known[edition.digest]

    def _editions(self, db: Connection) -> dict[int, Edition]:
        rows = db.execute(select(versions).where(versions.c.study == self.study)).all()
        return {row.number: Edition.model_validate_json(row.edition) for row in rows}

    def _locked(self, db: Connection) -> Row[Any]:
        # Not a full lock, which would also hold up every row that refers to the study.
        own = select(studies).where(studies.c.name == self.study)
        return db.execute(own.with_for_update(key_share=True)).one()

    def _row(self, db: Connection, token: str) -> Row[Any] | None:
        own = select(participants).where(self._ours, _people.token == _hash(token))
        return db.execute(own.with_for_update()).first()

    def _known(self, db: Connection, parameters: dict[str, str]) -> int | None:
        if (person := _person(parameters)) is None:
            return None
        return db.scalar(
            select(_people.id).join(platform_ids).where(self._ours, platform_ids.c.person == person)
        )

    def _taken(self, db: Connection, protocol: Protocol, simulated: bool) -> dict[str, list[int]]:
        is_active = (_people.status == "in_progress") & (_people.seen >= _stale_before(protocol))
        holds_a_place = (is_active | (_people.status == "completed")) & (
            _people.simulated == simulated
        )
        rows = db.execute(
            select(_people.condition, _people.place).where(self._ours, holds_a_place)
        ).all()
        return {
            name: [place for each, place in rows if each == name] for name in protocol.conditions
        }

    def _insert_once(self, db: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
        dialect: Any = sqlite if self.engine.name == "sqlite" else postgresql
        if rows:
            db.execute(dialect.insert(table).on_conflict_do_nothing(), rows)


def _participant(row: Row[Any] | None) -> Participant | None:
    return (
        None if row is None else Participant(*(getattr(row, each) for each in Participant._fields))
    )


def _person(parameters: dict[str, str]) -> str | None:
    return next(filter(None, map(parameters.get, PERSON_PARAMETERS)), None)


def _stale_before(protocol: Protocol) -> float:
    return time.time() - 60 * protocol.abandoned_after_minutes


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
