"""Routes and preferred streets in the compact form that the browser draws (assets/js/lines.js)."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from routing import Route
from routing.arrays import Bools, Ints, first_of_each_run, offsets_of, ranges
from routing.network.streets import WHOLE, Lines, Streets
from routing.preference.stretches import Stretches

_UNITS_PER_DEGREE = 10**6
_GAP = -1  # between one route's legs and the next one's


def packed(lines: Lines) -> dict[str, Any]:
    """Each line's number of points, and each point as its step from the one before."""
    units = np.rint(lines.points * _UNITS_PER_DEGREE).astype(np.int64)
    return {
        "counts": np.diff(lines.offsets).tolist(),
        "deltas": np.diff(units, axis=0, prepend=0).ravel().tolist(),
    }


def lit_streets(streets: Streets, now: Stretches, shown: Stretches | None) -> dict[str, Any]:
    """The streets that differ from what a browser shows, each with its preferred stretches."""
    changed = np.unique((now if shown is None else now ^ shown).sides >> 1)
    owner, lows, highs = now.within(2 * changed)
    return {
        "afresh": shown is None,
        "changed": changed.tolist(),
        "streets": changed[owner].tolist(),
        "lines": packed(streets.cut(changed[owner], lows, highs)),
    }


def drawn_routes(routes: Sequence[Route]) -> dict[str, Any]:
    """Routes of one trip, which overlap a great deal, with each shared part sent once.

    A route is a list of *sections*. A section is a list of lines, each preferred or not.
    """
    trip = routes[0].trip
    streets = trip.network.mapped_streets("A drawing")
    legs = [route.legs() for route in routes]
    sides, starts, ends = (np.concatenate(column) for column in zip(*legs, strict=True))
    route_offsets = offsets_of([len(route.arcs) for route in routes])
    metres = np.cumsum(np.append(0, streets.lengths(sides >> 1) * np.abs(ends - starts) / WHOLE))

    # Within one trip, a leg is known by its side and by which of its ends are in mid-street.
    leg = 4 * sides.astype(np.int64) + 2 * (starts % WHOLE > 0) + (ends % WHOLE > 0)
    openers = np.flatnonzero(_opens_section(leg, route_offsets))
    _, first_use, section = np.unique(leg[openers], return_index=True, return_inverse=True)
    used, leg_section = ranges(openers[first_use], np.append(openers, len(leg))[first_use + 1])
    piece_leg, froms, tos, preferred = _pieces(
        trip.preference.stretches, sides[used], starts[used], ends[used]
    )
    piece_section = leg_section[piece_leg]
    opens_line = first_of_each_run(piece_section) | first_of_each_run(preferred)
    pieces = streets.cut(sides[used][piece_leg] >> 1, froms, tos)

    sections_of = np.split(section, np.searchsorted(openers, route_offsets[1:-1]))
    lengths = np.diff(metres[route_offsets]).round(1).tolist()
    return {
        "routes": [
            {
                "total": route.total_ms,
                "unpreferred": route.unpreferred_ms,
                "length": length,
                "sections": sections.tolist(),
            }
            for route, length, sections in zip(routes, lengths, sections_of, strict=True)
        ],
        "sections": np.searchsorted(
            piece_section[opens_line], np.arange(len(first_use) + 1)
        ).tolist(),
        "preferred": preferred[opens_line].astype(int).tolist(),
        "lines": packed(_joined(pieces, opens_line)),
    }


def _opens_section(leg: Ints, route_offsets: Ints) -> Bools:
    """False for a leg that always follows the same leg, which is never followed by another."""
    names, leg = np.unique(leg, return_inverse=True)
    before, after = np.roll(leg, 1), np.roll(leg, -1)
    travelled = np.diff(route_offsets) > 0
    before[route_offsets[:-1][travelled]] = after[route_offsets[1:][travelled] - 1] = _GAP

    def varies(neighbour: Ints) -> Bools:
        any_one = np.empty(len(names), dtype=np.int64)
        any_one[leg] = neighbour
        return np.bincount(leg[any_one[leg] != neighbour], minlength=len(names)) > 0

    return (before == _GAP) | varies(before)[leg] | varies(after)[before]


def _pieces(
    stretches: Stretches, sides: Ints, starts: Ints, ends: Ints
) -> tuple[Ints, Ints, Ints, Bools]:
    """Legs cut where preference changes: each piece's leg, start, end and whether preferred."""
    span, lows, highs = stretches.within(sides, np.minimum(starts, ends), np.maximum(starts, ends))
    every = np.arange(len(sides))
    leg = np.concatenate((every, every, span, span))
    at = np.concatenate((starts, ends, lows, highs))
    order = np.lexsort((np.abs(at - starts[leg]), leg))
    leg, at = leg[order], at[order]
    first = np.flatnonzero((leg[:-1] == leg[1:]) & (at[:-1] != at[1:]))
    froms, tos = at[first], at[first + 1]
    return leg[first], froms, tos, stretches.covers(sides[leg[first]], np.minimum(froms, tos))


def _joined(pieces: Lines, opens_line: Bools) -> Lines:
    repeats = pieces.offsets[:-1][~opens_line]
    offsets = pieces.offsets[np.append(opens_line, True)]
    return Lines(
        np.delete(pieces.points, repeats, axis=0), offsets - np.searchsorted(repeats, offsets)
    )
