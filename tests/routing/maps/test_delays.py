import pytest

import routing
from tests.routing.maps.test_turn_costs import delay

LIGHT, STOP = {"highway": "traffic_signals"}, {"highway": "stop"}
STREET = "a---p-m-q-----b"
CROSSING = """
        n
        |
        |
    l---x---r
        |
        |
        s
"""


def with_stop_lines(draw, tags, metres=20):
    """The crossing, with a node so many metres before it on each arm."""
    ways = {"sax": {}, "xbn": {}, "xcl": {}, "xdr": {}}
    drawn = draw(CROSSING + "abcd", ways, nodes=dict.fromkeys("abcd", tags))
    text = drawn.path.read_text()
    for letter, (east, north) in zip("abcd", [(0, -1), (0, 1), (-1, 0), (1, 0)], strict=True):
        old, new = drawn[letter], drawn.at(400 + metres * east, -200 + metres * north)
        text = text.replace(*(f'lon="{at.x:.7f}" lat="{at.y:.7f}"' for at in (old, new)))
    drawn.path.write_text(text)
    return drawn


def test_a_light_in_mid_street_is_paid_by_a_route_that_passes_it_and_splits_no_edge(draw):
    drawn = draw(STREET, "apmqb", nodes={"m": LIGHT})
    trips = {"ab": 8, "ba": 8, "pq": 8, "qp": 8, "ap": 0, "qb": 0, "bq": 0}
    assert {ends: delay(drawn, ends) for ends in trips} == trips
    assert [delay(drawn, "ab", profile) for profile in ("bike", "walk")] == [8, 0]
    assert drawn.timed("a", "b").edges == [(ord("a"), ord("b"), 0)]


@pytest.mark.parametrize("ends", ["amb", "bma"])
def test_a_stop_at_the_light_itself_pays_for_it_once(draw, ends):
    drawn = draw(STREET, "apmqb", nodes={"m": LIGHT})
    source, stop, target = (drawn[letter] for letter in ends)
    found = routing.plan(drawn.preference(timing="realistic"), source, target, via=[stop])
    assert found.shortest.total_ms == drawn.timed(ends[0], ends[2]).total_ms


@pytest.mark.parametrize(("painted", "unpreferred"), [("pq", 62.5), ("qb", 50 + 8)])
def test_a_light_is_unpreferred_where_it_lies_on_an_unpreferred_stretch(draw, painted, unpreferred):
    drawn = draw(STREET, "apmqb", nodes={"m": LIGHT})
    zone = drawn[painted[0]].union(drawn[painted[1]]).convex_hull.buffer(1e-4, cap_style="flat")
    preference = drawn.preference(zone, timing="realistic")
    route = routing.shortest_path(preference, drawn["a"], drawn["b"])
    assert route.unpreferred == pytest.approx(unpreferred, abs=0.05)


@pytest.mark.parametrize(
    ("tags", "there", "back"),
    [
        (LIGHT | {"traffic_signals:direction": "forward"}, 8, 0),
        (LIGHT | {"direction": "backward"}, 0, 8),
        (LIGHT | {"traffic_signals": "emergency"}, 0, 0),
        ({"highway": "crossing", "crossing": "traffic_signals"}, 0, 0),
        (STOP, 4, 4),
        (STOP | {"direction": "forward"}, 4, 0),
    ],
)
def test_a_light_or_a_sign_holds_up_those_whom_it_faces(draw, tags, there, back):
    drawn = draw(STREET, "apmqb", nodes={"m": tags})
    assert [delay(drawn, ends) for ends in ("ab", "ba")] == [there, back]


@pytest.mark.parametrize(("metres", "lights"), [(20, 1), (29, 1), (40, 2)])
def test_the_lights_within_30_metres_of_a_junction_are_paid_once(draw, metres, lights):
    drawn = with_stop_lines(draw, LIGHT, metres)
    assert [delay(drawn, ends) for ends in ("sn", "sr", "lr")] == [
        8 * lights + t for t in (2, 5, 2)
    ]
    assert delay(drawn, "sn", "walk") == (20 if lights == 1 else 0)


