import runpy
from dataclasses import replace
from pathlib import Path

import numba
import pytest

import routing
from tests.graphs import FIGURE_1, best_within, costs_of, preference_of, random_cases, walked_costs
from tests.towns import Town

solve = runpy.run_path(Path(__file__).parents[3] / "examples/assignment/solution.py")["solve"]


def test_the_example_solution_agrees_with_brute_force(some_of):
    for seed, edges, preference, source, target, costs in random_cases(some_of(400)):
        if not costs:
            with pytest.raises(routing.NoRoute):
                routing.mpnsp(preference, source, target, method=solve)
            continue
        route = routing.mpnsp(preference, source, target, epsilon=0.5, method=solve)
        assert costs_of(route) == best_within(costs, 0.5), seed
        assert walked_costs(edges, route, source, target) == costs_of(route), seed


@pytest.mark.filterwarnings("ignore:The avoided areas touch no street")
@pytest.mark.parametrize("seed", [2, 3])
def test_the_plain_graph_holds_turns_rules_closures_and_ends_in_mid_street(seed, tmp_path):
    town = Town(seed, tmp_path, "drive")
    network, compared = routing.load_network(town.path), 0
    zone, closed = town.random_box(400), town.random_box(60)
    preference = routing.Preference.from_zones(network, town.lon_lat(zone))
    preference = preference.avoiding(town.lon_lat(closed))
    for _ in range(15):
        ends = town.random_end(), town.random_end()
        if not (front := town.front(*ends, zone, closed)):
            continue
        route = routing.mpnsp(preference, *map(town.point, ends), detour=45.5, method=solve)
        expected = [costs for costs in front if costs[0] <= front[0][0] + 45.5][-1]
        assert (route.total, route.unpreferred) == pytest.approx(expected, abs=0.1)
        assert costs_of(routing.Route.along(route.trip, route.arcs)) == costs_of(route)
        compared += 1
    assert compared > 8
    # A junction has a search node for each way into it, and a route may end at any of them.
    nodes = network.names_of(network.arcs.tail[::9])
    for target in nodes:
        ends = (
            replace(preference, avoided=preference.avoided - preference.avoided),
            nodes[0],
            target,
        )
        assert costs_of(routing.mpnsp(*ends, method=solve)) == costs_of(routing.mpnsp(*ends))


def test_a_path_that_is_not_the_best_is_returned_as_it_is():
    def shortest(graph, source, target, budget):
        return solve(graph._replace(unpreferred=graph.total), source, target, budget)

    assert routing.mpnsp(preference_of(FIGURE_1), "s", "t", method=shortest).total == 10


def nodes_of(graph, source, target, budget):
    return [source, *graph.head[list(solve(graph, source, target, budget))]]


@pytest.mark.parametrize(
    ("method", "said"),
    [
        (lambda *_: None, "returned None, which is not a sequence of arc numbers"),
        (lambda *given: (solve(*given), 7000), "not a sequence of arc numbers"),
        (lambda *given: set(solve(*given)), "not a sequence of arc numbers"),
        (lambda *given: map(float, solve(*given)), "not a sequence of arc numbers"),
        (lambda *_: [], "the sequence is empty"),
        (lambda *_: [-1], "the graph has no arc -1"),
        (lambda *given: solve(*given)[:-1], "and not at the target"),
        (lambda *given: solve(*given)[::2], "where the one before it ends"),
        (lambda *given: reversed(solve(*given)), "in reverse order"),
        (nodes_of, "nodes_of returned no path.*These are its nodes"),
        (lambda *given: solve(*given[:3], 14_000), "14,000 ms, which is over the budget of 13,000"),
    ],
)
def test_what_is_no_path_within_the_budget_is_refused_with_its_cause(method, said):
    with pytest.raises(routing.RoutingError, match=said):
        routing.mpnsp(preference_of(FIGURE_1), "s", "t", method=method)


def test_a_method_may_be_compiled_by_numba():
    @numba.njit
    def direct(graph, source, target, budget):
        for arc in range(graph.first_out[source], graph.first_out[source + 1]):
            if graph.head[arc] == target and graph.total[arc] <= budget:
                return (arc,)
        return (-1,)

    assert routing.mpnsp(preference_of(FIGURE_1), "d", "t", method=direct).nodes == ["d", "t"]


def test_a_method_cannot_change_the_network():
    with pytest.raises(ValueError, match="read-only"):
        routing.mpnsp(preference_of(FIGURE_1), "s", "t", method=lambda g, *_: g.total.fill(0))
