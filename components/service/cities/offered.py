"""Finds and opens the cities that one server offers."""

from threading import Lock

from cachetools import LRUCache

from components.service.cities.city import City
from components.service.cities.warming import warm_up
from components.service.settings import Settings
from routing import RoutingError
from routing.maps import library
from routing.plans.served_maps import remember_served

_MOST_OPEN = 3  # besides those that it was started with


class Cities:
    """Gives access to a server's cities by name.

    Those that it was started with stay open. Others open when they are first asked for.
    """

    def __init__(self, settings: Settings, *, warm: bool = True, only: City | None = None) -> None:
        """Opens the cities of the settings, or else offers `only` one that is open already."""
        sources = [] if only else settings.cities or [library.city_source(None)]
        self._own_sources = {each.name: each for each in sources}
        for source in self._own_sources.values():
            remember_served(source)
        self._own = {
            name: City(source, settings.timing) for name, source in self._own_sources.items()
        }
        if only:
            self._own[only.name] = only
        self.first = next(iter(self._own.values()))
        self._settings, self._lock = settings, Lock()
        self._open: LRUCache[library.CitySource, City] = LRUCache(_MOST_OPEN)
        if warm:
            self.warm_up()

    def warm_up(self) -> None:
        """Loads the server's own cities and the searches, so that no first query is slow."""
        for city in self._own.values():
            for profile in city.read():
                warm_up(city, profile)

    def sources(self) -> dict[str, library.CitySource]:
        if not self._settings.offers_prepared:
            return self._own_sources
        demo = library.city_source(None)
        return {demo.name: demo} | library.prepared() | self._own_sources

    def named(self, name: str) -> City:
        if name in self._own:
            return self._own[name]
        with self._lock:
            city = next((each for each in self._open.values() if each.name == name), None)
            # Its record is read again, since elevation may have been added meanwhile.
            if city and library.source_in(city.source.path.parent) in (None, city.source):
                return self._open[city.source]
            if city:
                del self._open[city.source]
        if (source := self.sources().get(name)) is None:
            raise RoutingError(f"This server has no city named {name!r}.")
        with self._lock:
            if source not in self._open:
                self._open[source] = City(source, self._settings.timing)
            return self._open[source]
