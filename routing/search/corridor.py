"""The part of the graph that one search meets, copied into small arrays as it goes.

A hard search passes each node hundreds of times. So all that depends only on the node is done once,
here: finding its bounds, skipping dead ends and chains, and reducing its arcs' costs by the bounds.
"""

from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from routing.arrays import Bools, Ints
from routing.network.graph import UNREACHED, Graph
from routing.search.branches import Branches
from routing.search.compiled import inner, kernel
from routing.search.costs import NONE, Costs, Terminals
from routing.search.hierarchy.potential import Potential, distance

Records: TypeAlias = NDArray[Any]

ORIGIN, SINK = 0, 1  # the spots before every start and after every finish

# A spot is a node. Its links are `opening` to `closing`; NONE until a label has left it.
_SPOT = np.dtype([("least", "i8"), ("slack", "i8"), ("opening", "i4"), ("closing", "i4")])
_BOUND = np.dtype([("node", "i8"), ("first", "i8"), ("second", "i8")])
# A link is an arc and the chain after it. Its costs are what it adds to a label's best completion.
_LINK = np.dtype([("first", "i8"), ("second", "i8"), ("spot", "i4"), ("arc", "i4")])


class Reading(NamedTuple):
    """A bound, as some bits of a potential's distance. No bits is the bound 0."""

    potential: Potential
    shift: int = 0
    mask: int = -1


class Terrain(NamedTuple):
    """What a corridor is cut from. Costs, ends and bounds are in the order of the search."""

    graph: Graph
    heads: Ints  # of each arc
    branches: Branches
    costs: Costs
    starts: Terminals
    finishes: Terminals
    first: Reading
    second: Reading
    weighted: Reading  # a bound on `factor * first + second`
    factor: int


class Corridor(NamedTuple):
    spots: Records
    bounds: Records
    links: Records
    counts: Ints  # of spots and of links
    spot_of: Ints  # for each node, or NONE
    leads_to_finish: Bools  # for each node: a finish is here, or in a dead end from here


def new_corridor(graph: Graph, most_terminals: int) -> Corridor:
    nodes = len(graph.first) - 1
    return Corridor(
        np.empty(nodes + 1, _SPOT),
        np.empty(nodes + 1, _BOUND),
        np.empty(len(graph.head) + most_terminals, _LINK),
        np.zeros(2, dtype=np.int64),
        np.full(nodes, NONE, dtype=np.int32),
        np.zeros(nodes, dtype=np.bool_),
    )


@kernel
def begin(corridor: Corridor, terrain: Terrain) -> None:
    """Empties the corridor, and opens its origin, whose bounds are zero."""
    spots, bounds, _, counts, spot_of, leads_to_finish = corridor
    for spot in range(SINK, counts[0]):
        spot_of[bounds[spot].node] = NONE
    leads_to_finish[:] = False
    for node in terrain.finishes.node:
        while node != NONE:
            leads_to_finish[node] = True
            node = terrain.branches.exit[node]
    counts[0], counts[1] = SINK, 0
    _spot_for(corridor, terrain, len(spot_of) - 1)
    bounds[ORIGIN].first = bounds[ORIGIN].second = spots[ORIGIN].slack = 0
    starts = terrain.starts
    for i, node in enumerate(starts.node):
        _link(corridor, terrain, ORIGIN, node, starts.first[i], starts.second[i], starts.arc[i])
    spots[ORIGIN].opening, spots[ORIGIN].closing = 0, counts[1]


@inner
def open_spot(corridor: Corridor, terrain: Terrain, spot: int) -> None:
    graph, heads, (exits, onward), costs, _, finishes = terrain[:6]
    node, sink = corridor.bounds[spot].node, len(corridor.spot_of) - 1
    corridor.spots[spot].opening = corridor.counts[1]
    for i in range(len(finishes.node)):
        if finishes.node[i] == node:
            first, second = finishes.first[i], finishes.second[i]
            _link(corridor, terrain, spot, sink, first, second, finishes.arc[i])
    for slot in range(graph.first[node], graph.first[node + 1]):
        arc = last = graph.arc[slot]
        if exits[heads[arc]] == node and not corridor.leads_to_finish[heads[arc]]:
            continue
        first, second = costs.first[arc], costs.second[arc]
        while onward[last] != NONE and heads[last] != node:
            if corridor.leads_to_finish[heads[last]]:
                break
            last = onward[last]
            first, second = first + costs.first[last], second + costs.second[last]
        if heads[last] != node:
            _link(corridor, terrain, spot, heads[last], first, second, arc)
    corridor.spots[spot].closing = corridor.counts[1]


@inner
def unfold(corridor: Corridor, terrain: Terrain, link: int, arcs: Ints, count: int) -> int:
    """Writes a link's arcs from `arcs[count]` on, as far as there is room. Gives the new count."""
    arc, spot = corridor.links[link].arc, corridor.links[link].spot
    while arc != NONE:
        if count < len(arcs):
            arcs[count] = arc
        count += 1
        arrived = spot == SINK or terrain.heads[arc] == corridor.bounds[spot].node
        arc = NONE if arrived else terrain.branches.onward[arc]
    return count


@inner
def _link(
    corridor: Corridor, terrain: Terrain, tail: int, node: int, first: int, second: int, arc: int
) -> None:
    spot = _spot_for(corridor, terrain, node)
    here, there = corridor.bounds[tail], corridor.bounds[spot]
    if max(there.first, there.second) < UNREACHED:
        link = corridor.links[corridor.counts[1]]
        corridor.counts[1] += 1
        link.spot, link.arc = spot, arc
        link.first = first + there.first - here.first
        link.second = second + there.second - here.second


@inner
def _spot_for(corridor: Corridor, terrain: Terrain, node: int) -> int:
    if corridor.spot_of[node] == NONE:
        corridor.spot_of[node] = corridor.counts[0]
        spot, bound = corridor.spots[corridor.counts[0]], corridor.bounds[corridor.counts[0]]
        corridor.counts[0] += 1
        bound.node = node
        bound.first, bound.second = _read(terrain.first, node), _read(terrain.second, node)
        # By how much the weighted bound beats the sum of the other two.
        apart = terrain.factor * bound.first + bound.second
        spot.slack = max(_read(terrain.weighted, node) - apart, 0)
        spot.least, spot.opening = UNREACHED, NONE
    return corridor.spot_of[node]


@inner
def _read(reading: Reading, node: int) -> int:
    if reading.mask == 0:
        return 0
    # Where a packed distance has overflowed, what is left of it is still a lower bound.
    return (distance(reading.potential, node) >> reading.shift) & reading.mask
