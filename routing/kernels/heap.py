"""A binary min-heap of (primary, secondary, item) rows, ordered by their two keys.

It is one array, whose row 0 holds the size. Numba's `heapq` is over twice as slow.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from routing.kernels.compiled import allocating_kernel, inner, unsigned

Heap: TypeAlias = NDArray[Any]

_ROW = np.dtype([("primary", "i8"), ("secondary", "i8"), ("item", "i8")])
_TOP = unsigned(1)


@allocating_kernel
def new_heap(capacity: int) -> Heap:
    """Returns an empty heap with room for `capacity` rows."""
    heap = np.empty(capacity + 1, dtype=_ROW)
    heap[0].item = 0
    return heap


@inner
def clear(heap: Heap) -> None:
    heap[0].item = 0


@inner
def fits(heap: Heap, rows: int) -> bool:
    """Returns whether there is room for so many more rows."""
    return heap[0].item + rows < len(heap)


@inner
def is_empty(heap: Heap) -> bool:
    return heap[0].item == 0


@inner
def least(heap: Heap) -> int:
    """Returns the primary key of the row that `pop` would give."""
    return heap[1].primary


@inner
def least_item(heap: Heap) -> int:
    """Returns the item of the row that `pop` would give."""
    return heap[1].item


@inner
def precedes(primary: int, secondary: int, other_primary: int, other_secondary: int) -> bool:
    """Returns whether the first pair of keys is less than the second."""
    # Comparing tuples would do the same, but with a branch that is often mispredicted.
    return primary - (secondary < other_secondary) < other_primary


@inner
def push(heap: Heap, primary: int, secondary: int, item: int) -> None:
    """Adds a row. The caller must have made room for it."""
    heap[0].item += 1
    hole = unsigned(heap[0].item)
    while hole > _TOP:
        parent = heap[hole >> _TOP]
        if not precedes(primary, secondary, parent.primary, parent.secondary):
            break
        heap[hole] = parent
        hole >>= _TOP
    heap[hole].primary, heap[hole].secondary, heap[hole].item = primary, secondary, item


@inner
def pop(heap: Heap) -> tuple[int, int, int]:
    """Removes the least row, and returns it."""
    top = heap[1].primary, heap[1].secondary, heap[1].item
    last = unsigned(heap[0].item)
    heap[0].item -= 1
    primary, secondary, hole = heap[last].primary, heap[last].secondary, _TOP
    while hole + hole < last:
        child = hole + hole
        left, right = heap[child], heap[child + _TOP]
        child += unsigned(precedes(right.primary, right.secondary, left.primary, left.secondary))
        if not precedes(heap[child].primary, heap[child].secondary, primary, secondary):
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = heap[last]
    return top
