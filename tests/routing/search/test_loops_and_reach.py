import itertools
import random

import pytest
import shapely

import routing
from routing.network.streets import WHOLE
from tests.graphs import all_costs, random_cases
from tests.loops import any_loop, repeated_share, shared_share
from tests.maps import shared_file


def test_reach_has_the_least_costs_of_every_simple_path(some_of):
    for seed, edges, preference, source, _, _ in random_cases(some_of(500)):
        names = {name for edge in edges for name in edge[:2]}
        costs = {name: own for name in names if (own := all_costs(edges, source, name))}
        expected = {name: tuple(map(min, zip(*own, strict=True))) for name, own in costs.items()}
        table = routing.reach(preference, source)
        found = {
            row.Index: (round(1000 * row.total_s), round(1000 * row.unpreferred_s))
            for row in table.itertuples()
        }
        assert found == expected, seed


@pytest.mark.parametrize("profile", ["drive", "bike"])
def test_on_a_map_reach_agrees_with_single_queries(demo_city, profile):
    network, source = demo_city.paintings(profile).network, shapely.Point(11.9601, 57.6951)
    liked = routing.Preference.from_preset(network, "quiet").avoiding(
        shapely.box(11.97, 57.69, 11.98, 57.7)
    )
    table = routing.reach(liked, source)
    for row in table.sample(40, random_state=0).itertuples():
        mpup = routing.mpup(liked, source, row.Index)
        assert row.total_s == routing.shortest_path(liked, source, row.Index).total
        assert row.unpreferred_s == mpup.unpreferred
        assert row.geometry.equals_exact(shapely.get_point(mpup.geometry, -1), 1e-9)


@pytest.mark.parametrize(("profile", "minutes"), [("walk", 45), ("bike", 60), ("drive", 20)])
def test_loops_are_lawful_different_of_the_duration_and_truly_costed(
    demo_city, profile, minutes, some_of
):
    network, draw = demo_city.paintings(profile).network, random.Random(0)
    closed = shapely.box(11.97, 57.69, 11.975, 57.695)
    liked = routing.Preference.from_preset(network, "quiet").avoiding(closed)
    for _ in range(some_of(10)):
        start = shapely.Point(draw.uniform(11.95, 11.965), draw.uniform(57.685, 57.7))
        loops = routing.round_trips(liked, start, duration=60 * minutes)
        shares = [each.unpreferred / each.total for each in loops]
        assert (len(loops), shares) == (3, sorted(shares))
        assert max(itertools.starmap(shared_share, itertools.permutations(loops, 2))) <= 0.5
        for loop in loops:
            arcs, inner = network.arcs, loop.arcs[1:-1]
            assert (arcs.head[loop.arcs[:-1]] == arcs.tail[loop.arcs[1:]]).all()
            assert loop.geometry.is_closed
            assert not loop.geometry.intersects(closed)
            assert loop.total == pytest.approx(60 * minutes, rel=0.1)
            assert repeated_share(loop) <= 0.1
            assert (
                0 <= loop.total_ms - arcs.time[inner].sum() <= arcs.time[loop.arcs[[0, -1]]].sum()
            )
            assert loop.unpreferred_ms >= liked.costs(inner, 0, WHOLE)[1].sum()
            assert loop.directions[-1].text == "Arrive at the destination"
    assert loops == routing.round_trips(liked, start, duration=60 * minutes)
    assert loops != routing.round_trips(liked, start, duration=60 * minutes, seed=1)


RING = "a-----b-----c\n\n\n\nf-----e-----d"


def test_the_only_loop_is_found_with_its_exact_costs_and_none_where_the_map_is_too_small(draw):
    drawn = draw(RING, {way: {"oneway": "yes"} for way in ("ab", "bc", "cd", "de", "ef", "fa")})
    liked = drawn.preference(drawn.box("b", "d").buffer(1e-7))
    (loop,) = routing.round_trips(liked, drawn.at(100, 0), duration=160)
    assert (loop.total, loop.unpreferred) == pytest.approx((160, 80), abs=0.1)
    with pytest.raises(routing.NoRoute, match="too small for it, or the start too hemmed in"):
        routing.round_trips(liked, drawn["a"], duration=3600)


