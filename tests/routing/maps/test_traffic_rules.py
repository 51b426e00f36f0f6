import random
from collections import defaultdict
from itertools import pairwise

import numpy as np
import osmium
import pytest
from scipy.sparse.csgraph import dijkstra

import routing
from routing.maps import from_ways
from routing.maps.map_file import MapFile
from routing.network.profiles import PROFILES
from routing.search.methods import MPNSP_METHODS, MPUP_METHODS
from tests.maps import letters, shared_file

# From s, a left turn at x leads to l. The next best way there is round the block.
CROSSING = """
    f-------g
    |       |
    |       k
    |       |
    l-------x-m-----r
            |
            s z
"""
WAYS = "sx xl xk kg gfl xm mr"
NO_LEFT = {"restriction": "no_left_turn"}


def driven(drawn, source, target, profile="drive"):
    preference = drawn.preference(profile=profile)
    return letters(routing.shortest_path(preference, ord(source), ord(target)))


def test_a_banned_turn_is_neither_taken_nor_dodged_by_turning_in_mid_street(draw):
    drawn = draw(CROSSING, WAYS.replace("xm mr", "xm"), rules=[(NO_LEFT, "sx", "x", "xl")])
    assert driven(drawn, "s", "l") == "sxmxl"  # a dead end is a place to turn
    one_way_out = dict.fromkeys(WAYS.split(), {}) | {"mr": {"oneway": "yes"}}  # noqa: RUF024
    drawn = draw(CROSSING, one_way_out, rules=[(NO_LEFT, "sx", "x", "xl")])
    assert driven(drawn, "s", "l") == "sxkgl"
    assert [driven(drawn, *ends) for ends in ("ls", "ml", "xl")] == ["lxs", "mxl", "xl"]


@pytest.mark.parametrize(("road", "route"), [("residential", "sxmxl"), ("primary", "sxkgl")])
def test_a_junction_is_a_place_to_turn_back_only_on_a_small_street(draw, road, route):
    ways = {way: {"highway": road} for way in WAYS.split()} | {"mz": {"oneway": "yes"}}
    assert driven(draw(CROSSING, ways, rules=[(NO_LEFT, "sx", "x", "xl")]), "s", "l") == route


def test_only_one_turn_is_taken_where_only_one_is_allowed(draw):
    drawn = draw(CROSSING, WAYS, rules=[({"restriction": "only_straight_on"}, "sx", "x", "xk")])
    assert [driven(drawn, "s", end) for end in "lrx"] == ["sxkgl", "sxkglxmr", "sx"]


@pytest.mark.parametrize(
    ("tags", "bound"),
    [
        (NO_LEFT, "drive bike"),
        (NO_LEFT | {"except": "psv;bicycle"}, "drive"),
        ({"restriction:bicycle": "no_left_turn"}, "bike"),
        ({"restriction:hgv": "no_left_turn"}, ""),
        (NO_LEFT | {"type": "restriction:bus"}, ""),
    ],
)
def test_a_restriction_binds_only_those_it_names(draw, tags, bound):
    drawn = draw(CROSSING, WAYS, rules=[(tags, "sx", "x", "xl")])
    for profile in ("drive", "bike", "walk"):
        assert (driven(drawn, "s", "l", profile) != "sxl") == (profile in bound)


DUAL = """
    a---b-------c
        |       |
    p---m       |
        |       |
    f---e-------d
"""
DUAL_WAYS = {way: {"oneway": "yes"} for way in ["ab", "bc", "cd", "de", "ef", "bm", "me"]} | {
    "pm": {}
}


def test_a_restriction_by_way_of_other_ways_bans_only_the_whole_sequence(draw):
    ways = DUAL_WAYS | {"pm": {"oneway": "yes"}}
    drawn = draw(DUAL, ways, rules=[({"restriction": "no_u_turn"}, "ab", "bm me", "ef")])
    assert [driven(drawn, *ends) for ends in ("af", "ae", "pf", "bf")] == [
        "abcdef",
        "abme",
        "pmef",
        "bmef",
    ]
    drawn = draw(DUAL, DUAL_WAYS, rules=[({"restriction": "only_u_turn"}, "ab", "bm me", "ef")])
    for end in "cp":
        with pytest.raises(routing.NoRoute):
            driven(drawn, "a", end)


