"""Makes every write to a study's database, each as one transaction that is safe to repeat."""

import hashlib
import secrets
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from sqlalchemy import ColumnElement, Connection, Engine, Row, Table, delete, func, select, update
from sqlalchemy.dialects import postgresql, sqlite

from components.service.catalogue import phrase
from routing import RoutingError
from wellworn.study import identity
from wellworn.study.design import Participant, free_place, seed_of
from wellworn.study.edition import Edition
from wellworn.study.protocol import EndingName, Protocol
from wellworn.study.schema import answers, events, participants, platform_ids, studies, versions
from wellworn.study.submissions import Answer

UNDER_WAY = ("in_progress", "abandoned")

# Whether a link's id belongs to nobody yet, opens its owner's record, or is not enough for that.
LinkStatus: TypeAlias = Literal["new", "returning", "used"]

_people = participants.c


class CheckedAnswer(NamedTuple):
    """Holds an answer that was checked, and what it changes about its participant."""

    row: dict[str, Any]
    changes: dict[str, Any]


class Settled(NamedTuple):
    """Holds what stays the same over all the versions of a study. schema.py describes each part."""

    preview_key: str
    codes: dict[str, str]
    kept_defaults: dict[str, Any]


class Ledger:
    """Reads and writes one study's versions and participants, with their answers, events and ids.

    A `token` is the random secret by which a browser holds a participant's record.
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

    def register(self, edition: Edition) -> int:
        """Stores the study and an edition of it, where they are new, and returns its version."""
        codes = {name: f"C{secrets.token_hex(4)[:7].upper()}" for name in get_args(EndingName)}
        new = Settled(secrets.token_urlsafe(12), codes, {})._asdict()
        with self.transaction() as db:
            self._insert_once(db, studies, [new | {"name": self.study, "arrivals": 0}])
            self._lock_study(db)
            return self._version_of(db, edition)

    def settled(self) -> Settled:
        """Returns what all the versions share. The study must have been registered."""
        own = select(*(studies.c[name] for name in Settled._fields))
        with self.transaction() as db:
            return Settled(*db.execute(own.where(studies.c.name == self.study)).one())

    def editions(self) -> dict[int, Edition]:
        """Returns the stored editions, by their versions' numbers."""
        with self.transaction() as db:
            return self._editions(db)

    def count_under_way(self) -> dict[int, int]:
        """Counts the real participants who are at work, for each version that has any."""
        with self.transaction() as db:
            counts = {
                number: self._count(
                    db, _is_active(edition.protocol), _people.version == number, ~_people.simulated
                )
                for number, edition in self._editions(db).items()
            }
        return {number: count for number, count in counts.items() if count}

    def find(self, token: str) -> Participant | None:
        with self.transaction() as db:
            return _participant(self._held_by(db, token))

    def ids_of(self, person: Participant) -> dict[str, str]:
        """Returns the parameters of the link by which a participant began."""
        own = select(platform_ids.c.parameters).join(participants)
        with self.transaction() as db:
            return db.scalar(own.where(self._ours, _people.name == person.name)) or {}

    def has_answer(self, token: str, answer: Answer) -> bool:
        """Says whether this very answer is the one that is stored for its screen."""
        own = select(answers.c.answered_ms).join(participants).where(self._ours, _has(token))
        with self.transaction() as db:
            stored_ms = db.scalar(own.where(answers.c.position == answer.position))
        return stored_ms == answer.answered_ms

    def link_status(self, link_id: str | None) -> LinkStatus:
        with self.transaction() as db:
            return self._link_status(db, link_id)

    def is_full(self, protocol: Protocol, simulated: bool) -> bool:
        with self.transaction() as db:
            return not free_place(self._taken(db, protocol, simulated), protocol.per_condition, "")

    def enrol(
        self,
        token: str,
        parameters: dict[str, str],
        consent: dict[str, Any],
        edition: Edition,
        simulated: bool,
    ) -> Participant | None:
        """Enrols a participant, or lets one whose link is proof enough go on in this browser.

        Returns None if the study is full, or if the link's id is used and proves nothing.
        """
        protocol, link_id = edition.protocol, identity.link_id(parameters)
        with self.transaction() as db:
            arrivals = self._lock_study(db).arrivals
            if row := self._held_by(db, token):  # the consent was sent twice
                return _participant(row)
            if (link := self._link_status(db, link_id)) != "new":
                return self._move_to(db, token, _came_by(link_id)) if link == "returning" else None
            version = self._version_of(db, edition)
            # Simulated participants are counted apart, so that the first real one is p0001.
            number = 1 + (self._count(db, _people.simulated) if simulated else arrivals)
            seed = seed_of(protocol.seed, number)
            free = free_place(self._taken(db, protocol, simulated), protocol.per_condition, seed)
            if free is None:
                return None
            is_silent = (_people.status == "in_progress") & ~_is_active(protocol)
            self._update(db, is_silent, status="abandoned")
            if not simulated:
                db.execute(
                    update(studies).where(studies.c.name == self.study).values(arrivals=number)
                )
            name, code = f"{'sim' if simulated else 'p'}{number:04}", identity.new_return_code()
            person = Participant(name, version, "in_progress", *free, seed, None, 1, 0, code)
            facts = {"study": self.study, "token": _hash(token), "simulated": simulated}
            facts |= person._asdict() | dict.fromkeys(("started", "seen"), time.time())
            db.execute(participants.insert(), facts)
            # Not by RETURNING, which SQLite has only from 3.35.
            key = db.scalar(select(_people.id).where(self._ours, _has(token)))
            db.execute(answers.insert(), consent | {"participant": key})
            if parameters:
                given = {"participant": key, "person": link_id, "parameters": parameters}
                db.execute(platform_ids.insert(), given)
            return person

    def resume(self, token: str, return_code: str, link_id: str | None) -> Participant | None:
        """Gives a browser the record that has a return code, unless its link names another."""
        is_theirs = _has_code(return_code)
        with self.transaction() as db:
            if row := self._held_by(db, token):  # the code was sent twice
                is_same = row.return_code == identity.as_return_code(return_code)
                return _participant(row) if is_same else None
            return self._move_to(db, token, is_theirs & _came_by(link_id) if link_id else is_theirs)

    def hand_over(self, token: str, link_id: str | None) -> None:
        """Closes a record to its browser, and to its link, which that browser's history holds."""
        with self.transaction() as db:
            self._update(db, _has(token), token=secrets.token_hex(), handed_over=True)
            if link_id:  # its owner may have gone on in another browser, and keeps that
                self._update(db, _came_by(link_id), handed_over=True)

    def record(
        self, token: str, happened: list[dict[str, Any]], checked: CheckedAnswer | None
    ) -> Participant | None:
        """Stores a participant's events and answer, and returns the participant as they now are.

        An answer counts only for the next screen, so one from a repeat or a second tab is ignored.
        """
        with self.transaction() as db:
            row = self._held_by(db, token)
            if row is None or row.status == "withdrew":
                return _participant(row)
            self._insert_once(db, events, [each | {"participant": row.id} for each in happened])
            if row.status in UNDER_WAY:
                changes = {"status": "in_progress", "seen": time.time()}
                if checked and checked.row["position"] == row.position:
                    db.execute(answers.insert(), checked.row | {"participant": row.id})
                    changes |= {"position": row.position + 1} | checked.changes
                self._update(db, _people.id == row.id, **changes)
            return _participant(self._held_by(db, token))

    def withdraw(self, token: str, return_code: str) -> None:
        """Erases a participant's data, except that somebody withdrew, and from which condition.

        A finished record needs its return code, since its browser may have passed to somebody else.
        """
        with self.transaction() as db:
            row = self._held_by(db, token) or self._row(db, _has_code(return_code))
            if row is None:
                raise RoutingError(phrase("study.refusal.unknown"))
            is_finished = row.status not in (*UNDER_WAY, "withdrew")
            if is_finished and row.return_code != identity.as_return_code(return_code):
                raise RoutingError(phrase("study.refusal.return-code"))
            blank = dict.fromkeys(("city", "started", "seen", "return_code"))
            self._update(
                db, _people.id == row.id, status="withdrew", position=0, failures=0, **blank
            )
            for table in (answers, events, platform_ids):
                db.execute(delete(table).where(table.c.participant == row.id))

    def return_code_of(self, who: str) -> str:
        """Returns a participant's return code, given their name or the id in their link."""
        with self.transaction() as db:
            code: str | None = self._named(db, who).return_code
        if code is None:
            raise RoutingError(f"{who} has withdrawn, so there is nothing to return to.")
        return code

    def erase(self, who: str) -> None:
        """Erases all of one participant, given their name or the id in their link."""
        with self.transaction() as db:
            db.execute(delete(participants).where(_people.id == self._named(db, who).id))

    def erase_platform_ids(self) -> int:
        """Erases the ids from everybody's links, and returns how many participants had any."""
        is_ours = platform_ids.c.participant.in_(select(_people.id).where(self._ours))
        with self.transaction() as db:
            return db.execute(delete(platform_ids).where(is_ours)).rowcount

    def clear_for_rehearsal(self) -> None:
        """Erases the last rehearsal, and refuses a database that holds any real participant."""
        with self.transaction() as db:
            if db.scalar(select(_people.id).where(~_people.simulated).limit(1)):
                raise RoutingError(
                    "This database holds real participants. Rehearse with another --database."
                )
            db.execute(delete(participants).where(self._ours, _people.simulated))

    def _version_of(self, db: Connection, edition: Edition) -> int:
        """Returns an edition's version number, and stores the edition if it is new.

        Other versions that no real person began are deleted, with their rehearsals. The caller
        must hold the study's lock.
        """
        # The digests are worked out afresh, since another release may have written the stored ones.
        known = {each.digest: number for number, each in self._editions(db).items()}
        if list(known) == [digest := edition.digest]:
            return known[digest]
        kept = set(db.scalars(select(_people.version).where(self._ours, ~_people.simulated)))
        number = known.get(digest) or max(kept, default=0) + 1
        if digest in known:
            kept.add(number)
        own = versions.c.study == self.study
        db.execute(delete(participants).where(self._ours, _people.version.not_in(kept)))
        db.execute(delete(versions).where(own, versions.c.number.not_in(kept)))
        if digest not in known:
            row = {"study": self.study, "number": number, "digest": digest}
            db.execute(versions.insert(), row | {"edition": edition.model_dump_json()})
        return number

    def _editions(self, db: Connection) -> dict[int, Edition]:
        rows = db.execute(select(versions).where(versions.c.study == self.study)).all()
        return {row.number: Edition.model_validate_json(row.edition) for row in rows}

    def _lock_study(self, db: Connection) -> Row[Any]:
        # Not a full lock, which would also hold up every row that refers to the study.
        own = select(studies).where(studies.c.name == self.study)
        return db.execute(own.with_for_update(key_share=True)).one()

    def _row(self, db: Connection, is_it: ColumnElement[bool]) -> Row[Any] | None:
        return db.execute(select(participants).where(self._ours, is_it).with_for_update()).first()

    def _held_by(self, db: Connection, token: str) -> Row[Any] | None:
        return self._row(db, _has(token))

    def _named(self, db: Connection, who: str) -> Row[Any]:
        """Returns the one participant who has this name or id, or whom the page shows by it."""
        everybody = select(participants, platform_ids.c.person).outerjoin(platform_ids)
        rows = [
            row
            for row in db.execute(everybody.where(self._ours))
            if who == row.name
            or (row.person and who in (row.person, identity.shown_id(row.person)))
        ]
        if not rows:
            raise RoutingError(f"Nobody in this study is named {who!r}, or has that platform id.")
        if len(rows) > 1:
            names = " and ".join(sorted(row.name for row in rows))
            raise RoutingError(
                f"{who!r} fits {names}. Give another of the names and ids that platform_ids.csv "
                "lists for the one you mean."
            )
        return rows[0]

    def _link_status(self, db: Connection, link_id: str | None) -> LinkStatus:
        if link_id is None or (row := self._row(db, _came_by(link_id))) is None:
            return "new"
        return "returning" if identity.is_unguessable(link_id) and not row.handed_over else "used"

    def _move_to(
        self, db: Connection, token: str, is_it: ColumnElement[bool]
    ) -> Participant | None:
        """Gives a record to the browser that has this token, and so takes it from any other."""
        self._update(db, is_it, token=_hash(token))
        return _participant(self._held_by(db, token))

    def _update(self, db: Connection, is_it: ColumnElement[bool], **values: Any) -> None:
        db.execute(update(participants).where(self._ours, is_it).values(values))

    def _count(self, db: Connection, *conditions: ColumnElement[bool]) -> int:
        return db.scalar(select(func.count(_people.id)).where(self._ours, *conditions)) or 0

    def _taken(self, db: Connection, protocol: Protocol, simulated: bool) -> dict[str, list[int]]:
        """Returns the places that are held in each condition."""
        holds_a_place = _is_active(protocol) | (_people.status == "completed")
        own = select(_people.condition, _people.place).where(self._ours, holds_a_place)
        rows = db.execute(own.where(_people.simulated == simulated)).all()
        return {
            name: [place for each, place in rows if each == name] for name in protocol.conditions
        }

    def _insert_once(self, db: Connection, table: Table, rows: Sequence[dict[str, Any]]) -> None:
        dialect: Any = sqlite if self.engine.name == "sqlite" else postgresql
        if rows:
            db.execute(dialect.insert(table).on_conflict_do_nothing(), rows)


def participant_in(row: Row[Any]) -> Participant:
    """Returns the participant in a row of the table `participants`."""
    return Participant(*(getattr(row, each) for each in Participant._fields))


def _participant(row: Row[Any] | None) -> Participant | None:
    return None if row is None else participant_in(row)


def _has(token: str) -> ColumnElement[bool]:
    return _people.token == _hash(token)


def _has_code(typed: str) -> ColumnElement[bool]:
    return _people.return_code == identity.as_return_code(typed)


def _came_by(link_id: str | None) -> ColumnElement[bool]:
    return _people.id.in_(
        select(platform_ids.c.participant).where(platform_ids.c.person == link_id)
    )


def _is_active(protocol: Protocol) -> ColumnElement[bool]:
    silent_since = time.time() - 60 * protocol.abandoned_after_minutes
    return (_people.status == "in_progress") & (_people.seen >= silent_since)


def _hash(token: str) -> str:
    return hashlib.sha256(token.encode()).hexdigest()
