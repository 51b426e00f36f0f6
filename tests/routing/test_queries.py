import math

import pytest

import routing
from routing.search import limits
from tests.graphs import (
    FIGURE_1,
    best_within,
    costs_of,
    non_dominated,
    preference_of,
    random_cases,
    walked_costs,
)


def told(route):
    return "".join(route.nodes), route.total, route.unpreferred


def test_figure_1_has_the_papers_front_and_routes():
    plan = routing.plan(preference_of(FIGURE_1), "s", "t")
    assert [told(route) for route in plan.front] == [
        ("sdeht", 10, 9),
        ("sabfeht", 12, 8),
        ("sabfiht", 13, 7),
        ("sabcgiht", 14, 6),
        ("sabcgjiht", 15, 5),
    ]
    assert (plan.shortest, plan.mpnsp, plan.mpup) == (plan.front[0], plan.front[2], plan.front[4])
    assert plan.front_complete


def test_every_answer_equals_brute_force_on_random_graphs(some_of):
    for seed, edges, preference, *ends, costs in random_cases(some_of(1500)):
        if not costs:
            with pytest.raises(routing.NoRoute):
                routing.plan(preference, *ends)
            continue
        expected = non_dominated(costs)
        epsilon = [0, 0.1, 0.3, 0.5, 1, 2.5][seed % 6]
        plan = routing.plan(preference, *ends, epsilon=epsilon)
        pairs = [
            *zip(routing.pareto_front(preference, *ends), expected, strict=True),
            (routing.shortest_path(preference, *ends), expected[0]),
            (routing.mpup(preference, *ends), expected[-1]),
            (routing.mpnsp(preference, *ends, epsilon=epsilon), best_within(costs, epsilon)),
            (plan.mpnsp, best_within(costs, epsilon)),
        ]
        for route, right in pairs:
            assert costs_of(route) == walked_costs(edges, route, *ends) == right, f"seed {seed}"


def test_the_budget_uses_epsilon_as_it_was_typed():
    preference = preference_of("s-t .1; s-a .1P; a-t .013P")
    assert routing.mpnsp(preference, "s", "t", epsilon=0.13).total == 0.113
    assert routing.mpnsp(preference, "s", "t", epsilon=0.1299).total == 0.1


@pytest.mark.parametrize(("detour", "total"), [(0, 10), (1.999, 10), (2, 12), (math.inf, 15)])
def test_a_detour_is_seconds_beyond_the_shortest_time(detour, total):
    assert routing.mpnsp(preference_of(FIGURE_1), "s", "t", detour=detour).total == total


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"epsilon": -0.1}, "zero or more"),
        ({"epsilon": math.nan}, "zero or more"),
        ({"detour": "5min"}, "must be a number"),
        ({"epsilon": 0.1, "detour": 5}, "not both"),
    ],
)
def test_a_bad_allowance_is_refused(arguments, cause):
    with pytest.raises(routing.RoutingError, match=cause):
        routing.plan(preference_of(FIGURE_1), "s", "t", **arguments)


def test_an_unknown_node_is_named():
    with pytest.raises(routing.RoutingError, match="no node named 'x'"):
        routing.plan(preference_of(FIGURE_1), "s", "x")


def test_a_front_cut_at_the_limit_says_so_and_its_routes_stay_exact(monkeypatch):
    # Each step offers a fast edge or a preferred one, so every subset of steps is on the front.
    steps = [f"n{i}>n{i + 1} {2**i}; n{i}>n{i + 1} {2 ** (i + 1)}P" for i in range(10)]
    preference = preference_of("; ".join(steps))
    whole = routing.plan(preference, "n0", "n10", epsilon=0.01)
    monkeypatch.setattr(limits, "LABEL_LIMIT", 200)
    cut = routing.plan(preference, "n0", "n10", epsilon=0.01)
    assert (len(whole.front), whole.front_complete, cut.front_complete) == (1024, True, False)
    assert cut.front == whole.front[: len(cut.front)]
    assert (cut.shortest, cut.mpnsp, cut.mpup) == (whole.shortest, whole.mpnsp, whole.mpup)
    with pytest.raises(routing.SearchLimit, match="limit of 200 labels"):
        routing.pareto_front(preference, "n0", "n10")
