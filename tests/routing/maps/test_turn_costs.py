import itertools
import random

import numpy as np
import pytest
import shapely
from shapely import Point

import routing
from routing.maps import library
from routing.maps.osm_map import OsmMap
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS
from tests.graphs import costs_of
from tests.maps import letters, shared_file
from tests.towns import Town

# Each arm is 200 m, which a car drives in 25 s, a bicycle in 48 s and a walker in 144 s.
STAR = """
        n   e
        |  /
        | /
        |/
    l---x---r
        |
        |
        |
        s
"""
CROSS = "sx xl xr xn"


def delay(drawn, ends, profile="drive"):
    """The seconds by which a route is slower than its moving time."""
    route = drawn.timed(*ends, profile)
    return round(
        route.total - route.length / {"drive": 8, "bike": 15 / 3.6, "walk": 5 / 3.6}[profile], 1
    )


@pytest.mark.parametrize(
    ("profile", "delays"), [("drive", [2, 5, 8, 3.5]), ("bike", [1, 3, 5, 2]), ("walk", [0] * 4)]
)
def test_a_turn_costs_by_its_angle_and_its_side(draw, profile, delays):
    drawn = draw(STAR, f"{CROSS} xe")
    assert [delay(drawn, f"s{end}", profile) for end in "nrle"] == delays


def test_nothing_is_paid_at_a_bend_at_either_end_or_in_free_flow(draw):
    assert delay(draw(STAR, "sx xl"), "sl") == 0
    drawn = draw(STAR, CROSS)
    assert [delay(drawn, ends) for ends in ("sx", "xl")] == [0, 0]
    assert drawn.shortest("s", "l").total == pytest.approx(40, abs=0.01)


def test_left_hand_traffic_mirrors_the_sides(draw):
    tagged = draw(STAR, {way: {"driving_side": "left"} for way in CROSS.split()})
    assert [delay(tagged, ends) for ends in ("sr", "sl")] == [8, 5]


@pytest.mark.parametrize(("circle", "right_turn"), [("abcda", 8), ("adcba", 5)])
def test_roundabouts_tell_on_which_side_traffic_keeps(draw, circle, right_turn):
    ways = dict.fromkeys(CROSS.split(), {}) | {circle: {"junction": "roundabout"}}  # noqa: RUF024
    assert delay(draw(STAR + "\n a-b\n d-c", ways), "sr") == right_turn


def test_without_roundabouts_the_place_tells(draw):
    drawn = draw(STAR, CROSS, latitude=52)
    drawn.path.write_text(drawn.path.read_text().replace('lon="10.', 'lon="0.'))
    nothing = routing.Preference.from_edges(routing.load_network(drawn.path), [])
    left, right = (routing.shortest_path(nothing, ord("s"), ord(end)).total for end in "lr")
    assert right - left == pytest.approx(3, abs=0.01)


@pytest.mark.parametrize(("name", "left"), [("london-centre", 1), ("malta", 1), ("oslo", 0)])
def test_real_maps_keep_to_their_own_side(name, left):
    assert OsmMap(shared_file(f"osm/{name}.osm.pbf")).surroundings.keeps_left == left


def test_a_u_turn_that_a_restriction_forces_is_paid(draw):
    drawn = draw(STAR, "sx xl xr", rules=[({"restriction": "no_left_turn"}, "sx", "x", "xl")])
    assert (letters(drawn.timed("s", "l")), delay(drawn, "sl")) == ("sxrxl", 5 + 20 + 2)


def test_a_turn_is_unpreferred_only_where_nothing_preferred_touches_its_junction(draw):
    drawn = draw(STAR, CROSS)
    network = routing.load_network(drawn.path)
    s, x, r, left = map(ord, "sxrl")

    def unpreferred(preference):
        return round(routing.shortest_path(preference, s, left).unpreferred, 1)

    assert unpreferred(routing.Preference.from_edges(network, [])) == 25 + 8 + 25
    assert unpreferred(routing.Preference.from_edges(network, [(x, r)])) == 25 + 25
    assert unpreferred(routing.Preference.from_scores(network, {(r, x, 0): 0.75})) == 25 + 2 + 25
    assert unpreferred(routing.Preference.from_zones(network, drawn["r"].buffer(1e-3))) == 58
    assert unpreferred(routing.Preference.from_zones(network, drawn["x"].buffer(1))) == 0


def test_a_route_names_each_node_and_edge_once_whatever_copies_it_passes(draw):
    route = draw(STAR, CROSS).timed("s", "l")
    s, x, left = map(ord, "sxl")
    assert (route.nodes, route.edges) == ([s, x, left], [(s, x, 0), (x, left, 0)])


def assert_same_front(ours, theirs, where):
    """Within the rounding of times and coordinates."""
    for some, others in itertools.permutations((ours, theirs)):
        for point in some:
            assert (np.array(others) <= np.add(point, 0.05)).all(axis=1).any(), where


@pytest.mark.filterwarnings("ignore:The avoided areas touch no street")
@pytest.mark.parametrize("profile", ["drive", "bike"])
def test_every_method_agrees_with_a_search_over_pairs_of_streets(profile, some_of, tmp_path):
    compared = turned_back = 0
    for seed in range(some_of(60)):
        town = Town(seed, tmp_path, profile)
        network = routing.load_network(town.path, profile)
        for query in range(6):
            zone = shapely.union_all([town.random_box(300) for _ in range(3)])
            closed = town.random_box(80) if query % 2 else shapely.Polygon()
            ends = [town.random_end() for _ in range(2 + (query > 3))]
            fronts = [town.front(*pair, zone, closed) for pair in itertools.pairwise(ends)]
            if not all(fronts):  # an end would then step aside to another street
                continue
            preference = routing.Preference.from_zones(network, town.lon_lat(zone))
            preference = preference.avoiding(town.lon_lat(closed)) if query % 2 else preference
            source, *via, target = map(town.point, ends)
            plan, where = routing.plan(preference, source, target, via=via), f"{seed}, {query}"
            sums = [np.sum(parts, axis=0) for parts in itertools.product(*fronts)]
            assert_same_front([(each.total, each.unpreferred) for each in plan.front], sums, where)
            compared += 1
            turned_back += any(len(set(each.nodes)) < len(each.nodes) for each in plan.front)
            for method in () if via else MPUP_METHODS:
                found = routing.mpup(preference, source, target, method=method)
                assert found.unpreferred == plan.mpup.unpreferred, where
            for method in () if via else MPNSP_METHODS:
                found = routing.mpnsp(preference, source, target, method=method)
                assert costs_of(found) == costs_of(plan.mpnsp), where
    assert compared > some_of(240)
    assert turned_back


def test_on_200_rides_along_bike_lanes_no_mpup_passes_a_junction_twice():
    network = routing.load_network(library.DEMO_CITY, "bike")  # it has no turn restrictions
    preference, draw = routing.Preference.from_preset(network, "bike-lanes"), random.Random(0)
    for _ in range(200):
        ends = [Point(draw.uniform(11.93, 12.02), draw.uniform(57.68, 57.73)) for _ in "st"]
        nodes = routing.mpup(preference, *ends).nodes
        assert len(set(nodes)) == len(nodes), ends
