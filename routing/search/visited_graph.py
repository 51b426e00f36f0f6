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

# The search reads these for every label. The bounds are stored apart, to spare the CPU's cache.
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
    """The visited nodes and arcs. Nodes get local numbers in the order in which they are met."""

    local_nodes: Records
    bounds: Records  # of each local node, with the node that it stands for
    local_arcs: Records
    counts: Records  # one row: how many of them are in use
    local_node_of: Ints  # for each node, or NONE
    leads_to_finish: Bools  # for each node: a finish is here, or in a dead end from here


class VisitedGraphs(threading.local):
    """Each thread's `visited` graph. It is reused, as a new one costs more than a query."""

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
def reset(visited: VisitedGraph, finish_nodes: Ints, exits: Ints) -> None:
    """Empties the graph but for its origin and its sink, whose bounds are zero."""
    local_nodes, bounds, _, counts, local_node_of, leads_to_finish = visited
    for local_node in range(SINK, counts[0].nodes):
        local_node_of[bounds[local_node].node] = NONE
    for node in range(len(leads_to_finish)):
        leads_to_finish[node] = False
    for node in finish_nodes:
        while node != NONE:
            leads_to_finish[node] = True
            node = exits[node]
    for end in range(SINK + 1):
        bounds[end].primary = bounds[end].secondary = local_nodes[end].weighted_surplus = 0
        local_nodes[end].first_out = NONE
    sink = len(local_node_of) - 1
    bounds[SINK].node, local_node_of[sink] = sink, SINK
    counts[0].nodes, counts[0].arcs = SINK + 1, 0


@inner
def expand(visited: VisitedGraph, given: SearchInput, tail: int) -> None:
    """Gives a local node its local arcs, except those from whose head no path leads on."""
    local_arcs, here = visited.local_arcs, visited.bounds[tail]
    first = kept = visited.counts[0].arcs
    if tail == ORIGIN:
        end = _list_starts(local_arcs, first, given.starts)
    else:
        end = _list_chains(visited, first, given, here.node)
    for i in range(first, end):
        listed, local_arc = local_arcs[i], local_arcs[kept]
        head = _local_node(visited, given, listed.head)
        there = visited.bounds[head]
        if max(there.primary, there.secondary) < UNREACHED:
            local_arc.head, local_arc.arc = head, listed.arc
            local_arc.primary = listed.primary + there.primary - here.primary
            local_arc.secondary = listed.secondary + there.secondary - here.secondary
            kept += 1
    visited.counts[0].arcs = kept
    visited.local_nodes[tail].first_out, visited.local_nodes[tail].end_out = first, kept


@inner
def _list_starts(local_arcs: Records, count: int, starts: Terminals) -> int:
    """Lists an arc to each start from `local_arcs[count]` on, and returns the new count."""
    for i in range(len(starts.node)):
        primary, secondary = starts.primary[i], starts.secondary[i]
        count = _list_arc(local_arcs, count, starts.node[i], starts.arc[i], primary, secondary)
    return count


@inner
def _list_chains(visited: VisitedGraph, count: int, given: SearchInput, node: int) -> int:
    """Lists a node's arcs to the sink and its chains without dead ends. Returns the new count."""
    graph, heads, costs, finishes = given.graph, given.heads, given.costs, given.finishes
    exits, onward = given.skips
    local_arcs, leads_to_finish = visited.local_arcs, visited.leads_to_finish
    sink = len(leads_to_finish) - 1
    for i in range(len(finishes.node)):
        if finishes.node[i] == node:
            primary, secondary = finishes.primary[i], finishes.secondary[i]
            count = _list_arc(local_arcs, count, sink, finishes.arc[i], primary, secondary)
    for slot in range(graph.first_out[node], graph.first_out[node + 1]):
        arc = last = graph.arc[slot]
        if exits[heads[arc]] == node and not leads_to_finish[heads[arc]]:
            continue
        primary, secondary = costs.primary[arc], costs.secondary[arc]
        while onward[last] != NONE and heads[last] != node and not leads_to_finish[heads[last]]:
            last = onward[last]
            primary, secondary = primary + costs.primary[last], secondary + costs.secondary[last]
        if heads[last] != node:
            count = _list_arc(local_arcs, count, heads[last], arc, primary, secondary)
    return count


@inner
def _list_arc(
    local_arcs: Records, count: int, node: int, arc: int, primary: int, secondary: int
) -> int:
    """Writes an arc with its true head and costs, which `expand` makes local and reduces."""
    listed = local_arcs[count]
    listed.head, listed.arc, listed.primary, listed.secondary = node, arc, primary, secondary
    return count + 1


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
    """Returns a bound's value at a node."""
    if bound.mask == 0:
        return 0
    # Where a packed key has overflowed, what is left of it is still a lower bound.
    return (distance(bound.potential, node) >> bound.shift) & bound.mask
