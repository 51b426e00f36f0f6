"""From a map file to its networks, through the cache."""

import hashlib
import os
from collections.abc import Callable
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import TypeVar, cast

from routing.cache import cache_folder, code_version
from routing.errors import RoutingError
from routing.network import store
from routing.network.from_ways import build_network, build_scenery
from routing.network.network import Network
from routing.network.osm_file import Ways, read_ways
from routing.network.profiles import Profile, profile_named
from routing.network.streets import Streets

DEMO_CITY = Path(str(files("routing.network") / "demo" / "gothenburg.osm.pbf"))

Stored = TypeVar("Stored", Network, Streets)


def load_network(path: str | os.PathLike[str] | None = None, profile: str = "drive") -> Network:
    """The streets of an OpenStreetMap file for `drive`, `bike` or `walk`.

    With no path, the demo city, Gothenburg. Nodes are named by their ids in the file.

    >>> load_network(profile="bike")  # doctest: +ELLIPSIS
    <Network of ... nodes and ... arcs>
    """
    source = MapFile(path)
    network = source.network(profile_named(profile))
    if network is None:
        raise RoutingError(f"{source.path.name} has no streets for the profile {profile!r}.")
    return network


class MapFile:
    """A city's source file. It is parsed at most once, and not at all where the cache answers."""

    def __init__(self, path: str | os.PathLike[str] | None) -> None:
        if not isinstance(path, str | os.PathLike | None):
            raise RoutingError(f"A map is given by its file's path, not a {type(path).__name__}.")
        self.path = DEMO_CITY if path is None else Path(path).expanduser()
        try:
            with self.path.open("rb") as file:
                digest = hashlib.file_digest(file, "sha256").hexdigest()
        except OSError as error:
            raise RoutingError(f"Cannot read the map {self.path}: {error.strerror}.") from error
        if self.path.stat().st_size == 0:
            raise RoutingError(f"{self.path.name} is empty.")
        self.digest = digest[:20]
        self.folder = cache_folder() / "maps" / f"{self.digest}-{code_version('network')}"

    def network(self, profile: Profile) -> Network | None:
        """None where the map has no street for this profile."""
        return self._cached(profile.name, lambda: build_network(self._ways, profile))

    def scenery(self) -> Streets | None:
        return self._cached("scenery", lambda: build_scenery(self._ways))

    def is_cached(self, name: str) -> bool:
        """Whether a profile's network, or the "scenery", loads without parsing the file."""
        return (self.folder / name).is_dir()

    @cached_property
    def _ways(self) -> Ways:
        return read_ways(self.path)

    def _cached(self, name: str, build: Callable[[], Stored | None]) -> Stored | None:
        folder = self.folder / name
        if (stored := store.load(folder)) is not None:
            return cast(Stored, stored)
        if (built := build()) is not None:
            store.save(folder, built)
        return built
