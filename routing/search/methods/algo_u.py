"""MPNSP by ALGO-U (Section 4.2, Algorithm 1). docs/paper.md lists our departures from it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from routing.arrays import Ints
from routing.budget import Detour
from routing.kernels.compiled import int64, kernel
from routing.kernels.costs import NONE, Costs, Terminals
from routing.kernels.heap import is_empty, new_heap, pop, push
from routing.network.graph import UNREACHED, Graph
from routing.route import Route
from routing.search.dijkstra import Dijkstra, steps_to
from routing.search.limits import Limit
from routing.trip import Trip


class Extensions(NamedTuple):
    """What the reverse searches find: the costs of each node's two best ways to the target."""

    tu_total: Ints
    tu_unpreferred: Ints
    ut_total: Ints
    ut_unpreferred: Ints
    budget: int
    upper_bound: int  # line 2


class Lemmas(NamedTuple):
    """Which ones prune. The answer is the same without any of them; only the work grows."""

    budget: bool = True  # 4.1. Without it, a label is dropped once it is itself over the budget
    dominance: bool = True  # 4.2
    lowering: bool = True  # 4.3
    bound: bool = True  # 4.4
    closing: bool = True  # 4.5


class Step(IntEnum):
    """What befell a label."""

    POPPED = 0
    QUEUED = 1
    OVER_BUDGET = 2  # Lemma 4.1
    DOMINATED = 3  # Lemma 4.2
    LOWERED_BOUND = 4  # Lemma 4.3
    OVER_BOUND = 5  # Lemma 4.4
    AT_CLOSED_NODE = 6  # Lemma 4.5
    CLOSED_NODE = 7


class Event(NamedTuple):
    """A row of a trace. A label that is pruned before it is queued has the number NONE."""

    step: int
    node: int
    total: int
    unpreferred: int
    arc: int
    parent: int
    label: int
    upper_bound: int


class Trace(NamedTuple):
    route: Route | None  # None where the limit was met
    extensions: Extensions
    events: Ints  # the first so many, as rows of `Event`


_NO_TRACE = np.empty((0, len(Event._fields)), dtype=np.int64)
_ALL_LEMMAS = Lemmas()
_REMOVED = -2  # in place of a label's successor in its node's list


def algo_u(trip: Trip, accepted_detour: Detour, limit: Limit) -> Route:
    route = _run(trip, reverse_search(trip, accepted_detour), limit, _ALL_LEMMAS, _NO_TRACE).route
    if route is None:
        raise limit.error()
    return route


def traced_algo_u(
    trip: Trip,
    accepted_detour: Detour,
    limit: Limit,
    most_events: int,
    lemmas: Lemmas = _ALL_LEMMAS,
) -> Trace:
    """The same search, with its steps recorded. Every node gets its extensions, to be shown."""
    events = np.empty((most_events, len(Event._fields)), dtype=np.int64)
    return _run(trip, reverse_search(trip, accepted_detour, everywhere=True), limit, lemmas, events)


def _run(trip: Trip, extensions: Extensions, limit: Limit, lemmas: Lemmas, events: Ints) -> Trace:
    ends = trip.starts, trip.finishes
    arcs, total, unpreferred, count = _forward_search(
        trip.forward, trip.costs, *ends, extensions, limit, lemmas, events
    )
    route = None if total == NONE else Route(trip, arcs, total, unpreferred)
    return Trace(route, extensions, events[:count])


def reverse_search(trip: Trip, accepted_detour: Detour, *, everywhere: bool = False) -> Extensions:
    """Line 1. Neither search may stop at the source, but nodes beyond its bound need no labels."""
    backward = trip.backward
    by_total = Dijkstra(backward, trip.costs, trip.finishes)
    shortest = by_total.reach(trip.starts)
    if shortest.goal == NONE:
        raise trip.no_route()
    budget = accepted_detour.budget(shortest.primary)
    tu = by_total.settle(UNREACHED if everywhere else budget)
    by_unpreferred = Dijkstra(backward, trip.costs.swapped(), trip.finishes.swapped())
    ut = by_unpreferred.settle(UNREACHED if everywhere else shortest.secondary)
    return Extensions(
        tu.primary, tu.secondary, ut.secondary, ut.primary, budget, shortest.secondary
    )


