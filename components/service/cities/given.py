"""Makes a city of a network and a preference that were built in Python, for an embedded planner."""

import hashlib
from contextlib import suppress
from functools import cached_property

import numpy as np

from components.service.cities.basemap import Basemap
from components.service.cities.city import City
from components.service.cities.example import best_example, worked_example
from components.service.cities.paintings import LargeOperations, Paintings
from routing import Network, Plan, Preference, RoutingError
from routing.maps.load import SOURCES
from routing.maps.places.gazetteer import gazetteer
from routing.maps.places.index import PlaceIndex
from routing.maps.places.search import PlaceSearch
from routing.network import sphere
from routing.network.profiles import ProfileName, Timing
from routing.network.streets import Streets
from routing.plans.request import Request
from routing.preference.operations import Given

LAYER = "The app's streets"
_TRIES, _TRIP_METRES, _EXAMPLE_LABELS = 16, 3000, 60_000


class GivenCity(City):
    """A city with one network, and so one profile. One from a file has that file's base map."""

    def __init__(self, network: Network, profile: ProfileName, given: Preference | None) -> None:
        self._streets = network.mapped_streets("A planner")
        self._loaded = City(source) if (source := SOURCES.get(network)) else None
        self.name, self.title = (source.name, source.title) if source else ("network", "")
        self.profiles, self.timing = [profile], "realistic"
        self.large_operations = LargeOperations()
        # Every worker must find the same name for the same streets, and another for other ones.
        arrays = [self._streets.points, network.arcs.time, *([given.unpreferred] if given else [])]
        self._version = hashlib.sha256(b"".join(map(bytes, arrays))).hexdigest()[:20]
        self._only = Paintings(network, self._version, given=given.marks if given else None)
        self.example = self._example(has_layer=given is not None)

    @property
    def version(self) -> str:
        return self._version

    @property
    def is_demo(self) -> bool:
        return bool(self._loaded and self._loaded.is_demo)

    @property
    def has_elevation(self) -> bool:
        return self._only.network.heights is not None

    @cached_property
    def basemap_roads(self) -> Streets:
        return self._loaded.basemap_roads if self._loaded else self._streets

    @cached_property
    def basemap(self) -> Basemap:
        return self._loaded.basemap if self._loaded else Basemap(self._streets, self.places.index)

    @cached_property
    def places(self) -> PlaceSearch:
        if self._loaded:
            return self._loaded.places
        return PlaceSearch(PlaceIndex.of(gazetteer([], self._streets)), self._streets, self.title)

    def with_timing(self, timing: Timing | None) -> City:
        return self

    def paintings(self, profile: ProfileName, pace: float | None = None) -> Paintings:
        """Returns the one cache of paintings, and refuses any other profile or pace."""
        if profile not in self.profiles or pace is not None:
            raise RoutingError(
                f"This planner has only the profile {self.profiles[0]!r}, at its network's pace."
            )
        return self._only

    def _example(self, has_layer: bool) -> Request:
        """Returns the plan to open on. With a given preference, its routes differ if they can."""
        if not has_layer and self._loaded:
            return worked_example(self._loaded).model_copy(update={"profile": self.profiles[0]})
        if not has_layer:
            return best_example(self)
        layer = {"operations": [Given(layer=LAYER)]}
        best, best_merit = None, -1.0
        for request in self._trips_past_the_given():
            with suppress(RoutingError):
                merit = _merit(self.plan(request.model_copy(update=layer), _EXAMPLE_LABELS))
                if merit > best_merit:
                    best, best_merit = request, merit
        return (best or best_example(self)).model_copy(update=layer)

    def _trips_past_the_given(self) -> list[Request]:
        """Returns some seeded trips between streets, whose middles are near a preferred one."""
        _, preference = self._only.paint([Given()])
        points = self._streets.points[self._streets.offsets[:-1]]
        liked = points[preference.mostly_preferred.sides // 2]
        draw, trips = np.random.default_rng(0), []
        for middle in draw.choice(liked if len(liked) else points, _TRIES):
            ahead = np.array([1, draw.uniform(-0.5, 0.5)]) * _TRIP_METRES / 2
            ahead /= sphere.metres_per_degree(middle[1])
            source, target = (
                points[sphere.distance(points, end).argmin()].round(6).tolist()
                for end in (middle - ahead, middle + ahead)
            )
            trips.append(
                Request(city=self.name, profile=self.profiles[0], source=source, target=target)
            )
        return trips


def _merit(plan: Plan) -> float:
    """Returns the seconds of U that the MPNSP saves, and more if the MPUP saves further ones."""
    shortest, mpnsp, mpup = (each.unpreferred for each in (plan.shortest, plan.mpnsp, plan.mpup))
    if plan.remarks() or not plan.front_complete:
        return 0
    return shortest - mpnsp + 3 * min(shortest - mpnsp, mpnsp - mpup)
