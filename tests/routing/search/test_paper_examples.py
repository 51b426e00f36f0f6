"""The paper's worked examples on Figure 1, with their intermediate values, in seconds."""

import re
from pathlib import Path

import numpy as np
import pytest

import routing
from routing.budget import Detour
from routing.search.limits import label_limit
from routing.search.methods.algo_u import Step, reverse_search, traced_algo_u
from routing.search.methods.cn import CompressedNetwork
from routing.search.methods.he import HyperEdges
from routing.search.methods.p_sky import arsc, pareto_prep
from routing.search.methods.sppz import reachable_by_weights
from routing.search.metrics import Metrics
from routing.trip import Trip
from tests.graphs import FIGURE_1, preference_of

PREFERENCE = preference_of(FIGURE_1)
NETWORK = PREFERENCE.network
TRIP = Trip.between(PREFERENCE, "s", "t")
Z1, Z2 = "abc", "eghij"


def names(nodes):
    return "".join(NETWORK.names_of(np.asarray(nodes)))


def group_name(zones, group):
    return "".join(sorted(names(zones.members.heads_of(group))))


def test_example_3_1_joins_the_zones_and_the_ends_by_the_papers_hyperedges():
    index = HyperEdges(PREFERENCE)

    def edges(found):
        return {
            group_name(index.zones, zone): (names(found.path_to(node)), found.distance[node] / 1000)
            for zone, node in zip(found.zone, found.border, strict=True)
        }

    assert sorted(map(names, index.paths)) == ["cg", "gc"]
    assert index.length.tolist() == [1000, 1000]
    source = index.neighbours(NETWORK.forward, TRIP.starts)
    assert edges(source) == {Z1: ("sa", 2), Z2: ("sde", 7)}
    assert edges(index.neighbours(NETWORK.backward, TRIP.finishes)) == {Z2: ("th", 2)}
    assert index.search(TRIP).unpreferred == 5000


def test_example_3_2_compresses_each_zone_into_a_node():
    index = CompressedNetwork(PREFERENCE)
    edges = {
        (group_name(index.zones, tail), group_name(index.zones, head)): weight / 1000
        for tail, head, weight in zip(index.tail, index.head, index.weight, strict=True)
    }
    one_way = {("s", Z1): 2, ("s", "d"): 4, ("d", Z2): 3, ("d", "t"): 6}
    one_way |= {(Z1, "f"): 2, ("f", Z2): 1, (Z1, Z2): 1, (Z2, "t"): 2}
    assert edges == one_way | {pair[::-1]: weight for pair, weight in one_way.items()}
    outline = index.search(TRIP)
    assert [group_name(index.zones, group) for group in outline.groups()] == ["s", Z1, Z2, "t"]
    assert outline.unpreferred == 5000


@pytest.mark.parametrize("method", ["cn", "he", "cn+ch", "he+ch"])
def test_every_mpup_method_expands_its_path_to_p6(method):
    assert routing.mpup(PREFERENCE, "s", "t", method=method).nodes == list("sabcgjiht")


def test_the_reverse_searches_give_figure_4():
    found = reverse_search(TRIP, Detour.of(0.3, None))
    labels = (np.column_stack(found[:4])[:-1] / 1000).tolist()
    assert dict(zip(NETWORK.junction_names, labels, strict=True)) == {
        "s": [10, 9, 15, 5],
        "a": [10, 6, 13, 3],
        "b": [7, 6, 10, 3],
        "c": [7, 4, 8, 3],
        "d": [6, 5, 6, 5],
        "e": [3, 2, 3, 2],
        "f": [5, 4, 6, 3],
        "g": [6, 3, 7, 2],
        "h": [2, 2, 2, 2],
        "i": [5, 2, 5, 2],
        "j": [6, 2, 6, 2],
        "t": [0, 0, 0, 0],
    }
    assert (found.budget, found.upper_bound) == (13_000, 9000)


def test_example_4_6_takes_the_steps_of_algorithm_1():
    route, _, trace = traced_algo_u(TRIP, Detour.of(0.3, None), label_limit(), 100)

    def labels(step):
        rows = trace[trace[:, 0] == step]
        return " ".join(f"{names([n])}({t // 1000},{u // 1000})" for _, n, t, u, *_ in rows)

    assert labels(Step.POPPED) == "s(0,0) a(2,2) b(5,2) f(7,4) i(8,5) h(11,5) t(13,7)"
    assert labels(Step.QUEUED) == labels(Step.POPPED)
    assert {"c(7,2)", "g(9,6)", "j(9,5)", "e(12,5)"} <= set(labels(Step.OVER_BUDGET).split())
    # The printed example queues d, and lowers the bound to 7 only at i. Algorithm 1 does neither.
    assert labels(Step.OVER_BOUND) == "d(4,4) e(9,6)"
    assert labels(Step.LOWERED_BOUND) == "a(2,2) f(7,4)"
    assert list(dict.fromkeys(trace[:, -1] // 1000)) == [9, 8, 7]
    assert route.nodes == list("sabfiht")


def test_arsc_finds_the_skyline_of_figure_2():
    ends = TRIP.costs, TRIP.starts, TRIP.finishes
    bounds = pareto_prep(NETWORK.backward, *ends)
    skyline, *_ = arsc(NETWORK.forward, *ends, bounds, label_limit())
    assert (skyline[:, :2] // 1000).tolist() == [[10, 9], [12, 8], [13, 7], [14, 6], [15, 5]]


def test_no_weighting_reaches_the_middle_of_figure_2():
    front = routing.pareto_front(PREFERENCE, "s", "t")
    assert reachable_by_weights(front) == [True, False, False, False, True]


def test_the_walk_through_in_the_docs_has_the_bounds_and_the_packed_key_of_the_code():
    text = (Path(__file__).parents[3] / "docs/one-query.md").read_text(encoding="utf-8")
    rows = (re.search(rf"\| {name} \|(.*)\|", text)[1] for name in ("Node", "Least T", "Least U"))
    for node, total, unpreferred in zip(*(row.split("|") for row in rows), strict=True):
        found = routing.plan(TRIP.preference, node.strip(), "t")
        assert (found.shortest.total, found.mpup.unpreferred) == (int(total), int(unpreferred))
    assert f"here it is {Metrics(NETWORK).shift}." in text
