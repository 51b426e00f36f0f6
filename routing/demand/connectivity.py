"""Works out what share of many trips can keep to preferred streets within a detour."""

import math
import warnings
from concurrent.futures import Executor
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from routing.arrays import Bools, Floats, Ints, first_of_each_run
from routing.batch.routes import Wanted, batches_of, prepare, route_batch
from routing.budget import Detour, as_typed
from routing.demand.demand import Demand
from routing.demand.link_table import link_table
from routing.demand.links import Criterion, choose_links
from routing.errors import status_of
from routing.network.graph import UNREACHED
from routing.parallel import Workers
from routing.preference.preference import Preference
from routing.preference.street_table import street_table
from routing.preference.stretches import side_count
from routing.search.batch_search import Kind, Outcome
from routing.trip import required_preference

DEFAULT_EPSILON, DEFAULT_TOLERANCE = 0.25, 30
_Z = 1.959964  # of a normal distribution, for 95%
_MOST_METRES = 1e9
_KINDS = Kind.SHORTEST, Kind.MPNSP, Kind.TOLERATED
_STATUSES = "ok", "no_route", "search_limit"  # by `Outcome`
_CAUSES = {
    "same_place": "the same start and end",
    "bad_end": "an end that is missing or off the map",
    "no_route": "no route",
    "search_limit": "a search that met its limit",
}


class _Routed(NamedTuple):
    """The outcome of some trips, and their routes' milliseconds by `Kind`."""

    outcome: Ints
    total: Ints
    unpreferred: Ints


