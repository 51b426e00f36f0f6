"""Dijkstra's search, by one cost with ties broken by the other."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.kernels.compiled import allocating_kernel, int64, kernel, unsigned
from routing.kernels.costs import NO_TERMINALS, NONE, Costs, Terminals
from routing.kernels.heap import Heap, is_empty, least, new_heap, pop, precedes, push
from routing.network.graph import UNREACHED, Graph


class Tree(NamedTuple):
    """For each node, the costs of its best path, and that path's last arc and node before."""

    primary: Ints
    secondary: Ints
    arc: Ints
    parent: Ints


class Arrival(NamedTuple):
    """The best way to some goals: its costs, and which goal it ends at, or NONE."""

    primary: int
    secondary: int
    goal: int


class Dijkstra:
    """A search that goes only as far as it is asked to, and can be resumed.

    The primary cost of a node that is not settled yet is above every limit given so far.
    """

    def __init__(self, graph: Graph, costs: Costs, roots: Terminals) -> None:
        self._graph, self._costs = graph, costs
        self.tree, self._heap = _initialise(graph, roots)

    def reach(self, goals: Terminals) -> Arrival:
        """Searches until the best way to any of these goals is known."""
        return Arrival(*_run(self._graph, self._costs, self.tree, self._heap, goals, UNREACHED))

    def settle(self, up_to: int = UNREACHED) -> Tree:
        """Searches until every node up to this primary cost is settled."""
        _run(self._graph, self._costs, self.tree, self._heap, NO_TERMINALS, up_to)
        return self.tree

    def arcs_to(self, goals: Terminals, goal: int) -> Ints:
        """Returns the path that `reach` found, with the arcs of its root and its goal."""
        arcs = steps_to(int(goals.node[goal]), self.tree.arc, self.tree.parent)
        return arcs if goals.arc[goal] == NONE else np.append(arcs, np.int32(goals.arc[goal]))


@allocating_kernel
def _initialise(graph: Graph, roots: Terminals) -> tuple[Tree, Heap]:
    """Returns the tree and the heap of a search that has only queued its roots."""
    count = len(graph.first_out) - 1
    primaries, secondaries = np.full(count, UNREACHED), np.full(count, UNREACHED)
    arcs, parents = np.full(count, NONE, dtype=np.int32), np.full(count, NONE, dtype=np.int32)
    heap = new_heap(len(graph.head) + len(roots.node))
    for i, node in enumerate(roots.node):
        if precedes(roots.primary[i], roots.secondary[i], primaries[node], secondaries[node]):
            primaries[node], secondaries[node] = roots.primary[i], roots.secondary[i]
            arcs[node] = roots.arc[i]
            push(heap, roots.primary[i], roots.secondary[i], node)
    return Tree(primaries, secondaries, arcs, parents), heap


@kernel
def _run(
    graph: Graph, costs: Costs, tree: Tree, heap: Heap, goals: Terminals, limit: int
) -> tuple[int, int, int]:
    """Settles nodes up to `limit` or the best goal, and returns the fields of an `Arrival`."""
    primaries, secondaries, arcs, parents = tree
    best = (UNREACHED, UNREACHED, NONE)
    while not is_empty(heap) and least(heap) <= min(limit, best[0]):
        primary, secondary, node = pop(heap)
        if primary != primaries[node] or secondary != secondaries[node]:
            continue
        for i in range(len(goals.node)):
            if goals.node[i] == node:
                arrival = (primary + goals.primary[i], secondary + goals.secondary[i], i)
                best = arrival if arrival < best else best
        for slot in range(graph.first_out[node], graph.first_out[node + 1]):
            arc, head = unsigned(graph.arc[slot]), unsigned(graph.head[slot])
            to_primary = primary + costs.primary[arc]
            to_secondary = secondary + costs.secondary[arc]
            if precedes(to_primary, to_secondary, primaries[head], secondaries[head]):
                primaries[head], secondaries[head] = to_primary, to_secondary
                arcs[head], parents[head] = arc, node
                push(heap, to_primary, to_secondary, head)
    return best


@allocating_kernel
def steps_to(last: int, step: Ints, parent: Ints) -> Ints:
    """Returns the values of `step` on the path from the root to `last`, leaving out NONE.

    `last` is a node or a label, and `parent` gives the one before each.
    """
    count, at = 0, int64(last)
    while at != NONE:
        if step[at] != NONE:
            count += 1
        at = parent[at]
    steps, at = np.empty(count, dtype=np.int32), int64(last)
    while at != NONE:
        if step[at] != NONE:
            count -= 1
            steps[count] = step[at]
        at = parent[at]
    return steps
