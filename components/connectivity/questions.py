"""Turns the page's question on many trips into results, and remembers the recent ones.

The page asks in turn for the share, the flows and the links, and later for files. Each builds on
the one before, and a worker that lacks it works it out again.
"""

import hashlib
from collections.abc import Callable, Hashable
from functools import cached_property
from threading import Lock
from typing import Any, Self, TypeVar, cast

from cachetools import LRUCache

from components.service.cities.city import City
from components.service.cities.paintings import Forgotten
from components.service.page.answers import Question
from routing import Connectivity
from routing.demand.connectivity import (
    DEFAULT_TOLERANCE,
    connectivity_of,
    criterion_of,
)
from routing.demand.demand import Demand
from routing.demand.link_table import FoundLinks
from routing.demand.sampling import DEFAULT_COUNT
from routing.demand.thresholds import Thresholds, thresholds_of
from routing.parallel import Workers
from routing.plans.own_trips import pairs_of
from routing.plans.request import MOST_OWN_TRIPS, USUAL_LINKS_KM, OwnTrips

Value = TypeVar("Value")

_KEPT_ROWS = 8 * MOST_OWN_TRIPS  # at up to 200 bytes each
_ARCS_PER_ROW = 4  # A result that holds on to its preference counts that too.


class Recent:
    """Caches results by a key, up to a size in rows of trips."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._kept: LRUCache[Hashable, tuple[Any, int]] = LRUCache(_KEPT_ROWS, lambda e: e[1])

    def get(self, key: Hashable, rows: int, make: Callable[[], Value]) -> Value:
        """Returns the value of a key, which is made if it is not there."""
        with self._lock:
            kept = self._kept.get(key)
        if kept is None:
            kept = make(), min(rows, _KEPT_ROWS // 4)
            with self._lock:
                self._kept[key] = kept
        return cast(Value, kept[0])


class TripsQuestion(Question):
    """A question on many trips. A person's own may be just the name that they were given."""

    trips: OwnTrips | str | None = None
    baseline: Any = None  # another `Question`
    estimate: bool = False  # whether a first estimate is wanted


class AskedTrips:
    """The trips of a question under its painting, with all that can be worked out of them."""

    def __init__(
        self, city: City, question: Question, trips: OwnTrips | None, name: str, recent: Recent,
        workers: Workers,
    ) -> None:  # fmt: skip
        self.city, self.trips, self.name, self.workers = city, trips, name, workers
        self.request = request = question.request
        self._recent = recent
        paintings = city.paintings(request.profile, request.own_pace)
        self._painting, self.preference = paintings.paint(request.active_operations, question.base)
        self.criterion = criterion_of(request.epsilon, request.detour, DEFAULT_TOLERANCE)

    @classmethod
    def of(cls, city: City, question: TripsQuestion, recent: Recent, workers: Workers) -> Self:
        """Returns what a question asks about. Raises `Forgotten` for a name that is not known."""
        sent, trips, name = question.trips, None, ""
        if isinstance(sent, str):
            trips, name = recent.get(sent, 0, _forgotten), sent
        elif sent:
            name = hashlib.sha256(sent.model_dump_json().encode()).hexdigest()[:32]
            trips = recent.get(name, len(sent.weights), lambda: sent)
        return cls(city, question, trips, name, recent, workers)

    def under(self, other: Question) -> Self:
        """Returns the same trips under the painting of another question."""
        return type(self)(self.city, other, self.trips, self.name, self._recent, self.workers)

    @cached_property
    def demand(self) -> Demand:
        def snapped() -> Demand:
            if self.trips is None:
                return Demand.of(self.preference, None, self.workers)
            return Demand.snapped(self.preference, pairs_of(self.trips), self.workers)

        avoided = hashlib.sha256(self.preference.avoided.cuts.tobytes()).digest()
        rows = len(self.trips.weights) if self.trips else DEFAULT_COUNT
        return self._recent.get((*self._trips_key, avoided), rows, snapped)

    def thresholds(self) -> Thresholds:
        """Returns the least detour that connects each distinct trip."""
        arguments = self.preference, self.demand.ends, self.criterion.tolerance, self.workers
        key = *self._trips_key, self._painting, "thresholds"
        return self._recent.get(key, len(self.demand.ends) + 1, lambda: thresholds_of(*arguments))

    def connectivity(self) -> Connectivity:
        arguments = self.preference, self.demand, self.criterion, self.workers
        rows = len(self.demand.pairs) + len(self.preference.network.arcs.time) // _ARCS_PER_ROW
        return self._recent.get(self._result_key, rows, lambda: connectivity_of(*arguments))

    def links(self) -> FoundLinks:
        km = self.request.links_km or USUAL_LINKS_KM
        return self._recent.get(
            (*self._result_key, km),
            len(self.demand.pairs),
            lambda: self.connectivity().found_links(self.workers, km),
        )

    @property
    def _trips_key(self) -> tuple[Hashable, ...]:
        city, request = self.city, self.request
        return city.version, city.timing, request.profile, request.own_pace, self.name

    @property
    def _result_key(self) -> tuple[Hashable, ...]:
        return *self._trips_key, self._painting, self.criterion


def _forgotten() -> OwnTrips:
    raise Forgotten
