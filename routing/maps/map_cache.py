"""Bounds the cache of maps. A prepared city's stay while it does, and the rest share some room."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

from routing.cache import cache_folder, code_version, remove_old, remove_outdated

MOST_BYTES = 2 * 2**30  # of the maps that are no prepared city's
_UNUSED_DAYS = 60
_CITIES = "cities"  # the file in a map's folder that lists the folders of its prepared cities


def folder_for(digest: str) -> Path:
    return cache_folder() / "maps" / f"{digest}-{code_version('network', 'maps')}"


def note_use(folder: Path, source: Path, *, is_prepared: bool) -> None:
    with suppress(OSError):  # it may not exist yet, or be read-only
        os.utime(folder)
        if is_prepared and source.parent.absolute() not in _cities_of(folder):
            with (folder / _CITIES).open("ab") as file:
                file.write(os.fsencode(source.parent.absolute()) + b"\n")


def trim(spared: Path | None = None) -> None:
    """Removes the maps of deleted cities, of other versions, and then the longest unused."""
    maps = cache_folder() / "maps"
    remove_outdated(maps, code_version("network", "maps"))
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


def _cities_of(folder: Path) -> list[Path]:
    try:
        return [Path(os.fsdecode(line)) for line in (folder / _CITIES).read_bytes().splitlines()]
    except OSError:
        return []
