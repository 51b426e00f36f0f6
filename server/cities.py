"""The cities that one server offers."""

from threading import Lock

from cachetools import LRUCache

from routing import RoutingError
from server import library
from server.answers import warm_up
from server.city import City
from server.settings import Settings

_MOST_OPEN = 3  # besides the first


class Cities:
    """The first is the one that it was started with. Others open when they are first asked for."""

    def __init__(self, settings: Settings) -> None:
        self._first_entry = library.entry_for(settings.map)
        self.first = self._first_entry.open()
        for profile in self.first.read():
            warm_up(self.first, profile)
        self._lock = Lock()
        self._open: LRUCache[library.Entry, City] = LRUCache(_MOST_OPEN)

    def entries(self) -> dict[str, library.Entry]:
        demo, first = library.entry_for(None), self._first_entry
        return {demo.name: demo} | library.prepared() | {first.name: first}

    def named(self, name: str) -> City:
        if name == self.first.name:
            return self.first
        with self._lock:
            if entry := next((each for each in self._open if each.name == name), None):
                return self._open[entry]
        if (entry := self.entries().get(name)) is None:
            raise RoutingError(f"This server has no city named {name!r}.")
        with self._lock:
            if entry not in self._open:
                self._open[entry] = entry.open()
            return self._open[entry]
