"""The cache folder, and the hashes of source code by which its contents become outdated."""

import hashlib
import os
import re
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from pathlib import Path

import platformdirs

PACKAGE = Path(__file__).parent

_WITH_KERNELS = "kernels", "search", "matching"
_DEFINES_A_KERNEL = re.compile(rb"\n@(\w*kernel|inner)\b")
# These define no kernel, but their options, constants and named tuples are compiled into kernels.
_USED_BY_KERNELS = "kernels/compiled.py", "kernels/costs.py", "network/graph.py", "network/sides.py"


def cache_folder() -> Path:
    """Returns the folder that `WELLWORN_CACHE` names, or else the user's cache folder."""
    chosen = os.environ.get("WELLWORN_CACHE")
    if chosen:
        return Path(chosen).expanduser().absolute()
    return platformdirs.user_cache_path("wellworn", appauthor=False)


def remove_old(paths: Iterable[Path], days: float = 1) -> None:
    """Removes those of the given files and folders that have not changed for `days` days."""
    for path in paths:
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - days * 24 * 3600:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)


def remove_outdated(folder: Path, version: str) -> None:
    """Removes a folder's entries whose names lack `version`, once they are a day old."""
    remove_old(each for each in folder.glob("*") if version not in each.name)


@cache
def code_version(*names: str) -> str:
    """Returns a hash of some of the engine's folders and files, and of its array helpers."""
    digest = hashlib.sha256()
    patterns = [name if name.endswith(".py") else f"{name}/**/*.py" for name in names]
    sources = sorted(path for pattern in patterns for path in PACKAGE.glob(pattern))
    for source in [PACKAGE / "arrays.py", *sources]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


def kernel_version(package: Path = PACKAGE) -> str:
    """Returns a hash of the source files that are compiled into the kernels."""
    return hashlib.sha256(b"".join(map(Path.read_bytes, kernel_sources(package)))).hexdigest()[:12]


def kernel_sources(package: Path = PACKAGE) -> list[Path]:
    """Returns the files that define kernels, and those whose names the kernels use."""
    paths = sorted(path for name in _WITH_KERNELS for path in (package / name).rglob("*.py"))
    defining = [path for path in paths if _DEFINES_A_KERNEL.search(path.read_bytes())]
    return defining + [package / name for name in _USED_BY_KERNELS]
