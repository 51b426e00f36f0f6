import json
import random

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import routing
from routing import Network, Preference
from routing.export.geojson import painting_as_geojson
from routing.preference.operations import Marks, Stroke, apply_operations
from routing.preference.presets import offered_presets
from tests.graphs import costs_of, non_dominated, random_edges
from tests.maps import shared_file


def preferred_ways(preference):
    arcs = preference.network.arcs
    ends = zip(*(preference.network.names_of(nodes) for nodes in arcs[:2]), strict=True)
    liked = zip(ends, preference.unpreferred == 0, strict=True)
    return " ".join(sorted({"".join(map(chr, sorted(pair))) for pair, yes in liked if yes}))


@pytest.fixture
def tagged(draw):
    main = {"highway": "primary"}
    ways = {
        "ab": {"highway": "cycleway", "lit": "yes"},
        "bc": main | {"cycleway:right": "lane", "name": "Östra Gatan"},
        "cd": main | {"cycleway": "shared_lane", "lit": "no", "name": "Östra Gatan"},
        "de": {"highway": "path", "bicycle": "designated"},
        "ef": {"lit": "24/7", "name": "Västra Gatan"},
        "fg": {"highway": "unclassified", "maxspeed": "70"},
    }
    return routing.load_network(draw("a-b-c-d-e-f-g", ways).path, "bike")


def test_presets_choose_by_tags_and_one_that_matches_nothing_is_not_offered(tagged):
    found = {
        name: preferred_ways(Preference.from_preset(tagged, name))
        for name in offered_presets(tagged)
    }
    assert found == {
        "low-stress": "ab bc de ef",
        "bike-lanes": "ab bc de",
        "quiet": "ab de ef",
        "lit": "ab ef",
        "main-roads": "bc cd",
    }
    with pytest.raises(routing.RoutingError, match=r"matches nothing.*bike-lanes, quiet, lit"):
        Preference.from_preset(tagged, "parks")


def test_parks_prefer_the_stretches_within_them(draw):
    park = {"highway": None, "maxspeed": None, "leisure": "park"}
    drawn = draw("  p q\na-------b\n  s r", {"ab": {}, "pqrsp": park})
    preference = Preference.from_preset(drawn.preference().network, "parks")
    assert routing.mpup(preference, drawn["a"], drawn["b"]).unpreferred == pytest.approx(
        30, abs=0.1
    )


@pytest.mark.long
def test_a_real_city_offers_every_preset():
    network = routing.load_network(shared_file("osm/copenhagen.osm.pbf"), "bike")
    assert list(offered_presets(network)) == [
        "low-stress",
        "bike-lanes",
        "quiet",
        "parks",
        "lit",
        "main-roads",
        "unpaved",
        "steps",
    ]


def test_a_street_is_found_by_its_name_without_case_or_accents(tagged):
    assert preferred_ways(Preference.from_street(tagged, "ostra  GATAN")) == "bc cd"


def scored_paths(edges, shares, source, target, passed=()):
    if source == target:
        return {(0, 0)}
    return {
        (t + round(1000 * edge.seconds), u + round(1000 * edge.seconds * (1 - shares[edge[:3]])))
        for edge in edges
        if edge.u == source and edge.v not in (*passed, source)
        for t, u in scored_paths(edges, shares, edge.v, target, (*passed, source))
    }


def test_scores_joined_with_edges_give_the_front_of_brute_force(some_of):
    for seed in range(some_of(150)):
        edges, draw = random_edges(seed), random.Random(seed)
        network = Network.from_edges([(edge.u, edge.v, edge.seconds) for edge in edges])
        a, b = (
            {e[:3]: draw.choice([0, 0.25, 0.5, 1]) for e in edges if draw.random() < 0.7}
            for _ in "ab"
        )
        preference = (
            Preference.from_scores(network, a)
            | Preference.from_edges(network, [edge[:3] for edge in edges if edge.preferred])
            | Preference.from_scores(network, pd.Series(b))
        )
        shares = {e[:3]: max(e.preferred, a.get(e[:3], 0), b.get(e[:3], 0)) for e in edges}
        source, target = edges[0].u, edges[-1].v
        if costs := scored_paths(edges, shares, source, target):
            front = routing.pareto_front(preference, source, target)
            assert list(map(costs_of, front)) == non_dominated(costs), seed


def test_a_score_applies_evenly_along_a_street_and_outside_its_zones(draw):
    drawn = draw("    p q\na-s-----b\n    w x", "ab")
    network = drawn.preference().network
    scores = Preference.from_scores(network, {(ord("a"), ord("b"), 0): 0.75})
    both = scores | Preference.from_zones(network, drawn.box("p", "x"))
    found = [routing.mpup(each, drawn["s"], drawn["b"]).unpreferred for each in (scores, both)]
    assert found == pytest.approx([7.5, 5], abs=0.01)


def test_a_graphs_edges_that_the_profile_may_not_use_may_have_scores_too():
    graph = nx.MultiDiGraph(crs=4326)
    graph.add_nodes_from((node, {"x": 10 + node / 1000, "y": 60}) for node in range(3))
    graph.add_edges_from([(0, 1, {"highway": "residential"}), (1, 2, {"highway": "footway"})])
    preference = Preference.from_scores(Network.from_osmnx(graph), dict.fromkeys(graph.edges, 1))
    assert routing.mpup(preference, 0, 1).unpreferred == 0


@pytest.mark.parametrize(
    ("scores", "cause"),
    [
        ({("a", "b", 0): 1.5}, "score 1.5"),
        ({("a", "b", 0): float("nan")}, "score nan"),
        ({("a", "b", 1): 1}, "with the key 1"),
        ([0.5], "a mapping or a Series"),
    ],
)
def test_bad_scores_are_refused_by_edge(scores, cause):
    with pytest.raises(routing.RoutingError, match=cause):
        Preference.from_scores(Network.from_edges([("a", "b", 1)]), scores)


def test_a_painting_saved_as_geojson_reads_back_the_same(tmp_path):
    network, draw = routing.load_network(), np.random.default_rng(0)
    strokes = [
        Stroke(
            action=action,
            points=draw.uniform((11.94, 57.68), (12, 57.71), (3, 2)).tolist(),
            radius=120,
        )
        for action in ["add", "add", "avoid", "erase", "add", "avoid", "erase"]
    ]
    painted = Preference(network, *apply_operations(network, Marks.none(), strokes)[:2])
    (tmp_path / "areas.geojson").write_text(json.dumps(painting_as_geojson(strokes)))
    read = Preference.from_zones(network, tmp_path / "areas.geojson")
    assert (
        (painted.unpreferred < network.arcs.time).sum() > 300 < (~read.open_streets.is_open).sum()
    )
    assert np.array_equal(read.unpreferred, painted.unpreferred)
    assert np.array_equal(read.open_streets.is_open, painted.open_streets.is_open)
