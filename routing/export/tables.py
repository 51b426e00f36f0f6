"""Writes a front or a table of trips as CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
import unicodedata
from typing import Any

from routing.export.kinds import named_routes
from routing.queries import Plan


def front_as_csv(plan: Plan) -> str:
    """Returns CSV with a row for each route of the front, by rising total time.

    It is ASCII, which any spreadsheet opens alike.
    """
    kinds: dict[tuple[int, int], list[str]] = {}
    for kind, route in named_routes(plan).items():
        kinds.setdefault((route.total_ms, route.unpreferred_ms), []).append(kind)
    credit = plan.shortest.trip.network.attribution.replace("©", "(c)")
    credit = unicodedata.normalize("NFKD", credit).encode("ascii", "ignore").decode()
    rows = [
        route.figures()
        | {"kind": "+".join(kinds.get((route.total_ms, route.unpreferred_ms), ["front"]))}
        | {"front_complete": str(plan.front_complete).lower(), "attribution": credit}
        for route in plan.known_routes()
    ]
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]), lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def trips_as_csv(table: Any) -> bytes:
    """Returns the table of `observed_trips` as CSV, without its lines."""
    decimals = {"length_m": 2, "epsilon": 6, "duration_s": 3}
    return table_as_csv(table.drop(columns="geometry").round(decimals))


def table_as_csv(table: Any) -> bytes:
    """Returns a table with its credit in each row, as UTF-8 with a byte-order mark."""
    plain = table.map(_as_cell_or_number).rename(columns=as_cell)
    text = plain.assign(attribution=table.attrs["attribution"]).to_csv(
        index=False, lineterminator="\n"
    )
    return str(text).encode("utf-8-sig", errors="replace")


def as_cell(value: Any) -> Any:
    """Returns a value as a CSV cell, escaping text that a spreadsheet would run as a formula."""
    if isinstance(value, str):
        value = "\n".join(value.splitlines())
        return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) else value
    return int(value) if isinstance(value, bool) else value


def _as_cell_or_number(cell: Any) -> Any:
    """Escapes a cell, but leaves a negative number that was read as text a number."""
    return cell if re.fullmatch(r"-?\d+(\.\d+)?", str(cell)) else as_cell(cell)
