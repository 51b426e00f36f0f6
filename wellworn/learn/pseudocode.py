"""Writes out ALGO-U in our own words, as it runs with some of its lemmas switched off."""

from collections.abc import Collection
from typing import NamedTuple


class Line(NamedTuple):
    number: int  # in the paper's Algorithm 1
    indent: int
    text: str
    lemma: str = ""  # whose switch stands beside the line
    runs: bool = True


def pseudocode(off: Collection[str] = ()) -> list[Line]:
    """Returns the lines of Algorithm 1 without the lemmas `off`.

    A line that only applies a lemma no longer runs. One that does more says what is left of it.

    >>> [line.text for line in pseudocode({"4.1"}) if line.number == 17]
    ['Drop if T > budget']
    """
    closes = "4.5" not in off
    checks = ", ".join(line for line, lemma in (("18", "4.4"), ("19", "4.2")) if lemma not in off)
    least_total = "T" if "4.1" in off else "T + TU(n).T"
    return [
        Line(1, 0, "Search back for TU and UT"),
        Line(2, 0, "bound ← TU(s).U"),
        Line(3, 0, "Queue (0, 0) at s"),
        Line(6, 0, "Repeat: pop the best open label" if closes else "Repeat: pop the best label"),
        Line(7, 1, "At t? Done"),
        Line(10, 1, "UT fits the budget? Close it", "4.5", closes),
        Line(12, 1, "For each open neighbour n" if closes else "For each neighbour n", "4.5"),
        Line(17, 2, f"Drop if {least_total} > budget", "4.1"),
        Line(18, 2, "Drop if U + UT(n).U > bound", "4.4", "4.4" not in off),
        Line(19, 2, "Drop if a label at n is as good", "4.2", "4.2" not in off),
        Line(21, 2, "Queue the new label"),
        Line(23, 2, "Lower the bound, if it can", "4.3", "4.3" not in off),
        Line(27, 2, f"Recheck n’s other labels by {checks or '18, 19'}", runs=bool(checks)),
    ]
