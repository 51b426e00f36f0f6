"""MPNSP by P-SKY (Section 4.1), the baseline: the whole path skyline, then its best path in budget.

The skyline is found by ARSC (Kriegel, Renz and Schubert, 2010), with the bounds of ParetoPrep
(Shekelyan, Jossé and Schubert, 2015).
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, Records
from routing.budget import Detour
from routing.kernels.compiled import allocating_kernel, inner, int64
from routing.kernels.costs import NONE, Costs, Terminals
from routing.kernels.heap import Heap, clear, fits, is_empty, least_item, new_heap, pop, push
from routing.network.graph import UNREACHED, Graph
from routing.route import Route
from routing.search.dijkstra import steps_to
from routing.search.limits import limit_error
from routing.search.strides import FIRST_STRIDE, run_in_strides, with_room
from routing.trip import Trip

_LABEL = np.dtype(
    [
        ("total", "i8"),
        ("unpreferred", "i8"),
        ("arc", "i4"),
        ("parent", "i4"),
        ("next", "i4"),
        ("is_new", "?"),
    ],
    align=True,
)
_NODE = np.dtype([("priority", "i8"), ("new_labels", "i8")])


class Skyline(NamedTuple):
    """What ARSC finds, with all the labels that it made."""

    paths: Ints  # a row of (T, U, label) for each; none where the limit was met
    labels: Records


class Bounds(NamedTuple):
    """What ParetoPrep finds. The bounds hold for the nodes of every skyline path."""

    total: Ints
    unpreferred: Ints
    fastest: tuple[int, int]  # the (T, U) of a path with the least T
    most_preferred: tuple[int, int]  # and of one with the least U


class _Search(NamedTuple):
    """What ARSC works on."""

    bounds: Bounds
    nodes: Records
    labels: Records
    heap: Heap


def p_sky(trip: Trip, accepted_detour: Detour, most_labels: int) -> Route:
    """Returns the MPNSP, or raises `SearchLimit` if it needs more than `most_labels` labels."""
    route, _ = traced_p_sky(trip, accepted_detour, most_labels)
    if route is None:
        raise limit_error(most_labels)
    return route


def traced_p_sky(
    trip: Trip, accepted_detour: Detour, most_labels: int
) -> tuple[Route | None, Ints]:
    """Returns the MPNSP, or None at the limit; and the last arc of each label, in their order."""
    bounds = pareto_prep(trip.backward, trip.costs, trip.starts, trip.finishes)
    if bounds.fastest[0] >= UNREACHED:
        raise trip.no_route()
    paths, labels = arsc(trip.forward, trip.costs, trip.starts, trip.finishes, bounds, most_labels)
    made = labels["arc"][trip.network.sink + 1 :]
    if not len(paths):
        return None, made
    budget = accepted_detour.budget(bounds.fastest[0])
    total, unpreferred, label = paths[paths[:, 0] <= budget][-1].tolist()
    return Route(trip, steps_to(label, labels["arc"], labels["parent"]), total, unpreferred), made


@allocating_kernel
def pareto_prep(backward: Graph, costs: Costs, starts: Terminals, finishes: Terminals) -> Bounds:
    """Runs ParetoPrep: one label-correcting search from the target, for both costs at once."""
    count = len(backward.first_out) - 1
    totals, unpreferreds = np.full(count, UNREACHED), np.full(count, UNREACHED)
    # The other cost of the path that gave each bound.
    unpreferred_of_fastest = np.empty(count, np.int64)
    total_of_most_preferred = np.empty(count, np.int64)
    fastest = most_preferred = (int64(UNREACHED), int64(UNREACHED))
    heap = new_heap(count + 2 * len(backward.head) + len(finishes.node))
    queued = np.zeros(count, dtype=np.bool_)

    def relax(node: int, fast: tuple[int, int], preferred: tuple[int, int]) -> None:
        if fast[0] >= totals[node] and preferred[1] >= unpreferreds[node]:
            return
        if fast[0] < totals[node]:
            totals[node], unpreferred_of_fastest[node] = fast
        if preferred[1] < unpreferreds[node]:
            total_of_most_preferred[node], unpreferreds[node] = preferred
        queued[node] = True
        push(heap, totals[node] + unpreferreds[node], 0, node)

    def extended(node: int, total: int, unpreferred: int) -> tuple[tuple[int, int], ...]:
        return (
            (totals[node] + total, unpreferred_of_fastest[node] + unpreferred),
            (total_of_most_preferred[node] + total, unpreferreds[node] + unpreferred),
        )

    for i, node in enumerate(finishes.node):
        step = finishes.primary[i], finishes.secondary[i]
        relax(node, step, step)
    while not is_empty(heap):
        node = pop(heap)[2]
        if not queued[node]:
            continue
        queued[node] = False
        if _beaten_by_either(fastest, most_preferred, totals[node], unpreferreds[node]):
            continue
        for i in range(len(starts.node)):
            if starts.node[i] == node:
                fast, preferred = extended(node, starts.primary[i], starts.secondary[i])
                if fast < fastest:
                    fastest = fast
                if (preferred[1], preferred[0]) < (most_preferred[1], most_preferred[0]):
                    most_preferred = preferred
        if not fits(heap, len(backward.head)):  # Most of its rows are outdated by now.
            clear(heap)
            for waiting in range(count):
                if queued[waiting]:
                    push(heap, totals[waiting] + unpreferreds[waiting], 0, waiting)
        for slot in range(backward.first_out[node], backward.first_out[node + 1]):
            arc = backward.arc[slot]
            fast, preferred = extended(node, costs.primary[arc], costs.secondary[arc])
            relax(backward.head[slot], fast, preferred)
    return Bounds(totals, unpreferreds, fastest, most_preferred)


@inner
def _beaten_by_either(a: tuple[int, int], b: tuple[int, int], total: int, unpreferred: int) -> bool:
    """Returns whether either of two (T, U) pairs dominates these costs and differs from them."""
    return (a[0] <= total and a[1] <= unpreferred and a[0] + a[1] < total + unpreferred) or (
        b[0] <= total and b[1] <= unpreferred and b[0] + b[1] < total + unpreferred
    )


def arsc(
    graph: Graph,
    costs: Costs,
    starts: Terminals,
    finishes: Terminals,
    bounds: Bounds,
    most_labels: int,
) -> Skyline:
    """Runs ARSC, which finds the whole skyline.

    The queue holds nodes, each with a skyline of its own: a linked list by rising T. Taking a node
    extends all its new labels at once, so they merge into a neighbour's list in a single pass.
    """
    # The first labels only head the nodes' lists, with costs that put them before any other.
    heads = len(graph.first_out) - 1
    labels, nodes = np.empty(heads + FIRST_STRIDE, _LABEL), np.zeros(heads, _NODE)
    labels["total"], labels["unpreferred"], labels["next"] = -1, UNREACHED, NONE
    nodes["priority"] = UNREACHED
    heap, count, paths = new_heap(0), heads, np.empty((0, 3), dtype=np.int64)

    def advance(room: int) -> int:
        nonlocal labels, heap, count, paths
        labels, heap = with_room(labels, heads + room), with_room(heap, room + 1)
        search = _Search(bounds, nodes, labels[: heads + room], heap)
        count, needed, paths = _extend_nodes(graph, costs, starts, finishes, search, count, paths)
        return needed - heads if needed else 0

    finished = run_in_strides(advance, most_labels)
    return Skyline(paths if finished else paths[:0], labels[:count])


@allocating_kernel
def _extend_nodes(
    graph: Graph,
    costs: Costs,
    starts: Terminals,
    finishes: Terminals,
    search: _Search,
    count: int,
    skyline: Ints,
) -> tuple[int, int, Ints]:
    """Runs or resumes ARSC's main loop, until the array of labels is full.

    Returns the new count of labels; the room that it needs, or 0 at its end; and the new `skyline`,
    which is a copy of the sink's list for binary search.
    """
    bounds, nodes, labels, heap = search
    sink = len(nodes) - 1
    taken = np.empty(len(labels) - len(nodes), np.int32)  # the labels that are being extended

    def extend(number: int, node: int, total: int, unpreferred: int, arc: int) -> None:
        """Merges so many of the taken labels, extended by one arc, into a node's list."""
        nonlocal count
        at = int64(node)
        for i in range(number):
            parent = labels[taken[i]]
            to_costs = parent.total + total, parent.unpreferred + unpreferred
            at, count = _merge(search, skyline, count, node, at, to_costs, arc, taken[i])

    if count == len(nodes):
        if count + len(starts.node) > len(labels):
            return count, count + len(starts.node), skyline
        for i, node in enumerate(starts.node):
            first_costs = starts.primary[i], starts.secondary[i]
            _, count = _merge(search, skyline, count, node, node, first_costs, starts.arc[i], NONE)
    while not is_empty(heap):
        node = least_item(heap)
        ways_on = len(finishes.node) + graph.first_out[node + 1] - graph.first_out[node]
        needed = count + ways_on * nodes[node].new_labels
        if needed > len(labels):
            return count, needed, skyline
        if pop(heap)[0] != nodes[node].priority:
            continue
        nodes[node].priority, nodes[node].new_labels = UNREACHED, 0
        number, label = 0, int64(labels[node].next)
        while label != NONE:
            total, unpreferred = labels[label].total, labels[label].unpreferred
            if node == sink or (
                labels[label].is_new and not _is_pruned(bounds, skyline, node, total, unpreferred)
            ):
                taken[number] = label
                number += 1
            labels[label].is_new, label = False, labels[label].next
        if node == sink:
            skyline = np.empty((number, 3), dtype=np.int64)
            for row in range(number):
                label = skyline[row, 2] = taken[row]
                skyline[row, 0], skyline[row, 1] = labels[label].total, labels[label].unpreferred
            continue
        for i in range(len(finishes.node)):
            if finishes.node[i] == node:
                extend(number, sink, finishes.primary[i], finishes.secondary[i], finishes.arc[i])
        for slot in range(graph.first_out[node], graph.first_out[node + 1]):
            arc = graph.arc[slot]
            extend(number, graph.head[slot], costs.primary[arc], costs.secondary[arc], arc)
    return count, 0, skyline


