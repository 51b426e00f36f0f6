"""Where disposable results are kept, and the keys that retire them when the code changes."""

import hashlib
import os
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parent


def cache_folder() -> Path:
    """`WELLWORN_CACHE` where that is set, else the user's cache folder."""
    chosen = os.environ.get("WELLWORN_CACHE")
    if chosen:
        return Path(chosen).expanduser().absolute()
    return platformdirs.user_cache_path("wellworn", appauthor=False)


def remove_old(folders: Iterable[Path]) -> None:
    """Those that a process left behind, a day or more ago."""
    for folder in folders:
        with suppress(OSError):
            if folder.stat().st_mtime < time.time() - 24 * 3600:
                shutil.rmtree(folder)


def remove_outdated(folder: Path, version: str) -> None:
    """What other versions of the code made in a folder."""
    remove_old(each for each in folder.glob("*") if version not in each.name)


@cache
def code_version(subpackage: str) -> str:
    """A hash of a subpackage's sources, and of the array helpers that they all use."""
    digest = hashlib.sha256()
    for source in [PACKAGE / "arrays.py", *sorted((PACKAGE / subpackage).rglob("*.py"))]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]
