import pytest
from shapely import Point

import routing
from tests.maps import letters

ONE_WAY = {"oneway": "yes"}


def test_a_route_pays_only_for_the_part_of_a_street_that_it_travels(draw):
    route = draw("a-s-----b---t-----c", "ab bc").shortest("s", "t")
    assert (route.length, route.total) == pytest.approx((500, 50), rel=1e-3)
    assert letters(route) == "b"


def test_a_target_behind_the_source_on_a_one_way_street_is_reached_round_the_block(draw):
    drawn = draw(
        """
        a-t-s-b
        |     |
        d-----c
        """,
        {"ab": ONE_WAY, "bcda": ONE_WAY},
    )
    assert drawn.shortest("t", "s").length == pytest.approx(100, rel=1e-3)
    assert drawn.shortest("s", "t").length == pytest.approx(700, rel=1e-3)


def test_a_street_that_connects_to_nothing_is_passed_over_unless_both_ends_are_on_it(draw):
    drawn = draw(
        """
         s u
        x---y
        a-------------------t
        """,
        "at xy",
    )
    assert drawn.shortest("s", "t").length == pytest.approx(950, rel=1e-3)
    assert drawn.shortest("s", "u").geometry.coords[0][1] == pytest.approx(drawn["x"].y)


@pytest.mark.parametrize("tags", [{"highway": "motorway"}, {"tunnel": "yes"}])
def test_an_ordinary_street_wins_over_a_nearer_motorway_or_tunnel(draw, tags):
    drawn = draw(
        """
        m-------t
          s     |
                |
        a-------b
        """,
        {"mt": tags, "abt": {}},
    )
    assert drawn.shortest("s", "t").geometry.coords[0][1] == pytest.approx(drawn["a"].y)


def test_a_far_point_is_told_its_distance_and_a_swapped_one_is_told_so(draw):
    drawn = draw("a---b", "ab")
    with pytest.raises(routing.RoutingError, match=r"destination is 3 km from"):
        routing.plan(drawn.preference(), drawn["a"], drawn.at(0, 3000))
    with pytest.raises(routing.RoutingError, match="swapped"):
        routing.plan(drawn.preference(), Point(drawn["a"].y, drawn["a"].x), drawn["b"])


def test_a_longitude_from_a_map_panned_round_the_world_is_the_same_place(draw):
    drawn = draw("a-s-b", "ab")
    far = Point(drawn["s"].x + 360, drawn["s"].y)
    assert routing.shortest_path(drawn.preference(), far, drawn["b"]).length == pytest.approx(
        100, rel=1e-3
    )


@pytest.mark.parametrize("end", ["a", "s"])
def test_a_source_that_is_the_target_gives_a_route_of_length_zero(draw, end):
    drawn = draw("a-s-b", {"ab": ONE_WAY})
    (route,) = routing.pareto_front(drawn.preference(), drawn[end], drawn[end])
    assert (route.total, route.length) == (0, 0)
    assert route.geometry.centroid.distance(drawn[end]) < 1e-6
