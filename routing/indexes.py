"""Caches a derived structure on the network or preference that it was built for."""

from collections.abc import Callable
from typing import TypeVar, cast

Owner = TypeVar("Owner")
Index = TypeVar("Index")


def index_of(owner: Owner, build: Callable[[Owner], Index]) -> Index:
    """Returns `build(owner)`, which is built on first use and lasts as long as its owner.

    It is `functools.cached_property` for an owner that does not know of the index. Two threads may
    both build it, but they get the same one.
    """
    kept, name = vars(owner), f"{build.__module__}.{build.__qualname__}"
    if name not in kept:
        kept.setdefault(name, build(owner))
    return cast(Index, kept[name])


def latest_of(owner: object, build: Callable[..., Index], *arguments: object) -> Index:
    """Returns `build(owner, *arguments)`, which is kept until it is asked for with other ones."""
    kept, name = vars(owner), f"{build.__module__}.{build.__qualname__}"
    if (latest := kept.get(name)) is None or latest[0] != arguments:
        latest = kept[name] = arguments, build(owner, *arguments)
    return cast(Index, latest[1])
