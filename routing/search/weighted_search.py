"""Finds the route with the least weighted sum of T and U, which is always on the front."""

import numpy as np

from routing.arrays import Ints, Records
from routing.kernels.compiled import kernel, unsigned
from routing.kernels.costs import NONE
from routing.kernels.heap import Heap, is_empty, new_heap, pop, push
from routing.network.graph import UNREACHED
from routing.search.label_search import ARRIVAL, SETTLED_LABEL, Path, paths_of
from routing.search.visited_graph import ORIGIN, SINK, SearchInput, VisitedGraph, expand


def least_weighted_path(
    visited: VisitedGraph, given: SearchInput, primary_weight: int, secondary_weight: int
) -> Path:
    """Returns the path with the least weighted sum of its two costs.

    Both weights must be positive, and a route must exist. `visited` may keep what earlier searches
    with the same input have expanded.
    """
    labels, arrivals = np.empty(len(visited.local_nodes), SETTLED_LABEL), np.empty(1, ARRIVAL)
    least, heap = np.full(len(labels), UNREACHED), new_heap(len(visited.local_arcs) + 1)
    _settle_nodes(visited, given, primary_weight, secondary_weight, least, heap, labels, arrivals)
    return paths_of(visited, given, labels, arrivals)[0]


@kernel
def _settle_nodes(
    visited: VisitedGraph,
    given: SearchInput,
    primary_weight: int,
    secondary_weight: int,
    least: Ints,
    heap: Heap,
    labels: Records,
    arrivals: Records,
) -> None:
    """Runs Dijkstra's search on reduced costs, which is A*. Each local node has one label."""
    labels[ORIGIN].local_arc, least[ORIGIN] = NONE, 0
    push(heap, 0, 0, ORIGIN)
    while not is_empty(heap):
        weight, primary, tail = pop(heap)
        if tail == SINK:
            arrivals[0].primary, arrivals[0].label = primary, SINK
            arrivals[0].secondary = (weight - primary_weight * primary) // secondary_weight
            return
        if weight > least[tail]:
            continue
        node = visited.local_nodes[tail]
        if node.first_out == NONE:
            expand(visited, given, tail)
        for i in range(unsigned(node.first_out), unsigned(node.end_out)):
            arc = visited.local_arcs[i]
            to_weight = weight + primary_weight * arc.primary + secondary_weight * arc.secondary
            if to_weight < least[arc.head]:
                least[arc.head] = to_weight
                labels[arc.head].local_arc, labels[arc.head].parent = i, tail
                push(heap, to_weight, primary + arc.primary, arc.head)
