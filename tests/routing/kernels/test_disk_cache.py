import errno
import os
import time
from pathlib import Path

import numpy as np
import pytest

from routing.kernels import disk_cache
from routing.kernels.compiled import kernel


def first(values):
    return values[0]


def start_and_run(dtype=np.int64):
    """Runs the kernel as a new process would. Returns whether it came from the disk."""
    fresh = kernel(first)
    assert fresh(np.array([7, 9], dtype)) == 7
    return bool(fresh.stats.cache_hits)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    path = tmp_path / disk_cache.KERNEL_FOLDER.name
    monkeypatch.setattr(disk_cache, "KERNEL_FOLDER", path)
    disk_cache._begin_compiling.cache_clear()
    return path


@pytest.fixture
def fill_disk(monkeypatch):
    def write_half(path, data):
        with path.open("wb") as file:
            file.write(data[: len(data) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    return lambda: monkeypatch.setattr(Path, "write_bytes", write_half)


def test_a_kernel_is_compiled_once_for_each_type_and_the_user_is_told_once(folder, caplog):
    assert [start_and_run(each) for each in (int, float, int, float)] == [False, False, True, True]
    assert [message.split(".")[0] for message in caplog.messages] == ["Compiling the searches"]


@pytest.mark.parametrize(
    "damage",
    [lambda whole: whole[:-9], lambda _: b"", lambda whole: whole[:900] + bytes(64) + whole[964:]],
    ids=["cut", "empty", "hole"],
)
def test_a_damaged_kernel_is_compiled_and_kept_again(folder, damage):
    start_and_run()
    (file,) = folder.iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert [start_and_run(), start_and_run()] == [False, True]


def test_on_a_full_disk_kernels_are_still_read_and_compiled(folder, fill_disk):
    start_and_run()
    before = list(folder.iterdir())
    fill_disk()
    assert [start_and_run(), start_and_run(float)] == [True, False]
    assert list(folder.iterdir()) == before


def test_a_kernel_runs_where_its_folder_cannot_be_made(folder):
    folder.touch()
    assert not start_and_run()


def test_another_versions_kernels_stay_until_they_are_a_day_old(folder):
    fresh, old = folder.with_name("fresh"), folder.with_name("old")
    for other, hours in (fresh, 23), (old, 25):
        other.mkdir()
        os.utime(other, (time.time() - 3600 * hours,) * 2)
    start_and_run()
    assert set(folder.parent.iterdir()) == {folder, fresh}


def test_another_processor_has_its_own_folder_unless_the_code_is_generic(monkeypatch):
    def on(name, features):
        monkeypatch.setattr("llvmlite.binding.get_host_cpu_name", lambda: name)
        monkeypatch.setattr("numba.core.codegen.get_host_cpu_features", lambda: features)
        return disk_cache._processor()

    assert disk_cache._processor() in disk_cache.KERNEL_FOLDER.name
    processors = ("znver3", "+avx2"), ("znver3", "-avx2"), ("haswell", "+avx2")
    assert len({on(*each) for each in processors}) == 3
    monkeypatch.setattr("numba.config.CPU_NAME", "generic")
    monkeypatch.setattr("numba.config.CPU_FEATURES", "")
    assert len({on(*each) for each in processors}) == 1
