import random

import numpy as np
import pytest
import shapely

import routing
from routing.network.sides import opposite, street_of
from routing.network.streets import WHOLE, Form, turn_angles
from tests.maps import shared_file

CIRCLE = {"junction": "roundabout"}


def test_steps_name_turns_streets_exits_and_what_is_preferred(draw):
    drawn = draw(
        """
                    t
                    |
                    |
                    |
                    |
                    |
                    |
                    |
                    |
                    n
                   / \\
              v---w   e---f
                   \\ /
            p       c
        s-----a-----b---z
              |       q
              y
        """,
        {
            "sa": {"name": "Low Road"},
            "abz": {"name": "Low Road"},
            "ay": {},
            "bc": {"name": "A&B <x>"},
            "cenwc": CIRCLE,
            "ef": {},
            "wv": {},
            "nt": {"name": "Top Street"},
        },
    )
    preference = drawn.preference(drawn.box("p", "q"))
    steps = routing.shortest_path(preference, drawn["s"], drawn["t"]).directions
    assert [(step.text, round(step.length, -1), round(step.preferred, 1)) for step in steps] == [
        ("Head east on Low Road", 600, 0.7),
        ("Turn left onto A&B <x>", 50, 1),
        ("At the roundabout, take exit 2 onto Top Street", 730, 0),
        ("Arrive at the destination", 0, 0),
    ]
    assert shapely.get_point(steps[1].geometry, 0).equals_exact(drawn["b"], 1e-6)


def texts(route):
    return [step.text for step in route.directions[1:-1]]


FORK = """
                    c
        a-----b
                    d
"""


def test_a_fork_is_told_with_its_side(draw):
    drawn = draw(FORK, {way: {"name": "Mill Road"} for way in ("ab", "bc", "bd")})
    assert texts(drawn.shortest("a", "d")) == ["Keep right to stay on Mill Road"]
    assert texts(drawn.shortest("a", "c")) == ["Keep left to stay on Mill Road"]


def test_an_exit_is_told_with_its_side_and_passed_in_silence(draw):
    road = {"highway": "motorway", "name": "A 1"}
    drawn = draw(
        """
        a-----b-------c
                    d
        """,
        {"abc": road, "bd": {"highway": "motorway_link"}},
    )
    assert texts(drawn.shortest("a", "d")) == ["Exit right onto the ramp"]
    assert texts(drawn.shortest("a", "c")) == []


def test_a_private_road_is_an_exit_to_a_driver_and_a_walker_gets_no_count(draw):
    drawn = draw(
        """
            t
            |
            |
            |
            |
            |
            |
            n
        v--w e--f
            c
            s
        """,
        {"sc": {}, "cenwc": CIRCLE, "ef": {"motor_vehicle": "private"}, "wv": {}}
        | {"nt": {"name": "North"}},
    )
    assert texts(drawn.shortest("s", "t")) == ["At the roundabout, take exit 2 onto North"]
    assert texts(drawn.shortest("s", "t", "walk")) == [
        "At the roundabout, go straight ahead onto North"
    ]


def test_ways_without_a_name_are_told_by_what_they_are(draw):
    cycleway = {"highway": "cycleway"}
    drawn = draw(
        """
        a---b
            |
            |
            c-----d-e
        """,
        {"ab": {"name": "Quay"}, "bc": cycleway | {"bridge": "yes"}}
        | {"cd": {"highway": "footway", "name": "Lane"}, "de": {"highway": "steps"}},
    )
    assert texts(drawn.shortest("a", "e", "walk")) == [
        "Turn right onto the cycleway over the bridge",
        "Turn left onto Lane",
        "Take the steps",
    ]


def silent_forks(route, starts):
    """Junctions without a step near, at which a way of the same kind leads as straight ahead."""
    network = route.trip.network
    streets, plain, (sides, _, _) = network.streets, network.without_turns, route.legs()
    lines = [line.coords for line in streets.cut(street_of(sides), *route.legs()[1:]).to_shapely()]
    scale = np.array([np.cos(np.radians(lines[0][0][1])), 1]) * 111_195
    bearings = streets.bearings()
    for i in range(1, len(sides)):
        if np.hypot(*((starts - lines[i][0]) * scale).T).min() < 30:
            continue
        if streets.roundabout[street_of(sides[i - 1 : i + 1])].any():
            continue
        node = network.node_junction[network.arcs.tail[route.arcs[i]]]
        others = {*plain.arcs.side[plain.forward.arcs_of(node)]} - {
            sides[i],
            opposite(sides[i - 1]),
        }
        own = abs(turn_angles(bearings, sides[i - 1], sides[i]))
        for other in others:
            is_alike = streets.form[street_of(other)] == streets.form[street_of(sides[i])]
            if is_alike and abs(turn_angles(bearings, sides[i - 1], other)) <= min(own + 20, 45):
                yield lines[i][0]


@pytest.mark.long
@pytest.mark.parametrize("city", ["heidelberg", "aachen"])
def test_on_real_rides_a_step_runs_on_what_it_names_and_no_fork_is_silent(city):
    elevation = shared_file("elevation/N50E006.hgt") if city == "aachen" else None
    network = routing.load_network(shared_file(f"osm/{city}.osm.pbf"), "bike", elevation=elevation)
    preference, streets = routing.Preference.from_preset(network, "bike-lanes"), network.streets
    draw, named = random.Random(0), 0
    roads = streets.points[streets.offsets[:-1][streets.form == Form.ROAD]]
    for _ in range(200):
        ends = shapely.points([draw.choice(roads), draw.choice(roads)])
        try:
            route = routing.mpnsp(preference, *ends, epsilon=0.1)
        except routing.NoRoute:
            continue
        sides, starts, stops = route.legs()
        metres = streets.lengths(street_of(sides)) * np.abs(stops - starts) / WHOLE
        middles, along = metres.cumsum() - metres / 2, 0
        names = np.array([streets.names[name] for name in streets.name[street_of(sides)]])
        for step in route.directions[:-1]:
            own = (along <= middles) & (middles < along + step.length)
            along += step.length
            if type(street := step.text.values.get("street")) is str and street:
                on_it = metres[
                    own & (names == street.replace(" / ", ";")) | own & (names == street)
                ]
                assert on_it.sum() >= step.length / 2, (step, ends)
                named += 1
        told = np.array([step.geometry.coords[0] for step in route.directions])
        assert list(silent_forks(route, told)) == [], ends
    assert named > 1000