def test_a_stop_sign_without_a_direction_faces_its_junction(draw):
    assert delay(with_stop_lines(draw, STOP), "sn") == 4 + 2


def test_crossing_a_main_road_costs_a_wait_unless_a_light_does(draw):
    ways = {"sxn": {}, "lxr": {"highway": "primary"}}
    drawn = draw(CROSSING, ways)
    assert [delay(drawn, "sn", profile) for profile in ("drive", "bike", "walk")] == [4, 6, 5]
    assert [delay(drawn, "lr", profile) for profile in ("drive", "bike", "walk")] == [0, 0, 0]
    drawn = draw(CROSSING, ways, nodes={"x": LIGHT})
    assert [delay(drawn, "sn", profile) for profile in ("drive", "bike", "walk")] == [10, 9, 20]
    drawn = draw(CROSSING, ways, nodes={"x": STOP})
    assert [delay(drawn, ends) for ends in ("sn", "lr")] == [8, 0]


def test_a_path_waits_at_a_main_road_that_its_travellers_may_not_use(draw):
    ways = {"sxn": {"highway": "path"}, "lxr": {"highway": "trunk", "motorroad": "yes"}}
    assert delay(draw(CROSSING, ways), "sn", "bike") == 5
    drawn = draw(
        CROSSING, ways, nodes={"x": {"highway": "crossing", "crossing": "traffic_signals"}}
    )
    assert [delay(drawn, "sn", profile) for profile in ("bike", "walk")] == [8, 20]


def test_a_lift_is_waited_for(draw):
    drawn = draw(STREET, {"apmqb": {"highway": "footway"}}, nodes={"m": {"highway": "elevator"}})
    assert delay(drawn, "ab", "walk") == 30


@pytest.mark.parametrize(
    ("tags", "crossing", "wait"),
    [
        ({"duration": "00:10"}, 600, 300),
        ({"duration": "PT3M", "interval": "30"}, 180, 900),
        ({"duration": "1:45"}, 6300, 1800),
        ({"duration": "soon"}, 225, 0),
    ],
)
def test_a_ferry_takes_its_duration_after_a_wait_at_any_pace(draw, tags, crossing, wait):
    drawn = draw(STREET, {"ap": {}, "pqb": {"highway": None, "route": "ferry"} | tags})
    assert drawn.shortest("p", "b", "bike").total == pytest.approx(crossing, abs=0.1)
    assert drawn.timed("p", "b", "bike", pace=30).total == pytest.approx(crossing + wait, abs=0.1)


def test_a_ferry_is_waited_for_on_boarding_and_not_at_a_stop_on_the_way(draw):
    ferry = {"highway": None, "route": "ferry", "duration": "10"}
    drawn = draw(STREET + "\n        z", {"ap": {}, "pqb": ferry, "qz": {}})
    times = [drawn.timed(*ends, "walk").total for ends in ("pb", "zb", "pz")]
    assert times == pytest.approx([600 + 300, 36 + 300 + 360, 300 + 240 + 36], abs=0.1)


def test_a_pace_scales_the_moving_time_but_no_delay(draw):
    drawn = draw(STREET, "apmqb", nodes={"m": LIGHT})
    totals = [drawn.timed("a", "b", "bike", pace=pace).total for pace in (None, 15, 30)]
    assert totals == pytest.approx([168 + 8, 168 + 8, 84 + 8], abs=0.05)
    assert drawn.shortest("a", "b", "walk", pace=2.5).total == pytest.approx(1008, abs=0.05)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"pace": 20}, "not for drive"),
        ({"profile": "bike", "pace": 0}, "from 5 to 45 km/h, not 0"),
        ({"profile": "walk", "pace": "5"}, "from 1 to 20 km/h, not '5'"),
        ({"profile": "walk", "pace": float("nan")}, "not nan"),
        ({"timing": "freeflow"}, "realistic or free-flow, not 'freeflow'"),
        ({"elevation": 3}, "file's path, not by 3"),
    ],
)
def test_a_bad_option_is_refused_with_its_cause(options, cause):
    with pytest.raises(routing.RoutingError, match=cause):
        routing.load_network(**options)
