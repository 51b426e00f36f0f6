"""Exact distances to some goals, worked out only for the nodes that are asked about.

These are the CH potentials of Strasser and Zeitz (2021).
"""

import threading
from enum import IntEnum
from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.kernels.compiled import allocating_kernel, inner, int64, kernel, unsigned
from routing.kernels.costs import NONE, Terminals
from routing.network.graph import UNREACHED, Graph
from routing.search.hierarchy.contraction import DOWN, UP, Hierarchy

UNKNOWN = -1


class Potential(NamedTuple):
    """A hierarchy with a metric, and the distances to the goals that are known so far."""

    rank: Ints
    first_out: Ints
    head: Ints
    metric: Ints
    value: Ints  # by rank: the distance to the goals, or UNKNOWN
    known: Ints  # how many ranks have a value, then those ranks


class Workspace(IntEnum):
    """The potentials that a thread may use at once, by the cost that each is for."""

    TOTAL = 0
    PACKED = 1
    WEIGHTED = 2


class Workspaces(threading.local):
    """Each thread's arrays for potentials. They are reused, as new ones cost more than a query."""

    def __init__(self, hierarchy: Hierarchy) -> None:
        self.hierarchy = hierarchy
        self._arrays: dict[Workspace, tuple[Ints, Ints]] = {}

    def potential(self, metric: Ints, workspace: Workspace = Workspace.TOTAL) -> Potential:
        """Returns a potential without targets. It overwrites this workspace's previous one."""
        rank, first_out, head = self.hierarchy[:3]
        if workspace not in self._arrays:
            self._arrays[workspace] = np.full(len(rank), UNKNOWN), np.zeros(len(rank) + 1, np.int32)
        return Potential(rank, first_out, head, metric, *self._arrays[workspace])


def upward_search(
    potential: Potential, roots: Terminals, factor: int, direction: int
) -> tuple[Ints, Ints]:
    """Returns the roots' ancestors, and the costs UP to them or DOWN from them."""
    ranks = potential.known[1 : _search_upwards(potential, roots, factor, direction) + 1]
    return ranks.copy(), potential.value.take(ranks)


@kernel
def set_targets(potential: Potential, goals: Terminals, factor: int) -> None:
    """Makes distances lead to these goals, each of which costs `primary + factor * secondary`."""
    for i in range(1, _search_upwards(potential, goals, factor, int64(DOWN)) + 1):
        _settle(potential, potential.known[i])


@kernel
def _search_upwards(potential: Potential, roots: Terminals, factor: int, direction: int) -> int:
    """Resets the potential to the costs of the roots' ancestors, and returns how many there are.

    It lists each of them in `known` after all of its own ancestors.
    """
    rank, first_out, head, metric, value, known = potential
    for i in range(known[0]):
        value[known[i + 1]] = UNKNOWN
    known[0] = 0
    for i in range(len(roots.node)):
        root, first = rank[roots.node[i]], known[0] + 1
        _list_unknown_ancestors(potential, root)
        value[root] = min(value[root], _weighted_cost(roots, i, factor))
        last = known[0]
        while first < last:  # They were listed from the root upwards.
            known[first], known[last] = known[last], known[first]
            first, last = first + 1, last - 1
    costs = metric[direction]
    for i in range(known[0], 0, -1):
        low = known[i]
        so_far = value[low]
        for edge in range(unsigned(first_out[low]), unsigned(first_out[low + 1])):
            higher = unsigned(head[edge])
            value[higher] = min(value[higher], so_far + costs[edge])
    return known[0]


@inner
def distance(potential: Potential, node: int) -> int:
    """Returns a node's distance to the goals, or UNREACHED where there is no way."""
    rank = potential.rank[node]
    if potential.value[rank] == UNKNOWN:
        settled = potential.known[0]
        _list_unknown_ancestors(potential, rank)
        for i in range(potential.known[0], settled, -1):
            _settle(potential, potential.known[i])
    return potential.value[rank]


@kernel
def nearest(potential: Potential, starts: Terminals, factor: int) -> tuple[int, int]:
    """Returns the least distance from any of the starts, and which start that is."""
    least, start = UNREACHED, NONE
    for i in range(len(starts.node)):
        length = _weighted_cost(starts, i, factor) + distance(potential, starts.node[i])
        if length < least:
            least, start = length, i
    return least, start


@allocating_kernel
def trace_path(
    potential: Potential, graph: Graph, costs: Ints, start: int, goals: Terminals
) -> tuple[Ints, int]:
    """Returns a best path's arcs and the goal that it ends at, without unpacking any shortcut.

    It follows arcs that lose no distance, and backs out where free arcs have led it in a circle.
    """
    nodes, slots, seen = [int64(start)], [int64(graph.first_out[start]) - 1], {int64(start)}
    while True:
        node = nodes[-1]
        left = distance(potential, node)
        for goal in range(len(goals.node)):
            if goals.node[goal] == node and goals.primary[goal] == left:
                return graph.arc[np.array(slots)[:-1]], goal
        for slot in range(slots[-1] + 1, graph.first_out[node + 1]):
            head, cost = int64(graph.head[slot]), costs[graph.arc[slot]]
            if head not in seen and cost + distance(potential, head) == left:
                slots[-1] = slot
                seen.add(head)
                nodes.append(head)
                slots.append(int64(graph.first_out[head]) - 1)
                break
        else:
            nodes.pop()
            slots.pop()


@inner
def _weighted_cost(ends: Terminals, i: int, factor: int) -> int:
    """Returns a terminal's `primary + factor * secondary`, which stops at UNREACHED."""
    return min(
        ends.primary[i] + factor * min(ends.secondary[i], UNREACHED // max(factor, 1)), UNREACHED
    )


@inner
def _list_unknown_ancestors(potential: Potential, rank: int) -> None:
    """Appends to `known` a rank and its ancestors, up to the first that has a value."""
    _, first_out, head, _, value, known = potential
    while value[rank] == UNKNOWN:
        value[rank] = UNREACHED
        known[0] += 1
        known[known[0]] = rank
        if first_out[rank] < first_out[rank + 1]:
            rank = head[first_out[rank]]


@inner
def _settle(potential: Potential, rank: int) -> None:
    """Gives a rank its distance, from those of its higher neighbours."""
    _, first_out, head, metric, value, _ = potential
    best, up = value[rank], metric[UP]
    for edge in range(unsigned(first_out[rank]), unsigned(first_out[rank + 1])):
        best = min(best, up[edge] + value[unsigned(head[edge])])
    value[rank] = best
