"""Finds the stretch of a corridor that brings trips nearest to being connected, for its length.

A corridor is a chain of streets, and the corridors' streets lie in a row. Each trip has some known
routes, and counts by the one with the least unpreferred time.
"""

from math import exp
from typing import NamedTuple

from routing.arrays import Bools, Floats, Ints
from routing.kernels.compiled import inner, kernel


class Row(NamedTuple):
    """Streets in a row. Street `s` has the uses `first_use[s]` to `first_use[s + 1]`."""

    metres: Floats
    is_built: Bools
    goes_on: Bools  # whether the next street continues this one's corridor
    starts_at_built: Bools  # whether it begins at a junction that a built street touches
    ends_at_built: Bools
    first_use: Ints
    route: Ints  # of each use
    saving: Ints  # the unpreferred milliseconds that building the street spares that route


class Standing(NamedTuple):
    """The unpreferred milliseconds that routes and trips have over the tolerance."""

    trip: Ints  # of each route
    route_excess: Ints
    trip_excess: Ints
    weight: Floats  # of each trip


class Credit(NamedTuple):
    """A trip that is not connected yet counts as `share * exp(-excess / scale)` of one that is."""

    share: float
    scale: float


@kernel
def best_stretch(
    row: Row,
    standing: Standing,
    trial: Standing,
    credit: Credit,
    overhead: float,
    longest: float,
) -> tuple[int, int]:
    """Returns the first and the last street of the best stretch, or -1 twice if none gains.

    A stretch is at most `longest` metres long, and one that touches no built street costs
    `overhead` metres more. `trial` is a copy of `standing`, which is changed and restored.
    """
    best_rate, best = 0.0, (-1, -1)
    for first in range(len(row.metres)):
        gain, metres, last = 0.0, 0.0, first
        while not row.is_built[last] and metres + row.metres[last] <= longest:
            metres += row.metres[last]
            for use in range(row.first_use[last], row.first_use[last + 1]):
                route = row.route[use]
                trial.route_excess[route] -= row.saving[use]
                trip, excess = trial.trip[route], trial.route_excess[route]
                if max(excess, 0) < trial.trip_excess[trip]:
                    before = _worth(credit, trial.trip_excess[trip])
                    gain += trial.weight[trip] * (_worth(credit, excess) - before)
                    trial.trip_excess[trip] = excess
            is_joined = row.starts_at_built[first] or row.ends_at_built[last]
            rate = gain / (metres + (1.0 if is_joined else overhead))
            if rate > best_rate:
                best_rate, best = rate, (first, last)
            last += 1
            if not row.goes_on[last - 1]:
                break
        for use in range(row.first_use[first], row.first_use[last]):
            route = row.route[use]
            trial.route_excess[route] = standing.route_excess[route]
            trial.trip_excess[trial.trip[route]] = standing.trip_excess[trial.trip[route]]
    return best


@inner
def _worth(credit: Credit, excess: int) -> float:
    return 1.0 if excess <= 0 else credit.share * exp(-excess / credit.scale)
