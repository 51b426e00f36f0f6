"""The decorators that compile functions with Numba.

Compiled code checks no bounds, and runs without the GIL. It is compiled on first use, while
somebody waits, so keep it to plain loops: sorting, fancy indexing and assigning whole slices each
take Numba seconds to compile, and NumPy does them as well outside the kernel.

Two traps in Numba: a function nested in a kernel must write to arrays by a plain name, since a
write through a tuple's field is dropped there, and `:=` cannot stand in a comparison.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numba import types
from numba.core.registry import CPUDispatcher

from routing.kernels.disk_cache import DiskCache

Function = TypeVar("Function", bound=Callable[..., Any])

# Casts for use in kernels. An unsigned index spares Numba its test for a negative one.
int64 = cast(Callable[[int], int], np.int64)
unsigned = cast(Callable[[int], int], np.uint64)

_OPTIONS = {"nopython": True, "nogil": True, "no_cfunc_wrapper": True}


def kernel(function: Function) -> Function:
    """Compiles a function that Python calls, and keeps it on disk.

    It works in its caller's arrays and cannot allocate, so it need not count references.
    """
    return cast(Function, _Kernel(function, _nrt=False))


def allocating_kernel(function: Function) -> Function:
    """Compiles a kernel that may create arrays and lists.

    Its caller should still own arrays of records. Numba may free the kernel's own at their last
    mention, while a record that was taken from them is still in use.
    """
    return cast(Function, _Kernel(function, _nrt=True))


def inner(function: Function) -> Function:
    """Compiles a function that only compiled code calls. It is inlined, and cannot allocate."""
    options = _OPTIONS | {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True}
    return cast(Function, _Inner(function, targetoptions=options))


class _Kernel(CPUDispatcher):
    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        super().__init__(function, targetoptions=_OPTIONS | options)
        self._cache = DiskCache(function)


class _Inner(CPUDispatcher):
    def get_call_template(self, args: Any, kws: Any) -> Any:
        """Passes every integer as int64, or each width and each constant would be compiled anew."""
        widened = [types.int64 if isinstance(each, types.Integer) else each for each in args]
        return super().get_call_template(widened, kws)

    def __call__(self, *_: Any) -> None:
        # Without a wrapper for Python, the call would crash the interpreter.
        raise TypeError(f"Only a kernel can call {self.py_func.__name__}.")
