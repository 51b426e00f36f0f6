"""Manages the cache of maps on disk, which has a folder for each map and version of the code.

A prepared city's folder stays for as long as the city does. The others share a limited room.
"""

import hashlib
import os
import shutil
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TypeVar, cast

from routing.cache import cache_folder, code_version, remove_old, remove_outdated
from routing.errors import RoutingError
from routing.network import store
from routing.network.network import Network
from routing.network.streets import Streets

# The code that decides what is cached. A test checks it against what the builders import.
SOURCES = ("maps", "network", "folding.py", "reading/text.py", "reading/wkt.py", "version.py")
MOST_BYTES = 2 * 2**30  # of the maps that are no prepared city's
_UNUSED_DAYS = 60
_TRIM_SECONDS = 60
_CITIES = "cities"  # the file in a map's folder that lists the folders of its prepared cities


Built = TypeVar("Built", Network, Streets)


def digest_of(files: Sequence[Path], rasters: Sequence[Path]) -> str:
    """Returns the hash that identifies a map's files and its elevation."""
    digests = [_digest_of_file(each, "map") for each in files]
    # A raster's name counts too, since it is its credit and may say where it lies.
    digests += [_digest_of_file(each, "elevation") + os.fsencode(each.name) for each in rasters]
    return hashlib.sha256(b"".join(digests)).hexdigest()[:20]


def folder_for(digest: str) -> Path:
    """Returns the folder in which this version of the code caches a map."""
    return cache_folder() / "maps" / f"{digest}-{code_version(*SOURCES)}"


def loaded_or_built(folder: Path, build: Callable[[], Built | None]) -> Built | None:
    """Returns what is cached in a folder, or else builds and caches it. None is cached too."""
    mark_of_none = folder.with_name(f"no-{folder.name}")
    if mark_of_none.exists():
        return None
    if (stored := store.load(folder)) is not None:
        return cast(Built, stored)
    _trim_if_due(spared=folder.parent)
    if (built := build()) is None:
        with suppress(OSError):
            mark_of_none.mkdir(parents=True)
        return None
    store.save(folder, built)
    # What is loaded is memory-mapped, so processes share it.
    return cast(Built, store.load(folder) or built)


def note_use(folder: Path, source: Path, *, is_prepared: bool) -> None:
    """Records that a map's folder was used just now, and by which prepared city."""
    with suppress(OSError):  # The folder may not exist yet, or be read-only.
        os.utime(folder)
        if is_prepared and source.parent.absolute() not in _cities_of(folder):
            with (folder / _CITIES).open("ab") as file:
                file.write(os.fsencode(source.parent.absolute()) + b"\n")


def trim(spared: Path | None = None) -> None:
    """Removes the maps of deleted cities, of other versions, and then the longest unused."""
    maps = cache_folder() / "maps"
    remove_outdated(maps, code_version(*SOURCES))
    loose = []
    for folder in maps.glob("*"):
        if folder == spared or any(map(os.path.exists, cities := _cities_of(folder))):
            continue
        with suppress(OSError):
            if cities:
                shutil.rmtree(folder)
            else:
                size = sum(each.stat().st_size for each in folder.rglob("*"))
                loose.append((folder.stat().st_mtime, size, folder))
    remove_old((folder for *_, folder in loose), _UNUSED_DAYS)
    room = MOST_BYTES
    for _, size, folder in sorted(loose, reverse=True):
        if (room := room - size) < 0:
            shutil.rmtree(folder, ignore_errors=True)


def _trim_if_due(spared: Path) -> None:
    """Trims the cache at most once a minute, since that looks at every file in it."""
    stamp = cache_folder() / "maps-trimmed"
    with suppress(OSError):
        if 0 <= time.time() - stamp.stat().st_mtime < _TRIM_SECONDS:
            return
    trim(spared)
    with suppress(OSError):
        stamp.touch()


def _digest_of_file(path: Path, what: str) -> bytes:
    try:
        with path.open("rb") as file:
            if not file.peek(1):
                raise RoutingError(f"{path.name} is empty.")
            return hashlib.file_digest(file, "sha256").digest()
    except OSError as error:
        is_keyword = str(path) in ("download", "none")
        hint = " Only wellworn prepare takes that word." if is_keyword else ""
        raise RoutingError(f"Cannot read the {what} {path}: {error.strerror}.{hint}") from error


def _cities_of(folder: Path) -> list[Path]:
    try:
        return [Path(os.fsdecode(line)) for line in (folder / _CITIES).read_bytes().splitlines()]
    except OSError:
        return []