def assert_bearable(loops, seconds):
    for loop in loops:
        arcs = loop.trip.network.arcs
        assert (arcs.head[loop.arcs[:-1]] == arcs.tail[loop.arcs[1:]]).all()
        assert loop.geometry.is_closed
        assert abs(loop.total / seconds - 1) <= 0.25
        assert repeated_share(loop) <= 0.35 + 1e-6


def test_a_start_on_streets_that_only_lead_away_moves_to_one_that_leads_back(draw):
    drawing = "p\nq\nr\ns\na" + "-" * 29 + "b\n\n\n\nd" + "-" * 29 + "c"
    ways = {way: {"oneway": "yes"} for way in ("pq", "qr", "rs", "sa")}
    drawn = draw(drawing, ways | {way: {} for way in ("ab", "bc", "cd", "da")})
    (loop,) = routing.round_trips(drawn.preference(), drawn.at(0, -10), duration=340, count=1)
    assert loop.length == pytest.approx(3400, abs=1)


def test_in_random_villages_a_loop_is_found_wherever_a_slow_search_finds_one(draw, some_of):
    rows, outcomes = ("abcde", "fghij", "klmno", "pqrst"), []
    drawing = "\n\n".join(map(" ".join, rows))
    lines = [*rows, *zip(*rows, strict=True)]
    pairs = ["".join(pair) for line in lines for pair in itertools.pairwise(line)]
    for seed in range(some_of(60)):
        choose = random.Random(seed)
        ways = choose.sample(pairs, 22)
        drawn = draw(
            drawing, {way: {"oneway": choose.choice(["yes", *["no"] * 6])} for way in ways}
        )
        start = shapely.LineString([drawn[end] for end in ways[0]]).centroid
        nothing, seconds = drawn.preference(), choose.choice([60, 120, 180])
        try:
            loops = routing.round_trips(nothing, start, duration=seconds)
        except routing.NoRoute:
            loops = []
        assert_bearable(loops, seconds)
        assert bool(loops) == bool(any_loop(nothing, start, seconds)), seed
        outcomes.append(bool(loops))
    assert 0 < sum(outcomes) < len(outcomes)


@pytest.mark.long
@pytest.mark.parametrize(
    ("city", "profile", "lat", "lon", "seconds"),
    [
        ("heidelberg", "bike", 49.39720, 8.68614, 2700),
        ("heidelberg", "drive", 49.41338, 8.71049, 900),
        ("heidelberg", "walk", 49.44291, 8.81261, 900),
        ("porto", "walk", 41.39038, -8.47831, 900),
    ],
)
def test_hemmed_in_starts_on_real_maps_get_loops(city, profile, lat, lon, seconds):
    network = routing.load_network(shared_file(f"osm/{city}.osm.pbf"), profile)
    nothing = routing.Preference.from_edges(network, [])
    assert_bearable(
        routing.round_trips(nothing, shapely.Point(lon, lat), duration=seconds), seconds
    )


@pytest.mark.parametrize(
    "wrong",
    [
        {"duration": 0},
        {"duration": 1e9},
        {"duration": float("nan")},
        {"duration": "45min"},
        {"count": 0},
        {"seed": -1},
    ],
)
def test_a_wrong_wish_is_named(draw, wrong):
    drawn = draw(RING, "abcdefa")
    with pytest.raises(routing.RoutingError, match=r"A loop takes from|count must|seed must"):
        routing.round_trips(drawn.preference(), drawn["a"], **{"duration": 160} | wrong)


def test_a_loop_too_short_for_its_street_is_refused_in_words(demo_city):
    liked = routing.Preference.from_preset(demo_city.paintings("bike").network, "quiet")
    draw, outcomes = random.Random(0), set()
    for _ in range(12):
        start = shapely.Point(draw.uniform(11.95, 12), draw.uniform(57.685, 57.72))
        try:
            outcomes.add(bool(routing.round_trips(liked, start, duration=60)))
        except routing.NoRoute as error:
            outcomes.add("No loop" in str(error))
    assert outcomes == {True}
