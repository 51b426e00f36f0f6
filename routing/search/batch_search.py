"""Runs the default searches for a batch of trips in one kernel, which does not hold the GIL.

They are the searches of `front.py`, on the same bounds. A trip that needs more than their first,
plain attempt is left unsolved, for `FrontSearch` to take over.
"""

from enum import IntEnum
from typing import NamedTuple

from routing.arrays import Bools, Ints, Records
from routing.kernels.compiled import inner, int64, kernel
from routing.kernels.costs import NONE, Costs, Terminals
from routing.kernels.heap import clear
from routing.network.graph import UNREACHED, Graph
from routing.search.dead_ends import DeadEndsAndChains
from routing.search.hierarchy.potential import Potential, nearest, set_targets
from routing.search.label_queue import Queue
from routing.search.label_search import CostWindow, settle_labels, write_path
from routing.search.visited_graph import LowerBound, SearchInput, VisitedGraph, reset

LONGEST_MS = 2**30  # twelve days. The budget of a longer trip could overflow.


class Kind(IntEnum):
    """The routes that can be asked for."""

    SHORTEST = 0
    MPNSP = 1
    MPUP = 2
    TOLERATED = 3  # the fastest whose U is within a tolerance: the MPNSP's mirror image


class Outcome(IntEnum):
    OK = 0
    NO_ROUTE = 1
    UNSOLVED = 2


class BatchGraph(NamedTuple):
    """A network under a preference, with a potential for T and one for T + 2**shift·U."""

    graph: Graph
    heads: Ints
    skips: DeadEndsAndChains
    costs: Costs
    total: Potential
    packed: Potential
    shift: int


class ManyTerminals(NamedTuple):
    """The starts or the finishes of many trips. Trip `i` has `offsets[i]` to `offsets[i + 1]`."""

    terminals: Terminals
    offsets: Ints


class Budget(NamedTuple):
    """A detour in whole numbers: `factor * T + extra + (numerator * T - less) // denominator`."""

    factor: int
    extra: int
    numerator: int
    less: int
    denominator: int


class Question(NamedTuple):
    wanted: Bools  # by `Kind`
    budget: Budget
    tolerance: int
    most_unpreferred: int  # of an MPNSP that is wanted


class Scratch(NamedTuple):
    """The arrays in which each search works. Their sizes limit its labels."""

    visited: VisitedGraph
    queue: Queue
    labels: Records
    arrivals: Records
    path: Ints


class Found(NamedTuple):
    """What a batch gives. All but `outcome` and `arcs` have a row for each trip, by `Kind`."""

    outcome: Ints
    total: Ints  # UNREACHED where there is no such route
    unpreferred: Ints
    first: Ints  # a route's arcs are `arcs[first:end]`
    end: Ints
    arcs: Ints


@kernel
def search_batch(
    network: BatchGraph,
    starts: ManyTerminals,
    finishes: ManyTerminals,
    is_new_target: Bools,
    question: Question,
    scratch: Scratch,
    found: Found,
) -> None:
    """Fills `found` with the routes that are wanted of each trip."""
    used = 0
    for trip in range(len(found.outcome)):
        own_starts, own_finishes = _of_trip(starts, trip), _of_trip(finishes, trip)
        packing = 1 << network.shift
        if is_new_target[trip]:
            set_targets(network.total, own_finishes, int64(0))
            set_targets(network.packed, own_finishes, packing)
        shortest = nearest(network.total, own_starts, int64(0))[0]
        packed = nearest(network.packed, own_starts, packing)[0]
        least_unpreferred, longest = packed >> network.shift, packed & (packing - 1)
        found.outcome[trip] = Outcome.NO_ROUTE if shortest >= UNREACHED else Outcome.UNSOLVED
        if packed >= UNREACHED or longest >= LONGEST_MS:
            continue

        found.outcome[trip] = Outcome.OK
        budget = _budget(question.budget, shortest)
        for kind in range(len(question.wanted)):
            if not question.wanted[kind]:
                continue
            if least_unpreferred > _most_unpreferred(question, kind):
                continue
            search = Kind.MPUP.value if kind == Kind.MPNSP and longest <= budget else kind
            if search == Kind.SHORTEST:
                window = CostWindow(shortest, shortest, longest, 2 * UNREACHED)
            elif search == Kind.MPNSP:
                most = min(shortest, question.most_unpreferred)
                window = CostWindow(least_unpreferred, most, budget, 2 * UNREACHED)
            elif search == Kind.MPUP:
                window = CostWindow(least_unpreferred, least_unpreferred, longest, 2 * UNREACHED)
            else:
                window = CostWindow(shortest, longest, question.tolerance, 2 * UNREACHED)
            routes, waiting = _search(network, own_starts, own_finishes, search, window, scratch)
            if not routes and not waiting:
                continue
            if not routes:
                found.outcome[trip] = Outcome.UNSOLVED
                break
            arrival = scratch.arrivals[0]
            end = write_path(
                scratch.visited, network.heads, network.skips.onward, scratch.labels, arrival.label,
                scratch.path, found.arcs, used,
            )  # fmt: skip
            if end > len(found.arcs):
                found.outcome[trip] = Outcome.UNSOLVED
                break
            costs = arrival.primary, arrival.secondary
            if _puts_unpreferred_first(search):
                costs = arrival.secondary, arrival.primary
            found.total[trip, kind], found.unpreferred[trip, kind] = costs
            found.first[trip, kind], found.end[trip, kind], used = used, end, end