@dataclass(frozen=True, eq=False, repr=False)
class Connectivity:
    """How many trips are *connected*: within the detour, they can keep to preferred streets.

    `connectivity` returns one.

    >>> import routing
    >>> calm = routing.Preference.from_preset(routing.load_network(profile="bike"), "low-stress")
    >>> found = routing.connectivity(calm, routing.sample_trips(calm.network, 200))
    >>> found
    <Connectivity: ...% of 200 trips>
    >>> found.interval[0] < found.share < found.interval[1]
    True
    >>> float(found.trips.connected.mean()) == found.share
    True
    """

    preference: Preference
    demand: Demand
    criterion: Criterion
    routed: _Routed
    flow: Floats  # by side

    @cached_property
    def share(self) -> float:
        """The weight of the connected trips, over that of all that have a route; or else NaN."""
        return self._share_of(self._is_connected)

    @property
    def interval(self) -> tuple[float, float] | None:
        """The 95% confidence interval of `share` if the trips were sampled, and else None."""
        count = self.counts.get("ok", 0)
        if self.demand.sample is None or not count:
            return None
        # This is Wilson's interval, which holds for shares near 0 and 1 too.
        middle = self.share * count + _Z**2 / 2
        half = _Z * math.sqrt(count * self.share * (1 - self.share) + _Z**2 / 4)
        return max((middle - half) / (count + _Z**2), 0), min((middle + half) / (count + _Z**2), 1)

    @cached_property
    def trips(self) -> Any:
        """A DataFrame with a row for each trip, under the index that it was given with.

        It has `status`, `weight`, the shortest route's `shortest_s` and `shortest_unpreferred_s`,
        the MPNSP's `total_s` and `unpreferred_s`, `connected`, and `epsilon_needed`: the least
        `epsilon` that connects it, which is infinite if none does. Where `status` is not "ok", the
        numbers are missing.
        """
        import pandas  # slow to import

        def by_row(values: np.ndarray, missing: Any = np.nan) -> np.ndarray:
            known = np.where(self._has_route, values, missing)
            return np.append(known, missing)[self.demand.trip_of_row]

        _, total, unpreferred = self.routed
        columns = {
            "status": self._statuses,
            "weight": self.demand.row_weights,
            "shortest_s": by_row(total[:, Kind.SHORTEST] / 1000),
            "shortest_unpreferred_s": by_row(unpreferred[:, Kind.SHORTEST] / 1000),
            "total_s": by_row(total[:, Kind.MPNSP] / 1000),
            "unpreferred_s": by_row(unpreferred[:, Kind.MPNSP] / 1000),
            "connected": by_row(self._is_connected, missing=False),
            "epsilon_needed": by_row(self._epsilon_needed),
        }
        table = pandas.DataFrame(columns, index=self.demand.pairs.labels)
        table.attrs["attribution"] = self.preference.network.attribution
        return table

    @cached_property
    def streets(self) -> Any:
        """The table of `Preference.streets`, with `flow`: the weight of the MPNSPs on each edge."""
        return street_table(self.preference.network, self.preference.costs, flow=self.flow)

    def missing_links(self, km: float = 3) -> Any:
        """Returns a GeoDataFrame of the stretches of street that would connect the most trips.

        They are chosen by a heuristic, and listed in the order in which to build them. For sampled
        trips they are chosen on a second sample, so that their gain is not overstated.

        Args:
            km: Their greatest length in all. The two directions of a street count once.

        Returns:
            Each link's `name`, `length_m`, `edges` as `(u, v, key)`, line in EPSG:4326, and
            `share`: what `share` becomes once it and all links before it are preferred.

        >>> import routing
        >>> calm = routing.Preference.from_preset(routing.load_network(profile="bike"), "quiet")
        >>> found = routing.connectivity(calm, routing.sample_trips(calm.network, 200))
        >>> links = found.missing_links(km=0.5)
        >>> bool(links.length_m.sum() <= 500 and links.share.iloc[-1] > found.share)
        True
        """
        with Workers.with_progress_bar() as workers:
            return self.links_by(workers, km)

    def links_by(self, workers: Workers, km: float) -> Any:
        """Returns the table of `missing_links`, worked out by these workers."""
        metres = min(float(1000 * as_typed(km, "The length in km")), _MOST_METRES)
        is_open = self._has_route & ~self._is_connected
        links, needed = choose_links(
            self.preference, self.demand, self.criterion, is_open, metres, workers
        )
        shares = [
            self._share_of(self._is_connected | (needed <= count))
            for count in range(1, len(links) + 1)
        ]
        return link_table(self.preference.network, links, shares)

    def _share_of(self, is_counted: Bools) -> float:
        """Returns the share of some distinct trips in the weight of all that have a route."""
        whole = self._weights.sum()
        return float(self._weights[is_counted].sum() / whole) if whole else math.nan

    def curve(self, epsilons: Floats) -> Floats:
        """Returns the share that is connected at each of some values of ε."""
        order = np.argsort(self._epsilon_needed)
        weights = np.append(0, np.cumsum(self._weights[order]))
        reached = np.searchsorted(self._epsilon_needed[order], epsilons, "right")
        return weights[reached] / (weights[-1] or math.nan)

    @cached_property
    def counts(self) -> dict[str, int]:
        """How many rows have each status."""
        counts = {each: int((self._statuses == each).sum()) for each in ("ok", *_CAUSES)}
        return {status: count for status, count in counts.items() if count}

    def remarks(self, *, with_examples: bool = True) -> list[str]:
        """Returns sentences on the files' faults, and on the rows that the share leaves out.

        An example shows a row's cells, which a report that is handed on should not.
        """
        rows, remarks = len(self.demand.pairs), list(self.demand.pairs.remarks)
        if left_out := rows - self.counts.get("ok", 0):
            causes = (f"{n:,} with {_CAUSES[s]}" for s, n in self.counts.items() if s != "ok")
            noun = "rows" if self.demand.pairs.weighted_by else "trips"
            remarks.append(f"{left_out:,} of {rows:,} {noun} were left out: {', '.join(causes)}.")
        if self.demand.errors and with_examples:
            first = min(self.demand.errors)
            remarks[-1] += f" Trip {self.demand.pairs.labels[first]}: {self.demand.errors[first]}"
        return remarks

    def __repr__(self) -> str:
        return f"<Connectivity: {self.share:.1%} of {self.counts.get('ok', 0):,} trips>"

    @cached_property
    def _has_route(self) -> Bools:
        return self.routed.outcome == Outcome.OK

    @cached_property
    def _is_connected(self) -> Bools:
        is_within = self.routed.unpreferred[:, Kind.MPNSP] <= self.criterion.tolerance
        return self._has_route & is_within

    @cached_property
    def _weights(self) -> Floats:
        return self.demand.weights * self._has_route

    @cached_property
    def _statuses(self) -> np.ndarray:
        of_trips = np.array([*_STATUSES, "same_place"], object)[np.append(self.routed.outcome, -1)]
        statuses = of_trips[self.demand.trip_of_row]
        statuses[list(self.demand.errors)] = list(map(status_of, self.demand.errors.values()))
        return statuses

    @cached_property
    def _epsilon_needed(self) -> Floats:
        times = self.routed.total[:, [Kind.SHORTEST, Kind.TOLERATED]].tolist()
        return np.array([least_epsilon(*each) for each in times], np.float64)


