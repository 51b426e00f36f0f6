"""Turns a track into one route that obeys the rules of the road, or says why there is none.

A track is first matched with the rules. If that fails and a match without them succeeds, the track
has broken one.
"""

from itertools import pairwise
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
import shapely

from routing.arrays import Floats
from routing.indexes import index_of
from routing.kernels.costs import NONE
from routing.matching.matcher import Matcher, MatchMode
from routing.network import sphere
from routing.network.sides import street_of
from routing.network.snapping import Location
from routing.network.streets import Streets
from routing.observed.passes import Pass, lines_of, passes_of, without_spurs
from routing.preference.preference import Preference
from routing.route import Route, RouteWithStops
from routing.trip import Trip

Fault: TypeAlias = Literal["too_short", "off_map", "gap", "breaks_rule"]

_PAUSE = 100.0  # metres. A break in the recording that skips fewer is only a pause.
_LEAST_METRES = 100.0
_SKIPPED = 250.0  # metres of a street that a poor receiver may miss
_LOOSE_END = 150.0  # metres at either end that may lie off the streets, as in a car park
_SPACING, _MOST_FILLED = 2e-4, 20_000  # degrees between points that fill a line, and their number
_STUB = 6.0  # metres at either end that say nothing of which street was taken


class Matched(NamedTuple):
    """A track's route, or the fault that keeps it from having one."""

    line: shapely.Geometry  # all that was matched, also without a route
    route: Route | None = None
    fault: Fault | None = None


def matched_route(preference: Preference, segments: list[Floats]) -> Matched:
    """Returns the route that a track's lon/lat segments followed, or the fault that it has."""
    matcher = index_of(preference.network, Matcher)
    streets = preference.network.mapped_streets("A track")
    segments = _without_pauses(segments)

    def attempt(mode: MatchMode, segments: list[Floats] = segments) -> Matched:
        passes, fault = _followed(matcher, streets, segments, mode)
        if not fault and (route := _route_by(preference, _without_stubs(passes))):
            return Matched(route.geometry, route)
        return Matched(lines_of(streets, passes), fault=fault or "breaks_rule")

    lawful = attempt("lawful")
    if lawful.fault == "gap" and len(segments) == 1 and len(segments[0]) > 1:
        # A drawn or computed line has no points along a straight street, and that is no gap.
        line = shapely.LineString(segments[0])
        if line.length < _MOST_FILLED * _SPACING:
            filled = attempt("lawful", [shapely.get_coordinates(line.segmentize(_SPACING))])
            if filled.route and _lies_on(line, filled.line):
                return filled
    if lawful.fault in (None, "gap"):
        return lawful
    free = attempt("free")
    return attempt("patient") if free.fault == "off_map" else free


def _followed(
    matcher: Matcher, streets: Streets, segments: list[Floats], mode: MatchMode
) -> tuple[list[Pass], Fault | None]:
    """Returns a track's passes, and why they are not one line from its start to its end."""
    match = matcher.match(segments, mode)
    passes = without_spurs([each for rows in match.ways for each in passes_of(streets, rows)])
    has_left = any((rows[:, 0] == NONE).any() for rows in match.ways)
    if sum(each.metres for each in passes) < _LEAST_METRES:
        metres = sum(sphere.distance(each[:-1], each[1:]).sum() for each in segments)
        if not all(map(matcher.covers, segments)):
            return passes, "off_map"
        return (
            passes,
            "too_short" if metres < 3 * _LEAST_METRES else "off_map" if has_left else "gap",
        )
    line, ends = lines_of(streets, passes), np.array([segments[0][0], segments[-1][-1]])
    is_whole = sphere.distance(shapely.get_coordinates(line)[[0, -1]], ends).max() < _LOOSE_END
    if len(segments) > 1 or len(match.ways) > 1:
        return passes, "gap"
    if is_whole and isinstance(line, shapely.LineString) and not _skips(match.ways[0]):
        return passes, None
    return passes, "off_map" if has_left else "gap"


def _lies_on(line: shapely.LineString, route: shapely.LineString) -> bool:
    """Returns whether a line keeps closer to a route all along than a GPS receiver would."""
    scale = sphere.metres_per_degree(line.coords[0][1])
    line, route = shapely.transform([line.segmentize(_SPACING), route], lambda xy: xy * scale)
    shapely.prepare(route)
    return bool(shapely.dwithin(route, shapely.points(line.coords), _STUB).all())


def _skips(rows: Floats) -> bool:
    """Returns whether a track was lost, and found again much further along the same street."""
    found = np.flatnonzero(rows[:, 0] != NONE)
    before, after = rows[found[:-1]], rows[found[1:]]
    is_same = (np.diff(found) > 1) & (before[:, 0] == after[:, 0])
    return bool((is_same & (after[:, 1] - before[:, 2] > _SKIPPED)).any())


def _without_pauses(segments: list[Floats]) -> list[Floats]:
    """Joins the segments between which the receiver hardly moved."""
    runs = [[each] for each in segments[:1]]
    for before, after in pairwise(segments):
        if sphere.distance(before[-1], after[0]) > _PAUSE:
            runs.append([])
        runs[-1].append(after)
    return [np.concatenate(run) for run in runs]


def _without_stubs(passes: list[Pass]) -> list[Pass]:
    """Drops a first or last pass that is too short to tell which street was taken."""
    return [
        each
        for at, each in enumerate(passes)
        if 0 < at < len(passes) - 1 or each.metres >= min(_STUB, each.length / 2)
    ]


def _trip(preference: Preference, first: Pass, last: Pass) -> Trip:
    source = Location(street=street_of(first.side), position=first.position(first.start))
    return Trip(preference, source, Location(-1, street_of(last.side), last.position(last.end)))


def _route_by(preference: Preference, passes: list[Pass]) -> Route | None:
    """Returns the route, with a stop wherever it turns round, unless it breaks a rule."""
    turns = [i for i in range(1, len(passes)) if passes[i].turns_back_on(passes[i - 1])]
    parts = []
    for first, stop in pairwise([0, *turns, len(passes)]):
        if (part := _part_by(preference, passes[first:stop])) is None:
            return None
        parts.append(part)
    return RouteWithStops(_trip(preference, passes[0], passes[-1]), parts) if turns else parts[0]


def _part_by(preference: Preference, passes: list[Pass]) -> Route | None:
    """Returns the route along some passes, or None if no search could take it.

    Turn rules give a junction several copies, so it follows the passes by way of each of them.
    """
    trip, network = _trip(preference, passes[0], passes[-1]), preference.network
    _, heads, _, sides, _ = network.arcs
    starts, forward, finishes = trip.starts, trip.forward, trip.finishes
    # By the node reached. A way is its last arc and the way before that, so that none is copied.
    ways: dict[int, tuple[Any, ...]] = {
        node: (arc, ())
        for node, arc in zip(starts.node.tolist(), starts.arc.tolist(), strict=True)
        if sides[arc] == passes[0].side and (node == network.sink) == (len(passes) == 1)
    }
    for number, each in enumerate(passes[1:], 1):
        if number == len(passes) - 1:
            onward = [
                (n, a, network.sink)
                for n, a in zip(finishes.node, finishes.arc, strict=True)
                if n in ways
            ]
        else:
            onward = [(n, a, heads[a]) for n in ways for a in forward.arcs_of(n).tolist()]
        ways = {head: (arc, ways[node]) for node, arc, head in onward if sides[arc] == each.side}
    if not ways:
        return None
    arcs, way = [], ways[network.sink]
    while way:
        arc, way = way
        arcs.append(arc)
    return Route.along(trip, np.array(arcs[::-1], np.int32))
