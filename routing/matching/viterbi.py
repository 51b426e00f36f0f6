"""Finds a track's likeliest path, by a hidden Markov model after Newson and Krumm (2009).

A state is a point on an arc near a fix, or else *lost*: on no street of this map.
Costs are negative log-likelihoods, scaled so that a metre of travel costs 1. As that is linear,
one search from all the states of a fix gives each state of the next its best predecessor.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Floats, Ints, Records
from routing.kernels.compiled import allocating_kernel, inner, int64, kernel
from routing.kernels.costs import NONE
from routing.kernels.heap import Heap, clear, fits, is_empty, new_heap, pop, push
from routing.network import sides as plain_sides
from routing.network.graph import Graph

street_of, opposite = inner(plain_sides.street_of), inner(plain_sides.opposite)
is_backward = inner(plain_sides.is_backward)

REACH = 60.0  # metres from a fix to a street that it may be on
_MOST_WEIGHT = 6  # of merged fixes, whose errors are not independent
_U_TURN = 60.0  # the cost of turning round
_JITTER = 30.0  # metres back along a street that may be noise
_LOST_PER_METRE = 1.6  # the cost of a metre on no street
_NO_LIMIT = 1e18

_STATE = np.dtype(
    [("arc", "i4"), ("before", "i4"), ("travelled", "f8"), ("cost", "f8"), ("is_direct", "?")],
    align=True,
)
_ENTRY = np.dtype([("cost", "f8"), ("search", "i8"), ("origin", "i4"), ("parent", "i4")])


class Costs(NamedTuple):
    """The model's parameters, as costs in metres of travel."""

    per_square_metre: float = 0.05  # of a fix's distance from its street
    lost_as_far: float = 30.0  # metres from a street, at which a fix is as likely on none
    lost_or_found: float = 80.0  # for leaving the streets, and for coming back
    per_metre_back: float = 2.0  # of jitter. At 0, a track may creep backwards along a street


class Roads(NamedTuple):
    """The streets as the matcher sees them. Its arcs need not be those of the searches."""

    points: Floats  # metres on a flat map
    offsets: Ints
    odometer: Floats
    length: Floats  # of each street
    per_metre: Floats  # of each arc
    side: Ints  # of each arc
    head: Ints  # of each arc: a node
    leaving: Graph  # each node's arcs
    on_street: Graph  # each street's arcs
    costs: Costs


class _Search(NamedTuple):
    """The arrays of Dijkstra's search between two fixes, which all such searches reuse."""

    entries: Records  # for each arc, the best way to its beginning
    heap: Heap
    number: Ints  # of the current search. Entries with another number are outdated


def match(roads: Roads, fixes: Floats, weights: Ints, near: Ints) -> tuple[Floats, Bools]:
    """Returns the passes of a track in order, and for each step whether it ran on a street.

    A pass is a row of (side, metres from, metres to), and has the side NONE where it is on no
    street. `near` has a row of nearby streets for each fix, padded with NONE.
    """
    streets, first = near[near != NONE], roads.on_street.first_out
    states = np.empty(len(fixes) + int((first[streets + 1] - first[streets]).sum()), _STATE)
    arcs = len(roads.head)
    search = _Search(np.zeros(arcs, _ENTRY), new_heap(8 * arcs + 64), np.zeros(1, np.int64))
    last_states = _run_forwards(roads, fixes, weights, near, states, search)
    best = last_states[0] + int(states["cost"][slice(*last_states)].argmin())
    on_street = np.zeros(len(fixes) - 1, dtype=np.bool_)
    rows = _trace_back(roads, states, search, best, on_street)[::-1]
    rows[:, 0] = np.where(rows[:, 0] == NONE, NONE, roads.side[rows[:, 0].astype(np.int64)])
    return rows, on_street


@kernel
def _run_forwards(
    roads: Roads, fixes: Floats, weights: Ints, near: Ints, states: Records, search: _Search
) -> tuple[int, int]:
    """Runs Viterbi's forward pass, and returns where the last fix's states begin and end."""
    new = stop = 0
    for i in range(len(fixes)):
        weight = min(weights[i], _MOST_WEIGHT) * roads.costs.per_square_metre
        old, new = new, stop
        stop = _add_states(roads, fixes[i], weight, near[i], states, new)
        if i:
            step = np.hypot(fixes[i, 0] - fixes[i - 1, 0], fixes[i, 1] - fixes[i - 1, 1])
            _advance(roads, search, states, old, new, stop, step)
    return new, stop


@allocating_kernel
def _trace_back(
    roads: Roads, states: Records, search: _Search, state: int, on_street: Bools
) -> Floats:
    """Returns (arc, metres from, metres to) for each pass, from the last state backwards.

    It also fills `on_street`.
    """
    passes = []
    low = high = states[state].travelled
    for i in range(len(on_street) - 1, -1, -1):
        now, before = states[state], states[states[state].before]
        on_street[i] = now.arc != NONE and before.arc != NONE
        if on_street[i] and now.is_direct and now.arc == before.arc:
            low, high = min(low, before.travelled), max(high, before.travelled)
        elif on_street[i] and now.is_direct:  # It turned round in mid-street.
            turn = max(before.travelled, _length(roads, now.arc) - low)
            passes.append((float(now.arc), _length(roads, now.arc) - turn, high))
            low, high = before.travelled, turn
        elif on_street[i]:
            passes.append((float(now.arc), 0.0, high))
            _search_arcs(
                roads, search, states, now.before, now.before + 1, state, state + 1, _NO_LIMIT
            )
            arc = search.entries[now.arc].parent
            while arc != NONE:
                passes.append((float(arc), 0.0, _length(roads, arc)))
                arc = search.entries[arc].parent
            low, high = before.travelled, _length(roads, before.arc)
        else:
            passes.append((float(now.arc), low, high))
            low = high = before.travelled
        state = int64(now.before)
    passes.append((float(states[state].arc), low, high))
    return np.array(passes)


