import datetime
import json
import os
import re
import warnings

import pytest
from shapely import Point

import routing
from routing.maps.map_file import MapFile
from tests.maps import SHARED, letters, shared_file

# From s to t it is 600 m by way of m, and 800 m round.
LOOP = """
    s-a---m---b-t
      |       |
      c-------d
"""
CROSSING = """
    l---x---r
    |   |   |
    f---s---g
"""
pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def loop(draw, tags=None, node=None, day="2024-06-02"):
    """The day is a Sunday."""
    ways = {"sa": {}, "amb": {"name": "Mill Lane"} | (tags or {}), "bt": {}, "acdb": {}}
    drawn = draw(LOOP, ways, nodes={"m": node or {}})
    text = drawn.path.read_text().replace("<way ", f'<way timestamp="{day}T12:00:00Z" ')
    drawn.path.write_text(text)
    return drawn


def passing(drawn):
    """For each profile: "+" where it goes straight from s to t and "-" from t to s."""

    def is_straight(ends, profile):
        return drawn.shortest(*ends, profile).length < 700

    return tuple(
        "+" * is_straight("st", profile) + "-" * is_straight("ts", profile)
        for profile in ("drive", "bike", "walk")
    )


@pytest.mark.parametrize(
    ("tags", "drive", "bike", "walk"),
    [
        ({"motor_vehicle:forward": "no"}, "-", "+-", "+-"),
        ({"bicycle:backward": "no"}, "+-", "+", "+-"),
        ({"access:forward": "destination"}, "-", "-", "+-"),
        ({"vehicle:backward": "no", "bicycle": "yes"}, "+", "+-", "+-"),
        ({"oneway:foot": "yes"}, "+-", "+-", "+"),
        ({"oneway:vehicle": "-1"}, "-", "-", "+-"),
        ({"oneway": "yes", "cycleway:left": "lane", "cycleway:left:oneway": "-1"}, "+", "+-", "+-"),
        ({"oneway": "yes", "cycleway:left": "no", "cycleway:left:oneway": "no"}, "+", "+", "+-"),
        ({"oneway": "yes", "cycleway:right:oneway": "yes"}, "+", "+", "+-"),
        ({"access": "restricted"}, "", "", ""),
        ({"access": "share_taxi;minibus"}, "", "", ""),
        ({"access": "foot"}, "", "", "+-"),
        ({"bicycle": "use_sidepath", "foot": "use_sidepath"}, "+-", "", ""),
        ({"maxweight": "1000 kg"}, "", "+-", "+-"),
        ({"maxweight": "3.5"}, "+-", "+-", "+-"),
        ({"est_width": "1"}, "", "+-", "+-"),
        ({"construction": "yes", "foot": "yes"}, "", "", "+-"),
        ({"construction": "minor"}, "+-", "+-", "+-"),
        ({"hov": "designated"}, "", "+-", "+-"),
        ({"hov:lanes": "designated|yes"}, "+-", "+-", "+-"),
        ({"access:conditional": "no @ (06:00-22:00)"}, "", "", ""),
        ({"motorcar:conditional": "no @ 07:00-11:00; no @ 14:00-19:00"}, "", "+-", "+-"),
        ({"motor_vehicle": "taxi;disabled"}, "", "+-", "+-"),
        ({"access": "unknown"}, "+-", "+-", "+-"),
        ({"access": "private"}, "", "", ""),
        ({"highway": "service", "service": "emergency_access"}, "", "+-", "+-"),
        ({"highway": "corridor"}, "", "", "+-"),
        ({"highway": "elevator"}, "", "", "+-"),
        ({"highway": None, "man_made": "pier"}, "", "", "+-"),
        ({"highway": None, "railway": "platform", "bicycle": "yes"}, "", "+-", "+-"),
        ({"highway": "construction", "public_transport": "platform"}, "", "", ""),
        ({"highway": "pedestrian", "area": "yes", "bicycle": "yes"}, "", "+-", "+-"),
        ({"highway": "path", "sac_scale": "demanding_alpine_hiking"}, "", "", ""),
        ({"highway": "path", "mtb:scale": "3+"}, "", "", "+-"),
        ({"smoothness": "impassable"}, "", "", "+-"),
        ({"maxwidth": "1,5 m"}, "", "+-", "+-"),
        ({"maxheight": "5'"}, "", "+-", "+-"),
        ({"maxheight": "2.1", "width": "0"}, "+-", "+-", "+-"),
    ],
)
def test_a_ways_tags_decide_who_passes_in_which_direction(draw, tags, drive, bike, walk):
    assert passing(loop(draw, tags)) == (drive, bike, walk)


