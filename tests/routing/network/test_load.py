import pytest

import routing
from routing.network.load import DEMO_CITY, MapFile
from tests.maps import letters, shared_file


def directions(drawn, profile):
    try:
        network = routing.load_network(drawn.path, profile)
    except routing.RoutingError:
        return ""
    return " ".join(sorted(chr(name) for name in network.names_of(network.arcs.tail)))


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
        ({"access": "private", "foot": "yes"}, "", "", "a b"),
        ({"motor_vehicle": "no"}, "", "a b", "a b"),
        ({"highway": "footway", "access": "yes"}, "", "", "a b"),
        ({"highway": "footway", "bicycle": "yes"}, "", "a b", "a b"),
        ({"highway": "construction"}, "", "", ""),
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


def test_a_damaged_cache_is_rebuilt(draw):
    drawn = draw("a--------b", "ab")
    before = drawn.shortest("a", "b").total
    times = MapFile(drawn.path).folder / "drive" / "time.npy"
    times.unlink()
    times.write_bytes(b"\x93NUMPY")
    assert drawn.shortest("a", "b").total == before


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


@pytest.mark.parametrize("name", ["portland.osm.pbf", "moscow.osm.gz", "west-oakland.osm.bz2"])
def test_real_extracts_load_sorted_or_not(name):
    network = routing.load_network(shared_file(f"osm/{name}"))
    assert network.arcs.time.sum() > 0
    assert network.streets.lengths(network.arcs.side >> 1).max() < 10_000
