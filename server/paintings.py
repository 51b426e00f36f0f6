"""Remembers what paintings prefer, so that one more stroke costs only that stroke."""

import hashlib
from collections.abc import Sequence
from itertools import accumulate
from threading import Lock

from cachetools import LRUCache

from routing import Network, Preference
from routing.preference.operations import Operation, fold
from routing.preference.stretches import Stretches

BLANK = ""  # the key of a painting without operations

_MAX_BYTES = 32 * 2**20
_READY_ARCS = 1_000_000  # in all, of the preferences that are kept with their costs and metrics


class ForgottenPainting(LookupError):
    """This process does not hold the painting that was named. Its operations must be sent."""


class Paintings:
    """For one network. A painting's key is a hash of its operations, the same in any process."""

    def __init__(self, network: Network, name: str) -> None:
        """`name` goes into each key, so that another map or version never has the same keys."""
        self.network, self._name = network, name
        self._lock = Lock()
        self._known: LRUCache[str, Stretches] = LRUCache(_MAX_BYTES, getsizeof=_bytes_of)
        room = max(1, min(64, _READY_ARCS // len(network.arcs.time)))
        self._ready: LRUCache[str, Preference] = LRUCache(room)

    def recall(self, key: str) -> Stretches | None:
        with self._lock:
            return Stretches.none() if key == BLANK else self._known.get(key)

    def paint(self, operations: Sequence[Operation], base: str = BLANK) -> tuple[str, Preference]:
        """The key and the preference of the painting `base` followed by more operations."""
        keys = list(accumulate(operations, self._next_key, initial=base))
        for done in reversed(range(len(keys))):
            if (painted := self.recall(keys[done])) is not None:
                break
        else:
            raise ForgottenPainting
        with self._lock:
            ready, before = self._ready.get(keys[-1]), self._ready.get(keys[done])
        if ready is None:
            now = fold(self.network.mapped_streets("A painting"), painted, operations[done:])
            ready = (
                before.changed_to(now, now ^ painted) if before else Preference(self.network, now)
            )
        with self._lock:
            self._known[keys[-1]], self._ready[keys[-1]] = ready.stretches, ready
        return keys[-1], ready

    def _next_key(self, key: str, operation: Operation) -> str:
        text = self._name + key + operation.model_dump_json()
        return hashlib.sha256(text.encode()).hexdigest()[:32]


def _bytes_of(stretches: Stretches) -> int:
    overhead = 500  # so that countless empty paintings also fill the cache
    return min(stretches.cuts.nbytes + overhead, _MAX_BYTES)
