"""The part of the graph that one search meets, copied into small arrays as it goes.

A hard search passes each node hundreds of times. So all that depends only on the node is done once,
here: finding its bounds, skipping dead ends and chains, and reducing its arcs' costs by the bounds.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Ints, Records
from routing.kernels.compiled import inner, kernel
from routing.kernels.costs import NONE, Costs, Terminals
from routing.network.graph import UNREACHED, Graph
from routing.search.dead_ends import DeadEndsAndChains
from routing.search.hierarchy.potential import Potential, distance

ORIGIN, SINK = 0, 1  # the spots before every start and after every finish

# A spot is a node. Its links are `opening` to `closing`; NONE until a label has left it.
_SPOT = np.dtype([("least", "i8"), ("slack", "i8"), ("opening", "i4"), ("closing", "i4")])
_BOUND = np.dtype([("node", "i8"), ("first", "i8"), ("second", "i8")])
# A link is an arc and the chain after it. Its costs are what it adds to a label's best completion.
_LINK = np.dtype([("first", "i8"), ("second", "i8"), ("spot", "i4"), ("arc", "i4")])


class LowerBound(NamedTuple):
    """A bound, as some bits of a potential's distance. No bits is the bound 0."""

    potential: Potential
    shift: int = 0
    mask: int = -1


class SearchInput(NamedTuple):
    """What a visited is cut from. Costs, ends and bounds are in the order of the search."""

    graph: Graph
    heads: Ints  # of each arc
    branches: DeadEndsAndChains
    costs: Costs
    starts: Terminals
    finishes: Terminals
    first: LowerBound
    second: LowerBound
    weighted: LowerBound  # a bound on `factor * first + second`
    factor: int


class VisitedGraph(NamedTuple):
    spots: Records
    bounds: Records
    links: Records
    counts: Ints  # of spots and of links
    spot_of: Ints  # for each node, or NONE
    leads_to_finish: Bools  # for each node: a finish is here, or in a dead end from here


def new_visited_graph(graph: Graph, most_terminals: int) -> VisitedGraph:
    nodes = len(graph.first_out) - 1
    return VisitedGraph(
        np.empty(nodes + 1, _SPOT),
        np.empty(nodes + 1, _BOUND),
        np.empty(len(graph.head) + most_terminals, _LINK),
        np.zeros(2, dtype=np.int64),
        np.full(nodes, NONE, dtype=np.int32),
        np.zeros(nodes, dtype=np.bool_),
    )


@kernel
def begin(visited: VisitedGraph, search_input: SearchInput) -> None:
    """Empties the visited, and opens its origin, whose bounds are zero."""
    spots, bounds, _, counts, spot_of, leads_to_finish = visited
    for spot in range(SINK, counts[0]):
        spot_of[bounds[spot].node] = NONE
    leads_to_finish[:] = False
    for node in search_input.finishes.node:
        while node != NONE:
            leads_to_finish[node] = True
            node = search_input.branches.exit[node]
    counts[0], counts[1] = SINK, 0
    _spot_for(visited, search_input, len(spot_of) - 1)
    bounds[ORIGIN].first = bounds[ORIGIN].second = spots[ORIGIN].slack = 0
    starts = search_input.starts
    for i, node in enumerate(starts.node):
        _link(
            visited,
            search_input,
            ORIGIN,
            node,
            starts.primary[i],
            starts.secondary[i],
            starts.arc[i],
        )
    spots[ORIGIN].opening, spots[ORIGIN].closing = 0, counts[1]


@inner
def open_spot(visited: VisitedGraph, search_input: SearchInput, spot: int) -> None:
    graph, heads, (exits, onward), costs, _, finishes = search_input[:6]
    node, sink = visited.bounds[spot].node, len(visited.spot_of) - 1
    visited.spots[spot].opening = visited.counts[1]
    for i in range(len(finishes.node)):
        if finishes.node[i] == node:
            first, second = finishes.primary[i], finishes.secondary[i]
            _link(visited, search_input, spot, sink, first, second, finishes.arc[i])
    for slot in range(graph.first_out[node], graph.first_out[node + 1]):
        arc = last = graph.arc[slot]
        if exits[heads[arc]] == node and not visited.leads_to_finish[heads[arc]]:
            continue
        first, second = costs.primary[arc], costs.secondary[arc]
        while onward[last] != NONE and heads[last] != node:
            if visited.leads_to_finish[heads[last]]:
                break
            last = onward[last]
            first, second = first + costs.primary[last], second + costs.secondary[last]
        if heads[last] != node:
            _link(visited, search_input, spot, heads[last], first, second, arc)
    visited.spots[spot].closing = visited.counts[1]


@inner
def unfold(
    visited: VisitedGraph, search_input: SearchInput, link: int, arcs: Ints, count: int
) -> int:
    """Writes a link's arcs from `arcs[count]` on, as far as there is room. Gives the new count."""
    arc, spot = visited.links[link].arc, visited.links[link].spot
    while arc != NONE:
        if count < len(arcs):
            arcs[count] = arc
        count += 1
        arrived = spot == SINK or search_input.heads[arc] == visited.bounds[spot].node
        arc = NONE if arrived else search_input.branches.onward[arc]
    return count


@inner
def _link(
    visited: VisitedGraph,
    search_input: SearchInput,
    tail: int,
    node: int,
    first: int,
    second: int,
    arc: int,
) -> None:
    spot = _spot_for(visited, search_input, node)
    here, there = visited.bounds[tail], visited.bounds[spot]
    if max(there.first, there.second) < UNREACHED:
        link = visited.links[visited.counts[1]]
        visited.counts[1] += 1
        link.spot, link.arc = spot, arc
        link.first = first + there.first - here.first
        link.second = second + there.second - here.second


@inner
def _spot_for(visited: VisitedGraph, search_input: SearchInput, node: int) -> int:
    if visited.spot_of[node] == NONE:
        visited.spot_of[node] = visited.counts[0]
        spot, bound = visited.spots[visited.counts[0]], visited.bounds[visited.counts[0]]
        visited.counts[0] += 1
        bound.node = node
        bound.first, bound.second = (
            _read(search_input.first, node),
            _read(search_input.second, node),
        )
        # By how much the weighted bound beats the sum of the other two.
        apart = search_input.factor * bound.first + bound.second
        spot.slack = max(_read(search_input.weighted, node) - apart, 0)
        spot.least, spot.opening = UNREACHED, NONE
    return visited.spot_of[node]


@inner
def _read(bound: LowerBound, node: int) -> int:
    if bound.mask == 0:
        return 0
    # Where a packed distance has overflowed, what is left of it is still a lower bound.
    return (distance(bound.potential, node) >> bound.shift) & bound.mask
