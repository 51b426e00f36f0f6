"""The decorator that compiles a kernel."""

import atexit
import os
import shutil
import tempfile
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np

from routing.cache import cache_folder, kernel_version, remove_outdated

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts inside kernels. An unsigned index spares Numba its test for a negative one.
int64 = cast(Callable[[int], int], np.int64)
unsigned = cast(Callable[[int], int], np.uint64)

_config: Any = numba.config

# Numba does not notice a change to a callee or constant in another file, or to its bounds checking.
_VERSION = kernel_version()
KERNEL_FOLDER = cache_folder() / "kernels" / (_VERSION + "-checked" * bool(_config.BOUNDSCHECK))


def kernel(function: Function) -> Function:
    """Compiles a function on first use, keeps it on disk, and runs it without the GIL.

    It checks no bounds.

    In a function nested in a kernel, write to arrays by a plain name only: Numba silently drops a
    write through a tuple's field there. And let the caller own arrays of records: Numba may free
    its own at their last mention, before a field of the record taken there is read.
    Numba cannot type `:=` in a comparison.
    """
    return _compile(function)


def inner(function: Function) -> Function:
    """Compiles a step of a hot loop, which is inlined, counts no references and cannot allocate."""
    return _compile(function, _nrt=False, forceinline=True)


def _compile(function: Function, **options: Any) -> Function:
    theirs = _config.CACHE_DIR
    _config.CACHE_DIR = str(_usable_folder())  # only for the moment: a notebook may use Numba too
    try:
        return cast(Function, numba.njit(nogil=True, cache=True, **options)(function))
    except RuntimeError:  # no folder can be written
        return cast(Function, numba.njit(nogil=True, **options)(function))
    finally:
        _config.CACHE_DIR = theirs


@cache
def _usable_folder() -> Path:
    """Returns the kernels' folder, or a copy: Numba reads none that it could not also write."""
    folder = KERNEL_FOLDER
    with suppress(OSError):
        if folder.is_dir() and not all(
            os.access(each, os.W_OK) for each in (folder, *folder.iterdir())
        ):
            own = Path(tempfile.mkdtemp(prefix="wellworn-kernels-"))
            atexit.register(shutil.rmtree, own, ignore_errors=True)
            for file in folder.glob("*/*.nb[ic]"):
                (own / file.parent.name).mkdir(exist_ok=True)
                shutil.copyfile(file, own / file.parent.name / file.name)
            folder = own
    _tidy(folder)
    return folder


def _tidy(folder: Path) -> None:
    """Removes outdated kernels, and files that a power cut left short: Numba fails on those."""
    if not folder.exists():
        remove_outdated(folder.parent, _VERSION)
    for path in folder.rglob("*.nb[ic]"):
        with suppress(OSError):
            if not _is_whole_pickle(path):
                path.unlink()


def _is_whole_pickle(path: Path) -> bool:
    with path.open("rb") as file:
        if file.read(1) != b"\x80":
            return False
        file.seek(-1, os.SEEK_END)
        return file.read() == b"."