@pytest.mark.parametrize(
    ("tags", "profile", "kmh"),
    [
        ({"smoothness": "very_bad"}, "drive", 20),
        ({"smoothness": "bad", "surface": "gravel"}, "bike", 9.75),
        ({"mtb:scale": "2"}, "bike", 5),
        ({"sac_scale": "mountain_hiking"}, "bike", 4),
        ({"sac_scale": "alpine_hiking"}, "walk", 2.5),
    ],
)
def test_rough_ground_slows(draw, tags, profile, kmh):
    assert 720 / draw("a---b", {"ab": tags}).shortest("a", "b", profile).total == pytest.approx(
        kmh, rel=1e-3
    )


@pytest.mark.parametrize(
    ("node", "drive", "bike", "walk"),
    [
        ({"motor_vehicle": "no"}, "", "+-", "+-"),
        ({"entrance": "yes", "access": "private"}, "", "", ""),
        ({"highway": "crossing", "bicycle": "no"}, "+-", "+-", "+-"),
        ({"barrier": "guard_rail"}, "", "+-", "+-"),
        ({"barrier": "yes", "motorcar": "yes"}, "+-", "+-", "+-"),
        ({"barrier": "kerb", "kerb": "raised"}, "", "+-", "+-"),
        ({"barrier": "kerb", "kerb": "raised", "highway": "crossing"}, "+-", "+-", "+-"),
        ({"barrier": "height_restrictor", "maxheight": "1.5"}, "", "+-", "+-"),
    ],
)
def test_access_on_a_node_binds(draw, node, drive, bike, walk):
    assert passing(loop(draw, node=node)) == (drive, bike, walk)


@pytest.mark.parametrize(
    "condition",
    [
        "Mo-Su 00:00-24:00",
        "24/7",
        "2024 May 01 - 2024 Jun 03",
        "Apr-Oct",
        "2024 Jan 01+",
        "2024 Mar-2024 Jun",
        "2023 Nov-Jul",
        "2024 May 01 08:00-2024 Jun 02 18:00",
        "01.05.2024 - 3 Jun 2024",
        "2024-01-01 - 2024-06-03",
        "2024 Jun 01-2024 Jun 03 Mo-Su 00:00-24:00",
    ],
)
def test_a_closure_at_all_hours_on_the_maps_date_closes_the_way(draw, condition):
    assert passing(loop(draw, {"vehicle:conditional": f"no @ ({condition})"})) == ("", "", "+-")


@pytest.mark.parametrize(
    "tags",
    [
        {"access:conditional": "no @ (2016 Apr 25 - 2016 Sep 26)"},
        {"access:conditional": "no @ (7:30-19:00 AND weight>7.5)"},
        {"access:conditional": "no @ (22:00-06:00)", "vehicle": "yes", "foot": "yes"},
        {"access:conditional": "junk"},
    ],
)
def test_a_closure_that_is_over_or_is_for_others_changes_nothing(draw, tags):
    assert passing(loop(draw, tags)) == ("+-",) * 3


@pytest.mark.parametrize(
    ("tags", "remark"),
    [
        ({"motorcar:conditional": "no @ (22:00-06:00)"}, "closed at times: 22:00-06:00"),
        ({"access:conditional": "no@Su"}, "closed at times: Su"),
        ({"access:conditional": "no @ (Nov-Mar)"}, "closed at times: Nov-Mar"),
        ({"access:conditional": "no @ wet"}, "closed at times: wet"),
        (
            {"oneway:conditional": "-1 @ (Mo-Fr 07:30-09:00; PH off)"},
            "times: Mo-Fr 07:30-09:00; PH",
        ),
        ({"vehicle:conditional": "no @ 07:00-10:00; no @ 15:00-18:00"}, "07:00-10:00, 15:00-18:00"),
        ({"access": "no", "access:conditional": "yes @ (06:00-20:00)"}, "open only at times: 06"),
    ],
)
def test_a_way_that_is_closed_at_some_hours_is_used_with_a_remark(draw, tags, remark):
    with pytest.warns(UserWarning, match=f"^Mill Lane is .*{remark}") as told:
        route = loop(draw, tags).shortest("s", "t")
    assert (round(route.length), told[0].filename.endswith("maps.py")) == (600, True)
    remarks = [step.remarks for step in route.directions if "Mill Lane" in step.text]
    assert remarks == [(str(told[0].message),)]


