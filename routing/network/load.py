"""From a map file to its networks, through the cache."""

import hashlib
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from importlib.resources import files
from pathlib import Path
from typing import Any, TypeVar, cast

from routing.cache import cache_folder, code_version, remove_outdated
from routing.errors import RoutingError
from routing.files import user_path
from routing.network import dimacs, store
from routing.network.backdrop import Backdrop, read_backdrop
from routing.network.from_ways import build_network, build_scenery
from routing.network.network import Network
from routing.network.osm_file import opened
from routing.network.profiles import PROFILES, Profile, profile_named
from routing.network.streets import Streets
from routing.network.ways import Ways, read_ways

DEMO_CITY = Path(str(files("routing.network") / "demo" / "gothenburg.osm.pbf"))

Stored = TypeVar("Stored", Network, Streets)


def load_network(path: str | os.PathLike[str] | None = None, profile: str = "drive") -> Network:
    """The streets of an OpenStreetMap or GraphML file for `drive`, `bike` or `walk`.

    With no path, the demo city, Gothenburg. Nodes are named by their ids in the file.

    >>> load_network(profile="bike")  # doctest: +ELLIPSIS
    <Network of ... nodes and ... arcs>
    """
    return MapFile(path).required_network(profile)


class MapFile:
    """A city's source file. It is parsed at most once, and not at all where the cache answers."""

    def __init__(
        self,
        path: str | os.PathLike[str] | None,
        lengths: Path | None = None,
        coordinates: Path | None = None,
    ) -> None:
        """The last two are for DIMACS, which spreads a network over three files."""
        if not isinstance(path, str | os.PathLike | None):
            raise RoutingError(f"A map is given by its file's path, not a {type(path).__name__}.")
        self.path = DEMO_CITY if path is None else user_path(path)
        self.name = map_name(self.path)
        self.is_dimacs = self.path.name.lower().endswith(dimacs.SUFFIXES)
        self.is_graphml = self.path.name.lower().endswith(".graphml")
        self.files: tuple[Path, ...] = (self.path,)
        if self.is_dimacs:
            self.files += dimacs.companions(self.path, lengths, coordinates)
        elif lengths or coordinates:
            raise RoutingError(
                f"Lengths and coordinates go with DIMACS times (.gr), not with {self.path.name}."
            )
        self.digest = hashlib.sha256(b"".join(map(_digest_of, self.files))).hexdigest()[:20]
        self.folder = cache_folder() / "maps" / f"{self.digest}-{code_version('network')}"

    def network(self, profile: Profile) -> Network | None:
        """None where the map has no street for this profile."""
        if self.is_dimacs:
            drives = profile.name == "drive"
            return (
                self._cached("drive", lambda: dimacs.read_dimacs(*self.files)) if drives else None
            )
        if self.is_graphml:
            return self._cached(profile.name, lambda: self._from_graphml(profile))
        return self._cached(profile.name, lambda: self._from_ways(profile))

    def required_network(self, profile: str) -> Network:
        if (network := self.network(profile_named(profile))) is None:
            raise RoutingError(f"{self.path.name} has no streets for the profile {profile!r}.")
        return network

    def scenery(self) -> Streets | None:
        if self.is_dimacs or self.is_graphml:
            found = [each.streets for each in map(self.network, PROFILES.values()) if each]
            return max(filter(None, found), key=len, default=None)
        return self._cached("scenery", lambda: build_scenery(self._ways))

    def backdrop(self) -> Backdrop:
        if self.is_dimacs or self.is_graphml:
            return Backdrop.of([])
        return Backdrop(*store.cached_arrays(self.folder / "backdrop", lambda: self._contents[1]))

    def is_cached(self, profile: str | None = None) -> bool:
        """Whether a profile's network, or else any, loads without parsing the file."""
        return (self.folder / (profile or "")).is_dir()

    @property
    def _ways(self) -> Ways:
        return self._contents[0]

    @cached_property
    def _contents(self) -> tuple[Ways, Backdrop]:
        with opened(self.path) as file:
            return read_ways(file), read_backdrop(file)

    @cached_property
    def _graph(self) -> Any:
        from routing.network.from_graph import read_graphml  # slow to import

        return read_graphml(self.path)

    def _from_ways(self, profile: Profile) -> Network | None:
        network = build_network(self._ways, profile)
        return network and replace(network, parks=self._contents[1].parks())

    def _from_graphml(self, profile: Profile) -> Network | None:
        from routing.network.from_graph import build_from_graph

        return build_from_graph(self._graph, profile, file_name=self.path.name)

    def _cached(self, name: str, build: Callable[[], Stored | None]) -> Stored | None:
        folder, nothing = self.folder / name, self.folder / f"no-{name}"
        if nothing.exists():
            return None
        if (stored := store.load(folder)) is not None:
            return cast(Stored, stored)
        remove_outdated(self.folder.parent, code_version("network"))
        if (built := build()) is not None:
            store.save(folder, built)
            return cast(Stored, store.load(folder) or built)  # mapped, for processes to share
        with suppress(OSError):
            nothing.mkdir(parents=True)
        return None


def map_name(path: Path) -> str:
    """The file's name without its format's endings."""
    return re.sub(r"(?i)(\.(osm|pbf|gr|gz|bz2|graphml))+$", "", path.name)


def _digest_of(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            if not file.peek(1):
                raise RoutingError(f"{path.name} is empty.")
            return hashlib.file_digest(file, "sha256").digest()
    except OSError as error:
        hint = f' For that profile, write profile="{path}".' if str(path) in PROFILES else ""
        raise RoutingError(f"Cannot read the map {path}: {error.strerror}.{hint}") from error
