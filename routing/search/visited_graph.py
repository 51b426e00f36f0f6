"""The part of the graph that one search visits, copied into small arrays as it goes.

A hard search passes each node hundreds of times. So all that depends only on the node is done once,
here: finding its bounds, skipping dead ends and chains, and reducing its arcs' costs by the bounds.
"""

import threading
from typing import NamedTuple

import numpy as np

from routing.arrays import Bools, Ints, Records
from routing.kernels.compiled import inner, kernel
from routing.kernels.costs import NONE, Costs, Terminals
from routing.network.graph import UNREACHED, Graph
from routing.search.dead_ends import DeadEndsAndChains
from routing.search.hierarchy.potential import Potential, distance

ORIGIN, SINK = 0, 1  # the local nodes before every start and after every finish

# What the search reads for every label. It is apart from the bounds, to take less of the cache.
_LOCAL_NODE = np.dtype(
    [
        ("least_secondary", "i8"),  # of the labels that were settled here
        ("weighted_surplus", "i8"),  # by which the weighted bound beats the other two together
        ("first_out", "i4"),  # its first local arc; NONE until it is expanded
        ("end_out", "i4"),
    ]
)
_BOUNDS = np.dtype([("node", "i8"), ("primary", "i8"), ("secondary", "i8")])
# A local arc is an arc and the chain after it. Its costs are reduced: each is the true cost, plus
# the bound at its head, less the bound at its tail.
_LOCAL_ARC = np.dtype([("primary", "i8"), ("secondary", "i8"), ("head", "i4"), ("arc", "i4")])
_COUNTS = np.dtype([("nodes", "i8"), ("arcs", "i8")])


class LowerBound(NamedTuple):
    """A bound to the target: `(distance >> shift) & mask` of a potential. A mask of 0 gives 0."""

    potential: Potential
    shift: int = 0
    mask: int = -1


class SearchInput(NamedTuple):
    """All that a label search reads. Costs, ends and bounds are in the order of the search."""

    graph: Graph
    heads: Ints  # of each arc
    skips: DeadEndsAndChains
    costs: Costs
    starts: Terminals
    finishes: Terminals
    primary_bound: LowerBound
    secondary_bound: LowerBound
    weighted_bound: LowerBound  # on `factor * primary + secondary`
    factor: int


class VisitedGraph(NamedTuple):
    """Nodes get local numbers in the order in which the search meets them."""

    local_nodes: Records
    bounds: Records  # of each local node, with the node that it stands for
    local_arcs: Records
    counts: Records  # one row: how many of them are in use
    local_node_of: Ints  # for each node, or NONE
    leads_to_finish: Bools  # for each node: a finish is here, or in a dead end from here


class VisitedGraphs(threading.local):
    """Each thread's `visited` graph for one network. A fresh one would cost more than a query."""

    def __init__(self, graph: Graph, most_terminals: int) -> None:
        nodes = len(graph.first_out) - 1
        self.visited = VisitedGraph(
            np.empty(nodes + 1, _LOCAL_NODE),
            np.empty(nodes + 1, _BOUNDS),
            np.empty(len(graph.head) + most_terminals, _LOCAL_ARC),
            np.zeros(1, _COUNTS),
            np.full(nodes, NONE, dtype=np.int32),
            np.zeros(nodes, dtype=np.bool_),
        )


@kernel
def reset(visited: VisitedGraph, given: SearchInput) -> None:
    """Empties the graph, and joins its origin to the starts. The origin's bounds are zero."""
    local_nodes, bounds, _, counts, local_node_of, leads_to_finish = visited
    for local_node in range(SINK, counts[0].nodes):
        local_node_of[bounds[local_node].node] = NONE
    leads_to_finish[:] = False
    for node in given.finishes.node:
        while node != NONE:
            leads_to_finish[node] = True
            node = given.skips.exit[node]
    counts[0].nodes, counts[0].arcs = SINK, 0
    _local_node(visited, given, len(local_node_of) - 1)
    bounds[ORIGIN].primary = bounds[ORIGIN].secondary = local_nodes[ORIGIN].weighted_surplus = 0
    starts = given.starts
    for i, node in enumerate(starts.node):
        _add_arc(
            visited, given, ORIGIN, node, starts.primary[i], starts.secondary[i], starts.arc[i]
        )
    local_nodes[ORIGIN].first_out, local_nodes[ORIGIN].end_out = 0, counts[0].arcs


