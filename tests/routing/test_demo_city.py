import random
from itertools import pairwise

import networkx as nx
import pytest
from pyproj import Geod
from shapely import MultiPoint, Point

import routing
from routing.experiments.workload import Workload
from routing.route import Route
from routing.search.dominated import dominated_routes
from routing.search.front import FrontSearch
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS
from routing.trip import Trip
from tests.graphs import costs_of


def random_points(draw, count):
    return [Point(draw.uniform(11.94, 12.01), draw.uniform(57.68, 57.72)) for _ in range(count)]


def painted(profile):
    zones = MultiPoint(random_points(random.Random(1), 14)).buffer(0.005)
    return routing.Preference.from_zones(routing.load_network(profile=profile), zones), zones


@pytest.mark.parametrize("profile", ["drive", "bike", "walk"])
def test_the_least_times_equal_networkx(profile):
    preference, _ = painted(profile)
    network, graph = preference.network, nx.MultiDiGraph()
    rows = zip(*network.arcs[:3], preference.unpreferred, strict=True)
    for u, v, total, unpreferred in rows:
        graph.add_edge(u, v, total=total, unpreferred=unpreferred)
    largest = max(nx.strongly_connected_components(graph), key=len)
    junctions = sorted(set(network.node_junction[list(largest)].tolist()))
    source, *targets = random.Random(2).sample(junctions, 30)
    totals = nx.single_source_dijkstra_path_length(graph, source, weight="total")
    unpreferreds = nx.single_source_dijkstra_path_length(graph, source, weight="unpreferred")
    for target in targets:
        ends = network.names_of([source, target])
        nodes = set(network.nodes_at(target)) & totals.keys()  # traffic rules copy some nodes
        assert costs_of(routing.shortest_path(preference, *ends))[0] == min(map(totals.get, nodes))
        assert costs_of(routing.mpup(preference, *ends))[1] == min(map(unpreferreds.get, nodes))


def test_a_walks_times_follow_from_its_geometry():
    preference, zones = painted("walk")
    draw = random.Random(3)
    for _ in range(5):
        for route in routing.pareto_front(preference, *random_points(draw, 2))[::20]:
            outside = route.geometry.difference(zones)
            metres = sum(metres_along(line) for line in getattr(outside, "geoms", [outside]))
            assert route.length == pytest.approx(metres_along(route.geometry), rel=0.005)
            # Steps take twice as long as the rest.
            assert metres * 0.72 * 0.99 - 1 <= route.unpreferred <= metres * 0.72 * 1.1 + 1


def metres_along(line):
    return Geod(ellps="WGS84").geometry_length(line)


def test_dominated_routes_are_real_loop_free_and_beaten():
    preference, _ = painted("drive")
    network, workload, seen = preference.network, Workload(preference.network, 0), 0
    for query in range(10):
        ends = list(workload.ends(query))
        search = FrontSearch(Trip.between(preference, *ends))
        front, _ = search.front()
        for route in dominated_routes(front):
            seen += 1
            assert (network.arcs.head[route.arcs[:-1]] == network.arcs.tail[route.arcs[1:]]).all()
            assert [route.nodes[0], route.nodes[-1]] == ends
            assert len(set(route.nodes)) == len(route.nodes)
            sums = network.arcs.time[route.arcs].sum(), preference.unpreferred[route.arcs].sum()
            assert costs_of(route) == sums
            assert any(r.total <= route.total and r.unpreferred <= route.unpreferred for r in front)
    assert seen > 30


@pytest.mark.parametrize("profile", ["drive", "bike"])
def test_all_methods_agree_on_real_routes_with_ends_in_mid_street(profile):
    preference, _ = painted(profile)
    draw = random.Random(5)
    for _ in range(40):
        ends = random_points(draw, 2)
        plan = routing.plan(preference, *ends)
        routes = [routing.mpup(preference, *ends, method=method) for method in MPUP_METHODS]
        assert {route.unpreferred for route in routes} == {plan.mpup.unpreferred}
        for method in MPNSP_METHODS:
            routes.append(routing.mpnsp(preference, *ends, method=method))
            assert costs_of(routes[-1]) == costs_of(plan.mpnsp)
        routes.append(routing.sppz(preference, *ends, alpha=0.5))
        assert costs_of(routes[-1]) == min(map(costs_of, plan.front), key=sum)
        for route in routes:
            assert all(a[1] == b[0] for a, b in pairwise(route.edges))
            assert costs_of(route) == costs_of(Route.along(route.trip, route.arcs))
            assert route.geometry.boundary.equals_exact(plan.mpup.geometry.boundary, 1e-9)