@inner
def _length(roads: Roads, arc: int) -> float:
    """Returns the length of an arc's street in metres."""
    return roads.length[street_of(roads.side[arc])]


@inner
def _add_states(
    roads: Roads, fix: Floats, weight: float, near: Ints, states: Records, count: int
) -> int:
    """Adds the lost state, and one for each arc in reach. Returns the new number of states."""
    lost = states[count]
    lost.arc, lost.travelled, lost.cost = NONE, 0.0, weight * roads.costs.lost_as_far**2
    count += 1
    points, odometer = roads.points, roads.odometer
    for street in near:
        if street == NONE:
            continue
        least, metres = REACH**2, -1.0
        for i in range(roads.offsets[street], roads.offsets[street + 1] - 1):
            x, y = fix[0] - points[i, 0], fix[1] - points[i, 1]
            east, north = points[i + 1, 0] - points[i, 0], points[i + 1, 1] - points[i, 1]
            share = min(max((x * east + y * north) / max(east**2 + north**2, 1e-9), 0.0), 1.0)
            square = (x - share * east) ** 2 + (y - share * north) ** 2
            if square < least:
                least = square
                metres = odometer[i] + share * (odometer[i + 1] - odometer[i])
        if metres >= 0:
            metres -= odometer[roads.offsets[street]]
            first, _, arcs = roads.on_street
            for slot in range(first[street], first[street + 1]):
                state, against = states[count], is_backward(roads.side[arcs[slot]])
                state.arc, state.cost = arcs[slot], weight * least
                state.travelled = max(roads.length[street] - metres, 0.0) if against else metres
                count += 1
    return count


@inner
def _advance(
    roads: Roads, search: _Search, states: Records, old: int, new: int, stop: int, step: float
) -> None:
    """Gives each state from `new` to `stop` its best predecessor among those from `old`."""
    # Getting lost bounds every state's cost, and so the search.
    lost, way_in = states[old].cost, old
    for i in range(old + 1, new):
        if states[i].cost + roads.costs.lost_or_found < lost:
            lost, way_in = states[i].cost + roads.costs.lost_or_found, i
    found = states[old].cost + _LOST_PER_METRE * step + roads.costs.lost_or_found
    states[new].before = way_in
    states[new].cost += lost + _LOST_PER_METRE * step
    _search_arcs(roads, search, states, old + 1, new, new + 1, stop, found)

    for j in range(new + 1, stop):
        state = states[j]
        entry, per_metre = search.entries[state.arc], roads.per_metre[state.arc]
        best, state.before, state.is_direct = found, old, False
        if entry.search == search.number[0] and entry.cost + per_metre * state.travelled < best:
            best, state.before = entry.cost + per_metre * state.travelled, entry.origin
        for i in range(old + 1, new):
            ahead = state.travelled - states[i].travelled
            if roads.side[states[i].arc] == opposite(roads.side[state.arc]):
                apart = _length(roads, state.arc) - state.travelled - states[i].travelled
                cost = _U_TURN + abs(apart) * max(per_metre, roads.per_metre[states[i].arc])
            elif states[i].arc == state.arc and ahead >= -_JITTER:
                cost = per_metre * max(ahead, -roads.costs.per_metre_back * ahead)
            else:
                continue
            if states[i].cost + cost <= best:
                best, state.before, state.is_direct = states[i].cost + cost, i, True
        state.cost += best


@inner
def _search_arcs(
    roads: Roads,
    search: _Search,
    states: Records,
    first_source: int,
    stop_source: int,
    first_goal: int,
    stop_goal: int,
    limit: float,
) -> None:
    """Runs Dijkstra's search from some states, until the goals' arcs or the limit are reached."""
    search.number[0] += 1
    clear(search.heap)
    for i in range(first_source, stop_source):
        arc = states[i].arc
        rest = max(_length(roads, arc) - states[i].travelled, 0.0) * roads.per_metre[arc]
        _relax_next_arcs(roads, search, arc, states[i].cost + rest, i, NONE, limit)
    waiting = stop_goal - first_goal
    while waiting and not is_empty(search.heap):
        key, _, arc = pop(search.heap)
        entry = search.entries[arc]
        if key == int(1000 * entry.cost):
            for j in range(first_goal, stop_goal):
                if states[j].arc == arc:
                    waiting -= 1
            cost = entry.cost + _length(roads, arc) * roads.per_metre[arc]
            _relax_next_arcs(roads, search, arc, cost, entry.origin, arc, limit)


@inner
def _relax_next_arcs(
    roads: Roads, search: _Search, arc: int, cost: float, origin: int, parent: int, limit: float
) -> None:
    """Queues each arc that follows `arc`, if this way to it is the cheapest so far."""
    first, _, arcs = roads.leaving
    for slot in range(first[roads.head[arc]], first[roads.head[arc] + 1]):
        entry = search.entries[arcs[slot]]
        turns_round = roads.side[arcs[slot]] == opposite(roads.side[arc])
        onward = cost + _U_TURN if turns_round else cost
        is_better = entry.search != search.number[0] or int(1000 * onward) < int(1000 * entry.cost)
        if is_better and onward < limit and fits(search.heap, 1):
            entry.cost, entry.search = onward, search.number[0]
            entry.origin, entry.parent = origin, parent
            push(search.heap, int(1000 * onward), 0, arcs[slot])
