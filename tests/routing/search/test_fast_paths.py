"""The default searches against the plain ones, which use no hierarchy."""

import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from shapely import Point

import routing
from components.service.cities.paintings import BLANK, Paintings
from routing.arrays import frozen
from routing.budget import Detour
from routing.network.graph import UNREACHED
from routing.preference.operations import Stroke
from routing.route import Route
from routing.search import front
from routing.search.hierarchy import of_network
from routing.search.hierarchy.contraction import contract
from routing.search.hierarchy.customisation import Weights, customise, recustomise
from routing.search.limits import label_limit
from routing.search.methods.p_sky import arsc, pareto_prep
from tests.graphs import (
    all_costs,
    best_within,
    costs_of,
    non_dominated,
    preference_of,
    random_cases,
    random_edges,
)
from tests.maps import shared_file


def plain_front(trip):
    ends = trip.costs, trip.starts, trip.finishes
    bounds = pareto_prep(trip.network.backward, *ends)
    skyline, *_ = arsc(trip.network.forward, *ends, bounds, label_limit())
    return [tuple(row) for row in skyline[:, :2].tolist()]


def check_city(network, paintings_count, queries_each, seed=0):
    """Paints and erases, and after each stroke compares all four answers for some trips."""
    draw, paintings, key = random.Random(seed), Paintings(network, "test"), BLANK
    streets = network.streets

    def somewhere():
        street = draw.randrange(len(streets))
        return streets.points[streets.offsets[street]] + [draw.gauss(0, 2e-4) for _ in "xy"]

    checked = 0
    for _ in range(paintings_count):
        start = somewhere()
        points = [tuple(start), tuple(start + [draw.gauss(0, 0.008) for _ in "xy"])]
        action = draw.choice(["add", "add", "erase"])
        stroke = Stroke(action=action, points=points, radius=draw.uniform(80, 450))
        key, preference = paintings.paint([stroke], key)
        afresh = routing.Preference(network, preference.stretches)
        assert np.array_equal(preference.unpreferred, afresh.unpreferred)
        wanted = checked + queries_each
        while checked < wanted:
            ends = Point(somewhere()), Point(somewhere())
            try:
                found = routing.pareto_front(preference, *ends)
            except routing.NoRoute:
                continue
            trip, epsilon = found[0].trip, draw.choice([0.02, 0.1, 0.3])
            right, search = plain_front(trip), front.FrontSearch(trip)
            routes = [search.shortest(), search.mpnsp(Detour.of(epsilon, None)), search.mpup()]
            expected = [right[0], best_within(right, epsilon), right[-1], *right]
            assert [costs_of(route) for route in (*routes, *found)] == expected, f"{ends}"
            for route in (*routes, draw.choice(found)):
                assert costs_of(Route.along(trip, route.arcs)) == costs_of(route)
                assert (
                    network.arcs.head[route.arcs[:-1]] == network.arcs.tail[route.arcs[1:]]
                ).all()
            checked += 1


@pytest.mark.parametrize(
    ("strokes", "queries_each"), [(6, 6), pytest.param(34, 60, marks=pytest.mark.long)]
)
@pytest.mark.parametrize(
    ("city", "profile"),
    [(None, "drive"), ("portland.osm.pbf", "bike"), ("copenhagen.osm.pbf", "walk")],
)
def test_fast_equals_plain_between_strokes_and_erasures(
    city, profile, strokes, queries_each, monkeypatch
):
    monkeypatch.setattr(front, "_EASY_LABELS", 150)  # so that the third bound is often used
    network = routing.load_network(city and shared_file(f"osm/{city}"), profile)
    check_city(network, strokes, queries_each)


def check_random_graphs(cases):
    for seed, _, preference, *ends, costs in cases:
        if costs:
            found = routing.pareto_front(preference, *ends)
            assert list(map(costs_of, found)) == non_dominated(costs), f"seed {seed}"
            assert costs_of(routing.mpnsp(preference, *ends)) == best_within(costs, 0.3), (
                f"seed {seed}"
            )
            assert costs_of(routing.mpup(preference, *ends)) == costs_of(found[-1]), f"seed {seed}"
            assert costs_of(routing.shortest_path(preference, *ends)) == min(costs), f"seed {seed}"


def test_the_weighted_bound_loses_no_answer(monkeypatch, some_of):
    monkeypatch.setattr(front, "_EASY_LABELS", 1)
    check_random_graphs(random_cases(some_of(1500)))


def test_a_graph_without_a_hierarchy_gets_the_same_answers(monkeypatch, some_of):
    monkeypatch.setattr(of_network, "_ROAD_LIKE", 0)
    # New networks, since the shared ones have their hierarchies already.
    cases = random_cases(some_of(400))
    check_random_graphs((*case[:2], preference_of(case[1]), *case[3:]) for case in cases)


def test_a_large_random_graph_is_not_contracted_but_a_city_is():
    draw = random.Random(0)
    edges = [(draw.randrange(20_000), draw.randrange(20_000), 1) for _ in range(60_000)]
    assert not of_network.suits_hierarchy(routing.Network.from_edges(edges))
    assert of_network.suits_hierarchy(routing.load_network(profile="walk"))


def test_times_too_large_to_pack_into_one_number_stay_exact():
    preference = preference_of("s-a 90000000; a-t 90000000.001; s-b 89000000; b-t 99000000P")
    plan = routing.plan(preference, "s", "t", epsilon=0.01)
    assert [costs_of(route) for route in plan.front] == [
        (180_000_000_001, 180_000_000_001),
        (188_000_000_000, 89_000_000_000),
    ]
    assert routing.mpup(preference, "s", "t") == plan.mpup


@pytest.mark.parametrize("scale", [100_000, 300_000])
def test_an_overflow_at_some_nodes_loses_no_route(scale, some_of):
    for seed in range(some_of(400)):
        edges = [edge._replace(seconds=edge.seconds * scale) for edge in random_edges(seed)]
        ends = edges[0].u, edges[-1].v
        if costs := all_costs(edges, *ends):
            preference = preference_of(edges)
            found = routing.pareto_front(preference, *ends)
            assert list(map(costs_of, found)) == non_dominated(costs), f"seed {seed}"
            assert costs_of(routing.mpnsp(preference, *ends)) == best_within(costs, 0.3), (
                f"seed {seed}"
            )


def test_an_updated_metric_equals_a_fresh_one_also_where_arcs_close():
    network, draw = routing.load_network(), np.random.default_rng(0)
    hierarchy = contract(network.sink + 1, network.arcs.tail, network.arcs.head)
    times = network.arcs.time
    metric = customise(hierarchy, Weights.plain(times))
    for _ in range(10):
        arcs, times = draw.integers(len(times), size=20), times.copy()
        times[arcs] = draw.choice([0, 500, 90_000, UNREACHED], 20)
        weights = Weights.plain(frozen(times))
        metric = recustomise(hierarchy, weights, metric, arcs)
        assert np.array_equal(metric, customise(hierarchy, weights))


def test_threads_that_share_a_network_get_the_same_answers_as_one():
    network = routing.load_network()
    zones = [Point(11.95 + i / 200, 57.7).buffer(0.006) for i in range(8)]

    def answer(zone):
        preference = routing.Preference.from_zones(network, zone)
        return list(
            map(costs_of, routing.pareto_front(preference, Point(11.94, 57.69), Point(12, 57.71)))
        )

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(answer, zones * 4)) == list(map(answer, zones)) * 4
