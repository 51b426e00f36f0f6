import os
import subprocess
import sys
from pathlib import Path

CHECKED_RUN = """
import numpy as np, pytest, sys
from routing.search.heap import new_heap, push

with pytest.raises(IndexError):  # the canary: without it this run could be checking nothing
    push(new_heap(0), 1, 2, 3)
sys.exit(pytest.main(["-qx", "-p", "no:cacheprovider", *sys.argv[1:]]))
"""


def test_no_kernel_leaves_its_arrays():
    tests = [
        "tests/routing/test_queries.py",
        "tests/routing/network/test_places.py",
        "tests/routing/search/test_methods.py",
        "tests/routing/network/test_traffic_rules.py",
        "tests/routing/matching/test_matching.py",
        "tests/routing/search/test_avoiding.py",
    ]
    run = subprocess.run(
        [sys.executable, "-c", CHECKED_RUN, *tests],
        env=os.environ | {"NUMBA_BOUNDSCHECK": "1"},
        cwd=Path(__file__).parents[3],
        capture_output=True,
        text=True,
    )
    assert run.returncode == 0, run.stdout + run.stderr


def test_a_kernel_whose_file_is_damaged_is_compiled_again(tmp_path):
    script = "from routing.search.heap import *; print(len(enlarged(new_heap(4))))"
    options = {"env": os.environ | {"WELLWORN_CACHE": str(tmp_path)}}
    before = subprocess.check_output([sys.executable, "-c", script], **options)
    for pattern, damage in ("*.nbc", lambda whole: whole[:-9]), ("*.nbi", lambda whole: bytes(99)):
        files = list(tmp_path.rglob(pattern))
        assert files
        for file in files:
            file.write_bytes(damage(file.read_bytes()))
        assert subprocess.check_output([sys.executable, "-c", script], **options) == before
