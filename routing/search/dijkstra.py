"""Dijkstra's search, by one cost with ties broken by the other."""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.network.graph import UNREACHED, Graph
from routing.search.compiled import kernel
from routing.search.costs import NONE, Costs, Terminals
from routing.search.heap import is_empty, new_heap, pop, precedes, push


class Tree(NamedTuple):
    """For each node, the costs of its best path, and that path's last arc and node before."""

    first: Ints
    second: Ints
    arc: Ints
    parent: Ints


@kernel
def dijkstra(graph: Graph, costs: Costs, roots: Terminals) -> Tree:
    """The best paths from the roots to all nodes."""
    count = len(graph.first) - 1
    firsts, seconds = np.full(count, UNREACHED), np.full(count, UNREACHED)
    arcs, parents = np.full(count, NONE, dtype=np.int32), np.full(count, NONE, dtype=np.int32)
    heap = new_heap(len(graph.head) + len(roots.node))

    def relax(node: int, first: int, second: int, arc: int, parent: int) -> None:
        if precedes(first, second, firsts[node], seconds[node]):
            firsts[node], seconds[node] = first, second
            arcs[node], parents[node] = arc, parent
            push(heap, first, second, node)

    for i in range(len(roots.node)):
        relax(roots.node[i], roots.first[i], roots.second[i], roots.arc[i], NONE)
    while not is_empty(heap):
        first, second, node = pop(heap)
        if first != firsts[node] or second != seconds[node]:
            continue
        for slot in range(graph.first[node], graph.first[node + 1]):
            arc = graph.arc[slot]
            relax(graph.head[slot], first + costs.first[arc], second + costs.second[arc], arc, node)
    return Tree(firsts, seconds, arcs, parents)


@kernel
def arcs_to(last: int, arc: Ints, parent: Ints) -> Ints:
    """The arcs from the root to a node of a tree, or to a label of a label search."""
    count, step = 0, np.int64(last)
    while step != NONE:
        count += arc[step] != NONE
        step = parent[step]
    arcs, step = np.empty(count, dtype=np.int32), np.int64(last)
    while step != NONE:
        if arc[step] != NONE:
            count -= 1
            arcs[count] = arc[step]
        step = parent[step]
    return arcs
