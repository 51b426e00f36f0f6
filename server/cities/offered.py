"""The cities that one server offers."""

from threading import Lock

from cachetools import LRUCache

from routing import RoutingError
from server.cities import library
from server.cities.city import City
from server.cities.warming import warm_up
from server.settings import Settings

_MOST_OPEN = 3  # besides those that it was started with


class Cities:
    """Those that it was started with stay open. Others open when they are first asked for."""

    def __init__(self, settings: Settings) -> None:
        self._own_entries = {
            each.name: each for each in settings.cities or [library.entry_for(None)]
        }
        self._own = {name: entry.open() for name, entry in self._own_entries.items()}
        self.first = next(iter(self._own.values()))
        for city in self._own.values():
            for profile in city.read():
                warm_up(city, profile)
        self._lock = Lock()
        self._open: LRUCache[library.Entry, City] = LRUCache(_MOST_OPEN)

    def entries(self) -> dict[str, library.Entry]:
        demo = library.entry_for(None)
        return {demo.name: demo} | library.prepared() | self._own_entries

    def named(self, name: str) -> City:
        if name in self._own:
            return self._own[name]
        with self._lock:
            if entry := next((each for each in self._open if each.name == name), None):
                return self._open[entry]
        if (entry := self.entries().get(name)) is None:
            raise RoutingError(f"This server has no city named {name!r}.")
        with self._lock:
            if entry not in self._open:
                self._open[entry] = entry.open()
            return self._open[entry]
