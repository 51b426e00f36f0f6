import bz2
import errno
import gzip
import os
import shutil
import subprocess
import sys

import pytest

import routing
from routing.maps.library import DEMO_CITY
from routing.maps.map_file import MapFile
from routing.maps.osm import osm_file
from tests.maps import letters, shared_file


def directions(drawn, profile):
    try:
        network = routing.load_network(drawn.path, profile)
    except routing.RoutingError:
        return ""
    return " ".join(sorted({chr(name) for name in network.names_of(network.arcs.tail)}))


@pytest.mark.parametrize(
    ("tags", "drive", "bike", "walk"),
    [
        ({}, "a b", "a b", "a b"),
        ({"oneway": "yes"}, "a", "a", "a b"),
        ({"oneway": "true"}, "a", "a", "a b"),
        ({"oneway": "-1"}, "b", "b", "a b"),
        ({"oneway": "reversible"}, "", "", "a b"),
        ({"junction": "roundabout"}, "a", "a", "a b"),
        ({"highway": "motorway"}, "a", "", ""),
        ({"highway": "motorway", "oneway": "no"}, "a b", "", ""),
        ({"oneway": "yes", "oneway:bicycle": "no"}, "a", "a b", "a b"),
        ({"oneway": "yes", "cycleway": "opposite_lane"}, "a", "a b", "a b"),
        ({"access": "no", "foot": "yes"}, "", "", "a b"),
        ({"access": "private"}, "a b", "a b", "a b"),
        ({"motor_vehicle": "no"}, "", "a b", "a b"),
        ({"highway": "footway", "access": "yes"}, "", "", "a b"),
        ({"highway": "footway", "bicycle": "yes"}, "", "a b", "a b"),
        ({"highway": "construction"}, "", "", ""),
        ({"highway": "proposed"}, "", "", ""),
        ({"oneway": "1"}, "a", "a", "a b"),
        ({"junction": "roundabout", "oneway": "no"}, "a b", "a b", "a b"),
        ({"access": "no", "bicycle": "yes"}, "", "a b", ""),
        ({"highway": "cycleway"}, "", "a b", "a b"),
        ({"highway": "steps"}, "", "", "a b"),
        ({"area": "yes"}, "", "", "a b"),
        ({"highway": None, "route": "ferry"}, "", "a b", "a b"),
        ({"highway": None, "route": "ferry", "motorcar": "yes"}, "a b", "a b", "a b"),
        ({"highway": None, "waterway": "river"}, "", "", ""),
        ({"highway": None, "railway": "rail"}, "", "", ""),
    ],
)
def test_tags_decide_from_which_end_a_street_may_be_entered(draw, tags, drive, bike, walk):
    drawn = draw("a---b", {"ab": tags})
    assert [directions(drawn, name) for name in ("drive", "bike", "walk")] == [drive, bike, walk]


@pytest.mark.parametrize(
    ("limit", "kmh"),
    [("30 mph", 48.28), ("50;20", 20), ("DE:urban", 50), ("none", 30), ("0", 30), ("junk", 30)],
)
def test_a_speed_limit_sets_the_time(draw, limit, kmh):
    route = draw("a---b", {"ab": {"maxspeed": limit}}).shortest("a", "b")
    assert route.total == pytest.approx(200 * 3.6 / kmh, rel=1e-3)


def test_parallel_ways_are_both_kept_with_their_own_shapes(draw):
    drawn = draw(
        """
        x
          c---d
          |   | y
          a---b
        """,
        "ab acdb",
    )
    plan = routing.plan(drawn.preference(drawn.box("x", "y")), ord("a"), ord("b"))
    assert (plan.shortest.length, plan.mpup.length) == pytest.approx((200, 400), rel=1e-3)
    assert (plan.shortest.edges[0][2], plan.mpup.edges[0][2]) == (0, 1)


def test_a_way_is_split_at_a_missing_node(draw):
    drawn = draw("a-b   c-d", "abZcd")
    with pytest.raises(routing.NoRoute):
        routing.shortest_path(drawn.preference(), ord("a"), ord("d"))


def test_loops_and_repeated_nodes_are_loaded(draw):
    drawn = draw(
        """
        a-b-e
         / \\
        c---d
        """,
        "aabbe bcdb",
    )
    assert letters(drawn.shortest("a", "e")).strip("a") in ("be", "bbe")
    assert drawn.shortest("a", "e").length == pytest.approx(200, rel=1e-3)


@pytest.mark.parametrize(
    ("name", "damage"),
    [
        ("arrays.bin", lambda content: content[:6]),
        ("arrays.bin", lambda content: content[:-8] + bytes(8)),  # it would still load
        ("index.json", lambda content: b"[]"),
        ("checksum", lambda content: b""),
    ],
)
def test_a_damaged_cache_is_rebuilt(draw, name, damage):
    drawn = draw("a--------b", "ab")
    before, file = drawn.shortest("b", "a").total, drawn.preference().network.folder / name
    whole = file.read_bytes()
    file.unlink()
    file.write_bytes(damage(whole))
    assert (drawn.shortest("b", "a").total, file.read_bytes()) == (before, whole)


def test_what_other_code_has_cached_is_not_read_and_in_time_removed(draw, monkeypatch, tmp_path):
    monkeypatch.setenv("WELLWORN_CACHE", str(tmp_path / "cache"))
    drawn = draw("a--------b", "ab")
    before, folder = drawn.shortest("a", "b").total, MapFile(drawn.path).folder
    os.utime(folder.rename(folder.with_name(f"{MapFile(drawn.path).digest}-outdated")), (0, 0))
    os.utime(tmp_path / "cache" / "maps-trimmed", (0, 0))
    assert drawn.shortest("a", "b").total == before
    assert list(folder.parent.iterdir()) == [folder]


