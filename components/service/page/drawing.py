"""Encodes routes and preferred streets in the compact form that assets/js/lines.js draws."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from components.service.cities.lit import lit_by_shade, lit_pieces
from routing import Route
from routing.arrays import Bools, Ints, first_of_each_run, offsets_of, ranges
from routing.network.sides import street_of
from routing.network.streets import WHOLE, Lines, Streets
from routing.preference.operations import Marks
from routing.preference.stretches import Stretches

MOST_LIT = 4000  # streets in one answer, at about 60 bytes each

_GAP = -1  # between one route's legs and the next one's


def lit_streets(
    streets: Streets, marks: Marks, shown: Marks | None, most: float = np.inf
) -> dict[str, Any]:
    """Returns the streets that differ from what a browser shows, with their lit stretches.

    If more than `most` differ, it only says `tiled`, and the browser asks for the tiles in view.
    With scores it says `graded`, and each stretch has one of the `shades`.
    """
    look = _look_of(marks)
    if shown is not None and _look_of(shown) != look:
        shown = None
    now = changes = lit_by_shade(streets, marks)
    if shown is not None:
        changes = {shade: now[shade] ^ old for shade, old in lit_by_shade(streets, shown).items()}
    changed = np.unique(street_of(np.concatenate([each.sides for each in changes.values()])))
    if len(changed) > most:
        is_few = shown is not None and sum(map(len, now.values())) <= 2 * most
        return lit_streets(streets, marks, None, most) if is_few else {"tiled": True} | look
    lit = lit_pieces(now, changed)
    shades = {} if marks.shares is None else {"shades": lit.shade.tolist()}
    return {
        **look,
        **shades,
        "afresh": shown is None,
        "changed": changed.tolist(),
        "streets": lit.street.tolist(),
        "lines": streets.cut(lit.street, lit.low, lit.high).packed(),
    }


def _look_of(marks: Marks) -> dict[str, Any]:
    """Returns whether what is lit is kept `off`, and whether it is `graded`, where that is so."""
    flags = {"off": marks.prefers_rest, "graded": marks.shares is not None}
    return {name: True for name, holds in flags.items() if holds}


def drawn_routes(routes: Sequence[Route]) -> dict[str, Any]:
    """Encodes one trip's routes, which overlap a great deal, with what they share sent once.

    A route is a list of *parts*, from stop to stop. A part is a list of *sections*, and a section
    a list of lines, each preferred or not.
    """
    parts = {id(part): part for route in routes for part in route.parts}
    number = {key: i for i, key in enumerate(parts)}
    drawn = _drawn_parts(list(parts.values()))
    lengths, ascents, listed = drawn.pop("lengths"), drawn.pop("ascents"), []
    for route in routes:
        own = [number[id(part)] for part in route.parts]
        costs = {"total": route.total_ms, "unpreferred": route.unpreferred_ms}
        listed.append(costs | {"length": round(sum(lengths[i] for i in own), 1), "parts": own})
        if ascents:
            listed[-1]["ascent"] = round(sum(ascents[i] for i in own))
    return drawn | {"routes": listed}


def _drawn_parts(routes: Sequence[Route]) -> dict[str, Any]:
    trip = routes[0].trip
    streets = trip.network.mapped_streets("A drawing")
    legs = [route.legs() for route in routes]
    sides, starts, ends = (np.concatenate(column) for column in zip(*legs, strict=True))
    route_offsets = offsets_of([len(route.arcs) for route in routes])
    metres = np.cumsum(
        np.append(0, streets.lengths(street_of(sides)) * np.abs(ends - starts) / WHOLE)
    )

    # A leg is known by its side and its two positions, of which a trip has only a few.
    positions = np.unique([0, WHOLE, *starts[starts % WHOLE > 0], *ends[ends % WHOLE > 0]])
    leg = sides.astype(np.int64) * len(positions) + np.searchsorted(positions, starts)
    leg = leg * len(positions) + np.searchsorted(positions, ends)
    openers = np.flatnonzero(_opens_section(leg, route_offsets))
    _, first_use, section = np.unique(leg[openers], return_index=True, return_inverse=True)
    used, leg_section = ranges(openers[first_use], np.append(openers, len(leg))[first_use + 1])
    piece_leg, froms, tos, preferred = _pieces(
        trip.preference.mostly_preferred, sides[used], starts[used], ends[used]
    )
    piece_section = leg_section[piece_leg]
    opens_line = first_of_each_run(piece_section) | first_of_each_run(preferred)
    pieces = streets.cut(street_of(sides[used][piece_leg]), froms, tos)

    sections_of = np.split(section, np.searchsorted(openers, route_offsets[1:-1]))
    ascents = []
    if (heights := trip.network.heights) and heights.is_measured[street_of(sides[used])].any():
        up = heights.climbs(street_of(sides[used]), starts[used], ends[used])[0]
        by_section = np.bincount(leg_section, up)
        ascents = [float(by_section[sections].sum()) for sections in sections_of]
    return {
        "ascents": ascents,
        "parts": [sections.tolist() for sections in sections_of],
        "lengths": np.diff(metres[route_offsets]).tolist(),
        "sections": np.searchsorted(
            piece_section[opens_line], np.arange(len(first_use) + 1)
        ).tolist(),
        "preferred": preferred[opens_line].astype(int).tolist(),
        "lines": _joined(pieces, opens_line).packed(),
    }


def _opens_section(leg: Ints, route_offsets: Ints) -> Bools:
    """Returns, for each leg, whether it begins a section.

    It does not if it always follows the same leg, which is never followed by another.
    """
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
    """Cuts legs where the preference changes.

    Returns each piece's leg, start and end, and whether it is preferred.
    """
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
