import random

import networkx as nx
import osmnx
import pytest
from shapely import LineString, Point

import routing
from routing import Network, Preference
from tests.maps import shared_file


def small_graph():
    graph = nx.MultiDiGraph(crs="epsg:4326")
    for node, x in ("a", 10), ("b", 10.002):
        graph.add_node(node, x=x, y=60)
    bent = LineString([(10, 60), (10.001, 60.001), (10.002, 60)])
    street = {"highway": "residential", "oneway": False, "length": 100, "maxspeed": ["50", "36"]}
    graph.add_edge("a", "b", 4, **street, effort=7)
    graph.add_edge("b", "a", 0, **street, effort=7)
    graph.add_edge(
        "a", "b", 9, highway="primary", oneway=True, geometry=bent, travel_time=3, effort=8
    )
    return graph


def shortest(network, *ends):
    return routing.shortest_path(Preference.from_edges(network, []), *ends)


def test_seconds_come_from_the_weight_then_the_travel_time_then_the_profile():
    by_effort, plain = (Network.from_osmnx(small_graph(), weight=name) for name in ("effort", None))
    routes = shortest(by_effort, "a", "b"), shortest(plain, "a", "b"), shortest(plain, "b", "a")
    assert [(r.edges, r.total) for r in routes] == [
        ([("a", "b", 4)], 7),
        ([("a", "b", 9)], 3),
        ([("b", "a", 0)], 10),
    ]
    with pytest.raises(routing.RoutingError, match="no attribute 'absent'"):
        Network.from_osmnx(small_graph(), weight="absent")


def test_an_end_in_mid_street_may_set_off_either_way():
    network = Network.from_osmnx(small_graph())
    assert [shortest(network, Point(10.001, 60), end).total for end in "ab"] == [5, 5]


def test_routes_on_a_projected_graph_join_back_to_it_and_equal_networkx():
    graph = osmnx.load_graphml(shared_file("graphml/kreuzberg.graphml"))
    graph = osmnx.project_graph(osmnx.add_edge_travel_times(osmnx.add_edge_speeds(graph)))
    network, draw = Network.from_osmnx(graph), random.Random(0)
    nodes = sorted(max(nx.strongly_connected_components(graph), key=len))
    for _ in range(30):
        route = shortest(network, *(ends := draw.sample(nodes, 2)))
        edges = [graph.edges[edge] for edge in route.edges]
        assert route.total == pytest.approx(
            nx.shortest_path_length(graph, *ends, "travel_time"), abs=0.02
        )
        assert route.total == pytest.approx(sum(edge["travel_time"] for edge in edges), abs=0.02)
        assert route.length == pytest.approx(sum(edge["length"] for edge in edges), rel=1e-3)


def test_graphml_reads_false_as_false_and_lets_walkers_go_against_a_one_way(tmp_path):
    graph = nx.relabel_nodes(small_graph(), {"a": 1, "b": 2})
    osmnx.save_graphml(graph, tmp_path / "town.graphml")
    drive, walk = (
        routing.load_network(tmp_path / "town.graphml", name) for name in ("drive", "walk")
    )
    assert (len(drive.arcs.time), len(walk.arcs.time)) == (3, 4)
    assert (shortest(drive, 1, 2).total, shortest(walk, 2, 1).total) == (3, 72)


@pytest.mark.parametrize(
    "text", ["LINESTRING (1 2,", "GEOMETRYCOLLECTION(" * 10**5], ids=["cut short", "nested"]
)
def test_graphml_whose_geometry_is_damaged_is_refused(tmp_path, text):
    graph = small_graph()
    nx.set_edge_attributes(graph, text, "geometry")
    osmnx.save_graphml(graph, tmp_path / "town.graphml")
    with pytest.raises(routing.RoutingError, match="has a geometry that cannot be read"):
        routing.load_network(tmp_path / "town.graphml")


@pytest.mark.parametrize("text", ["<graphml><graph", "<html/>", "not XML"])
def test_bad_graphml_is_refused_with_its_cause(tmp_path, text):
    (tmp_path / "town.graphml").write_text(text)
    with pytest.raises(routing.RoutingError, match="cut short or not GraphML"):
        routing.load_network(tmp_path / "town.graphml")
