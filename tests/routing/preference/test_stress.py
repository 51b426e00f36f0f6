import networkx as nx
import pytest

import routing
from routing.preference.stress import conditions_of

# A way's tags, and its levels along and against it where traffic keeps right.
CASES = """
    cycleway                                                            1 1
    pedestrian                                                          1 1
    living_street                                                       1 1
    tertiary    motor_vehicle=no                                        1 1
    tertiary    motor_vehicle=no bus=yes                                3 3
    primary     maxspeed=70 lanes=6 cycleway=track                      1 1
    primary     cycleway=separate                                       3 3
    residential maxspeed=30                                             1 1
    residential maxspeed=20mph                                          1 1
    residential maxspeed=25mph                                          2 2
    residential                                                         2 2
    residential lanes=4                                                 4 4
    residential maxspeed=50                                             3 3
    residential bicycle_road=yes                                        1 1
    service                                                             2 2
    unclassified                                                        3 3
    tertiary    maxspeed=30 lanes=3                                     2 2
    tertiary    maxspeed=30 lanes=3 lanes:forward=2                     4 2
    tertiary    maxspeed:forward=30 maxspeed:backward=40                2 3
    secondary   maxspeed=30                                             3 3
    secondary   maxspeed=40 cycleway:both=lane                          2 2
    secondary   maxspeed=40 cycleway=shared_lane                        3 3
    secondary   maxspeed=40 cycleway:right=lane                         2 3
    secondary   maxspeed=40 cycleway:right=lane driving_side=left       3 2
    secondary   cycleway=lane cycleway:left=track                       3 1
    secondary   cycleway:left=track cycleway:left:oneway=no             1 1
    secondary   cycleway:both=track cycleway:both:oneway=yes            1 1
    secondary   maxspeed=60 lanes=4 cycleway=lane                       3 3
    secondary   maxspeed=70 cycleway=lane                               4 4
    secondary   maxspeed=60                                             4 4
    secondary   oneway=1 lanes=2                                        4 4
    secondary   oneway=1 cycleway:left=track                            1 3
    secondary   oneway=-1 cycleway=track                                3 1
    secondary   oneway=1 cycleway=opposite_track                        3 1
    secondary   oneway=1 oneway:bicycle=no cycleway:left=track          3 1
    secondary   oneway=1 cycleway:right=track cycleway:right:oneway=-1  3 1
    motorway                                                            4 4
"""


@pytest.mark.parametrize(
    "case", CASES.strip().splitlines(), ids=lambda case: " ".join(case.split())
)
def test_each_direction_has_the_level_of_the_table(case):
    road, *pairs, along, against = case.split()
    tags = {"highway": road} | dict(pair.split("=") for pair in pairs)
    levels = [
        conditions_of(tags, sign, int(tags.get("oneway", 0)), False).stress for sign in (1, -1)
    ]
    assert levels == [int(along), int(against)]


def test_the_preset_and_the_table_go_by_direction(draw):
    tags = {"highway": "secondary", "maxspeed": "25 mph", "cycleway:right": "lane", "lanes": "2"}
    ways = {
        "ab": tags | {"surface": "sett", "lit": "yes"},
        "bc": {"maxspeed": None, "oneway": "-1"},
    }
    network = routing.load_network(draw("a-b-c", ways).path, "bike")
    streets = routing.Preference.from_preset(network, "low-stress").streets()
    assert (streets.unpreferred_s == 0).tolist() == [True, False, True]
    columns = streets[["osmid", "maxspeed", "lanes", "surface", "cycleway", "lit", "stress"]]
    assert columns.round().astype(object).fillna("").to_numpy().tolist() == [
        [1, 40, 2, "sett", "lane", True, 2],
        [1, 40, 2, "sett", "", True, 3],
        [2, "", "", "", "", "", 2],
    ]


def test_a_graph_keeps_its_ids_and_tags():
    graph = nx.MultiDiGraph(crs="EPSG:4326")
    graph.add_nodes_from((n, {"x": 11.95 + n / 1000, "y": 57.7}) for n in range(3))
    graph.add_edge(0, 1, osmid=[9, 7], highway="tertiary", maxspeed="30", lanes="2", oneway=True)
    graph.add_edge(1, 2, highway="residential")
    network = routing.Network.from_osmnx(graph, profile="bike")
    streets = routing.Preference.from_edges(network, []).streets()
    assert streets[["osmid", "lanes", "stress"]].fillna(0).to_numpy().tolist() == [
        [7, 2, 4],
        [0, 0, 2],
    ]
