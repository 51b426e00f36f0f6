import itertools
import random

import numpy as np
import pytest
import shapely

import routing
from routing.budget import Detour
from routing.queries import plan_from
from routing.search.stops import search_through
from tests.graphs import all_costs, best_within, costs_of, non_dominated, random_cases
from tests.maps import letters


def sums_through(edges, ends):
    parts = [all_costs(edges, *pair) for pair in itertools.pairwise(ends)]
    return {tuple(map(sum, zip(*choice, strict=True))) for choice in itertools.product(*parts)}


def test_the_front_across_stops_is_that_of_brute_force_and_the_budget_is_for_the_whole(some_of):
    cut_short = 0
    for seed, edges, preference, source, target, _ in random_cases(some_of(400)):
        via = random.Random(seed + 1).choices([edge.v for edge in edges], k=1 + seed % 3)
        ends = [source, *via, target]
        if not (costs := sums_through(edges, ends)):
            with pytest.raises(routing.NoRoute):
                routing.plan(preference, source, target, via=via)
            continue
        front = non_dominated(costs)
        whole = routing.plan(preference, source, target, via=via)
        assert (list(map(costs_of, whole.front)), whole.front_complete) == (front, True), seed
        passed = iter(whole.mpnsp.nodes)
        assert all(stop in passed for stop, _ in itertools.groupby(ends))
        assert [edge[1] for edge in whole.mpnsp.edges] == whole.mpnsp.nodes[1:]
        for labels in (None, 4, 200):
            plan = plan_from(search_through(preference, ends), Detour.of(0.3, None), labels)
            assert list(map(costs_of, plan.front)) == front[: len(plan.front)], seed
            assert plan.front_complete <= (len(plan.front) == len(front)), seed
            assert costs_of(plan.mpnsp) == best_within(costs, 0.3), seed
            assert costs_of(plan.mpup) == front[-1], seed
            cut_short += len(plan.front) < len(front)
    assert cut_short > some_of(20)


def test_on_the_demo_city_the_search_for_one_sum_finds_that_of_the_whole_front():
    preference = routing.Preference.from_preset(routing.load_network(), "quiet")
    ends = shapely.points(np.random.default_rng(0).uniform((11.94, 57.68), (12, 57.71), (6, 2)))
    front, complete = search_through(preference, ends).front()
    assert complete and len(front) > 300  # noqa: PT018
    for route in front[:: len(front) // 12]:
        accepted_detour = Detour.of(None, (route.total_ms - front[0].total_ms) / 1000)
        assert costs_of(search_through(preference, ends).mpnsp(accepted_detour)) == costs_of(route)


def test_a_route_passes_a_stop_in_mid_street_or_turns_round_there(draw):
    drawn = draw("a---b-s-c", "ab bc")
    onward, back = (
        routing.plan(drawn.preference(), drawn["a"], drawn[end], via=[drawn["s"]]).shortest
        for end in "ca"
    )
    assert (letters(onward), len(onward.edges), round(onward.length)) == ("abc", 2, 400)
    assert (letters(back), len(back.edges), round(back.length)) == ("abba", 4, 600)
    assert back.geometry.distance(drawn["s"]) < 1e-7
    assert [step.text for step in back.directions][1::2] == [
        "Arrive at stop 1",
        "Arrive at the destination",
    ]


def test_a_stop_beside_a_path_that_leads_nowhere_moves_to_the_street(draw):
    drawn = draw("a-------b\n   x-y", "ab xy")
    route = routing.plan(drawn.preference(), drawn["a"], drawn["b"], via=[drawn["x"]]).shortest
    assert round(route.length) == 400
