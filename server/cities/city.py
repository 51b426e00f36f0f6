"""A map that is ready to answer."""

from functools import cached_property
from pathlib import Path
from threading import Lock

from cachetools import LRUCache
from shapely import STRtree

from routing import RoutingError
from routing.network.load import MapFile
from routing.network.profiles import PROFILES, ProfileName
from routing.network.streets import Streets
from routing.queries import Plan, plan_from
from routing.search.guide import with_times_scaled
from server.cities.paintings import BLANK, LargeOperations, Paintings
from server.cities.street_search import StreetSearch
from server.cities.tiles import Shapes
from server.request import Request

_MOST_PACES = 4


class City:
    """Each part is loaded when it is first needed."""

    def __init__(self, path: Path | None, name: str = "", title: str = "") -> None:
        self.file = MapFile(path)
        self.name = name or self.file.name
        self.title = title or title_of(self.name)
        self.large_operations = LargeOperations()
        self._lock = Lock()
        self._paintings: dict[ProfileName, Paintings] = {}
        self._at_pace: LRUCache[tuple[ProfileName, float], Paintings] = LRUCache(_MOST_PACES)

    @cached_property
    def profiles(self) -> list[ProfileName]:
        """Those for which the map has streets."""
        found = [name for name, profile in PROFILES.items() if self.file.network(profile)]
        if not found:
            raise RoutingError(f"{self.file.path.name} has no streets to route on.")
        return found

    @cached_property
    def scenery(self) -> Streets:
        if (streets := self.file.scenery()) is None:
            raise RoutingError(f"{self.file.path.name} has no streets to draw.")
        return streets

    @cached_property
    def backdrop(self) -> Shapes:
        stored = self.file.backdrop()
        return Shapes(STRtree(stored.shapes()), stored.feature)

    @cached_property
    def street_search(self) -> StreetSearch:
        return StreetSearch(self.scenery)

    def read(self) -> list[ProfileName]:
        """Puts all that the file holds into the cache, and gives the profiles."""
        _ = self.profiles, self.scenery, self.file.backdrop()
        return self.profiles

    def paintings(self, profile: ProfileName, pace: float | None = None) -> Paintings:
        """A pace, in km/h, scales all of a bicycle's or a walker's times."""
        version, usual_pace = self.file.folder.name, PROFILES[profile].pace_kmh
        with self._lock:
            if profile not in self._paintings:
                self._paintings[profile] = Paintings(self.file.required_network(profile), version)
            if pace is None or usual_pace is None or pace == usual_pace:
                return self._paintings[profile]
            if (profile, pace) not in self._at_pace:
                network = with_times_scaled(self._paintings[profile].network, usual_pace / pace)
                self._at_pace[profile, pace] = Paintings(network, version)
            return self._at_pace[profile, pace]

    def plan(self, request: Request, labels: int | None = None, base: str = BLANK) -> Plan:
        paintings = self.paintings(request.profile, request.own_pace)
        _, preference = paintings.paint(request.active_operations, base)
        return plan_from(request.search(preference), request.allowance, labels)


def title_of(name: str) -> str:
    return name.replace("_", " ").replace("-", " ").title()