def test_a_cache_on_a_full_disk_costs_only_time(draw, monkeypatch, tmp_path):
    def fail(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    drawn = draw("a--------b", "ab")
    before = drawn.shortest("a", "b").total
    monkeypatch.setenv("WELLWORN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr("pathlib.Path.write_text", fail)
    assert drawn.shortest("a", "b").total == before
    assert list((tmp_path / "cache").rglob(".draft-*")) == []


@pytest.mark.parametrize("is_xml", [True, False])
def test_a_full_disk_is_not_told_as_a_damaged_map(draw, monkeypatch, tmp_path, is_xml):
    path, full = draw("a--b", "ab").path, shutil.disk_usage(tmp_path)._replace(free=100)
    monkeypatch.setenv("WELLWORN_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: full)
    with pytest.raises(routing.RoutingError, match="needs room on the disk"):
        routing.load_network(path if is_xml else None)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("city.osm.pbf", b"", "is empty"),
        ("city.osm.pbf", DEMO_CITY.read_bytes()[:50_000], "cut short"),
        ("city.osm", b"<html></html>", "not an OpenStreetMap file"),
        ("city.png", b"\x89PNG", "not named as a map file"),
        ("city.osm", b'<osm version="0.6"/>', "no streets for the profile 'drive'"),
    ],
    ids=["empty", "truncated", "html", "picture", "no streets"],
)
def test_a_bad_map_is_refused_with_its_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(routing.RoutingError, match=cause):
        routing.load_network(tmp_path / name)


@pytest.mark.parametrize("count", [3, pytest.param(None, marks=pytest.mark.long, id="all")])
@pytest.mark.parametrize("folder", ["osm", "graphml"])
def test_real_maps_load_for_every_profile(folder, count):
    for path in sorted(shared_file(folder).iterdir(), key=os.path.getsize)[:count]:
        if "no-coordinates" in path.name:
            with pytest.raises(routing.RoutingError, match="has no coordinates"):
                routing.load_network(path)
            continue
        source = MapFile(path)
        for profile in ("drive", "bike", "walk"):
            network = source.required_network(profile)
            metres = network.streets.lengths(network.arcs.side >> 1)
            assert 2 < 3600 * metres.sum() / network.arcs.time.sum() < 100, (path.name, profile)


@pytest.mark.parametrize(
    ("tags", "profile", "there", "back"),
    [
        ({"maxspeed": "30mph"}, "drive", 48.28, 48.28),
        ({"maxspeed": "walk"}, "drive", 7, 7),
        ({"maxspeed": "signals"}, "drive", 30, 30),
        ({"maxspeed:forward": "70"}, "drive", 70, 36),
        ({"surface": "gravel"}, "bike", 9.75, 9.75),
        ({"bicycle": "dismount"}, "bike", 5, 5),
        ({"surface": "gravel"}, "walk", 5, 5),
    ],
)
def test_tags_set_the_speed_each_way(draw, tags, profile, there, back):
    drawn = draw("a---b", {"ab": tags})
    speeds = [720 / drawn.shortest(*ends, profile).total for ends in ("ab", "ba")]
    assert speeds == pytest.approx([there, back], rel=1e-3)


def test_an_editors_negative_ids_are_loaded(draw):
    drawn = draw("a---b---c", "ab bc")
    drawn.path.write_text(
        drawn.path.read_text().replace(' id="', ' id="-').replace('ref="', 'ref="-')
    )
    assert routing.shortest_path(drawn.preference(), -97, -99).nodes == [-97, -98, -99]


@pytest.mark.parametrize(("suffix", "pack"), [("gz", gzip.compress), ("bz2", bz2.compress)])
def test_a_file_that_unpacks_past_the_limit_is_refused(tmp_path, monkeypatch, suffix, pack):
    monkeypatch.setattr(osm_file, "MOST_BYTES", 2**20)
    (tmp_path / f"city.osm.{suffix}").write_bytes(pack(b"<osm>" + b" " * 2**21))
    with pytest.raises(routing.RoutingError, match="unpacks to more than the limit of 1 MB"):
        routing.load_network(tmp_path / f"city.osm.{suffix}")


def test_another_hash_seed_gives_the_same_network(tmp_path):
    script = (
        "import hashlib, sys, routing; arcs = [routing.load_network(p).arcs for p in sys.argv[1:]];"
        "print(hashlib.md5(b''.join(c.tobytes() for each in arcs for c in each)).hexdigest())"
    )
    maps = shared_file("osm/bautzen.osm"), shared_file("graphml/kreuzberg.graphml")
    printed = {
        subprocess.check_output(
            [sys.executable, "-c", script, *maps],
            env=os.environ | {"PYTHONHASHSEED": seed, "WELLWORN_CACHE": str(tmp_path / seed)},
        )
        for seed in "12"
    }
    assert len(printed) == 1


def test_a_node_that_is_nowhere_on_earth_counts_as_missing(draw):
    drawn = draw("a-b-c", "abc")
    east = f'lon="{drawn["c"].x:.7f}"'
    drawn.path.write_text(drawn.path.read_text().replace(f'{east} lat="60', f'{east} lat="95'))
    assert routing.load_network(drawn.path).junction_names.tolist() == [ord("a"), ord("b")]
