import random
from fractions import Fraction

import pytest

import routing
from routing.budget import Detour
from routing.indexes import index_of
from routing.search import limits
from routing.search.limits import label_limit
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS
from routing.search.methods.algo_u import Step, traced_algo_u
from routing.search.methods.sppz import reachable_by_weights
from routing.trip import Trip
from tests.graphs import (
    FIGURE_1,
    best_within,
    costs_of,
    non_dominated,
    preference_of,
    random_cases,
    walked_costs,
)

ALL_MPUP, ALL_MPNSP = ["auto", *MPUP_METHODS], ["auto", *MPNSP_METHODS]


def solvable_cases(count):
    return (case for case in random_cases(count) if case[-1])


@pytest.mark.parametrize("method", MPUP_METHODS)
def test_mpup_equals_brute_force(method, some_of):
    for seed, edges, preference, *ends, costs in solvable_cases(some_of(1000)):
        route = routing.mpup(preference, *ends, method=method)
        outline = index_of(preference, MPUP_METHODS[method]).search(route.trip)
        assert costs_of(route) == walked_costs(edges, route, *ends), f"seed {seed}"
        assert costs_of(route)[1] == outline.unpreferred == min(u for _, u in costs), f"seed {seed}"


@pytest.mark.parametrize("method", MPNSP_METHODS)
def test_mpnsp_equals_brute_force(method, some_of):
    for seed, edges, preference, *ends, costs in solvable_cases(some_of(1500)):
        for epsilon in (0, 0.3, 1, 3):
            route = routing.mpnsp(preference, *ends, epsilon=epsilon, method=method)
            right = best_within(costs, epsilon)
            assert costs_of(route) == walked_costs(edges, route, *ends) == right, f"seed {seed}"


def weighted_best(costs, alpha):
    return min(costs, key=lambda cost: (cost[1] + alpha * (cost[0] - cost[1]), *cost))


def test_sppz_equals_brute_force_also_for_an_alpha_of_sixteen_digits(some_of):
    for seed, edges, preference, *ends, costs in solvable_cases(some_of(700)):
        for alpha in (0, 0.25, 1 / 3, 0.5, 0.5000000000000001, 1e-300, 1):
            route = routing.sppz(preference, *ends, alpha=alpha)
            right = weighted_best(costs, Fraction(str(alpha)))
            assert costs_of(route) == walked_costs(edges, route, *ends) == right, f"seed {seed}"


def test_the_points_called_reachable_are_those_that_some_alpha_gives():
    for seed in range(50):
        draw = random.Random(seed)
        trades = [(draw.randint(1, 4), draw.randint(1, 4)) for _ in range(4)]
        steps = [f"n{i}>n{i + 1} {u}; n{i}>n{i + 1} {u + t}P" for i, (t, u) in enumerate(trades)]
        front = routing.pareto_front(preference_of("; ".join(steps)), "n0", "n4")
        costs = non_dominated(set(map(costs_of, front)))
        given = {weighted_best(costs, Fraction(i, 101)) for i in range(102)}
        assert reachable_by_weights(front) == [cost in given for cost in costs], f"seed {seed}"


@pytest.mark.parametrize("method", ALL_MPNSP)
@pytest.mark.parametrize(
    ("graph", "epsilon", "right"),
    [
        pytest.param("s-a .1; a-b .2; b-t .3", 0.3, (0.6, 0.6), id="floating-point sums"),
        pytest.param("s-t .045; s-t .063P", 0.4, (0.063, 0), id="floating-point budget"),
        pytest.param("s-a 0; s-t 1; a-t 2P", 0, (1, 1), id="a free cycle"),
        pytest.param("s-t 2; s-a 1P; a-t 3P", 1, (4, 0), id="TU search beyond s"),
        pytest.param("s-t 3P; s-c 1P; c-t 1", 0.3, (2, 1), id="UT search beyond s"),
        pytest.param("s>t 1; t>s 1P", 0.3, (1, 1), id="reversed arcs"),
        pytest.param("s-a 2; a-d 1P; s-d 1; d-t 3P; a-t 1", 0.2, (3, 2), id="parent labels"),
        pytest.param("s-a 2; a-b 1P; b-t 2; s-b 4P; a-t 5P", 0.5, (6, 2), id="least T of ties"),
    ],
)
def test_mpnsp_avoids_each_trap(graph, epsilon, right, method):
    route = routing.mpnsp(preference_of(graph), "s", "t", epsilon=epsilon, method=method)
    assert (route.total, route.unpreferred) == right


