"""The exact search with two costs, after BOA* (Hernández and others, 2020).

A label is a path to a node. Its two costs are those of its best conceivable completion, and labels
leave the queue in their order. So one is dominated exactly when an earlier one at its node had no
greater secondary cost: one number for each node decides. Equal labels count as dominated, which
keeps routes free of loops. docs/one-query.md follows an example through it.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, Records
from routing.kernels.compiled import allocating_kernel, inner, kernel, unsigned
from routing.kernels.costs import NONE
from routing.kernels.heap import is_empty, pop, push
from routing.network.graph import UNREACHED
from routing.search.label_queue import Queue, enqueue, new_queue, next_bucket, release
from routing.search.strides import FIRST_STRIDE, run_in_strides, with_room
from routing.search.visited_graph import ORIGIN, SINK, SearchInput, VisitedGraph, expand

SETTLED_LABEL = np.dtype([("local_arc", "i4"), ("parent", "i4")])
ARRIVAL = np.dtype([("primary", "i8"), ("secondary", "i8"), ("label", "i8")])


class CostWindow(NamedTuple):
    """The costs within which routes are looked for."""

    least_primary: int  # no route has less
    most_primary: int
    most_secondary: int
    most_weighted: int = 2 * UNREACHED  # of `factor * primary + secondary`


class Path(NamedTuple):
    """A route as the search finds it, with its costs in the search's order."""

    arcs: Ints
    primary: int
    secondary: int


def label_search(
    visited: VisitedGraph,
    given: SearchInput,
    window: CostWindow,
    most_routes: int,
    most_labels: int,
) -> tuple[list[Path], bool]:
    """Returns the non-dominated paths by rising primary cost, and whether the search finished.

    `visited` must have been reset for this input. Where the limit on labels is met, the paths that
    were found until then are still right.
    """
    queue = new_queue(window.least_primary, window.most_primary, FIRST_STRIDE)
    labels, arrivals = np.empty(FIRST_STRIDE, SETTLED_LABEL), np.empty(64, ARRIVAL)
    settled = routes = queue_room = 0

    def advance(room: int) -> int:
        nonlocal queue, labels, arrivals, settled, routes, queue_room
        labels, arrivals = with_room(labels, room), with_room(arrivals, routes + 1)
        if queue_room > len(queue.entries):
            entries = with_room(queue.entries, queue_room)
            queue = queue._replace(entries=entries, heap=with_room(queue.heap, len(entries) + 1))
        settled, routes, queue_room = settle_labels(
            visited, given, window, queue, labels[:room], settled, arrivals[:most_routes], routes
        )
        goes_on = queue_room > 0 and routes < most_routes
        return settled + 1 if goes_on else 0

    finished = run_in_strides(advance, most_labels)
    del queue  # It is the largest array, and the paths may need its memory.
    return paths_of(visited, given, labels, arrivals[:routes]), finished


def paths_of(
    visited: VisitedGraph, given: SearchInput, labels: Records, arrivals: Records
) -> list[Path]:
    """Returns the path that ends in each arrival, by following its labels back."""
    arcs, offsets = _unpack_paths(visited, given.heads, given.skips.onward, labels, arrivals)
    rows = zip(offsets.tolist(), offsets[1:].tolist(), arrivals.tolist(), strict=False)
    return [Path(arcs[start:stop], *row[:2]) for start, stop, row in rows]