@pytest.mark.parametrize("parts", [("sx", "x", "absent"), ("sx", "", "xl"), ("sx", "g", "xl")])
def test_a_broken_restriction_is_skipped_and_counted(draw, parts):
    drawn = draw(CROSSING, WAYS, rules=[({"restriction": "only_straight_on"}, *parts)])
    assert driven(drawn, "s", "l") == "sxl"
    assert routing.load_network(drawn.path).broken_restrictions == 1


def test_every_method_obeys_a_restriction_between_ends_in_mid_street(draw):
    drawn = draw(CROSSING, WAYS, rules=[({"restriction": "only_straight_on"}, "sx", "x", "xk")])
    ends = drawn.at(600, -275), drawn.at(500, -250)
    query = drawn.preference(drawn.box("l", "s").buffer(1e-4)), *ends
    routes = [routing.mpup(*query, method=method) for method in ("auto", *MPUP_METHODS)]
    routes += [routing.mpnsp(*query, method=method) for method in ("auto", *MPNSP_METHODS)]
    assert {letters(route) for route in routes} == {"xkgl"}


LOOP = """
    a---m---b
    |       |
    c-------d
"""


@pytest.mark.parametrize(
    ("tags", "stopped"),
    [
        ({"barrier": "bollard"}, "drive"),
        ({"barrier": "bollard", "motor_vehicle": "yes"}, ""),
        ({"barrier": "gate"}, ""),
        ({"barrier": "gate", "locked": "yes"}, "drive bike walk"),
        ({"barrier": "gate", "access": "private", "foot": "yes"}, "drive bike"),
        ({"barrier": "stile"}, "drive bike"),
    ],
)
def test_a_barrier_stops_whom_it_should_and_can_be_reached_from_both_sides(draw, tags, stopped):
    drawn = draw(LOOP, "amb acdb", nodes={"m": tags})
    for profile in ("drive", "bike", "walk"):
        assert round(drawn.shortest("a", "b", profile).length) == (
            600 if profile in stopped else 400
        )
        assert [round(drawn.shortest(end, "m", profile).length) for end in "ab"] == [200, 200]


@pytest.mark.parametrize(
    "tags", [{"access": "destination"}, {"highway": "service", "service": "parking_aisle"}]
)
def test_a_destination_only_street_is_reached_and_left_but_not_passed_through(draw, tags):
    drawn = draw(
        """
            z
            |
        a-s-m-t-b
        |       |
        c-------d
        """,
        {"am": tags, "mb": tags, "mz": {}, "acdb": {}},
    )
    trips = {"ab": 600, "at": 300, "sb": 300, "st": 200, "az": 300, "zb": 300, "mb": 200}
    assert {ends: round(drawn.shortest(*ends).length) for ends in trips} == trips
    assert round(drawn.shortest("a", "b", "walk").length) == 400


@pytest.mark.parametrize(
    "name",
    ["portland", *(pytest.param(each, marks=pytest.mark.long) for each in ("milan", "porto"))],
)
def test_banning_through_traffic_cuts_no_street_off(name, monkeypatch):
    def linked_streets(network):
        largest = np.bincount(network.component)[network.component].argmax()
        there, back = (
            np.isfinite(dijkstra(links, indices=largest, unweighted=True))
            for links in (network.links, network.links.T)
        )
        tail, head, _, side, _ = network.arcs
        return set(side[there[tail]] >> 1), set(side[back[head]] >> 1)

    path = shared_file(f"osm/{name}.osm.pbf")
    with_ban = linked_streets(routing.load_network(path).without_turns)
    monkeypatch.setattr(from_ways, "without_through_traffic", lambda network, _: network)
    source = MapFile(path)
    untimed = from_ways.build_network(source._osm.ways, PROFILES["drive"], source.date)
    assert with_ban == linked_streets(untimed.network)


