"""Keeps an index with the network or preference that it was built for."""

from collections.abc import Callable, Sequence
from typing import TypeVar, cast

from routing.arrays import Ints
from routing.cache import code_version
from routing.network import store
from routing.network.network import Network
from routing.preference.preference import Preference

Owner = TypeVar("Owner", Network, Preference)
Index = TypeVar("Index")


def index_of(owner: Owner, build: Callable[[Owner], Index]) -> Index:
    """`build(owner)`, built on first use. Two threads may both build it, to the same effect."""
    if build not in owner.indexes:
        owner.indexes.setdefault(build, build(owner))
    return cast(Index, owner.indexes[build])


def kept_on_disk(
    network: Network, name: str, build: Callable[[], Sequence[Ints]]
) -> Sequence[Ints]:
    """Arrays that depend on the network alone. One from a file keeps them in its cache folder."""
    if network.folder is None:
        return build()
    folder = network.folder.with_name(f"{network.folder.name}-{name}-{code_version('search')}")
    return store.cached_arrays(folder, build)
