"""Pushing a bicycle, the defaults of countries, ferries' routes, and what directions say."""

import warnings

import numpy as np
import pytest

import routing
from routing.maps.rules.borders import _country_of_zone, countries_at
from routing.network.countries import KEEPING_LEFT, LIMITS, OPEN_TO
from tests.maps import letters

PLACES = {
    "Germany": (6.08, 50.77),
    "Belgium": (6.01, 50.72),
    "the Netherlands": (5.95, 50.8),
    "Sweden": (15.1, 59.6),
    "England": (-1.6, 54.3),
}
GAP = """
    s-a-b-t
      | |
      | |
      | |
      | |
      | |
      | |
      c-d
"""


def drawn_in(draw, country, *arguments, **options):
    longitude, latitude = PLACES[country]
    return draw(*arguments, longitude=longitude, latitude=latitude, **options)


def with_a_gap(draw, tags, country="Germany", drawing=GAP):
    ways = {"sa": {}, "ab": tags, "bt": {"name": "Mill Lane"}, "acdb": {}}
    return drawn_in(draw, country, drawing, ways)


def texts(route):
    return [step.text for step in route.directions]


@pytest.mark.parametrize(
    ("tags", "is_pushed"),
    [
        ({"highway": "footway"}, True),
        ({"highway": "pedestrian", "vehicle": "no", "oneway": "-1"}, True),
        ({"highway": "footway", "footway": "sidewalk"}, False),
        ({"highway": "footway", "bicycle": "no"}, False),
        ({"highway": "footway", "access": "private"}, False),
        ({"highway": "steps"}, False),
    ],
)
def test_a_bicycle_is_pushed_over_a_short_footway_at_walking_pace(draw, tags, is_pushed):
    route = with_a_gap(draw, tags).shortest("s", "t", "bike")
    assert route.total == pytest.approx(48 + 72 if is_pushed else 240, abs=0.1)


def test_pushing_has_a_step_of_its_own_and_no_preset_prefers_it(draw):
    drawn = with_a_gap(draw, {"highway": "footway", "lit": "yes"})
    network = drawn.preference(profile="bike").network
    quiet = routing.Preference.from_preset(network, "quiet")
    route = routing.shortest_path(quiet, drawn["s"], drawn["t"])
    assert texts(route)[1:3] == [
        "Continue onto the footpath, and push your bicycle",
        "Continue onto Mill Lane, and ride on",
    ]
    assert route.unpreferred == pytest.approx(72, abs=0.1)
    assert "push" not in str(texts(drawn.shortest("s", "t", "walk")))


@pytest.mark.parametrize(
    "drawing",
    ["s-a--b-t\n" + "\n" * 19 + "  c  d", "s-ab-t\n  cd"],
    ids=["too long", "saves nothing"],
)
def test_other_footways_stay_out_of_a_bicycles_graph(draw, drawing):
    drawn = with_a_gap(draw, {"highway": "footway"}, drawing=drawing)
    assert len(drawn.preference(profile="bike").network.streets) == 3


@pytest.mark.parametrize(
    ("country", "tags", "bike", "walk"),
    [
        ("Germany", {"highway": "trunk"}, True, True),
        ("Belgium", {"highway": "trunk"}, False, False),
        ("Belgium", {"highway": "trunk_link", "bicycle": "yes"}, True, False),
        ("Belgium", {"highway": "trunk", "sidewalk": "both"}, False, True),
        ("Germany", {"highway": "pedestrian"}, False, True),
        ("Sweden", {"highway": "pedestrian"}, True, True),
        ("Sweden", {"highway": "pedestrian", "bicycle": "no"}, False, True),
        ("Germany", {"highway": "busway"}, False, False),
        ("Germany", {"highway": "busway", "foot": "yes"}, False, True),
    ],
)
def test_who_may_use_a_way_depends_on_its_country(draw, country, tags, bike, walk):
    drawn = with_a_gap(draw, tags, country, "s-a---b-t\n\n  c   d")
    assert [drawn.shortest("s", "t", each).length < 500 for each in ("bike", "walk")] == [
        bike,
        walk,
    ]


def test_each_way_of_one_map_has_its_own_country(draw):
    """Vaals lies in the Netherlands, 3 km west of the German end."""
    rural = {"maxspeed": "rural"}
    drawing = "a-b" + " " * 80 + "c-d"
    drawn = draw(drawing, {"ab": rural, "bc": {}, "cd": rural}, longitude=6.0, latitude=50.772)
    assert [round(360 / drawn.shortest(*way).total) for way in ("ab", "cd")] == [80, 100]


@pytest.mark.parametrize(
    ("country", "tags", "kmh"),
    [
        ("Germany", {"zone:maxspeed": "DE:30"}, 30),
        ("Germany", {"source:maxspeed": "DE:rural"}, 100),
        ("Germany", {"source:maxspeed": "sign"}, 50),
        ("Germany", {"maxspeed": "70", "maxspeed:type": "DE:urban"}, 70),
        ("England", {"maxspeed:type": "GB:nsl_single"}, 97),
        ("England", {"maxspeed:type": "GB:zone20"}, 32),
        ("the Netherlands", {"highway": "motorway"}, 100),
        ("Sweden", {"highway": "trunk"}, 70),
        ("Germany", {"tracktype": "grade5"}, 10),
    ],
)
def test_a_limit_is_implied_by_its_kind_and_its_country(draw, country, tags, kmh):
    road = {"highway": "secondary", "maxspeed": None} | tags
    assert round(360 / drawn_in(draw, country, "a-b", {"ab": road}).shortest("a", "b").total) == kmh


