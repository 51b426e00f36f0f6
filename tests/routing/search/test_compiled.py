import os
import subprocess
import sys

import pytest

from routing.search.heap import new_heap, push


def test_the_tests_would_notice_a_kernel_that_leaves_its_arrays():
    with pytest.raises(IndexError):
        push(new_heap(0), 1, 2, 3)


def test_a_kernel_whose_file_is_damaged_is_compiled_again(tmp_path):
    script = "from routing.search.heap import *; print(len(new_heap(4)))"
    options = {"env": os.environ | {"WELLWORN_CACHE": str(tmp_path)}}
    before = subprocess.check_output([sys.executable, "-c", script], **options)
    for pattern, damage in ("*.nbc", lambda whole: whole[:-9]), ("*.nbi", lambda whole: bytes(99)):
        files = list(tmp_path.rglob(pattern))
        assert files
        for file in files:
            file.write_bytes(damage(file.read_bytes()))
        assert subprocess.check_output([sys.executable, "-c", script], **options) == before
