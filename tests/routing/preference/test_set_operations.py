"""`~`, `-` and `|`, the roles of layers, and the table of streets."""

import random

import numpy as np
import pytest
import shapely

import routing
from routing import Preference
from routing.preference.operations import Areas, Marks, Rest, apply_operations
from tests.graphs import all_costs, costs_of, non_dominated, random_cases
from tests.rasters import geotiff


def test_on_random_graphs_they_give_the_fronts_of_the_sets(some_of):
    for seed, edges, a, source, target, costs in random_cases(some_of(500)):
        draw = random.Random(seed)
        others = {edge for edge in edges if draw.random() < 0.5}
        b = Preference.from_edges(a.network, [edge[:3] for edge in others])
        for made, is_liked in (
            (~a, lambda e: not e.preferred),
            (a - b, lambda e, others=others: e.preferred and e not in others),
            (~(a | b), lambda e, others=others: not e.preferred and e not in others),
        )[: 3 * bool(costs)]:
            expected = all_costs([e._replace(preferred=is_liked(e)) for e in edges], source, target)
            front = routing.pareto_front(made, source, target)
            assert list(map(costs_of, front)) == non_dominated(expected), seed


def test_with_scores_each_part_of_a_street_has_the_share_of_the_formula(draw):
    drawn = draw("a---------b", "ab")
    network = drawn.preference().network
    edge = ord("a"), ord("b"), 0
    quarter, half = (Preference.from_scores(network, {edge: share}) for share in (0.25, 0.5))
    zone = Preference.from_zones(
        network, shapely.box(*drawn.at(-9, -9).coords[0], *drawn.at(100, 9).coords[0])
    )
    # Of its 50 s, the first 10 are in the zone.
    for made, seconds in (
        (~quarter, 12.5),
        (~(quarter | zone), 10 + 10),
        (half - zone, 10 + 20),
        (zone - quarter, 2.5 + 40),
        ((half - zone) | quarter, 7.5 + 20),
        (~~(quarter | zone), 30),
    ):
        route = routing.shortest_path(made, *edge[:2])
        assert route.unpreferred == pytest.approx(seconds, abs=0.05)


def test_what_is_closed_stays_closed(draw):
    drawn = draw("a-p-b\n\nc---d", "apb ac cd db")
    closed = drawn.preference().avoiding(drawn["p"].buffer(1e-4))
    other = Preference.from_edges(closed.network, [])
    for made in ~closed, closed - other, other - closed:
        assert routing.shortest_path(made, drawn["a"], drawn["b"]).length == pytest.approx(
            400, abs=1
        )


@pytest.mark.parametrize("has_rest", [False, True])
def test_a_later_mark_wins_and_the_eraser_removes_every_role(draw, has_rest):
    drawn, chance = draw("a-------------------b", "ab"), random.Random(0)
    network = drawn.preference().network
    for _ in range(40):
        operations, marks, closed = [Rest()] * has_rest, np.full(10, "erase"), np.zeros(10, bool)
        for action in chance.choices(["add", "off", "erase", "avoid"], k=5):
            low, high = sorted(chance.sample(range(11), 2))
            corners = drawn.at(100 * low, -9).coords[0] + drawn.at(100 * high, 9).coords[0]
            operations.append(Areas.of(shapely.box(*corners), action))
            if action != "avoid":
                marks[low:high] = action
            if action in ("avoid", "erase"):
                closed[low:high] = action == "avoid"
        found = apply_operations(network, Marks.none(), operations)
        middles = np.zeros(10, int), (np.arange(10) * 2 + 1) * 2**24 // 20
        liked = (marks == "add") | ((marks == "erase") & has_rest)
        assert found.preferred.covers(*middles).tolist() == liked.tolist()
        assert found.avoided.covers(*middles).tolist() == closed.tolist()


def test_the_new_presets_and_the_table_of_streets_agree_with_the_tags(draw):
    ways = {"ab": {"highway": "secondary", "name": "High Street"}, "bc": {"highway": "tertiary"}}
    ways |= {"cd": {"highway": "track"}, "de": {"highway": "steps"}, "ef": {"surface": "gravel"}}
    drawn = draw("\n  a---b---c---d---e---f", ways)
    heights = geotiff(drawn, lambda east, _: 0.15 * np.clip(east, 880, 1500))
    network = routing.load_network(drawn.path, "walk", elevation=heights)

    def preferred(name):
        table = Preference.from_preset(network, name).streets()
        return {
            chr(u) + chr(v) for u, v, _ in table.query("unpreferred_s < total_s / 2").index if u < v
        }

    names = "main-roads", "unpaved", "steps", "steep"
    assert list(map(preferred, names)) == [{"ab"}, {"cd", "ef"}, {"de"}, {"ef"}]
    row = Preference.from_edges(network, []).streets().loc[ord("b"), ord("a"), 0]
    route = routing.shortest_path(Preference.from_edges(network, []), ord("b"), ord("a"))
    assert (row["name"], row.highway, row.total_s) == ("High Street", "secondary", route.total)
    assert (row.length_m, row.geometry) == (pytest.approx(route.length), route.geometry)


def test_the_edges_of_many_plans_index_the_table_and_routes_are_geojson(demo_city, example):
    plan = demo_city.plan(example)
    ends = shapely.points([example.source, example.target])
    table = routing.plan_many(plan.preference, [ends], edges=True)
    assert table.edges[2] == plan.mpup.edges
    assert plan.preference.streets().loc[plan.mpup.edges].length_m.sum() >= plan.mpup.length
    assert shapely.geometry.shape(plan.mpup).equals_exact(plan.mpup.geometry, 1e-6)
    kinds = [each["properties"]["kind"] for each in plan.__geo_interface__["features"]]
    assert kinds == ["shortest", "mpnsp", "mpup"]
