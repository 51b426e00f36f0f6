"""Holds a city's trips on its network: snapped once, with equal trips counted together."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from routing.arrays import Floats, Ints
from routing.batch.routes import distinct_trips
from routing.batch.snapping import snap_pairs
from routing.demand.sampling import DEFAULT_COUNT, Sample, sample_behind
from routing.errors import RoutingError
from routing.importing.pairs import Pairs, read_pairs
from routing.parallel import Workers
from routing.preference.preference import Preference


@dataclass(frozen=True)
class Demand:
    """Trips as they were given, in *rows*, and the distinct trips among them that need a route.

    It serves every preference on the same network that avoids the same streets.
    """

    pairs: Pairs
    sample: Sample | None  # if the rows are one
    errors: dict[int, RoutingError]  # for the rows whose ends could not be snapped
    trip_of_row: Ints  # -1 for those, and for a row that ends where it begins
    ends: Ints  # of each distinct trip

    @classmethod
    def of(cls, preference: Preference, trips: Any, workers: Workers) -> Self:
        """Returns the demand of whatever `connectivity` takes as trips, or of a `Sample`."""
        network = preference.network
        sample = Sample(DEFAULT_COUNT, 0) if trips is None else trips
        if isinstance(sample, Sample):
            pairs = Pairs.between(sample.drawn(network))
        else:
            sample, pairs = sample_behind(network, trips), read_pairs(network, trips, weighted=True)
        return cls.snapped(preference, pairs, workers, sample)

    @classmethod
    def snapped(
        cls, preference: Preference, pairs: Pairs, workers: Workers, sample: Sample | None = None
    ) -> Self:
        """Returns the demand of some pairs that have been read."""
        ends, errors = snap_pairs(preference, pairs, workers)
        is_trip = (ends[:, 0] != ends[:, 1]).any(axis=1)
        is_trip[list(errors)] = False
        trip_of_row = np.full(len(pairs), -1)
        distinct, trip_of_row[is_trip] = distinct_trips(ends[is_trip])
        return cls(pairs, sample, errors, trip_of_row, distinct)

    @property
    def row_weights(self) -> Floats:
        return np.ones(len(self.pairs)) if self.pairs.weights is None else self.pairs.weights

    @property
    def weights(self) -> Floats:
        """The weight of each distinct trip, which is that of all its rows."""
        sums = np.bincount(self.trip_of_row + 1, self.row_weights, len(self.ends) + 1)
        return sums[1:].astype(np.float64)
