"""What the tests run in. It must be imported before `routing`. Run by itself, it compiles."""

import os
from pathlib import Path

# The folder is kept, so that kernels compile only once.
os.environ["WELLWORN_CACHE"] = str(Path(__file__).parents[1] / ".test_cache")
# Every test thus shows that no kernel leaves its arrays. test_install.py runs them unchecked.
os.environ["NUMBA_BOUNDSCHECK"] = "1"
# Dask's profiler can deadlock Python 3.11 (CPython issue 106883).
os.environ["DASK_DISTRIBUTED__WORKER__PROFILE__ENABLED"] = "False"

if __name__ == "__main__":
    from cli.serve import prepare_for_serving
    from server.cities.library import entry_for

    prepare_for_serving(entry_for(None))