@kernel
def settle_labels(
    visited: VisitedGraph,
    given: SearchInput,
    window: CostWindow,
    queue: Queue,
    labels: Records,
    settled: int,
    arrivals: Records,
    routes: int,
) -> tuple[int, int, int]:
    """Takes labels from the queue and extends them, until it is empty or an array is full.

    Returns the new numbers of settled labels and of routes, and the room that the queue needs,
    which is 0 once it is empty.
    """
    local_nodes, local_arcs = visited.local_nodes, visited.local_arcs
    entries, heap, state = queue.entries, queue.heap, queue.state[0]
    sink = local_nodes[SINK]  # A route that was found dominates at every node.
    if not state.used:
        for i in range(visited.counts[0].nodes):
            local_nodes[i].least_secondary = UNREACHED
        # Pretend that a route just outside the window is known. This enforces the MPNSP's budget.
        sink.least_secondary = window.most_secondary + 1
        enqueue(queue, 0, 0, ORIGIN, NONE, NONE)

    while state.waiting and settled < len(labels) and routes < len(arrivals):
        # Refill the heap from the next bucket, with the labels that are not yet dominated.
        if is_empty(heap):
            index = next_bucket(queue)
            while index != NONE:
                entry = entries[unsigned(index)]
                following, node = entry.next, local_nodes[unsigned(entry.local_node)]
                if entry.secondary < min(node.least_secondary, sink.least_secondary):
                    push(heap, entry.primary, entry.secondary, index)
                else:
                    release(queue, index)
                index = following
            continue

        # Take the least label, and drop it if it is dominated.
        primary, secondary, index = pop(heap)
        entry = entries[unsigned(index)]
        node = local_nodes[unsigned(entry.local_node)]
        if secondary >= min(node.least_secondary, sink.least_secondary):
            release(queue, index)
            continue
        if node.first_out == NONE:
            expand(visited, given, entry.local_node)
        queue_room = state.waiting + node.end_out - node.first_out
        if queue_room > len(entries):
            push(heap, primary, secondary, index)
            return settled, routes, queue_room

        # Settle it. At the sink it is a route.
        node.least_secondary = secondary
        label, settled = settled, settled + 1
        labels[label].local_arc, labels[label].parent = entry.local_arc, entry.parent
        release(queue, index)
        if entry.local_node == SINK:
            arrival, routes = arrivals[routes], routes + 1
            arrival.primary, arrival.secondary, arrival.label = primary, secondary, label
            continue

        # Extend it along each arc, unless that is dominated or leaves the window.
        for i in range(unsigned(node.first_out), unsigned(node.end_out)):
            local_arc = local_arcs[i]
            head = local_nodes[unsigned(local_arc.head)]
            to_primary, to_secondary = primary + local_arc.primary, secondary + local_arc.secondary
            weighted = given.factor * to_primary + to_secondary + head.weighted_surplus
            if (
                to_secondary < min(head.least_secondary, sink.least_secondary)
                and to_primary <= window.most_primary
                and weighted <= window.most_weighted
            ):
                enqueue(queue, to_primary, to_secondary, local_arc.head, i, label)
    return settled, routes, state.waiting


@allocating_kernel
def _unpack_paths(
    visited: VisitedGraph, heads: Ints, onward: Ints, labels: Records, arrivals: Records
) -> tuple[Ints, Ints]:
    """Returns the network's arcs of all the routes in a row, and where each route's arcs begin."""
    offsets = np.empty(len(arrivals) + 1, np.int64)
    arcs, path = np.empty(0, np.int32), np.empty(visited.counts[0].nodes, np.int32)
    offsets[0] = count = 0
    for _ in range(2):  # The first pass only counts.
        arcs, count = np.empty(count, np.int32), 0
        for route in range(len(arrivals)):
            label = arrivals[route].label
            count = write_path(visited, heads, onward, labels, label, path, arcs, count)
            offsets[route + 1] = count
    return arcs, offsets


@inner
def write_path(
    visited: VisitedGraph,
    heads: Ints,
    onward: Ints,
    labels: Records,
    label: int,
    path: Ints,
    arcs: Ints,
    count: int,
) -> int:
    """Writes a label's arcs from `arcs[count]` on, as far as they fit, and returns the new count.

    `path` is scratch, with room for the label's local arcs.
    """
    steps = 0
    while labels[label].local_arc != NONE:
        path[steps], label = labels[label].local_arc, labels[label].parent
        steps += 1
    for step in range(steps - 1, -1, -1):
        arc, head = visited.local_arcs[path[step]].arc, visited.local_arcs[path[step]].head
        while arc != NONE:  # Follow the chain that the local arc stands for.
            if count < len(arcs):
                arcs[count] = arc
            count += 1
            arrived = head == SINK or heads[arc] == visited.bounds[head].node
            arc = NONE if arrived else onward[arc]
    return count
