"""Keeps an index with the network or preference that it was built for."""

from collections.abc import Callable
from typing import TypeVar, cast

from routing.network.network import Network
from routing.preference.preference import Preference

Owner = TypeVar("Owner", Network, Preference)
Index = TypeVar("Index")


def index_of(owner: Owner, build: Callable[[Owner], Index]) -> Index:
    """`build(owner)`, built on first use. Two threads may both build it, to the same effect."""
    if build not in owner.indexes:
        owner.indexes.setdefault(build, build(owner))
    return cast(Index, owner.indexes[build])
