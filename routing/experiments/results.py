"""Keeps an experiment's description and rows in a folder, so that a stopped run can go on."""

import csv
import datetime
import io
import json
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from routing.errors import RoutingError
from routing.experiments.workload import SETTINGS, Setting
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS

VERSION = 3
DESCRIPTION = "experiment.json"

# A query is run in parts, each of which is stored whole or not at all: the paper's methods, our
# default search, and each method of one's own by its name.
PAPER, DEFAULT = "the paper's methods", "auto"
PAPER_METHODS = (*MPUP_METHODS, *MPNSP_METHODS)

_MUST_MATCH = ("map_digest", "seed", "time_limit_s", "timing")


class Row(NamedTuple):
    """One method's answer to one query. docs/paper.md describes the columns."""

    method: str
    zones: int
    radius_m: int
    epsilon: float | None
    query: int
    source: str
    target: str
    status: str = "ok"
    seconds: float = 0
    total_s: float | None = None
    unpreferred_s: float | None = None
    expand_seconds: float | None = None
    prepare_seconds: float | None = None
    separate_zones: int | None = None
    border_nodes: int | None = None


class Results:
    """A run's folder, which is created or resumed.

    `kept` has the rows that were found there, with their cells as text, and `done` the setting, the
    number and the part of each of their queries. `changed` names the methods of one's own whose
    files are no longer those that were measured. Their rows are not kept.
    """

    def __init__(self, folder: Path, description: dict[str, Any]) -> None:
        self.table = folder / "results.csv"
        folder.mkdir(parents=True, exist_ok=True)
        self.description = self._open_description(folder / DESCRIPTION, description)
        earlier, named = self.description["own_methods"], description["own_methods"]
        self.changed = [name for name in named if earlier.get(name, named[name]) != named[name]]
        self.description["own_methods"] = earlier | named
        self.kept = [row for row in self._whole_parts() if row.method not in self.changed]
        self.done = set(map(_part_of, self.kept))

    def save(self) -> None:
        """Writes the kept rows and the description. Call it once the run is known to go on."""
        _write_whole(self.table, _as_csv([Row._fields, *self.kept]))
        _write_whole(self.table.with_name(DESCRIPTION), json.dumps(self.description, indent=2))

    def add(self, rows: Iterable[Row]) -> None:
        """Appends rows to results.csv."""
        rounded = ([round(v, 7) if isinstance(v, float) else v for v in row] for row in rows)
        with self.table.open("a", encoding="utf-8", newline="") as file:
            file.write(_as_csv(rounded))

    def _open_description(self, path: Path, description: dict[str, Any]) -> dict[str, Any]:
        """Writes a new run's description, or returns an earlier run's if that fits this one."""
        description = {"version": VERSION} | description
        if not path.exists() and not self.table.exists():
            _write_whole(path, json.dumps(description, indent=2))
            return description
        try:
            earlier = description | {"own_methods": {}} | json.loads(path.read_bytes())
        except (OSError, ValueError, TypeError):
            raise RoutingError(
                f"{path.parent} holds results without a readable {path.name}. Choose another --out."
            ) from None
        if earlier["version"] == 1:  # It recorded neither its timing nor its rules.
            earlier |= {"version": 2, "timing": "free-flow", "rules": 1}
        if earlier["version"] == 2:  # It had only the paper's methods.
            earlier["version"] = VERSION
        if earlier["version"] != VERSION:
            raise RoutingError(f"{path} is of a later Wellworn. Choose another --out.")
        for key in _MUST_MATCH:
            if earlier[key] != description[key]:
                raise RoutingError(
                    f"{path.parent} holds a run whose {key.replace('_', ' ')} is {earlier[key]}, "
                    f"not {description[key]}. Choose another --out."
                )
        if earlier["rules"] != description["rules"]:
            earlier["resumed_under_rules"] = description["rules"]
        return earlier

    def _whole_parts(self) -> list[Any]:
        """Returns the rows, except those of a part that was half written when a run was killed."""
        parts = defaultdict(list)
        for row in map(Row._make, self._read()):
            parts[_part_of(row)].append(row)
        whole = []
        for (setting, _, part), rows in sorted(parts.items()):
            count = len(setting.epsilons)
            if part == PAPER:
                count = len(MPUP_METHODS) + len(MPNSP_METHODS) * count
            if len(rows) == count:
                whole += rows
        return whole

    def _read(self) -> list[list[str]]:
        """Returns the rows of results.csv except its header and a last line that is cut."""
        if not self.table.exists():
            return []
        text = self.table.read_text(encoding="utf-8-sig", errors="replace")
        rows = list(csv.reader(text[: text.rfind("\n") + 1].splitlines()))
        settings = [list(map(str, setting)) for setting in SETTINGS]
        for number, row in enumerate(rows, 1):
            fits = len(row) == len(Row._fields) and row[1:3] in settings and row[4].isdecimal()
            if row and not (fits if number > 1 else tuple(row) == Row._fields):
                raise RoutingError(
                    f"Line {number} of {self.table} is not as the experiment wrote it, so the run "
                    "cannot go on. Restore the file, or choose another --out."
                )
        return [row for row in rows[1:] if row]


def _part_of(row: Row) -> tuple[Setting, int, str]:
    part = PAPER if row.method in PAPER_METHODS else row.method
    return Setting(int(row.zones), int(row.radius_m)), int(row.query), part


def stored_date(folder: Path) -> datetime.date | None:
    """Returns the map's date of a run that was begun in a folder, if it stored one."""
    with suppress(OSError, ValueError, LookupError, TypeError):
        return datetime.date.fromisoformat(
            json.loads((folder / DESCRIPTION).read_bytes())["map_date"]
        )
    return None


def _as_csv(rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(rows)
    return text.getvalue()


def _write_whole(path: Path, text: str) -> None:
    """Replaces a file in one step, so that a crash leaves either the old or the new one."""
    draft = path.with_suffix(".draft")
    draft.write_text(text, encoding="utf-8", newline="")
    draft.replace(path)