def test_a_refusal_names_the_date_on_which_a_closure_holds(draw):
    drawn = loop(draw, {"access:conditional": "no @ (2024 Jan 01+)"})
    drawn.path.write_text(re.sub('<way [^>]*id="4">.*?</way>', "", drawn.path.read_text()))
    with pytest.raises(routing.NoRoute, match="closed on the map's date, 2024-06-02"):
        routing.shortest_path(drawn.preference(), ord("s"), ord("t"))


def test_a_way_that_opens_only_at_night_is_not_used(draw):
    tags = {"bicycle": "no", "bicycle:conditional": "yes @ (20:00-09:00)"}
    assert passing(loop(draw, tags)) == ("+-", "", "+-")


def test_a_gate_that_closes_at_night_gets_a_remark(draw):
    drawn = loop(draw, node={"barrier": "gate", "access:conditional": "no @ (sunset-sunrise)"})
    with pytest.warns(UserWarning, match="A gate on Mill Lane is closed at times: sunset-sunrise"):
        assert round(drawn.shortest("s", "t", "walk").length) == 600
    assert round(drawn.shortest("s", "m", "walk").length) == 300


@pytest.mark.parametrize(
    ("tags", "metres", "remark"),
    [
        ({"access:conditional": "no @ (2020 Jan 01 - 2020 Dec 31)"}, 600, "closed at times: 2020"),
        ({"access:conditional": "no @ (May-Sep)"}, 600, "closed at times: May-Sep"),
        ({"access:conditional": "no @ (Apr-Oct)"}, 800, ""),
        ({"access": "no", "access:conditional": "yes @ (Apr-Oct)"}, 600, "open only at times"),
        ({"access": "no", "access:conditional": "yes @ (Jun)"}, 800, ""),
        ({"access:conditional": "no @ (00:00-24:00)"}, 800, ""),
    ],
)
def test_a_map_without_a_date_is_judged_alike_whenever_it_was_saved(draw, tags, metres, remark):
    drawn = draw(LOOP, {"sa": {}, "amb": tags, "bt": {}, "acdb": {}})
    for saved in (datetime.datetime(2020, 6, 1), datetime.datetime(2023, 1, 1)):
        os.utime(drawn.path, (saved.timestamp(),) * 2)
        with warnings.catch_warnings(record=True, action="always") as told:
            assert round(drawn.shortest("s", "t").length) == metres
        assert [remark in str(each.message) for each in told] == ([True] if remark else [])
    assert MapFile(drawn.path).date is None


def turned(draw, tags, ways="sx xl xr sfl sgr", to="xl", end="l"):
    slow = {way: {"maxspeed": "9"} if way in ("sfl", "sgr") else {} for way in ways.split()}
    drawn = draw(CROSSING, slow, rules=[(tags, "sx", "x", to)])
    return letters(routing.shortest_path(drawn.preference(), ord("s"), ord(end)))


def test_a_turn_restriction_binds_if_it_holds_all_day_and_else_gets_a_remark(draw):
    assert turned(draw, {"restriction:conditional": "no_left_turn @ (00:00-24:00)"}) != "sxl"
    for tags in (
        {"restriction:conditional": "no_left_turn @ (07:00-09:00)"},
        {"restriction:conditional": "only_right_turn @ (07:00-09:00)"},
        {"restriction": "no_left_turn", "hour_on": "07:00", "hour_off": "09:00"},
    ):
        to = "xr" if "only" in str(tags) else "xl"
        with pytest.warns(UserWarning, match="The turn from a street .* at times: 07:00-09:00"):
            assert turned(draw, tags, to=to) == "sxl"
        assert turned(draw, tags, to=to, end="r") == "sxr"


@pytest.mark.parametrize("rule", ["no_left_turn", "only_right_turn"])
def test_a_restriction_onto_a_way_that_runs_on_bans_only_the_turn_that_it_names(draw, rule):
    routes = [turned(draw, {"restriction": rule}, "sx lxr sfl sgr", "lxr", end) for end in "lr"]
    assert routes == ["sl", "sxr"]


@pytest.mark.parametrize("profile", ["drive", "bike", "walk"])
def test_a_private_road_may_begin_or_end_a_route_with_a_remark(draw, profile):
    drawn = loop(draw, {"access": "private"})
    for ends in ("sm", "mt"):
        with pytest.warns(UserWarning, match="Mill Lane is private"):
            assert round(drawn.timed(*ends, profile).length) == 300
    assert round(drawn.timed("s", "b", profile).length) == 700


