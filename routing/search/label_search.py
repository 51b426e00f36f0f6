"""The exact search with two costs, after BOA* (Hernández and others, 2020).

Labels leave the queue in the order of their best possible completions. So a label is dominated
exactly when an earlier one at its node had no greater second cost: one number per node decides.
Equal labels count as dominated, which keeps routes free of loops even where arcs cost nothing.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.network.graph import UNREACHED, Graph
from routing.search.compiled import kernel
from routing.search.costs import NONE, Costs, Terminals
from routing.search.heap import is_empty, new_heap, pop, push


class Labels(NamedTuple):
    """A label is a path: its last node and arc, and the label that it extends."""

    node: Ints
    arc: Ints
    parent: Ints


class Limits(NamedTuple):
    second: int  # the greatest second cost that a route may have
    routes: int  # stop after finding so many
    labels: int  # give up rather than make more


@kernel
def label_search(
    graph: Graph, costs: Costs, bounds: Costs, starts: Terminals, ends: Terminals, limits: Limits
) -> tuple[list[tuple[int, int, int]], Labels, bool]:
    """The non-dominated routes by rising first cost, each as (first, second, last label).

    `bounds` holds each node's least costs to the sink, the graph's last node. The flag returned is
    false where the limit on labels was met; the routes found until then are still right.
    """
    sink = len(graph.first) - 2
    nodes = np.empty(limits.labels, dtype=np.int32)
    arcs, parents = np.empty_like(nodes), np.empty_like(nodes)
    heap = new_heap(limits.labels)
    least_second = np.full(sink + 1, UNREACHED)
    least_second[sink] = limits.second + 1
    routes = [(0, 0, 0)][:0]  # empty, but with a type

    def is_hopeless(node: int, second: int) -> bool:
        return second >= least_second[node] or second + bounds.second[node] >= least_second[sink]

    def offer(count: int, node: int, first: int, second: int, arc: int, parent: int) -> int:
        if is_hopeless(node, second):
            return count
        if count < limits.labels:
            nodes[count], arcs[count], parents[count] = node, arc, parent
            push(heap, first + bounds.first[node], second + bounds.second[node], count)
        return count + 1

    count = 0
    for i in range(len(starts.node)):
        count = offer(count, starts.node[i], starts.first[i], starts.second[i], starts.arc[i], NONE)
    while not is_empty(heap) and count <= limits.labels and len(routes) < limits.routes:
        first, second, label = pop(heap)
        node = nodes[label]
        first, second = first - bounds.first[node], second - bounds.second[node]
        if is_hopeless(node, second):
            continue
        least_second[node] = second
        if node == sink:
            routes.append((first, second, label))
        for i in range(len(ends.node)):
            if ends.node[i] == node:
                to_first, to_second = first + ends.first[i], second + ends.second[i]
                count = offer(count, sink, to_first, to_second, ends.arc[i], label)
        for slot in range(graph.first[node], graph.first[node + 1]):
            arc = graph.arc[slot]
            to_first, to_second = first + costs.first[arc], second + costs.second[arc]
            count = offer(count, graph.head[slot], to_first, to_second, arc, label)
    return routes, Labels(nodes, arcs, parents), count <= limits.labels
