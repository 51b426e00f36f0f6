"""What the tests run in. It must be imported before `routing`. Run by itself, it compiles."""

import atexit
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path


def _own_cache():
    """Each worker has its own library of cities. Kernels and maps are shared, and kept."""
    own = Path(tempfile.mkdtemp(prefix="wellworn-tests-"))
    atexit.register(shutil.rmtree, own, ignore_errors=True)
    for name in ("kernels", "maps"):
        kept = Path(__file__).parents[1] / ".test_cache" / name
        kept.mkdir(parents=True, exist_ok=True)
        (own / name).symlink_to(kept)
    return own


os.environ["WELLWORN_CACHE"] = str(_own_cache())
# The tests may run in a container, and their studies' files need not outlast it.
os.environ["WELLWORN_CONTAINER"] = "0"
# Without bytecode, each process that a test starts would spend seconds on its imports.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
# The cores are taken, and OpenBLAS's idle threads spin in each new process.
os.environ["OPENBLAS_NUM_THREADS"] = "1"
# Every test thus shows that no kernel leaves its arrays. test_install.py runs them unchecked.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
# Dask's profiler can deadlock Python 3.11 (CPython issue 106883).
os.environ["DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED"] = "False"

if __name__ == "__main__":
    from routing.maps.library import city_source
    from wellworn.cli.preparation import Preparation

    Preparation([city_source(None)], "realistic").run(ThreadPoolExecutor(1))