class Checker:
    """Reads the OSM file itself, and judges a route by its coordinates alone."""

    def __init__(self, path):
        self.steps = defaultdict(list)  # from two places in driving order to the ways between them
        self.way_places, self.node_places, self.rules = {}, {}, defaultdict(list)
        for item in osmium.FileProcessor(path):
            if item.is_node():
                self.node_places[item.id] = item.location.x, item.location.y
            elif item.is_way() and ("highway" in item.tags or item.tags.get("route") == "ferry"):
                self._add_way(item)
            elif item.is_relation() and item.tags.get("type") == "restriction":
                self._add_rule(item)

    def _add_way(self, way):
        places = self.way_places[way.id] = [self.node_places.get(node.ref) for node in way.nodes]
        tags = way.tags
        implied = tags.get("highway") == "motorway" or tags.get("junction") == "roundabout"
        oneway = tags.get("oneway", "yes" if implied else "no")
        for step in pairwise(places):
            if oneway != "-1":
                self.steps[step].append(way.id)
            if oneway not in ("yes", "true", "1"):
                self.steps[step[::-1]].append(way.id)

    def _add_rule(self, relation):
        members = defaultdict(list)
        for member in relation.members:
            members[member.role, member.type].append(member.ref)
        kind, named = (
            relation.tags.get("restriction", ""),
            members["from", "w"] + members["to", "w"],
        )
        if (
            "motorcar" not in relation.tags.get("except", "")
            and "hour_on" not in relation.tags  # One for some hours only gives a remark.
            and set(named) <= self.way_places.keys()
        ):
            vias = [self.node_places.get(node) for node in members["via", "n"]]
            for way in members["from", "w"]:
                self.rules[way].append((kind, vias, members["via", "w"], members["to", "w"]))

    def faults(self, route):
        """And the number of restrictions that the route met."""
        places = [(round(x * 1e7), round(y * 1e7)) for x, y in route.geometry.coords]
        steps = [step for step in pairwise(places) if step[0] != step[1]]
        faults = [f"no way leads {step}" for step in steps if step not in self.steps]
        ways, met = [self.steps.get(step, []) for step in steps], 0
        for i, (_, here) in enumerate(steps[:-1]):
            for kind, vias, via_ways, tos in self.rules[ways[i][0]] if len(ways[i]) == 1 else ():
                j = i + 1
                while j < len(steps) - 1 and set(ways[j]) & set(via_ways):
                    j += 1
                if here in vias or (
                    j > i + 1 and {w for each in ways[i + 1 : j] for w in each} >= set(via_ways)
                ):
                    met += 1
                    takes = bool(set(ways[j]) & set(tos))
                    if ways[i][0] in tos and kind == "no_u_turn":
                        takes = steps[j] == steps[i][::-1]
                    is_joined = any(steps[j][0] in self.way_places[way] for way in tos)
                    if is_joined and kind.startswith("no_" if takes else "only_"):
                        faults.append(f"{kind} at {here}")
        return faults, met


@pytest.mark.parametrize(
    ("name", "count"), [("portland", 50), pytest.param("milan", 1000, marks=pytest.mark.long)]
)
def test_real_drives_break_no_turn_restriction_and_no_one_way_rule(name, count):
    path = shared_file(f"osm/{name}.osm.pbf")
    checker, network, draw = Checker(path), routing.load_network(path), random.Random(0)
    preference = routing.Preference.from_preset(network, "quiet")
    drives = met = 0
    while drives < count:
        ends = draw.sample(network.junction_names.tolist(), 2)
        try:
            routes = routing.shortest_path(preference, *ends), routing.mpnsp(preference, *ends)
        except routing.NoRoute:
            continue
        drives += 1
        for faults, rules_met in map(checker.faults, routes):
            assert faults == [], ends
            met += rules_met
    assert met > count


def test_the_checker_finds_the_faults_of_a_walker(draw):
    ways = {way: {"oneway": "-1"} if way == "xm" else {} for way in WAYS.split()}
    drawn = draw(CROSSING, ways, rules=[(NO_LEFT, "sx", "x", "xl")])
    walks = (
        routing.shortest_path(drawn.preference(profile="walk"), ord("s"), ord(end)) for end in "lm"
    )
    faults = [Checker(drawn.path).faults(walk)[0] for walk in walks]
    assert [[fault.split()[0] for fault in each] for each in faults] == [["no_left_turn"], ["no"]]
