"""The exact search with two costs, after BOA* (Hernández and others, 2020).

A label's costs are those of its best conceivable completion, and labels leave the queue in their
order. So one is dominated exactly when an earlier one at its spot had no greater second cost: one
number per spot decides. Equal labels count as dominated, which keeps routes free of loops.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, Records
from routing.checkpoints import checkpoint
from routing.kernels.compiled import inner, kernel, unsigned
from routing.kernels.costs import NONE
from routing.kernels.heap import is_empty, pop, push
from routing.network.graph import UNREACHED
from routing.search.label_queue import Queue, enqueue, new_queue, next_bucket, release
from routing.search.visited_graph import ORIGIN, SINK, SearchInput, VisitedGraph, open_spot, unfold

_LABEL = np.dtype([("link", "i4"), ("parent", "i4")])
_FIRST_CAPACITY = 2**12
_STRIDE = 2**18  # labels between checkpoints


class CostWindow(NamedTuple):
    """Where to look. Only the routes in it are found."""

    least_first: int  # no route has less
    most_first: int
    most_second: int
    most_weighted: int = 2 * UNREACHED  # of the search_input's `factor * first + second`


class Found(NamedTuple):
    arcs: Ints
    first: int
    second: int


def label_search(
    visited: VisitedGraph,
    search_input: SearchInput,
    window: CostWindow,
    most_routes: int,
    most_labels: int,
) -> tuple[list[Found], bool]:
    """The non-dominated routes by rising first cost, in a visited that has begun.

    The flag is false where the limit on labels was met. The routes found until then are right.
    """
    queue = new_queue(window.least_first, window.most_first, _FIRST_CAPACITY)
    labels, arrivals = (
        np.empty(min(_FIRST_CAPACITY, most_labels), _LABEL),
        np.empty((64, 3), np.int64),
    )
    count = routes = 0
    while True:
        checkpoint()
        stride, room = labels[: count + _STRIDE], arrivals[:most_routes]
        count, routes, finished = _search(
            visited, search_input, window, queue, stride, count, room, routes
        )
        finished |= routes == most_routes
        if finished or count == most_labels:
            break
        if count == len(labels):
            labels = _grown(labels, min(4 * count, most_labels))
        elif routes == len(arrivals):
            arrivals = _grown(arrivals, 4 * routes)
        elif count < len(stride):
            size = 4 * len(queue.entries)
            queue = queue._replace(
                entries=_grown(queue.entries, size), heap=_grown(queue.heap, size + 1)
            )
    arcs, offsets = _paths(visited, search_input, labels, arrivals[:routes])
    rows = zip(offsets.tolist(), offsets[1:].tolist(), arrivals.tolist(), strict=False)
    return [Found(arcs[start:stop], *row[:2]) for start, stop, row in rows], finished


def _grown(array: np.ndarray, length: int) -> np.ndarray:
    larger = np.empty_like(array, shape=(length, *array.shape[1:]))
    larger.view(np.uint8).ravel()[: array.nbytes] = array.view(
        np.uint8
    ).ravel()  # not field by field
    return larger


@inner
def _search(
    visited: VisitedGraph,
    search_input: SearchInput,
    window: CostWindow,
    queue: Queue,
    labels: Records,
    count: int,
    arrivals: Ints,
    routes: int,
) -> tuple[int, int, bool]:
    """Goes on until an array is full. Gives the two counts again, and whether the queue ran dry."""
    spots, links, entries, heap = visited.spots, visited.links, queue.entries, queue.heap
    sink, state = spots[SINK], queue.state[0]
    if not state.used:
        for i in range(visited.counts[0]):
            spots[i].least = UNREACHED
        sink.least = window.most_second + 1
        enqueue(queue, 0, 0, ORIGIN, NONE, NONE)
    while state.waiting and count < len(labels) and routes < len(arrivals):
        if is_empty(heap):
            index = next_bucket(queue)
            while index != NONE:
                entry = entries[unsigned(index)]
                following = entry.next
                if entry.second < min(spots[unsigned(entry.spot)].least, sink.least):
                    push(heap, entry.first, entry.second, index)
                else:
                    release(queue, index)
                index = following
            continue

        first, second, index = pop(heap)
        entry = entries[unsigned(index)]
        spot = spots[unsigned(entry.spot)]
        if second >= min(spot.least, sink.least):
            release(queue, index)
            continue
        if spot.opening == NONE:
            open_spot(visited, search_input, entry.spot)
        if state.waiting + spot.closing - spot.opening > len(entries):
            push(heap, first, second, index)
            break
        spot.least = second
        label, count = count, count + 1
        labels[label].link, labels[label].parent = entry.link, entry.parent
        release(queue, index)
        if entry.spot == SINK:
            arrivals[routes, 0], arrivals[routes, 1], arrivals[routes, 2] = first, second, label
            routes += 1
            continue
        for i in range(unsigned(spot.opening), unsigned(spot.closing)):
            link = links[i]
            head = spots[unsigned(link.spot)]
            to_first, to_second = first + link.first, second + link.second
            if (
                to_second < min(head.least, sink.least)
                and to_first <= window.most_first
                and search_input.factor * to_first + to_second + head.slack <= window.most_weighted
            ):
                enqueue(queue, to_first, to_second, link.spot, i, label)
    return count, routes, not state.waiting


@kernel
def _paths(
    visited: VisitedGraph, search_input: SearchInput, labels: Records, arrivals: Ints
) -> tuple[Ints, Ints]:
    """All the routes' arcs in a row, and where each route's begin."""
    offsets = np.zeros(len(arrivals) + 1, dtype=np.int64)
    arcs, links = np.empty(0, dtype=np.int32), np.empty(visited.counts[0], dtype=np.int32)
    for _ in range(2):  # the first pass only counts
        arcs = np.empty(offsets[-1], dtype=np.int32)
        for route in range(len(arrivals)):
            steps, label = 0, arrivals[route, 2]
            while labels[label].link != NONE:
                links[steps], label = labels[label].link, labels[label].parent
                steps += 1
            count = offsets[route]
            for link in links[:steps][::-1]:
                count = unfold(visited, search_input, link, arcs, count)
            offsets[route + 1] = count
    return arcs, offsets
