"""Keeps compiled kernels on disk. A full, read-only or damaged cache only makes them compile.

Numba's own cache does not do here. It fails on a full disk or a cut file, reads no folder that it
cannot write, and notices no change to a callee or a constant in another file.
"""

import hashlib
import logging
import multiprocessing
import pickle
import platform
import sys
import uuid
import zlib
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
from numba.core import caching, codegen, compiler, serialize

from routing.cache import cache_folder, kernel_version, remove_outdated


def _processor() -> str:
    """Returns a name for the processor that Numba compiles for, and for its instruction sets.

    With `NUMBA_CPU_NAME=generic`, that is any processor of this architecture.
    """
    name, features = vars(numba.config)["CPU_NAME"], vars(numba.config)["CPU_FEATURES"]
    if features is None:
        features = codegen.get_host_cpu_features()
    target = f"{sys.platform} {platform.machine()} {features}"
    digest = hashlib.sha256(target.encode()).hexdigest()[:8]
    return f"{name or llvmlite.binding.get_host_cpu_name()}-{digest}"


# The folder's name holds all that the machine code depends on.
_VERSION = kernel_version()
_COMPILER = f"numba-{numba.__version__}-{sys.implementation.cache_tag}"
_CHECKED = "-checked" if vars(numba.config)["BOUNDSCHECK"] else ""
KERNEL_FOLDER = cache_folder() / "kernels" / f"{_VERSION}-{_COMPILER}-{_processor()}{_CHECKED}"


class DiskCache(caching.NullCache):
    """One kernel's machine code, in a file for each set of argument types."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self._name = f"{function.__module__}.{function.__name__}"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        target_context.refresh()
        try:
            stored = zlib.decompress(self._path(sig).read_bytes())
        except (OSError, zlib.error):  # Its checksum tells a damaged file.
            _begin_compiling()
            return None
        return compiler.CompileResult._rebuild(target_context, *pickle.loads(stored))

    def save_overload(self, sig: Any, cres: Any) -> None:
        path = self._path(sig)
        draft = path.with_suffix(f".{uuid.uuid4().hex}")
        with suppress(OSError):
            try:
                KERNEL_FOLDER.mkdir(parents=True, exist_ok=True)
                draft.write_bytes(zlib.compress(serialize.dumps(cres._reduce()), level=1))
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _path(self, argument_types: Any) -> Path:
        key = repr([str(each) for each in argument_types])
        return KERNEL_FOLDER / f"{self._name}-{hashlib.sha256(key.encode()).hexdigest()[:12]}.nbc"


@cache
def _begin_compiling() -> None:
    """Tells the user why they wait, and removes outdated kernels. It runs once in a process."""
    if multiprocessing.parent_process() is None:  # Each worker would repeat it.
        logging.getLogger("routing").warning(
            "Compiling the searches. This takes a few seconds, and happens only once."
        )
    remove_outdated(KERNEL_FOLDER.parent, _VERSION)
