"""The sweet spot and a front's outline, against every simple path."""

from dataclasses import replace

import pytest
import shapely

import routing
from routing.export.geojson import plan_as_geojson
from routing.search import limits
from routing.search.outline import outline
from routing.search.sweet_spot import sweet_spot
from tests.graphs import best_within, costs_of, non_dominated, random_cases
from wellworn.cli.report import print_plan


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
        found = list(map(costs_of, outline(plan.shortest, plan.mpup)))
        assert found == [each for each in front if each in found], seed
        assert (found[0], found[-1]) == (front[0], front[-1]), seed


@pytest.fixture(scope="module")
def plan(demo_city):
    """One with a long front."""
    quiet = routing.Preference.from_preset(demo_city.paintings("walk").network, "quiet")
    return routing.plan(quiet, shapely.Point(11.9, 57.68), shapely.Point(12.03, 57.72))


def test_a_sweet_spot_beyond_the_limit_on_labels_is_not_guessed(plan, monkeypatch, capsys):
    cut_short = replace(plan, front=plan.front[:1], front_complete=False)
    monkeypatch.setattr(limits, "LABEL_LIMIT", 50)
    with pytest.raises(routing.SearchLimit):
        _ = cut_short.sweet_spot
    exported = plan_as_geojson(cut_short)
    assert (exported["sweet_spot"], len(exported["features"])) == (None, 3)
    print_plan(cut_short)
    assert "--detour" not in capsys.readouterr().out


def test_a_long_front_gets_a_dozen_points_spread_over_it(plan):
    found = outline(plan.shortest, plan.mpup)
    assert len(found) == 12 < len(plan.front)
    assert set(map(costs_of, found)) < set(map(costs_of, plan.front))