def connectivity(
    preference: Preference,
    trips: Any = None,
    *,
    epsilon: float | None = None,
    detour: float | None = None,
    tolerance: float = DEFAULT_TOLERANCE,
    executor: Executor | None = None,
) -> Connectivity:
    """Returns how many trips can keep to the preferred streets within a detour, and where they go.

    A trip is connected if its MPNSP has at most `tolerance` seconds off the preferred streets.
    Trips without a route, or that end where they begin, are left out and told in a warning.

    Args:
        preference: The network, and which of its streets are preferred.
        trips: Whatever `plan_many` takes: a table or a file of pairs, lines or recorded tracks. A
            column `weight`, or one such as `count`, says how many trips a row stands for. Without
            it, the trips are those of `sample_trips`.
        epsilon: The detour that is accepted, as a share of the shortest time. The default is 0.25.
        detour: The same in seconds, in place of `epsilon`.
        tolerance: The seconds off the preferred streets that a connected trip may have.
        executor: Where to work, such as on a Dask cluster. Without it, all cores are used.

    >>> import routing
    >>> network = routing.Network.from_edges([("s", "t", 60), ("s", "a", 30), ("a", "t", 40)])
    >>> liked = routing.Preference.from_edges(network, [("a", "t")])
    >>> found = routing.connectivity(liked, [("s", "t"), ("a", "t")], epsilon=0.1)
    >>> found.share, found.trips.epsilon_needed.round(3).tolist()
    (0.5, [0.167, 0.0])
    """
    criterion = criterion_of(epsilon, detour, tolerance)
    with Workers.with_progress_bar(executor) as workers:
        demand = Demand.of(required_preference(preference), trips, workers)
        found = connectivity_of(preference, demand, criterion, workers)
    for remark in found.remarks():
        warnings.warn(remark, stacklevel=2)
    return found


def criterion_of(epsilon: float | None, detour: float | None, tolerance: float) -> Criterion:
    """Returns what it takes to be connected, for a user's detour and tolerance in seconds."""
    accepted = Detour.of(DEFAULT_EPSILON if epsilon is None and detour is None else epsilon, detour)
    milliseconds = math.floor(1000 * as_typed(tolerance, "The tolerance in seconds"))
    return Criterion(accepted, min(milliseconds, UNREACHED - 1))


def connectivity_of(
    preference: Preference, demand: Demand, criterion: Criterion, workers: Workers
) -> Connectivity:
    """Routes a demand in batches. Of each it keeps the times and the flows, and not the routes."""
    shape, flow = (len(demand.ends), len(Kind)), np.zeros(side_count(preference.network))
    routed = _Routed(np.zeros(shape[0], np.int8), *np.zeros((2, *shape), np.int64))
    if workers.executor is None:
        prepare(preference)
    work = partial(_route, preference, Wanted(_KINDS, *criterion))
    batches = list(zip(batches_of(demand.ends), batches_of(demand.weights), strict=True))
    done = 0
    for part, sides, weights in workers.map(work, batches, "Routing"):
        for whole, values in zip(routed, part, strict=True):
            whole[done : done + len(values)] = values
        flow[sides] += weights
        done += len(part.outcome)
    return Connectivity(preference, demand, criterion, routed, flow)


def _route(
    preference: Preference, wanted: Wanted, batch: tuple[Ints, Floats]
) -> tuple[_Routed, Ints, Floats]:
    """Returns a batch's times, the sides that its MPNSPs use, and the weight on each of them."""
    ends, weights = batch
    routes = route_batch(preference, wanted, ends)
    trip, arc, start, end = routes.legs(Kind.MPNSP)
    side = preference.network.arcs.side[arc].astype(np.int64)
    # A route counts once on a side, although it may both begin and end there.
    uses = np.sort((side * len(ends) + trip)[start != end])
    side, trip = np.divmod(uses[first_of_each_run(uses)], len(ends))
    is_first = first_of_each_run(side)
    flows = np.bincount(np.cumsum(is_first) - 1, weights[trip]).astype(np.float64)
    return _Routed(*routes.found[:3]), side[is_first].astype(np.int32), flows


def least_epsilon(shortest: int, needed: int) -> float:
    """Returns the least float that, as `epsilon`, gives a budget of the milliseconds needed.

    >>> least_epsilon(4, 5), least_epsilon(3, 4), least_epsilon(0, 1)
    (0.25, 0.33333333333333337, inf)
    """
    if needed >= UNREACHED or (needed and not shortest):
        return math.inf
    if needed == shortest:
        return 0.0
    nearest = (needed - shortest) / shortest
    # A budget goes by the decimal that a float is written as, which may be just too small.
    numerator, denominator = Decimal(repr(nearest)).as_integer_ratio()
    is_enough = numerator * shortest >= (needed - shortest) * denominator
    return nearest if is_enough else math.nextafter(nearest, math.inf)
