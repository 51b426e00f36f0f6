"""A binary min-heap of (first, second, item) rows, ordered by first and then by second.

It is one array, whose row 0 holds the size. Numba's `heapq` is over twice as slow.
"""

import numpy as np

from routing.arrays import Ints
from routing.search.compiled import kernel


@kernel
def new_heap(capacity: int) -> Ints:
    heap = np.empty((capacity + 1, 3), dtype=np.int64)
    heap[0, 0] = 0
    return heap


@kernel
def is_empty(heap: Ints) -> bool:
    return heap[0, 0] == 0


@kernel
def least(heap: Ints) -> int:
    """The first key of the row that `pop` would give."""
    return heap[1, 0]


@kernel
def precedes(first: int, second: int, other_first: int, other_second: int) -> bool:
    return first < other_first or (first == other_first and second < other_second)


@kernel
def push(heap: Ints, first: int, second: int, item: int) -> None:
    heap[0, 0] += 1
    hole = heap[0, 0]
    while hole > 1 and precedes(first, second, heap[hole >> 1, 0], heap[hole >> 1, 1]):
        _move(heap, hole >> 1, hole)
        hole >>= 1
    heap[hole, 0], heap[hole, 1], heap[hole, 2] = first, second, item


@kernel
def pop(heap: Ints) -> tuple[int, int, int]:
    top = heap[1, 0], heap[1, 1], heap[1, 2]
    last = heap[0, 0]
    heap[0, 0] -= 1
    hole, child = 1, 2
    while child < last:
        if child + 1 < last and precedes(
            heap[child + 1, 0], heap[child + 1, 1], heap[child, 0], heap[child, 1]
        ):
            child += 1
        if not precedes(heap[child, 0], heap[child, 1], heap[last, 0], heap[last, 1]):
            break
        _move(heap, child, hole)
        hole, child = child, 2 * child
    _move(heap, last, hole)
    return top


@kernel
def _move(heap: Ints, source: int, target: int) -> None:
    heap[target, 0] = heap[source, 0]
    heap[target, 1] = heap[source, 1]
    heap[target, 2] = heap[source, 2]
