"""Dijkstra's search, by one cost with ties broken by the other."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.kernels.compiled import inner, int64, kernel, unsigned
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
    """A search that goes only as far as it is asked to, and can be asked to go on.

    A node that it has not settled shows a first cost beyond all that it was asked for.
    """

    def __init__(self, graph: Graph, costs: Costs, roots: Terminals) -> None:
        self._graph, self._costs = graph, costs
        self.tree, self._heap = _plant(graph, roots)

    def reach(self, goals: Terminals) -> Arrival:
        return Arrival(*_grow(self._graph, self._costs, self.tree, self._heap, goals, UNREACHED))

    def settle(self, up_to: int = UNREACHED) -> Tree:
        _grow(self._graph, self._costs, self.tree, self._heap, NO_TERMINALS, up_to)
        return self.tree

    def arcs_to(self, goals: Terminals, goal: int) -> Ints:
        """The path that `reach` found, with the arcs of its root and its goal."""
        arcs = steps_to(int(goals.node[goal]), self.tree.arc, self.tree.parent)
        return arcs if goals.arc[goal] == NONE else np.append(arcs, np.int32(goals.arc[goal]))


@kernel
def _plant(graph: Graph, roots: Terminals) -> tuple[Tree, Heap]:
    count = len(graph.first_out) - 1
    firsts, seconds = np.full(count, UNREACHED), np.full(count, UNREACHED)
    arcs, parents = np.full(count, NONE, dtype=np.int32), np.full(count, NONE, dtype=np.int32)
    heap = new_heap(len(graph.head) + len(roots.node))
    for i, node in enumerate(roots.node):
        if precedes(roots.primary[i], roots.secondary[i], firsts[node], seconds[node]):
            firsts[node], seconds[node], arcs[node] = (
                roots.primary[i],
                roots.secondary[i],
                roots.arc[i],
            )
            push(heap, roots.primary[i], roots.secondary[i], node)
    return Tree(firsts, seconds, arcs, parents), heap


@inner
def _grow(
    graph: Graph, costs: Costs, tree: Tree, heap: Heap, goals: Terminals, limit: int
) -> tuple[int, int, int]:
    firsts, seconds, arcs, parents = tree
    best = (UNREACHED, UNREACHED, NONE)
    while not is_empty(heap) and least(heap) <= min(limit, best[0]):
        first, second, node = pop(heap)
        if first != firsts[node] or second != seconds[node]:
            continue
        for i in range(len(goals.node)):
            if goals.node[i] == node:
                arrival = (first + goals.primary[i], second + goals.secondary[i], i)
                best = arrival if arrival < best else best
        for slot in range(graph.first_out[node], graph.first_out[node + 1]):
            arc, head = unsigned(graph.arc[slot]), unsigned(graph.head[slot])
            to_first, to_second = first + costs.primary[arc], second + costs.secondary[arc]
            if precedes(to_first, to_second, firsts[head], seconds[head]):
                firsts[head], seconds[head] = to_first, to_second
                arcs[head], parents[head] = arc, node
                push(heap, to_first, to_second, head)
    return best


@kernel
def steps_to(last: int, step: Ints, parent: Ints) -> Ints:
    """What `step` holds from the root to a node of a tree, or to a label. NONE is left out."""
    count, at = 0, int64(last)
    while at != NONE:
        count += step[at] != NONE
        at = parent[at]
    steps, at = np.empty(count, dtype=np.int32), int64(last)
    while at != NONE:
        if step[at] != NONE:
            count -= 1
            steps[count] = step[at]
        at = parent[at]
    return steps
