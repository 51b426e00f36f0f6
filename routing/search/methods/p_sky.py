"""MPNSP by P-SKY (Section 4.1), the baseline: the whole path skyline, then its best path in budget.

The skyline is found by ARSC (Kriegel, Renz and Schubert, 2010), with the bounds of ParetoPrep
(Shekelyan, Jossé and Schubert, 2015).
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.budget import Detour
from routing.kernels.compiled import inner, int64, kernel
from routing.kernels.costs import NONE, Costs, Terminals
from routing.kernels.heap import enlarged, fits, is_empty, new_heap, pop, push
from routing.network.graph import UNREACHED, Graph
from routing.route import Route
from routing.search.dijkstra import steps_to
from routing.search.limits import Limit
from routing.trip import Trip


class Bounds(NamedTuple):
    """What ParetoPrep finds. The bounds hold for the nodes of every skyline path."""

    total: Ints
    unpreferred: Ints
    fastest: tuple[int, int]  # the (T, U) of a path with the least T
    best_liked: tuple[int, int]  # and of one with the least U


def p_sky(trip: Trip, accepted_detour: Detour, limit: Limit) -> Route:
    route, _ = traced_p_sky(trip, accepted_detour, limit)
    if route is None:
        raise limit.error()
    return route


def traced_p_sky(trip: Trip, accepted_detour: Detour, limit: Limit) -> tuple[Route | None, Ints]:
    """No route where the limit was met. And the last arc of each label, in their order."""
    bounds = pareto_prep(trip.backward, trip.costs, trip.starts, trip.finishes)
    if bounds.fastest[0] >= UNREACHED:
        raise trip.no_route()
    skyline, arcs, parents = arsc(
        trip.forward, trip.costs, trip.starts, trip.finishes, bounds, limit
    )
    made = arcs[trip.network.sink + 1 :]
    if not len(skyline):
        return None, made
    budget = accepted_detour.budget(bounds.fastest[0])
    total, unpreferred, label = skyline[skyline[:, 0] <= budget][-1].tolist()
    return Route(trip, steps_to(label, arcs, parents), total, unpreferred), made


@kernel
def pareto_prep(backward: Graph, costs: Costs, starts: Terminals, finishes: Terminals) -> Bounds:
    """One label-correcting search from the target, for both costs, by their sum."""
    count = len(backward.first_out) - 1
    totals, unpreferreds = np.full(count, UNREACHED), np.full(count, UNREACHED)
    # The other cost of the path that gave each bound.
    unpreferred_of_fastest, total_of_best_liked = np.empty((2, count), dtype=np.int64)
    fastest = best_liked = (UNREACHED, UNREACHED)
    heap = new_heap(2 * len(backward.head) + len(finishes.node))
    queued = np.zeros(count, dtype=np.bool_)

    def relax(node: int, fast: tuple[int, int], liked: tuple[int, int]) -> None:
        if fast[0] >= totals[node] and liked[1] >= unpreferreds[node]:
            return
        if fast[0] < totals[node]:
            totals[node], unpreferred_of_fastest[node] = fast
        if liked[1] < unpreferreds[node]:
            total_of_best_liked[node], unpreferreds[node] = liked
        queued[node] = True
        push(heap, totals[node] + unpreferreds[node], 0, node)

    def extended(node: int, total: int, unpreferred: int) -> tuple[tuple[int, int], ...]:
        return (
            (totals[node] + total, unpreferred_of_fastest[node] + unpreferred),
            (total_of_best_liked[node] + total, unpreferreds[node] + unpreferred),
        )

    for i, node in enumerate(finishes.node):
        step = finishes.primary[i], finishes.secondary[i]
        relax(node, step, step)
    while not is_empty(heap):
        node = pop(heap)[2]
        if not queued[node]:
            continue
        queued[node] = False
        if _beaten_by_either(fastest, best_liked, totals[node], unpreferreds[node]):
            continue
        for i in range(len(starts.node)):
            if starts.node[i] == node:
                fast, liked = extended(node, starts.primary[i], starts.secondary[i])
                fastest = fast if fast < fastest else fastest
                best_liked = (
                    liked if (liked[1], liked[0]) < (best_liked[1], best_liked[0]) else best_liked
                )
        if not fits(heap, len(backward.head)):  # a node may be corrected many times
            heap = enlarged(heap)
        for slot in range(backward.first_out[node], backward.first_out[node + 1]):
            arc = backward.arc[slot]
            fast, liked = extended(node, costs.primary[arc], costs.secondary[arc])
            relax(backward.head[slot], fast, liked)
    return Bounds(totals, unpreferreds, fastest, best_liked)


@inner
def _beaten_by_either(a: tuple[int, int], b: tuple[int, int], total: int, unpreferred: int) -> bool:
    return (a[0] <= total and a[1] <= unpreferred and a[0] + a[1] < total + unpreferred) or (
        b[0] <= total and b[1] <= unpreferred and b[0] + b[1] < total + unpreferred
    )


@kernel
def arsc(
    graph: Graph, costs: Costs, starts: Terminals, finishes: Terminals, bounds: Bounds, limit: Limit
) -> tuple[Ints, Ints, Ints]:
    """The skyline as rows of (T, U, label), none at the limit; and each label's arc and parent.

    The queue holds nodes, each with a skyline of its own: a linked list by rising T. Taking a node
    extends all its new labels at once, so they merge into a neighbour's list in a single pass.
    """
    least_total, least_unpreferred, fastest, best_liked = bounds
    sink = len(graph.first_out) - 2
    # Labels 0 to `sink` only head the nodes' lists, with costs that put them before any other.
    capacity, count = sink + 1 + limit.labels, sink + 1
    arcs, parents, following = np.empty((3, capacity), dtype=np.int32)
    totals, unpreferreds = np.empty((2, capacity), dtype=np.int64)
    is_new = np.empty(capacity, dtype=np.bool_)
    following[:count], totals[:count], unpreferreds[:count] = NONE, -1, UNREACHED
    heap, priority = new_heap(limit.labels), np.full(sink + 1, UNREACHED)
    skyline = np.empty((0, 3), dtype=np.int64)  # a copy of the sink's list, for binary search

    def is_hopeless(node: int, total: int, unpreferred: int) -> bool:
        """The first pruning rule: a path found beats this label's best-case extension."""
        total, unpreferred = total + least_total[node], unpreferred + least_unpreferred[node]
        if total >= UNREACHED or _beaten_by_either(fastest, best_liked, total, unpreferred):
            return True
        low, high = 0, len(skyline)
        while low < high:
            middle = (low + high) >> 1
            low, high = (middle + 1, high) if skyline[middle, 0] <= total else (low, middle)
        return low > 0 and skyline[low - 1, 1] <= unpreferred

    def merge(node: int, before: int, total: int, unpreferred: int, arc: int, parent: int) -> int:
        """The second rule. Inserts a label after `before` or later, and says where to go on."""
        nonlocal count
        while following[before] != NONE and totals[following[before]] < total:
            before = following[before]
        after = following[before]
        beaten = unpreferreds[before] <= unpreferred or (
            after != NONE and totals[after] == total and unpreferreds[after] <= unpreferred
        )
        if beaten or is_hopeless(node, total, unpreferred):
            return before
        label, count = count, count + 1
        if label >= capacity:
            return before
        while after != NONE and unpreferreds[after] >= unpreferred:
            after = following[after]
        following[before], following[label] = label, after
        totals[label], unpreferreds[label], is_new[label] = total, unpreferred, True
        arcs[label], parents[label] = arc, parent
        promise = total + least_total[node] + unpreferred + least_unpreferred[node]
        if promise < priority[node]:
            priority[node] = promise
            push(heap, promise, 0, node)
        return label

    def extend(labels: list[int], node: int, total: int, unpreferred: int, arc: int) -> None:
        at = int64(node)
        for label in labels:
            at = merge(
                node, at, totals[label] + total, unpreferreds[label] + unpreferred, arc, label
            )

    for i, node in enumerate(starts.node):
        merge(node, node, starts.primary[i], starts.secondary[i], starts.arc[i], NONE)
    labels = [0][:0]
    while not is_empty(heap):
        if count > capacity or limit.alarm[0]:
            break
        promise, _, node = pop(heap)
        if promise != priority[node]:
            continue
        priority[node] = UNREACHED
        labels.clear()
        label = int64(following[node])
        while label != NONE:
            if node == sink or (
                is_new[label] and not is_hopeless(node, totals[label], unpreferreds[label])
            ):
                labels.append(label)
            is_new[label], label = False, following[label]
        if node == sink:
            found = np.array(labels)
            skyline = np.column_stack((totals[found], unpreferreds[found], found))
            continue
        for i in range(len(finishes.node)):
            if finishes.node[i] == node:
                extend(labels, sink, finishes.primary[i], finishes.secondary[i], finishes.arc[i])
        for slot in range(graph.first_out[node], graph.first_out[node + 1]):
            arc = graph.arc[slot]
            extend(labels, graph.head[slot], costs.primary[arc], costs.secondary[arc], arc)
    finished = is_empty(heap) and count <= capacity
    return skyline if finished else skyline[:0].copy(), arcs[:count], parents