@pytest.mark.parametrize("method", ALL_MPUP)
@pytest.mark.parametrize(
    "graph", ["s>t 1; t>s 1P", "s-a 1; a-t 1P; s-b 1P"], ids=["weak zones", "zone to zone"]
)
def test_mpup_avoids_each_trap(graph, method):
    assert routing.mpup(preference_of(graph), "s", "t", method=method).unpreferred == 1


def test_the_default_mpup_is_the_fastest_of_the_most_preferred():
    assert routing.mpup(preference_of("s-a 1; a-b 9P; b-t 1; s-c 1; c-t 1"), "s", "t").total == 2


def traced(graph, source, target, epsilon):
    trip = Trip.between(preference_of(graph), source, target)
    return traced_algo_u(trip, Detour.of(epsilon, None), label_limit(), 10**5).events


def test_algo_u_prunes_equal_labels():
    cells = [(x, y) for x in range(8) for y in range(7)]
    grid = "; ".join(f"n{x}{y}-n{x}{y + 1} 1; n{y}{x}-n{y + 1}{x} 1" for x, y in cells)
    assert (traced(grid, "n00", "n77", 0.3)[:, 0] == Step.POPPED).sum() <= 64


def test_algo_u_drops_a_queued_label_that_a_new_one_dominates():
    trace = traced("s>b 4; s>a 1P; a>b 2; b>t 9; b>t 90P", "s", "t", 1)
    assert trace[trace[:, 0] == Step.DOMINATED][:, 2:4].tolist() == [[4000, 4000]]
    assert [4000, 4000] not in trace[trace[:, 0] == Step.POPPED][:, 2:4].tolist()


@pytest.mark.parametrize(
    ("query", "options"),
    [
        *((routing.mpup, {"method": method}) for method in ALL_MPUP),
        *((routing.mpnsp, {"method": method}) for method in ALL_MPNSP),
        (routing.sppz, {"alpha": 0.5}),
    ],
)
def test_a_target_out_of_reach_is_no_route(query, options):
    with pytest.raises(routing.NoRoute):
        query(preference_of("s-a 1P; t>a 1; t-b 1P"), "s", "t", **options)


@pytest.mark.parametrize("method", MPNSP_METHODS)
def test_a_search_at_its_limit_says_so(method, monkeypatch):
    monkeypatch.setattr(limits, "LABEL_LIMIT", 5)
    with pytest.raises(routing.SearchLimit):
        routing.mpnsp(preference_of(FIGURE_1), "s", "t", method=method)


def test_an_unknown_method_or_a_bad_alpha_is_refused():
    with pytest.raises(routing.RoutingError, match=r"auto, cn, he, cn\+ch, he\+ch; not 'algo-u'"):
        routing.mpup(preference_of(FIGURE_1), "s", "t", method="algo-u")
    with pytest.raises(routing.RoutingError, match="from 0 to 1"):
        routing.sppz(preference_of(FIGURE_1), "s", "t", alpha=1.5)


@pytest.mark.parametrize("method", MPUP_METHODS)
def test_ends_on_one_street_go_straight_along_it_or_round_through_a_zone(draw, method):
    drawn = draw(
        """
       x
        a-s-----------t-b
        |               |
        d---------------c
                         y
        """,
        "ab bc cd da",
    )
    ring = drawn.box("x", "y") - drawn["s"].union(drawn["t"]).convex_hull.buffer(1e-5)
    for zones, metres in ([], 600), (ring, 1200):
        route = routing.mpup(drawn.preference(zones), drawn["s"], drawn["t"], method=method)
        assert route.length == pytest.approx(metres, rel=1e-3)
