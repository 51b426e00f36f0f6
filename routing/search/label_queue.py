"""A queue of labels by (first, second), for searches in which the first cost never falls.

Labels wait unsorted in buckets of the first cost. Only the bucket whose turn it is goes through a
heap, which so stays tiny, and many labels are found to be dominated before they reach it.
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
        ("first", "i8"),
        ("second", "i8"),
        ("spot", "i4"),
        ("link", "i4"),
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
    lowest: int  # the first cost at which the buckets begin
    shift: int  # a bucket is 2**shift wide
    state: Records


def new_queue(lowest: int, highest: int, capacity: int) -> Queue:
    shift = ((highest - lowest) // _MOST_BUCKETS).bit_length()
    buckets = np.full(((highest - lowest) >> shift) + 1, NONE, dtype=np.int32)
    state = _EMPTY.copy()
    return Queue(np.empty(capacity, _ENTRY), new_heap(capacity), buckets, lowest, shift, state)


@inner
def enqueue(queue: Queue, first: int, second: int, spot: int, link: int, parent: int) -> None:
    state = queue.state[0]
    state.waiting += 1
    if state.spare == NONE:
        index = state.used
        state.used += 1
    else:
        index = state.spare
        state.spare = queue.entries[unsigned(index)].next
    entry = queue.entries[unsigned(index)]
    entry.first, entry.second, entry.spot, entry.link, entry.parent = (
        first,
        second,
        spot,
        link,
        parent,
    )
    bucket = (first - queue.lowest) >> queue.shift
    if bucket <= state.bucket:
        push(queue.heap, first, second, index)
    else:
        entry.next, queue.buckets[unsigned(bucket)] = queue.buckets[unsigned(bucket)], index


@inner
def next_bucket(queue: Queue) -> int:
    """The first entry of the next list, for the caller to push or release. There must be one."""
    state = queue.state[0]
    state.bucket += 1
    while queue.buckets[unsigned(state.bucket)] == NONE:
        state.bucket += 1
    return queue.buckets[unsigned(state.bucket)]


@inner
def release(queue: Queue, index: int) -> None:
    state = queue.state[0]
    state.waiting -= 1
    queue.entries[unsigned(index)].next, state.spare = state.spare, index