@inner
def expand(visited: VisitedGraph, given: SearchInput, tail: int) -> None:
    """Gives a local node its local arcs: to the sink, and along each chain that is no dead end."""
    graph, heads, (exits, onward), costs, _, finishes = given[:6]
    node, sink = visited.bounds[tail].node, len(visited.local_node_of) - 1
    visited.local_nodes[tail].first_out = visited.counts[0].arcs
    for i in range(len(finishes.node)):
        if finishes.node[i] == node:
            primary, secondary = finishes.primary[i], finishes.secondary[i]
            _add_arc(visited, given, tail, sink, primary, secondary, finishes.arc[i])
    for slot in range(graph.first_out[node], graph.first_out[node + 1]):
        arc = last = graph.arc[slot]
        if exits[heads[arc]] == node and not visited.leads_to_finish[heads[arc]]:
            continue
        primary, secondary = costs.primary[arc], costs.secondary[arc]
        while onward[last] != NONE and heads[last] != node:
            if visited.leads_to_finish[heads[last]]:
                break
            last = onward[last]
            primary, secondary = primary + costs.primary[last], secondary + costs.secondary[last]
        if heads[last] != node:
            _add_arc(visited, given, tail, heads[last], primary, secondary, arc)
    visited.local_nodes[tail].end_out = visited.counts[0].arcs


@inner
def unpack(
    visited: VisitedGraph, given: SearchInput, local_arc: int, arcs: Ints, count: int
) -> int:
    """Writes a local arc's arcs from `arcs[count]` on, if there is room. Returns the new count."""
    arc, head = visited.local_arcs[local_arc].arc, visited.local_arcs[local_arc].head
    while arc != NONE:
        if count < len(arcs):
            arcs[count] = arc
        count += 1
        arrived = head == SINK or given.heads[arc] == visited.bounds[head].node
        arc = NONE if arrived else given.skips.onward[arc]
    return count


@inner
def _add_arc(
    visited: VisitedGraph,
    given: SearchInput,
    tail: int,
    node: int,
    primary: int,
    secondary: int,
    arc: int,
) -> None:
    """Adds a local arc with reduced costs to a node, unless no path leads on from there."""
    head = _local_node(visited, given, node)
    here, there = visited.bounds[tail], visited.bounds[head]
    if max(there.primary, there.secondary) < UNREACHED:
        local_arc = visited.local_arcs[visited.counts[0].arcs]
        visited.counts[0].arcs += 1
        local_arc.head, local_arc.arc = head, arc
        local_arc.primary = primary + there.primary - here.primary
        local_arc.secondary = secondary + there.secondary - here.secondary


@inner
def _local_node(visited: VisitedGraph, given: SearchInput, node: int) -> int:
    """Returns a node's local number. A node that is new gets one, and its bounds."""
    if visited.local_node_of[node] == NONE:
        number = visited.local_node_of[node] = visited.counts[0].nodes
        visited.counts[0].nodes += 1
        local_node, bounds = visited.local_nodes[number], visited.bounds[number]
        bounds.node = node
        bounds.primary = _bound_at(given.primary_bound, node)
        bounds.secondary = _bound_at(given.secondary_bound, node)
        separate = given.factor * bounds.primary + bounds.secondary
        local_node.weighted_surplus = max(_bound_at(given.weighted_bound, node) - separate, 0)
        local_node.least_secondary, local_node.first_out = UNREACHED, NONE
    return visited.local_node_of[node]


@inner
def _bound_at(bound: LowerBound, node: int) -> int:
    if bound.mask == 0:
        return 0
    # Where a packed key has overflowed, what is left of it is still a lower bound.
    return (distance(bound.potential, node) >> bound.shift) & bound.mask