@kernel
def _search(
    network: BatchGraph,
    starts: Terminals,
    finishes: Terminals,
    kind: int,
    window: CostWindow,
    scratch: Scratch,
) -> tuple[int, int]:
    """Searches for a window's first route. Returns how many it found, and how many labels wait.

    If it found none and some wait, the scratch was too small.
    """
    graph, heads, skips, costs, total, packed, shift = network
    first = LowerBound(total, int64(0), int64(-1))
    second = LowerBound(packed, shift, int64(0 if kind == Kind.SHORTEST else -1))
    if _puts_unpreferred_first(kind):
        first, second = second, first
        costs = Costs(costs.secondary, costs.primary)
        starts, finishes = _swapped(starts), _swapped(finishes)
    if kind == Kind.MPUP:
        second = LowerBound(packed, int64(0), (1 << shift) - 1)
    no_bound = LowerBound(total, int64(0), int64(0))
    given = SearchInput(
        graph, heads, skips, costs, starts, finishes, first, second, no_bound, int64(0)
    )
    visited, queue, labels, arrivals, _ = scratch
    reset(visited, finishes.node, skips.exit)
    queue = _emptied(queue, window.least_primary, window.most_primary)
    none = int64(0)
    return settle_labels(visited, given, window, queue, labels, none, arrivals, none)[1:]


@inner
def _most_unpreferred(question: Question, kind: int) -> int:
    if kind == Kind.TOLERATED:
        return question.tolerance
    return question.most_unpreferred if kind == Kind.MPNSP else UNREACHED


@inner
def _puts_unpreferred_first(kind: int) -> bool:
    return kind == Kind.MPNSP or kind == Kind.MPUP


@inner
def _emptied(queue: Queue, lowest: int, highest: int) -> Queue:
    """Returns an empty queue for primary costs from `lowest` to `highest`, in the same arrays."""
    entries, heap, buckets, _, _, states = queue
    shift = 0
    while (highest - lowest) >> shift >= len(buckets):
        shift += 1
    for bucket in range(((highest - lowest) >> shift) + 1):
        buckets[bucket] = NONE
    clear(heap)
    state = states[0]
    state.bucket, state.used, state.spare, state.waiting = 0, 0, NONE, 0
    return Queue(entries, heap, buckets, lowest, shift, states)


@inner
def _budget(budget: Budget, shortest: int) -> int:
    part = max(budget.numerator * shortest - budget.less, 0) // budget.denominator
    return budget.factor * shortest + budget.extra + part


@inner
def _of_trip(many: ManyTerminals, trip: int) -> Terminals:
    node, arc, primary, secondary = many.terminals
    first, end = many.offsets[trip], many.offsets[trip + 1]
    return Terminals(node[first:end], arc[first:end], primary[first:end], secondary[first:end])


@inner
def _swapped(terminals: Terminals) -> Terminals:
    return Terminals(terminals.node, terminals.arc, terminals.secondary, terminals.primary)
