"""MPNSP by ALGO-U (Section 4.2, Algorithm 1). docs/paper.md lists our departures from it."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, Records
from routing.budget import Detour
from routing.kernels.compiled import inner, kernel
from routing.kernels.costs import NONE, Costs, Terminals
from routing.kernels.heap import Heap, is_empty, least_item, new_heap, pop, push
from routing.network.graph import UNREACHED, Graph
from routing.route import Route
from routing.search.dijkstra import Dijkstra, steps_to
from routing.search.limits import limit_error
from routing.search.strides import run_in_strides, with_room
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
    """Which lemmas prune. The answer is the same without them; only the work grows."""

    budget: bool = True  # 4.1. Without it, a label is dropped once it is itself over the budget
    dominance: bool = True  # 4.2
    lowering: bool = True  # 4.3
    bound: bool = True  # 4.4
    closing: bool = True  # 4.5


class Step(IntEnum):
    """What happened to a label."""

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
    """The result of a search, with what the lessons show of its steps."""

    route: Route | None  # None where the limit was met
    extensions: Extensions
    events: Ints  # the first so many, as rows of `Event`


_NO_TRACE = np.empty((0, len(Event._fields)), dtype=np.int64)
_ALL_LEMMAS = Lemmas()
_REMOVED = -2  # in place of a label's successor in its node's list

_LABEL = np.dtype(
    [(name, "i8") for name in ("total", "unpreferred")]
    + [(name, "i4") for name in ("node", "arc", "parent", "next_at_node")]
)
_NODE = np.dtype(
    [
        ("least_popped_total", "i8"),  # labels leave by rising U, so only their least T matters
        ("first_label", "i4"),  # of Λ(n), as a linked list
        ("is_closed", "?"),
    ],
    align=True,
)
# What lasts from one stride to the next. `arrival` is the label that reached the target.
_STATE = np.dtype([(name, "i8") for name in ("labels", "steps", "upper_bound", "arrival")])


class _Search(NamedTuple):
    """What Algorithm 1 works on."""

    extensions: Extensions
    lemmas: Lemmas
    nodes: Records
    labels: Records
    queue: Heap
    state: Records
    events: Ints


def algo_u(trip: Trip, accepted_detour: Detour, most_labels: int) -> Route:
    """Returns the MPNSP, or raises `SearchLimit` if it needs more than `most_labels` labels."""
    extensions = reverse_search(trip, accepted_detour)
    route = forward_search(trip, extensions, most_labels).route
    if route is None:
        raise limit_error(most_labels)
    return route


def traced_algo_u(
    trip: Trip,
    accepted_detour: Detour,
    most_labels: int,
    most_events: int,
    lemmas: Lemmas = _ALL_LEMMAS,
) -> Trace:
    """Runs ALGO-U and records its steps. Every node gets its extensions, to be shown."""
    events = np.empty((most_events, len(Event._fields)), dtype=np.int64)
    extensions = reverse_search(trip, accepted_detour, everywhere=True)
    return forward_search(trip, extensions, most_labels, lemmas, events)


def reverse_search(trip: Trip, accepted_detour: Detour, *, everywhere: bool = False) -> Extensions:
    """Runs lines 1 and 2: a search from the target in TU-order, and one in UT-order.

    Neither may stop at the source. Unless `everywhere` is set, the first stops at the budget, and
    the second at the shortest path's U.
    """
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


def forward_search(
    trip: Trip,
    extensions: Extensions,
    most_labels: int,
    lemmas: Lemmas = _ALL_LEMMAS,
    events: Ints = _NO_TRACE,
) -> Trace:
    """Runs lines 3 to 30, and records as many steps as `events` has rows."""
    given = trip.forward, trip.costs, trip.starts, trip.finishes
    nodes = np.zeros(trip.network.sink + 1, _NODE)
    nodes["least_popped_total"], nodes["first_label"] = UNREACHED, NONE
    state = np.array([(0, 0, extensions.upper_bound, NONE)], _STATE)
    labels, queue = np.empty(0, _LABEL), new_heap(0)

    def advance(room: int) -> int:
        nonlocal labels, queue
        labels, queue = with_room(labels, room), with_room(queue, room + 1)
        search = _Search(extensions, lemmas, nodes, labels[:room], queue, state, events)
        return _extend_labels(*given, search)

    run_in_strides(advance, most_labels)
    _, steps, _, arrival = state[0].tolist()
    if arrival == NONE:
        return Trace(None, extensions, events[:steps])
    total, unpreferred, *_ = labels[arrival].tolist()
    arcs = steps_to(arrival, labels["arc"], labels["parent"])
    return Trace(Route(trip, arcs, total, unpreferred), extensions, events[:steps])


@kernel
def _extend_labels(
    graph: Graph, costs: Costs, starts: Terminals, finishes: Terminals, search: _Search
) -> int:
    """Runs or resumes the main loop. Returns the room that it needs for labels, or 0 at its end."""
    extensions, lemmas, nodes, labels, queue = search[:5]
    state, sink = search.state[0], len(nodes) - 1
    if not state.labels:
        if len(labels) < len(starts.node):
            return len(starts.node)
        for i in range(len(starts.node)):
            total, unpreferred = starts.primary[i], starts.secondary[i]
            _offer(search, starts.node[i], total, unpreferred, starts.arc[i], NONE)
    while not is_empty(queue):
        label = least_item(queue)
        node = labels[label].node
        total, unpreferred = labels[label].total, labels[label].unpreferred
        most_new = len(finishes.node) + graph.first_out[node + 1] - graph.first_out[node]
        if state.labels + most_new > len(labels):
            return state.labels + most_new
        pop(queue)
        if labels[label].next_at_node == _REMOVED:
            continue
        if nodes[node].is_closed:  # Lemma 4.5
            _record_label(search, Step.AT_CLOSED_NODE, label)
            continue
        _record_label(search, Step.POPPED, label)
        for i in range(len(finishes.node)):
            if finishes.node[i] == node and finishes.arc[i] == NONE:  # line 7
                state.arrival = label
            elif finishes.node[i] == node:  # The target is in mid-street, one step on.
                to_total = total + finishes.primary[i]
                to_unpreferred = unpreferred + finishes.secondary[i]
                _offer(search, sink, to_total, to_unpreferred, finishes.arc[i], label)
        if state.arrival != NONE:
            break
        nodes[node].least_popped_total = total
        if lemmas.closing and total + extensions.ut_total[node] <= extensions.budget:
            nodes[node].is_closed = True  # Lemma 4.5, in line 10
            _record_label(search, Step.CLOSED_NODE, label)
        for slot in range(graph.first_out[node], graph.first_out[node + 1]):
            arc = graph.arc[slot]
            to_total = total + costs.primary[arc]
            to_unpreferred = unpreferred + costs.secondary[arc]
            _offer(search, graph.head[slot], to_total, to_unpreferred, arc, label)
    return 0


@inner
def _offer(search: _Search, node: int, total: int, unpreferred: int, arc: int, parent: int) -> None:
    """Queues a new label, unless a lemma prunes it: lines 12 to 30."""
    extensions, lemmas, nodes, labels, queue = search[:5]
    tu_total, tu_unpreferred, ut_total, ut_unpreferred, budget, _ = extensions
    state = search.state[0]
    step, tu_fits = Step.QUEUED, total + tu_total[node] <= budget
    if nodes[node].is_closed:  # Lemma 4.5
        step = Step.AT_CLOSED_NODE
    elif not tu_fits and (lemmas.budget or total > budget):  # Lemma 4.1
        step = Step.OVER_BUDGET
    elif lemmas.bound and unpreferred + ut_unpreferred[node] > state.upper_bound:  # Lemma 4.4
        step = Step.OVER_BOUND
    elif lemmas.dominance and _is_dominated(nodes, labels, node, total, unpreferred):  # Lemma 4.2
        step = Step.DOMINATED
    if step != Step.QUEUED:
        _record(search, step, node, total, unpreferred, arc, parent, NONE)
        return
    new = state.labels
    state.labels += 1
    labels[new].node, labels[new].arc, labels[new].parent = node, arc, parent
    labels[new].total, labels[new].unpreferred = total, unpreferred
    labels[new].next_at_node, nodes[node].first_label = nodes[node].first_label, new
    push(queue, unpreferred + ut_unpreferred[node], total + tu_total[node], new)
    _record_label(search, Step.QUEUED, new)
    ut_fits = total + ut_total[node] <= budget
    extended = unpreferred + (ut_unpreferred[node] if ut_fits else tu_unpreferred[node])
    if lemmas.lowering and tu_fits and extended < state.upper_bound:  # Lemma 4.3
        state.upper_bound = extended
        _record_label(search, Step.LOWERED_BOUND, new)
    _drop_older_labels(search, new, node)


@inner
def _is_dominated(nodes: Records, labels: Records, node: int, total: int, unpreferred: int) -> bool:
    """Tests Lemma 4.2, in line 19. An equal label counts, or free cycles would never end."""
    other = nodes[node].first_label
    while other != NONE:
        if labels[other].total <= total and labels[other].unpreferred <= unpreferred:
            return True
        other = labels[other].next_at_node
    return nodes[node].least_popped_total <= total


@inner
def _drop_older_labels(search: _Search, new: int, node: int) -> None:
    """Removes the node's older labels that Lemma 4.2 or 4.4 now rules out: lines 27 to 30."""
    extensions, lemmas, nodes, labels = search[:4]
    most_unpreferred = search.state[0].upper_bound - extensions.ut_unpreferred[node]
    kept, other, least_popped = new, labels[new].next_at_node, nodes[node].least_popped_total
    while other != NONE:
        total, unpreferred = labels[other].total, labels[other].unpreferred
        following = labels[other].next_at_node
        dominated = total >= labels[new].total and unpreferred >= labels[new].unpreferred
        if lemmas.dominance and (total >= least_popped or dominated):
            labels[kept].next_at_node, labels[other].next_at_node = following, _REMOVED
            if total < least_popped:
                _record_label(search, Step.DOMINATED, other)
        elif lemmas.bound and unpreferred > most_unpreferred:
            labels[kept].next_at_node, labels[other].next_at_node = following, _REMOVED
            _record_label(search, Step.OVER_BOUND, other)
        else:
            kept = other
        other = following


@inner
def _record(
    search: _Search,
    step: Step,
    node: int,
    total: int,
    unpreferred: int,
    arc: int,
    parent: int,
    label: int,
) -> None:
    """Adds an `Event` to the trace, if there is room. The sink is no node of the paper's."""
    state = search.state[0]
    if state.steps < len(search.events) and node != len(search.nodes) - 1:
        row = search.events[state.steps]
        row[0], row[1], row[2], row[3] = step.value, node, total, unpreferred
        row[4], row[5], row[6], row[7] = arc, parent, label, state.upper_bound
        state.steps += 1


@inner
def _record_label(search: _Search, step: Step, number: int) -> None:
    """Adds an event for a label that has been queued."""
    if len(search.events):
        label = search.labels[number]
        total, unpreferred = label.total, label.unpreferred
        _record(search, step, label.node, total, unpreferred, label.arc, label.parent, number)
