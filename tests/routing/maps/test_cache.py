"""The cache on real machines: bounded, shared with other users, read-only, and short of files."""

import errno
import os
import shutil
import stat
import subprocess
import sys
from pathlib import Path

import grimp
import psutil
import pytest

import routing
from components.service.cities import adding
from routing import drafts
from routing.cache import code_version
from routing.maps import map_cache
from routing.maps.library import city_source
from routing.maps.map_file import MapFile
from routing.network import store


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("WELLWORN_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


def test_a_network_holds_one_file_open_and_anybody_may_read_it(draw, cache):
    drawn, me = draw("a--------b", "ab"), psutil.Process()
    folder = routing.load_network(drawn.path).folder
    network = store.load(folder)
    assert len([each for each in me.memory_maps() if str(folder) in each.path]) == 1
    assert not network.arcs.time.flags.writeable
    umask = os.umask(0)
    os.umask(umask)
    assert stat.S_IMODE(folder.stat().st_mode) == 0o777 & ~umask


def test_too_many_open_files_do_not_make_a_good_cache_look_damaged(draw, cache, monkeypatch):
    def fail(*_, **__):
        raise OSError(errno.EMFILE, "Too many open files")

    folder = routing.load_network(draw("a--------b", "ab").path).folder
    monkeypatch.setattr("numpy.memmap", fail)
    assert (store.load(folder), folder.is_dir()) == (None, True)


def test_a_city_keeps_its_cache_until_it_is_deleted_and_the_longest_unused_map_goes(
    draw, cache, monkeypatch
):
    monkeypatch.setattr("components.service.cities.example._EFFORT", 0)
    city = adding.add_file(city_source(draw("a-b", "ab").path), "Kept", None, lambda _: None).source
    folders = [MapFile.of(city).folder]
    for age, drawing in enumerate(("a--b", "a---b", "a----b")):
        folders.append(routing.load_network(draw(drawing, "ab").path).folder.parent)
        os.utime(folders[-1], (folders[-1].stat().st_mtime - 1000 * age,) * 2)
    size = sum(each.stat().st_size for each in folders[1].rglob("*"))
    monkeypatch.setattr(map_cache, "MOST_BYTES", 2.5 * size)
    map_cache.trim()
    assert [each.exists() for each in folders] == [True, True, True, False]
    shutil.rmtree(city.path.parent)
    map_cache.trim()
    assert not folders[0].exists()


def test_a_killed_process_loses_its_drafts_and_a_living_one_keeps_them(tmp_path):
    script = "import os, sys, pathlib; from routing.drafts import new_draft\n"
    script += "with new_draft(pathlib.Path(sys.argv[1])): os._exit(0)"
    with drafts.new_draft(tmp_path) as own:
        subprocess.run([sys.executable, "-c", script, tmp_path], check=True)
        assert sum(map(Path.is_dir, tmp_path.iterdir())) == 2
        drafts.remove_abandoned(tmp_path)
        assert sorted(tmp_path.iterdir()) == [own, own.with_suffix(".lock")]
    assert list(tmp_path.iterdir()) == []


def test_the_key_of_the_cache_covers_all_code_that_can_shape_a_map():
    graph = grimp.build_graph("routing", cache_dir=None)
    used = graph.find_upstream_modules("routing.maps.map_file")
    files = {name.removeprefix("routing.").replace(".", "/") + ".py" for name in used}
    # `code_version` always adds the first. Nothing that the others return is cached.
    exempt = "arrays cache drafts errors files indexes phrases"
    assert {name for name in files if not name.startswith(map_cache.SOURCES)} <= {
        f"{name}.py" for name in exempt.split()
    }
    versions = [code_version(*map_cache.SOURCES[:count]) for count in range(len(map_cache.SOURCES))]
    assert len({*versions, code_version(*map_cache.SOURCES)}) == len(versions) + 1
