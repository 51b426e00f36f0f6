"""Keeps a worker's memory near what it really uses.

glibc would give its threads up to eight heaps a core, and each would stay as large as it ever was.
Other C libraries lack these settings, and are left alone.
"""

import ctypes
import platform
import sys
import threading
import time

_M_MMAP_THRESHOLD, _M_ARENA_MAX = -3, -8  # from malloc.h
_LARGE = 2**17  # bytes. Such an array stays out of the heap, and is given back when it is freed
_SECONDS_BETWEEN_TRIMS = 5


def keep_memory_level() -> None:
    """Makes glibc give freed memory back. Call it before the worker starts its threads."""
    if sys.platform != "linux" or platform.libc_ver()[0] != "glibc":
        return
    libc = ctypes.CDLL(None)
    libc.mallopt(_M_ARENA_MAX, 1)
    libc.mallopt(_M_MMAP_THRESHOLD, _LARGE)
    threading.Thread(target=_keep_trimming, args=[libc], daemon=True).start()


def _keep_trimming(libc: ctypes.CDLL) -> None:
    while True:
        time.sleep(_SECONDS_BETWEEN_TRIMS)
        libc.malloc_trim(ctypes.c_size_t(0))
