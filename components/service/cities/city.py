"""Holds a map with all that a server needs to answer queries on it."""

from functools import cached_property
from threading import Lock

from cachetools import LRUCache

from components.service.cities.basemap import Basemap
from components.service.cities.paintings import BLANK, LargeOperations, Paintings
from routing import Preference, RoutingError
from routing.maps.library import DEMO_CITY, CitySource
from routing.maps.load import SOURCES
from routing.maps.map_file import MapFile
from routing.maps.places.search import PlaceSearch
from routing.network.profiles import PROFILES, ProfileName, Timing
from routing.network.streets import Streets
from routing.plans.request import Request
from routing.queries import Plan, plan_from

_MOST_PACES = 4


class City:
    """Holds one map's networks, base map and paintings, each loaded when it is first needed."""

    example: Request | None = None  # where it is not one that `worked_example` stores with the map

    def __init__(self, source: CitySource, timing: Timing = "realistic") -> None:
        self.source, self.timing = source, timing
        self.file = MapFile.of(source, timing)
        self.name, self.title = source.name, source.title
        self._by_timing = {timing: self}
        self.large_operations = LargeOperations()
        self._lock = Lock()
        self._paintings: dict[ProfileName, Paintings] = {}
        self._at_pace: LRUCache[tuple[ProfileName, float], Paintings] = LRUCache(_MOST_PACES)

    @property
    def version(self) -> str:
        """A name that changes with the map and its elevation."""
        return self.file.folder.name

    @property
    def is_demo(self) -> bool:
        return self.source.path == DEMO_CITY

    @property
    def has_elevation(self) -> bool:
        return bool(self.source.elevation)

    @cached_property
    def profiles(self) -> list[ProfileName]:
        """Returns the profiles for which the map has streets."""
        found = [name for name, profile in PROFILES.items() if self.file.network(profile)]
        if not found:
            raise RoutingError(f"{self.file.path.name} has no streets to route on.")
        return found

    @cached_property
    def basemap_roads(self) -> Streets:
        if (streets := self.file.basemap_roads()) is None:
            raise RoutingError(f"{self.file.path.name} has no streets to draw.")
        return streets

    @cached_property
    def basemap(self) -> Basemap:
        return Basemap(self.basemap_roads, self.places.index, self.file)

    @cached_property
    def places(self) -> PlaceSearch:
        return PlaceSearch(self.file.places(self.basemap_roads), self.basemap_roads, self.title)

    def read(self) -> list[ProfileName]:
        """Puts all that the file holds into the cache, and returns the profiles."""
        _ = self.profiles, self.basemap
        return self.profiles

    def add_timing(self, timing: Timing) -> "City":
        """Offers the city in another timing too, and returns it.

        A study needs this once its researcher has changed the timing while people are under way.
        """
        with self._lock:
            if timing not in self._by_timing:
                self._by_timing[timing] = City(self.source, timing)
            return self._by_timing[timing]

    def with_timing(self, timing: Timing | None) -> "City":
        """Returns the city in a timing that was added, or else as it is."""
        return self._by_timing.get(timing or self.timing, self)

    def paintings(self, profile: ProfileName, pace: float | None = None) -> Paintings:
        """Returns the cache of paintings for a profile, at a pace in km/h on the flat."""
        version = f"{self.file.folder.name}-{self.file.variant}"
        with self._lock:
            if profile not in self._paintings:
                network = self.file.required_network(profile)
                SOURCES[network] = self.source
                self._paintings[profile] = Paintings(network, version, self.file.basemap_roads())
            if pace is None or pace == PROFILES[profile].pace_kmh:
                return self._paintings[profile]
            if (profile, pace) not in self._at_pace:
                network = self._paintings[profile].network.at_pace(PROFILES[profile], pace)
                SOURCES[network] = self.source
                self._at_pace[profile, pace] = Paintings(
                    network, version, self.file.basemap_roads()
                )
            return self._at_pace[profile, pace]

    def remarks(self) -> list[str]:
        """Returns remarks on the elevation model, as the profile with the most streets finds it."""
        heights = self.paintings(self.profiles[-1]).network.heights
        return heights.remarks() if heights else []

    def preference(self, request: Request, base: str = BLANK) -> Preference:
        """Returns the preference that a request paints, on top of the painting `base`."""
        paintings = self.paintings(request.profile, request.own_pace)
        return paintings.paint(request.active_operations, base)[1]

    def plan(self, request: Request, labels: int | None = None, base: str = BLANK) -> Plan:
        """Returns a request's routes. `labels` lowers the limit on labels for its front."""
        search = request.search(self.preference(request, base))
        return plan_from(search, request.accepted_detour, labels)
