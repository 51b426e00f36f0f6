"""Remembers what paintings mark, so that one more stroke costs only that stroke."""

import hashlib
import zlib
from collections.abc import Sequence
from itertools import accumulate
from threading import Lock
from typing import TypeAlias

import numpy as np
from cachetools import LRUCache

from routing import Network, Preference
from routing.arrays import frozen
from routing.network.streets import Streets
from routing.preference.operations import (
    Areas,
    Marks,
    Operation,
    Scores,
    StreetLines,
    apply_operations,
)
from routing.preference.shares import Shares
from routing.preference.stretches import Stretches

BLANK = ""  # the key of a painting without operations

_MAX_BYTES = 4 * 2**20  # of marks, packed to about a tenth of their size
_SHARES_BYTES = 64 * 2**20  # of scores on the streets, which many paintings have in common
_READY_ARCS = 1_000_000  # in all, of the preferences that are kept with their costs and metrics
_KEPT_TEXT = 16 * 2**20  # of large operations, as JSON. They take about eight times as much
_LARGE_TEXT = 10_000

_Packed: TypeAlias = tuple[bytes, bytes, bool, str | None]  # `Marks`, with the shares' hash


class Forgotten(LookupError):
    """Signals that this process lacks a named painting or operation, so it must be sent again."""


class Paintings:
    """Caches the preferences that paintings give on one network.

    A painting's key is a hash of its operations, the same in any process.
    """

    def __init__(
        self, network: Network, name: str, roads: Streets | None = None, given: Marks | None = None
    ) -> None:
        """Starts an empty cache.

        `name` goes into each key, so that no other map has its keys. `roads` and `given` are
        as for `apply_operations`.
        """
        self.network, self._name, self._roads, self._given = network, name, roads, given
        self._lock = Lock()
        self._known: LRUCache[str, _Packed] = LRUCache(_MAX_BYTES, getsizeof=_bytes_of)
        self._shares: LRUCache[str, Shares] = LRUCache(_SHARES_BYTES, getsizeof=_size_of)
        room = max(1, min(64, _READY_ARCS // len(network.arcs.time)))
        self._ready: LRUCache[str, tuple[Marks, Preference]] = LRUCache(room)

    def recall(self, key: str) -> Marks | None:
        """Returns the marks of the painting with a key, or None if they are not cached."""
        if key == BLANK:
            return Marks.none()
        with self._lock:
            ready, packed = self._ready.get(key), self._known.get(key)
            shares = self._shares.get(packed[3]) if packed and packed[3] else None
        if ready:
            return ready[0]
        if packed is None or (packed[3] and shares is None):
            return None
        return Marks(_unpacked(packed[0]), _unpacked(packed[1]), packed[2], shares)

    def paint(self, operations: Sequence[Operation], base: str = BLANK) -> tuple[str, Preference]:
        """Returns the key and preference of the painting `base` followed by more operations."""
        keys = self._keys(operations, base)
        with self._lock:
            # An earlier painting's preference spares most of the costing.
            nearest = next((key for key in reversed(keys) if key in self._ready), None)
            ready = None if nearest is None else self._ready[nearest]
        if ready is None or nearest != keys[-1]:
            marks = self._marks_after(keys, operations)
            made = ready[1].marked(marks) if ready else Preference.of_marks(self.network, marks)
            with self._lock:
                self._ready[keys[-1]] = ready = marks, made
        return keys[-1], ready[1]

    def find(self, key: str, operations: Sequence[Operation], base: str) -> Marks | None:
        """Returns a painting's marks, if they are known or some of the operations lead to them.

        This lets a worker tell what a browser shows, even if another worker sent it.
        """
        if (known := self.recall(key)) is not None:
            return known
        if key not in (keys := self._keys(operations, base)):
            return None
        return self._marks_after(keys[: keys.index(key) + 1], operations[: keys.index(key)])

    def marks_of(self, key: str, preference: Preference) -> Marks:
        """Returns the marks of a painting that was just made."""
        return self.recall(key) or preference.marks

    def _marks_after(self, keys: list[str], operations: Sequence[Operation]) -> Marks:
        for done in reversed(range(len(keys))):
            if (painted := self.recall(keys[done])) is not None:
                break
        else:
            raise Forgotten
        marks = apply_operations(self.network, painted, operations[done:], self._roads, self._given)
        name = marks.shares and hashlib.sha256(b"".join(map(bytes, marks.shares))).hexdigest()
        packed = _packed(marks.preferred), _packed(marks.avoided), marks.prefers_rest, name
        with self._lock:
            if name and marks.shares:
                self._shares[name] = marks.shares
            self._known[keys[-1]] = packed
        return marks

    def _keys(self, operations: Sequence[Operation], base: str) -> list[str]:
        """Returns the keys of `base`, and of the painting after each further operation."""
        return list(accumulate(operations, self._next_key, initial=base))

    def _next_key(self, key: str, operation: Operation) -> str:
        return _hash(self._name + key + operation.model_dump_json())


class LargeOperations:
    """Caches large operations, such as those from files, so that the page sends each only once."""

    def __init__(self) -> None:
        self._lock = Lock()
        self._kept: LRUCache[str, tuple[Operation, int]] = LRUCache(_KEPT_TEXT, lambda e: e[1])

    def keep(self, operation: Operation) -> str | None:
        """Stores an operation and returns its name, or returns None if it is not worth storing."""
        may_be_large = isinstance(operation, Areas | StreetLines | Scores)
        text = operation.model_dump_json() if may_be_large else ""
        if not _LARGE_TEXT < len(text) < _KEPT_TEXT:
            return None
        with self._lock:
            self._kept[name := _hash(text)] = operation, len(text)
        return name

    def named(self, name: str) -> Operation:
        with self._lock:
            if name not in self._kept:
                raise Forgotten
            return self._kept[name][0]


def _hash(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def _packed(stretches: Stretches) -> bytes:
    """Compresses stretches as the steps between cuts, which are mostly the same few numbers."""
    return zlib.compress(np.diff(stretches.cuts, prepend=0).tobytes(), level=1)


def _unpacked(packed: bytes) -> Stretches:
    return Stretches(frozen(np.frombuffer(zlib.decompress(packed), np.int64).cumsum()))


def _size_of(shares: Shares) -> int:
    return min(shares.cuts.nbytes + shares.values.nbytes, _SHARES_BYTES)


def _bytes_of(packed: _Packed) -> int:
    overhead = 500  # so that countless empty paintings also fill the cache
    return min(len(packed[0]) + len(packed[1]) + overhead, _MAX_BYTES)
