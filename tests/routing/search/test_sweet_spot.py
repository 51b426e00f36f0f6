"""The sweet spot and a front's outline, against every simple path."""

import shapely

import routing
from routing.search.outline import outline
from routing.search.stops import search_of
from routing.search.sweet_spot import sweet_spot
from tests.graphs import best_within, costs_of, non_dominated, random_cases


def test_the_sweet_spot_is_the_fastest_with_nine_tenths_of_the_gain(some_of):
    for seed, _, preference, source, target, costs in random_cases(some_of(1500)):
        if not costs:
            continue
        plan = routing.plan(preference, source, target, epsilon=2)
        shortest, best = min(costs)[1], best_within(costs, 2)[1]
        expected = min(each for each in costs if shortest - each[1] >= 0.9 * (shortest - best))
        assert costs_of(plan.sweet_spot) == expected, seed
        assert costs_of(sweet_spot(plan.front[:1], plan.mpnsp)) == expected, seed


def test_an_outline_lies_on_the_front_from_end_to_end(some_of):
    for seed, _, preference, source, target, costs in random_cases(some_of(1500)):
        if not costs:
            continue
        plan, front = routing.plan(preference, source, target), non_dominated(costs)
        found = list(map(costs_of, outline(search_of(plan.mpup), plan.shortest, plan.mpup)))
        assert found == [each for each in front if each in found], seed
        assert (found[0], found[-1]) == (front[0], front[-1]), seed


def test_a_long_front_gets_a_dozen_points_spread_over_it(demo_city):
    quiet = routing.Preference.from_preset(demo_city.paintings("walk").network, "quiet")
    plan = routing.plan(quiet, shapely.Point(11.9, 57.68), shapely.Point(12.03, 57.72))
    found = outline(search_of(plan.mpup), plan.shortest, plan.mpup)
    assert len(found) == 12 < len(plan.front)
    assert set(map(costs_of, found)) < set(map(costs_of, plan.front))