def test_each_country_in_the_rules_can_be_found_on_the_map():
    named = {*KEEPING_LEFT, *OPEN_TO, *(each[:2] for each in LIMITS)}
    assert named <= set(_country_of_zone().values())
    assert countries_at(np.array(list(PLACES.values()))) == ["DE", "BE", "NL", "SE", "GB"]


def test_a_ferrys_route_gives_its_ways_their_access_name_and_shared_duration(draw):
    bare = {"highway": None, "maxspeed": None}
    line = {"type": "route", "route": "ferry", "name": "Ada", "motorcar": "yes", "duration": "10"}
    drawn = draw(
        "s-a---b-------c-t",
        {"sa": {}, "ab": bare | {"route": "ferry"}, "bc": bare, "ct": {}},
        relations=[(line, [("ab", ""), ("bc", "")])],
    )
    route = drawn.shortest("s", "t")
    assert route.total == pytest.approx(620, abs=0.1)
    assert "Take the ferry Ada" in texts(route)


def test_a_car_train_takes_those_whom_its_tags_name_after_a_wait(draw):
    train = {"highway": None, "route": "shuttle_train", "motor_vehicle": "yes", "duration": "0:10"}
    drawn = draw("s-a" + "-" * 20 + "b-t", {"sa": {}, "ab": train, "bt": {}})
    route = drawn.timed("s", "t")
    assert route.total == pytest.approx(25 + 300 + 600, abs=0.1)
    assert "Take the car train" in texts(route)
    with pytest.raises(routing.NoRoute):
        drawn.shortest("s", "t", "walk")


def test_a_bicycle_is_pushed_to_a_ferry_however_far(draw):
    bare = {"highway": None, "maxspeed": None}
    ways = {"sa": {}, "ab": {"highway": "footway"}, "bc": bare | {"man_made": "pier"}, "dt": {}}
    drawn = draw("s-a---b-----c---d-t", ways | {"cd": bare | {"route": "ferry"}})
    assert drawn.shortest("s", "t", "bike").length == pytest.approx(900, abs=1)


@pytest.mark.parametrize("timing", ["free-flow", "realistic"])
@pytest.mark.parametrize(
    "road", [{"highway": "motorway"}, {"highway": "trunk", "motorroad": "yes", "oneway": "yes"}]
)
def test_a_car_turns_back_only_beyond_a_motorway(draw, road, timing):
    drawing = """
        s-a
           j---k---m-n
        t-b        o-p
    """
    two_way = road | {"oneway": "no"}
    ways = {"sa": {}, "aj": road, "jb": road, "bt": {}, "jk": two_way, "km": two_way, "mnpom": {}}
    assert "m" in letters(draw(drawing, ways).shortest("s", "t", timing=timing))


def test_an_end_beside_an_expressway_goes_to_an_ordinary_street(draw):
    drawn = draw("a---b\nc---d", {"ab": {"highway": "trunk", "expressway": "yes"}, "cdb": {}})
    route = routing.shortest_path(drawn.preference(), drawn.at(50, -10), drawn["b"])
    assert route.length == pytest.approx(200, abs=1)


def test_the_step_off_a_motorway_says_what_the_sign_does(draw):
    ramp = {"highway": "motorway_link", "oneway": "yes", "destination": "Ely;Soham"}
    drawn = draw(
        "a---j---------b\n            r\n\n            t",
        {"ajb": {"highway": "motorway"}, "jr": ramp | {"destination:ref": "A 10"}, "rt": {}},
        nodes={"j": {"highway": "motorway_junction", "ref": "4a"}},
    )
    assert texts(drawn.shortest("a", "t"))[1].endswith("at exit 4a towards A 10, Ely, Soham")


@pytest.mark.parametrize("profile", ["drive", "walk"])
@pytest.mark.parametrize(
    ("way", "node"), [({"ford": "yes"}, {}), ({}, {"ford": "stepping_stones"})]
)
def test_only_a_route_through_a_ford_is_told_of_it(draw, profile, way, node):
    drawn = draw(
        "s-a-m-b-t", {"sa": {}, "amb": way | {"name": "Wet Lane"}, "bt": {}}, nodes={"m": node}
    )
    with pytest.warns(UserWarning, match="Wet Lane goes through a ford"):
        route = drawn.shortest("t", "s", profile)
    assert sum(len(step.remarks) for step in route.directions) == 1
    with warnings.catch_warnings(action="error"):
        drawn.shortest("s", "a", profile)


@pytest.mark.parametrize("key", ["street:name", "is_sidepath:of:name"])
def test_a_cycleway_has_the_name_of_its_road(draw, key):
    drawn = draw("a-b", {"ab": {"highway": "cycleway", key: "Mill Lane"}})
    assert texts(drawn.shortest("a", "b", "bike"))[0] == "Head east on Mill Lane"


def test_a_restriction_that_does_not_fit_all_its_ways_in_is_broken(draw):
    ways = {"aj": {"oneway": "yes"}, "bj": {"oneway": "yes"}, "jt": {"oneway": "yes"}}
    drawn = draw("a-j-b\n  t", ways, rules=[({"restriction": "no_left_turn"}, "aj bj", "j", "jt")])
    assert [letters(drawn.shortest(each, "t")) for each in "ab"] == ["ajt", "bjt"]
    assert drawn.preference().network.broken_restrictions == 1


@pytest.mark.parametrize("timing", ["free-flow", "realistic"])
def test_a_restriction_on_a_way_that_runs_through_leaves_a_route(draw, timing):
    rule = {"restriction": "no_left_turn"}, "bd", "b", "abc"
    drawn = draw("x-a-b-c-z\n    d", "abc bd xa cz", rules=[rule])
    assert letters(drawn.shortest("d", "x", timing=timing)) == "dbczcbax"
