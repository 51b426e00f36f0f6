import math

import pytest

import routing
from routing import Network, Preference


def test_an_undirected_edge_is_preferred_both_ways_and_keys_count_in_the_order_given():
    network = Network.from_edges([("a", "b", 5), ("b", "a", 7)], directed=False)
    preference = Preference.from_edges(network, [("a", "b", 1)])
    route = routing.mpup(preference, "b", "a")
    assert (route.edges, route.total, route.unpreferred) == ([("b", "a", 1)], 7, 0)


def test_a_directed_edge_is_preferred_only_as_named():
    preference = Preference.from_edges(Network.from_edges([(1, 2, 5), (2, 1, 5)]), [(1, 2)])
    assert routing.mpup(preference, 1, 2).unpreferred == 0
    assert routing.mpup(preference, 2, 1).unpreferred == 5


def test_any_hashable_names_a_node():
    network = Network.from_edges([((0, 0), None, 1), (None, frozenset("x"), 1)])
    route = routing.shortest_path(Preference.from_edges(network, []), (0, 0), frozenset("x"))
    assert route.nodes == [(0, 0), None, frozenset("x")]
    with pytest.raises(routing.RoutingError, match="needs a map"):
        _ = route.geometry


@pytest.mark.parametrize("seconds", [-1, math.nan, math.inf, "3", None])
def test_a_bad_time_names_its_edge(seconds):
    with pytest.raises(routing.RoutingError, match="from 'a' to 'b'"):
        Network.from_edges([("a", "b", seconds)])


def test_preferring_an_edge_that_is_not_there_is_refused():
    with pytest.raises(routing.RoutingError, match="no edge from 'b' to 'a'"):
        Preference.from_edges(Network.from_edges([("a", "b", 1)]), [("b", "a")])
