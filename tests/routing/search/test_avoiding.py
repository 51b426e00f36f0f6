import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely

import routing
from routing.preference.stretches import Stretches
from tests.graphs import all_costs, best_within, costs_of, non_dominated, random_cases
from tests.maps import letters

BLOCK = """
      p q
a-s-m-------t-b
|     w x     |
c-------------d
"""


def test_every_method_agrees_with_brute_force_on_what_is_left_open(some_of):
    for seed, edges, preference, source, target, _ in random_cases(some_of(400)):
        closed = random.Random(seed).sample(range(len(edges)), len(edges) // 4)
        routing.mpup(preference, source, source)  # so that its metric is there to be updated
        preference = replace(preference, avoided=Stretches.on_sides(2 * np.array(closed, int)))
        costs = all_costs([e for i, e in enumerate(edges) if i not in closed], source, target)
        ends = preference, source, target
        if source == target:
            continue
        if not costs:
            with pytest.raises(routing.NoRoute):
                routing.plan(*ends)
            continue
        front = non_dominated(costs)
        assert list(map(costs_of, routing.pareto_front(*ends))) == front, seed
        assert costs_of(routing.shortest_path(*ends)) == costs_of(routing.sppz(*ends, alpha=1))
        for method in ("auto", "algo-u", "p-sky"):
            assert costs_of(routing.mpnsp(*ends, method=method)) == best_within(costs, 0.3), seed
        for method in ("auto", "cn", "he", "cn+ch", "he+ch"):
            assert costs_of(routing.mpup(*ends, method=method))[1] == front[-1][1], seed


def test_an_end_may_lie_on_the_open_part_of_a_closed_street(draw):
    drawn = draw(BLOCK, "ab ac cd db")
    preference = drawn.preference().avoiding(drawn.box("p", "x"))
    assert letters(routing.shortest_path(preference, drawn["s"], drawn["t"])) == "acdb"
    assert routing.shortest_path(preference, drawn["s"], drawn["m"]).total == pytest.approx(
        10, abs=0.1
    )


def test_an_end_inside_or_cut_off_is_told_so(draw):
    drawn = draw(BLOCK, "ab ac cd db")
    preference = drawn.preference().avoiding([drawn.box("p", "x"), drawn["c"].buffer(1e-4)])
    for stop in drawn["c"], drawn.at(350, -100):
        with pytest.raises(routing.NoRoute, match="Stop 1 lies in an avoided area"):
            routing.plan(preference, drawn["a"], drawn["s"], via=[stop])
    with pytest.raises(routing.NoRoute, match="stop 1 to the destination: every way passes"):
        routing.plan(preference, drawn["a"], drawn["b"], via=[drawn["s"]])


def test_an_avoided_area_is_not_blamed_where_there_is_no_route_anyway(draw):
    drawn = draw("a-s---b   c---t-d", "ab cd")
    with pytest.raises(routing.NoRoute) as plain:
        routing.mpup(drawn.preference(), drawn["s"], drawn["t"])
    with pytest.raises(routing.NoRoute) as avoiding:
        routing.mpup(drawn.preference().avoiding(drawn["b"].buffer(2e-4)), drawn["s"], drawn["t"])
    assert str(avoiding.value) == str(plain.value)


def test_an_end_that_is_only_nearest_to_an_avoided_street_takes_an_open_one(draw):
    drawn = draw(BLOCK, "ab ac cd db")
    preference = drawn.preference().avoiding(shapely.LineString([drawn["s"], drawn["t"]]))
    assert letters(routing.shortest_path(preference, drawn.at(350, -130), drawn["d"])) == "d"


def test_on_the_demo_city_routes_keep_out_and_are_as_short_as_networkx_finds():
    network, draw = routing.load_network(), np.random.default_rng(0)
    plain = routing.Preference.from_preset(network, "quiet")
    lines = network.streets.lines(network.arcs.side >> 1).to_shapely()
    ends = shapely.Point(11.95, 57.695), shapely.Point(11.995, 57.705)
    usual = routing.shortest_path(plain, *ends)
    source, target = map(network.junction_named, (usual.nodes[3], usual.nodes[-4]))
    is_near = shapely.intersects(usual.geometry.envelope.buffer(0.015), lines)
    for share in draw.uniform(0.3, 0.7, 3):
        area = usual.geometry.interpolate(share, normalized=True).buffer(0.003)
        graph = nx.MultiDiGraph()
        graph.add_weighted_edges_from(
            np.column_stack(network.arcs[:3])[is_near & ~area.intersects(lines)].tolist()
        )
        times = nx.single_source_dijkstra_path_length(graph, source)
        plan = routing.plan(plain.avoiding(area), usual.nodes[3], usual.nodes[-4])
        assert plan.shortest.total_ms == min(times.get(n, np.inf) for n in network.nodes_at(target))
        assert not any(route.geometry.intersects(area) for route in plan.front)
    assert routing.shortest_path(plain, *ends) == usual
