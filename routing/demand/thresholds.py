"""Finds the detour from which each trip is connected, which gives the share for every detour.

It needs no MPNSP, so it takes about a third of the time of a whole `Connectivity`.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from routing.arrays import Floats, Ints
from routing.batch.routes import Wanted, batches_of, prepare, route_batch
from routing.budget import Detour
from routing.demand.connectivity import least_epsilon
from routing.network.graph import UNREACHED
from routing.parallel import Workers
from routing.preference.preference import Preference
from routing.search.batch_search import Kind, Outcome

_KINDS = Kind.SHORTEST, Kind.TOLERATED


class Thresholds(NamedTuple):
    """The least detour that connects each trip. It is infinite if none does, or NaN if no route."""

    epsilon: Floats
    extra_ms: Floats


def thresholds_of(
    preference: Preference, ends: Ints, tolerance: int, workers: Workers
) -> Thresholds:
    """Returns the thresholds of some trips, for a tolerance in milliseconds."""
    prepare(preference)
    work = partial(_of_batch, preference, Wanted(_KINDS, Detour(), tolerance))
    parts = workers.map(work, batches_of(ends), "Routing")
    return Thresholds(*np.concatenate([np.empty((2, 0)), *parts], axis=1))


def _of_batch(preference: Preference, wanted: Wanted, ends: Ints) -> Floats:
    found = route_batch(preference, wanted, ends).found
    shortest, needed = found.total[:, Kind.SHORTEST], found.total[:, Kind.TOLERATED]
    epsilon = list(map(least_epsilon, shortest.tolist(), needed.tolist()))
    extra_ms = np.where(needed < UNREACHED, needed - shortest, np.inf)
    return np.where(found.outcome == Outcome.OK, np.vstack((epsilon, extra_ms)), np.nan)
