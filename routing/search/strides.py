"""Runs a label search in strides, between which its arrays can grow and it can be interrupted.

A kernel can do neither. So it works in arrays that its caller owns, and returns when they are full.
"""

from collections.abc import Callable

import numpy as np

from routing.checkpoints import checkpoint

FIRST_STRIDE, _LONGEST_STRIDE = 2**12, 2**18  # labels


def run_in_strides(advance: Callable[[int], int], most_labels: int) -> bool:
    """Runs a search to its end, and returns False if it needs more than `most_labels` for that.

    `advance(room)` goes on with room for so many labels in all. It returns the room that its next
    step needs, or 0 once it has finished.
    """
    needed = 1
    while 0 < needed <= most_labels:
        checkpoint()
        needed = advance(min(max(4 * needed, FIRST_STRIDE), needed + _LONGEST_STRIDE, most_labels))
    return not needed


def with_room(array: np.ndarray, rows: int) -> np.ndarray:
    """Returns the array if it has so many rows, and else a much larger copy of it."""
    if len(array) >= rows:
        return array
    larger = np.empty_like(array, shape=(max(rows, 4 * len(array)), *array.shape[1:]))
    # As bytes, since NumPy would copy records field by field.
    larger.view(np.uint8).ravel()[: array.nbytes] = array.view(np.uint8).ravel()
    return larger