def test_a_route_may_end_behind_a_private_gate(draw):
    gate = {"barrier": "gate", "access": "private"}
    drawn = draw(LOOP, "sa acdb bt am", nodes={"a": {}, "b": gate})
    for ends, end in ("st", "destination"), ("ts", "start"):
        with pytest.warns(
            UserWarning, match=f"near the {end} is private, or behind a private gate"
        ):
            assert round(drawn.timed(*ends).length) == 800
    assert round(drawn.timed("s", "d").length) == 600


def test_a_private_gate_lets_in_a_car_that_a_bollard_keeps_out_elsewhere(draw):
    barriers = {"m": {"barrier": "bollard"}, "c": {"barrier": "gate", "access": "private"}}
    drawn = draw("\nz" + " " * 30 + "y" + LOOP, "yz zs sa amb acd db bt", nodes=barriers)
    with pytest.warns(UserWarning, match="behind a private gate"):
        assert round(drawn.timed("s", "t").length) == 800


def test_a_private_road_is_no_short_cut_to_a_street_for_visitors(draw):
    visitors = {"access": "destination"}
    ways = {"sa": {}, "amb": {"access": "private"}, "bt": visitors, "ac": {}, "cdb": visitors}
    drawn = draw(LOOP, ways)
    assert [round(drawn.timed(*ends).length) for ends in ("st", "ts")] == [800, 800]


def test_a_table_of_pairs_gets_one_warning(draw):
    drawn = loop(draw, {"access": "private"})
    with pytest.warns(UserWarning, match="1 of 2 pairs .* Pair 1: Mill Lane is private"):
        routing.plan_many(drawn.preference(), [(drawn["s"], drawn[end]) for end in "tm"])


RULES = """
    directional-access emergency-road impassable alpine-path missing-footways conditional-access
    contraflow node-access oneway-by-mode access-value squares private-destination ferry-duration
    antimeridian
"""


@pytest.mark.parametrize("name", RULES.split())
def test_each_shared_case_gives_the_right_route(name):
    cases = json.loads(shared_file("../cases/cases.json").read_text())
    (case,) = (each for each in cases if each["name"] == name)
    try:
        network = routing.load_network(SHARED.parent / "cases" / case["map"], case["profile"])
    except routing.RoutingError as error:
        refusal = str(error)
    else:
        nothing, refusal = routing.Preference.from_edges(network, []), None
        with warnings.catch_warnings(action="ignore"):
            route = routing.shortest_path(nothing, Point(case["from"]), Point(case["to"]))
        value, (low, high) = (
            (route.length, case["metres"]) if "metres" in case else (route.total, case["seconds"])
        )
        assert low <= value <= high
    assert refusal is None or re.search(case["refusal"], refusal)


def test_a_square_that_is_a_multipolygon_is_walked_round(draw):
    drawn = draw(LOOP, {"sa": {}, "bt": {}, "ambdca": {"highway": None}})
    square = (
        '<relation id="9"><member type="way" ref="3" role="outer"/><tag k="type" v="multipolygon"/>'
        '<tag k="highway" v="pedestrian"/><tag k="name" v="Market"/></relation></osm>'
    )
    drawn.path.write_text(drawn.path.read_text().replace("</osm>", square))
    route = drawn.shortest("s", "t", "walk")
    assert (round(route.length), route.directions[1].text) == (600, "Continue onto Market")


def test_a_map_across_the_180th_meridian_is_refused(draw):
    drawn = draw("a---b", "ab")
    text = (
        drawn.path.read_text().replace('"10.0000000', '"179.99').replace('lon="10.', 'lon="-179.')
    )
    drawn.path.write_text(text)
    with pytest.raises(routing.RoutingError, match="180th meridian"):
        routing.load_network(drawn.path)


@pytest.mark.long
def test_the_real_ways_that_the_rules_were_mended_for():
    def shortest(city, profile, *ends):
        network = routing.load_network(shared_file(f"osm/{city}.osm.pbf"), profile)
        with warnings.catch_warnings(action="ignore"):
            return routing.shortest_path(routing.Preference.from_edges(network, []), *ends)

    storgata = 575572, 3713711371
    assert (
        shortest("oslo", "drive", *storgata).length
        > 3 * shortest("oslo", "drive", *storgata[::-1]).length
    )
    ferry = shortest("malta", "walk", Point(14.5, 35.885), Point(14.84, 36.716))
    assert 105 < ferry.total / 60 < 180
