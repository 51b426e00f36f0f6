"""Array types, and helpers for lists of lists that are stored as flat arrays.

In such a list, group `i` is `values[offsets[i]:offsets[i + 1]]`.
"""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Ints: TypeAlias = NDArray[np.signedinteger[Any]]
Floats: TypeAlias = NDArray[np.float64]
Bools: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = NDArray[Any]  # with named fields


def frozen(values: ArrayLike, dtype: DTypeLike | None = None) -> NDArray[Any]:
    """Returns the values as a contiguous, read-only array.

    Numba compiles a kernel separately for writable and read-only arrays. Memory-mapped arrays are
    read-only, so all other input to kernels is made so too.
    """
    array = np.ascontiguousarray(values, dtype=dtype).view()
    array.flags.writeable = False
    return array


def offsets_of(counts: ArrayLike) -> Ints:
    """Returns where each group starts, given their sizes, and where the last one ends."""
    return np.concatenate(([0], np.cumsum(counts, dtype=np.int64)))


def ranges(starts: Ints, stops: Ints) -> tuple[Ints, Ints]:
    """Returns all of `range(starts[i], stops[i])` in a row, and the `i` of each value.

    >>> [part.tolist() for part in ranges(np.array([5, 0, 2]), np.array([7, 0, 3]))]
    [[5, 6, 2], [0, 0, 2]]
    """
    counts = np.maximum(stops - starts, 0)
    group = np.repeat(np.arange(len(counts)), counts)
    return np.arange(len(group)) + (starts - offsets_of(counts)[:-1])[group], group


def first_of_each_run(values: NDArray[Any]) -> Bools:
    """Returns True where a value differs from the one before it."""
    first = np.ones(len(values), dtype=np.bool_)
    first[1:] = values[1:] != values[:-1]
    return first


def occurrence(values: Ints) -> Ints:
    """Returns for each value how many equal ones come before it."""
    order = np.argsort(values, kind="stable")
    counts = np.empty_like(order)
    counts[order] = np.arange(len(values)) - np.searchsorted(values[order], values[order])
    return counts
