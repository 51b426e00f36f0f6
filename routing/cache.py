"""Where disposable results are kept, and the keys that retire them when the code changes."""

import ast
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
_DEFINES_A_KERNEL = re.compile(rb"\n@(kernel|inner)\b")
# They define no kernel, but their options, constants and NamedTuples are compiled into kernels.
_USED_BY_KERNELS = (
    "kernels/compiled.py",
    "kernels/costs.py",
    "network/graph.py",
    "network/sides.py",
)


def cache_folder() -> Path:
    """Returns the folder that `WELLWORN_CACHE` names, or else the user's cache folder."""
    chosen = os.environ.get("WELLWORN_CACHE")
    if chosen:
        return Path(chosen).expanduser().absolute()
    return platformdirs.user_cache_path("wellworn", appauthor=False)


def remove_old(paths: Iterable[Path], days: float = 1) -> None:
    """Removes those of these folders and files that were last changed over so many days ago."""
    for path in paths:
        with suppress(OSError):
            if path.stat().st_mtime < time.time() - days * 24 * 3600:
                (shutil.rmtree if path.is_dir() else os.unlink)(path)


def remove_outdated(folder: Path, version: str) -> None:
    """Removes from a folder what other versions of the code made there."""
    remove_old(each for each in folder.glob("*") if version not in each.name)


@cache
def code_version(*subpackages: str) -> str:
    """Returns a hash of some subpackages' sources, and of the array helpers that they all use."""
    digest = hashlib.sha256()
    sources = sorted(path for name in subpackages for path in (PACKAGE / name).rglob("*.py"))
    for source in [PACKAGE / "arrays.py", *sources]:
        digest.update(source.read_bytes())
    return digest.hexdigest()[:12]


def kernel_version(package: Path = PACKAGE) -> str:
    """Returns a hash of all that is compiled into the kernels."""
    return hashlib.sha256(b"".join(kernel_sources(package).values())).hexdigest()[:12]


def kernel_sources(package: Path = PACKAGE) -> dict[Path, bytes]:
    """Returns the code that kernels depend on, by file.

    A file with kernels counts whole: parsing them all would slow every start.
    """
    paths = sorted(path for name in _WITH_KERNELS for path in (package / name).rglob("*.py"))
    defining = {path: text for path in paths if _DEFINES_A_KERNEL.search(text := path.read_bytes())}
    return {package / name: _code_of(package / name) for name in _USED_BY_KERNELS} | defining


def _code_of(path: Path) -> bytes:
    """Returns a file's code without its comments, docstrings and layout."""
    tree = ast.parse(path.read_bytes())
    holders: list[ast.Module | ast.ClassDef | ast.FunctionDef] = [tree]
    for holder in holders:
        if ast.get_docstring(holder, clean=False) is not None:
            del holder.body[0]
        holders += [
            each for each in holder.body if isinstance(each, ast.ClassDef | ast.FunctionDef)
        ]
    return ast.dump(tree).encode()
