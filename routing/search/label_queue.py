"""A queue of labels by their two costs, for searches in which the primary cost never falls.

Labels wait unsorted in buckets of the primary cost. Only the current bucket goes through a heap.
So the heap stays small, and many labels are found to be dominated before they reach it.
"""

from typing import NamedTuple

import numpy as np

from routing.arrays import Ints, Records
from routing.kernels.compiled import inner, unsigned
from routing.kernels.costs import NONE
from routing.kernels.heap import Heap, new_heap, push

_MOST_BUCKETS = 2**16
_ENTRY = np.dtype(
    [
        ("primary", "i8"),
        ("secondary", "i8"),
        ("local_node", "i4"),
        ("local_arc", "i4"),
        ("parent", "i4"),
        ("next", "i4"),
    ]
)
_STATE = np.dtype([(name, "i8") for name in ("bucket", "used", "spare", "waiting")])
_EMPTY = np.array([(0, 0, NONE, 0)], _STATE)


class Queue(NamedTuple):
    entries: Records  # each is in a bucket's list, in the heap, or in the list of spare ones
    heap: Heap
    buckets: Ints
    lowest: int  # the primary cost at which the buckets begin
    shift: int  # a bucket is 2**shift wide
    state: Records


def new_queue(lowest: int, highest: int, capacity: int) -> Queue:
    """Returns an empty queue for primary costs from `lowest` to `highest`."""
    shift = ((highest - lowest) // _MOST_BUCKETS).bit_length()
    buckets = np.full(((highest - lowest) >> shift) + 1, NONE, dtype=np.int32)
    state = _EMPTY.copy()
    return Queue(np.empty(capacity, _ENTRY), new_heap(capacity), buckets, lowest, shift, state)


@inner
def enqueue(
    queue: Queue, primary: int, secondary: int, local_node: int, local_arc: int, parent: int
) -> None:
    """Adds a label to the heap if its bucket is the current one, and else to its bucket."""
    state = queue.state[0]
    state.waiting += 1
    if state.spare == NONE:
        index = state.used
        state.used += 1
    else:
        index = state.spare
        state.spare = queue.entries[unsigned(index)].next
    entry = queue.entries[unsigned(index)]
    entry.primary, entry.secondary = primary, secondary
    entry.local_node, entry.local_arc, entry.parent = local_node, local_arc, parent
    bucket = (primary - queue.lowest) >> queue.shift
    if bucket <= state.bucket:
        push(queue.heap, primary, secondary, index)
    else:
        entry.next, queue.buckets[unsigned(bucket)] = queue.buckets[unsigned(bucket)], index


@inner
def next_bucket(queue: Queue) -> int:
    """Moves on to the next bucket that has entries, and returns its first. There must be one."""
    state = queue.state[0]
    state.bucket += 1
    while queue.buckets[unsigned(state.bucket)] == NONE:
        state.bucket += 1
    return queue.buckets[unsigned(state.bucket)]


@inner
def release(queue: Queue, index: int) -> None:
    """Frees an entry that has left the queue, so that it can be used again."""
    state = queue.state[0]
    state.waiting -= 1
    queue.entries[unsigned(index)].next, state.spare = state.spare, index
