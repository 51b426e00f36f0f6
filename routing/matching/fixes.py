"""Cleans a track's GPS fixes before they are matched. Points are in metres on a flat map."""

import numpy as np
from scipy.ndimage import median_filter

from routing.arrays import Floats, Ints
from routing.kernels.compiled import kernel

_MERGED_WITHIN = 18.0  # metres of a group's middle
_SPIKE = 100.0  # metres
_GAP, _ALWAYS_A_GAP = 300.0, 1500.0  # metres: the least and the most that a gap must exceed
_GAP_IN_STEPS = 8  # times the median of the steps round it


def pieces_of(points: Floats) -> list[tuple[Floats, Ints]]:
    """Returns the parts between gaps, each as merged fixes and how many each one stands for.

    A gap is a step that is far longer than those round it, as when a recording was paused.
    """
    points = _without_spikes(points)
    steps = _lengths(np.diff(points, axis=0))
    usual = median_filter(steps, 9, mode="mirror") if len(steps) else steps
    gaps = steps > np.clip(_GAP_IN_STEPS * usual, _GAP, _ALWAYS_A_GAP)
    pieces = np.split(points, np.flatnonzero(gaps) + 1)
    return [_merged(np.ascontiguousarray(piece)) for piece in pieces if len(piece) > 1]


def _without_spikes(points: Floats) -> Floats:
    """Returns the points without those that are far from two neighbours close to each other."""
    steps, across = _lengths(np.diff(points, axis=0)), _lengths(points[2:] - points[:-2])
    spikes = np.minimum(steps[:-1], steps[1:]) > np.maximum(_SPIKE, 4 * across)
    return np.delete(points, np.flatnonzero(spikes) + 1, axis=0)


def _lengths(steps: Floats) -> Floats:
    return np.hypot(steps[:, 0], steps[:, 1])


def _merged(points: Floats) -> tuple[Floats, Ints]:
    """Returns the means of close fixes, and their counts. The first and the last stay apart."""
    means, counts = np.empty_like(points), np.zeros(len(points), dtype=np.int64)
    groups = _merge_close_fixes(points, means, counts)
    return means[:groups], counts[:groups]


@kernel
def _merge_close_fixes(points: Floats, means: Floats, counts: Ints) -> int:
    """Fills `means` and `counts` for each group of close fixes. Returns the number of groups."""
    last = -1
    for i in range(len(points)):
        x, y = points[i, 0], points[i, 1]
        is_end = i < 2 or i == len(points) - 1
        if is_end or np.hypot(x - means[last, 0], y - means[last, 1]) > _MERGED_WITHIN:
            last += 1
            means[last, 0], means[last, 1] = x, y
        counts[last] += 1
        means[last, 0] += (x - means[last, 0]) / counts[last]
        means[last, 1] += (y - means[last, 1]) / counts[last]
    return last + 1
