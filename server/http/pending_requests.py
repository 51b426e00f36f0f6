"""Tracks the browser tabs that wait for an answer, and which question each still wants."""

from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from threading import Lock

_MANY = 3


class PendingRequests:
    def __init__(self) -> None:
        self._lock = Lock()
        self._open: Counter[str] = Counter()
        self._latest: dict[str, str] = {}

    @contextmanager
    def asking(self, tab: str, serial: str) -> Iterator[Callable[[], bool]]:
        """Registers a tab's question, and yields a test of whether it is still the tab's latest."""
        with self._lock:
            self._open[tab] += 1
            self._latest[tab] = serial
        try:
            yield lambda: not tab or self._latest[tab] == serial
        finally:
            with self._lock:
                self._open[tab] -= 1
                if not self._open[tab]:
                    del self._open[tab], self._latest[tab]

    def are_many(self) -> bool:
        return len(self._open) >= _MANY