@inner
def _is_pruned(bounds: Bounds, skyline: Ints, node: int, total: int, unpreferred: int) -> bool:
    """Tests ARSC's first pruning rule: a path that was found beats this label's best case."""
    total, unpreferred = total + bounds.total[node], unpreferred + bounds.unpreferred[node]
    if total >= UNREACHED:
        return True
    if _beaten_by_either(bounds.fastest, bounds.most_preferred, total, unpreferred):
        return True
    low, high = 0, len(skyline)
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if skyline[middle, 0] <= total else (low, middle)
    return low > 0 and skyline[low - 1, 1] <= unpreferred


@inner
def _merge(
    search: _Search,
    skyline: Ints,
    count: int,
    node: int,
    before: int,
    costs: tuple[int, int],
    arc: int,
    parent: int,
) -> tuple[int, int]:
    """Inserts a label into a node's list, after `before` or later, unless a rule prunes it.

    ARSC's second rule keeps only the labels that no other at the node dominates. Returns the label
    after which the next one may be inserted, and the new count of labels.
    """
    bounds, nodes, labels, heap = search
    total, unpreferred = costs
    while labels[before].next != NONE and labels[labels[before].next].total < total:
        before = labels[before].next
    after = labels[before].next
    is_dominated = labels[before].unpreferred <= unpreferred or (
        after != NONE and labels[after].total == total and labels[after].unpreferred <= unpreferred
    )
    if is_dominated or _is_pruned(bounds, skyline, node, total, unpreferred):
        return before, count
    while after != NONE and labels[after].unpreferred >= unpreferred:
        after = labels[after].next
    new = labels[count]
    labels[before].next, new.next = count, after
    new.total, new.unpreferred, new.is_new = total, unpreferred, True
    new.arc, new.parent = arc, parent
    nodes[node].new_labels += 1
    priority = total + bounds.total[node] + unpreferred + bounds.unpreferred[node]
    if priority < nodes[node].priority:
        nodes[node].priority = priority
        push(heap, priority, 0, node)
    return count, count + 1
