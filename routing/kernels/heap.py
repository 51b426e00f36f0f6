"""A binary min-heap of (first, second, item) rows, ordered by first and then by second.

It is one array, whose row 0 holds the size. Numba's `heapq` is over twice as slow.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from routing.kernels.compiled import inner, kernel, unsigned

Heap: TypeAlias = NDArray[Any]

_ROW = np.dtype([("first", "i8"), ("second", "i8"), ("item", "i8")])
_TOP = unsigned(1)


@kernel
def new_heap(capacity: int) -> Heap:
    heap = np.empty(capacity + 1, dtype=_ROW)
    heap[0].item = 0
    return heap


@kernel
def enlarged(heap: Heap) -> Heap:
    """A copy with twice the capacity."""
    larger = new_heap(2 * len(heap))
    larger[: heap[0].item + 1] = heap[: heap[0].item + 1]
    return larger


@inner
def fits(heap: Heap, rows: int) -> bool:
    return heap[0].item + rows < len(heap)


@inner
def is_empty(heap: Heap) -> bool:
    return heap[0].item == 0


@inner
def least(heap: Heap) -> int:
    """The first key of the row that `pop` would give."""
    return heap[1].first


@inner
def precedes(first: int, second: int, other_first: int, other_second: int) -> bool:
    return first - (second < other_second) < other_first  # without a branch to mispredict


@inner
def push(heap: Heap, first: int, second: int, item: int) -> None:
    heap[0].item += 1
    hole = unsigned(heap[0].item)
    while hole > _TOP:
        parent = heap[hole >> _TOP]
        if not precedes(first, second, parent.first, parent.second):
            break
        heap[hole] = parent
        hole >>= _TOP
    heap[hole].first, heap[hole].second, heap[hole].item = first, second, item


@inner
def pop(heap: Heap) -> tuple[int, int, int]:
    top = heap[1].first, heap[1].second, heap[1].item
    last = unsigned(heap[0].item)
    heap[0].item -= 1
    first, second, hole = heap[last].first, heap[last].second, _TOP
    while hole + hole < last:
        left, right = heap[hole + hole], heap[hole + hole + _TOP]
        child = hole + hole + unsigned(precedes(right.first, right.second, left.first, left.second))
        if not precedes(heap[child].first, heap[child].second, first, second):
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = heap[last]
    return top