@kernel
def _forward_search(
    graph: Graph,
    costs: Costs,
    starts: Terminals,
    finishes: Terminals,
    extensions: Extensions,
    limit: Limit,
    lemmas: Lemmas,
    trace: Ints,
) -> tuple[Ints, int, int, int]:
    """The route's arcs, T and U, or NONE at the limit; and the number of steps traced."""
    tu_total, tu_unpreferred, ut_total, ut_unpreferred, budget, upper_bound = extensions
    sink = len(graph.first_out) - 2
    queue = new_heap(limit.labels)
    nodes, arcs, parents, next_at_node = np.empty((4, limit.labels), dtype=np.int32)
    totals, unpreferreds = np.empty((2, limit.labels), dtype=np.int64)
    first_at_node = np.full(sink + 1, NONE, dtype=np.int32)  # Λ(n), as linked lists
    # Labels leave the queue by rising U. So of those that have left, only the least T matters.
    least_popped_total = np.full(sink + 1, UNREACHED)
    closed = np.zeros(sink + 1, dtype=np.bool_)
    count, steps = 0, 0

    def record(step: Step, node: int, costs: tuple[int, int], way: tuple[int, int, int]) -> None:
        """`way` is the label's arc, its parent and its own number."""
        nonlocal steps
        if steps < len(trace) and node != sink:
            for column, value in enumerate((step.value, int64(node), *costs, *way, upper_bound)):
                trace[steps, column] = value
            steps += 1

    def record_queued(step: Step, label: int) -> None:
        if steps < len(trace):
            way = int64(arcs[label]), int64(parents[label]), int64(label)
            record(step, nodes[label], (totals[label], unpreferreds[label]), way)

    def is_dominated(node: int, total: int, unpreferred: int) -> bool:
        """Line 19. An equal label counts, or free cycles would never end."""
        label = first_at_node[node]
        while label != NONE and (totals[label] > total or unpreferreds[label] > unpreferred):
            label = next_at_node[label]
        return label != NONE or least_popped_total[node] <= total

    def drop_unpromising(new: int, node: int) -> None:
        """Lines 27 to 30, for the labels after the new one in its list."""
        kept, label = new, next_at_node[new]
        while label != NONE:
            total, unpreferred, following = totals[label], unpreferreds[label], next_at_node[label]
            dominated = total >= totals[new] and unpreferred >= unpreferreds[new]
            if lemmas.dominance and (total >= least_popped_total[node] or dominated):
                next_at_node[kept], next_at_node[label] = following, _REMOVED
                if total < least_popped_total[node]:
                    record_queued(Step.DOMINATED, label)
            elif lemmas.bound and unpreferred + ut_unpreferred[node] > upper_bound:
                next_at_node[kept], next_at_node[label] = following, _REMOVED
                record_queued(Step.OVER_BOUND, label)
            else:
                kept = label
            label = following

    def offer(node: int, total: int, unpreferred: int, arc: int, parent: int) -> None:
        """Lines 12 to 30."""
        nonlocal count, upper_bound
        step, tu_fits = Step.QUEUED, total + tu_total[node] <= budget
        if closed[node]:
            step = Step.AT_CLOSED_NODE
        elif not tu_fits and (lemmas.budget or total > budget):
            step = Step.OVER_BUDGET
        elif lemmas.bound and unpreferred + ut_unpreferred[node] > upper_bound:
            step = Step.OVER_BOUND
        elif lemmas.dominance and is_dominated(node, total, unpreferred):
            step = Step.DOMINATED
        if step != Step.QUEUED:
            record(step, node, (total, unpreferred), (int64(arc), int64(parent), int64(NONE)))
            return
        label, count = count, count + 1
        if label >= limit.labels:
            return
        nodes[label], arcs[label], parents[label] = node, arc, parent
        totals[label], unpreferreds[label] = total, unpreferred
        next_at_node[label], first_at_node[node] = first_at_node[node], label
        push(queue, unpreferred + ut_unpreferred[node], total + tu_total[node], label)
        record_queued(Step.QUEUED, label)
        ut_fits = total + ut_total[node] <= budget
        extended = unpreferred + (ut_unpreferred[node] if ut_fits else tu_unpreferred[node])
        if lemmas.lowering and tu_fits and extended < upper_bound:
            upper_bound = extended
            record_queued(Step.LOWERED_BOUND, label)
        drop_unpromising(label, node)

    for i in range(len(starts.node)):
        offer(starts.node[i], starts.primary[i], starts.secondary[i], starts.arc[i], NONE)
    while not is_empty(queue) and count <= limit.labels and not limit.alarm[0]:
        label = pop(queue)[2]
        node, total, unpreferred = nodes[label], totals[label], unpreferreds[label]
        if next_at_node[label] == _REMOVED:
            continue
        if closed[node]:
            record_queued(Step.AT_CLOSED_NODE, label)
            continue
        record_queued(Step.POPPED, label)
        for i in range(len(finishes.node)):
            if finishes.node[i] == node:
                if finishes.arc[i] == NONE:  # line 7
                    return steps_to(label, arcs, parents), total, unpreferred, steps
                to_total, to_unpreferred = (
                    total + finishes.primary[i],
                    unpreferred + finishes.secondary[i],
                )
                offer(sink, to_total, to_unpreferred, finishes.arc[i], label)
        least_popped_total[node] = total
        if lemmas.closing and total + ut_total[node] <= budget:  # line 10
            closed[node] = True
            record_queued(Step.CLOSED_NODE, label)
        for slot in range(graph.first_out[node], graph.first_out[node + 1]):
            arc = graph.arc[slot]
            to_total, to_unpreferred = (
                total + costs.primary[arc],
                unpreferred + costs.secondary[arc],
            )
            offer(graph.head[slot], to_total, to_unpreferred, arc, label)
    return np.empty(0, dtype=np.int32), NONE, NONE, steps
