"""Addresses as people write them, and the streets from which they are reached."""

import numpy as np
import pytest
from shapely import Point

import routing
from components.service.cities.city import City
from routing.maps.library import city_source
from routing.network import sphere
from tests.maps import Drawn

TOWN = """
    a-----b-----------c
    | n o | p q r s
    |     |
    d-----e-----------f
    | t u | v   w-----x
    g-----h-----------i
    | y z | A B C D E
    j-----k-----------l                             F-----G
      H I J                                           K
"""
MILL, FIFTH, BRIDGE = "North Mill Road", "5th Ave", "Brückenstraße"
STREETS = {
    "abc": {"name": MILL, "highway": "primary", "old_name": "Kiln Way", "name:cy": "Heol y Felin"},
    "def": {"name": FIFTH},
    "ghi": {"name": BRIDGE},
    "jkl": {"name": "E Twenty-First Street"},
    "adgj": {"name": "Northeast Mill Road"},
    "behk": {"name": "Calle Segunda"},
    "lF": {},
    "FG": {"name": BRIDGE},
    "wx": {"highway": None, "addr:interpolation": "odd", "addr:street": FIFTH},
}
NO_STREET = {"highway": None, "maxspeed": None}


def house(street, number, postcode=None):
    return {"addr:street": street, "addr:housenumber": number, "addr:postcode": postcode}


HOUSES = {
    "n": house(MILL, "12"),
    "o": house(MILL, "12 A"),
    "p": house(MILL, "120"),
    "q": house(MILL, "30-36"),
    "r": house(MILL, "30"),
    "s": house(MILL, "7a-c"),
    "t": house(FIFTH, "5"),
    "u": {"addr:housenumber": "8"},
    "v": {"addr:housename": "Rose Cottage"},
    "w": {"addr:housenumber": "13"},
    "x": {"addr:housenumber": "1"},
    "y": house(BRIDGE, "3", "411 01"),
    "K": house(BRIDGE, "3", "412 52"),
    "z": house(BRIDGE, "411"),
    "A": house(BRIDGE, "9 bis"),
    "B": house(BRIDGE, "9"),
    "C": {"shop": "bakery", "name": "東京駅前パン工房"},
    "D": {"shop": "bakery", "name": "Mill & Bridge"},
    "H": house("E Twenty-First Street", "4"),
    "I": house("E Twenty-First Street", "4e"),
    "J": house("岚禾路", "18"),
}


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    street = {"type": "associatedStreet", "name": FIFTH}, [("def", "street"), ("u", "house")]
    drawn = Drawn(tmp_path_factory.mktemp("town"), TOWN, STREETS, nodes=HOUSES, relations=[street])
    return drawn, City(city_source(drawn.path)).places


def metres_between(point, other):
    return float(sphere.distance(np.array(point), np.array(other.coords[0])))


@pytest.mark.parametrize(
    ("typed", "letter"),
    [
        ("12 N Mill Rd", "n"),
        ("12 North Mill Road, Anytown, OR 97209-1234, United States of America", "n"),
        ("North Mill Road 12 Anytown Norge", "n"),
        ("12a north mill road", "o"),
        ("12 A North Mill Road", "o"),
        ("N Mill Rd 12-a, Anytown", "o"),
        ("12 Kiln Way", "n"),
        ("N Mill Rd 34", "q"),
        ("N Mill Rd 30-36", "q"),
        ("N Mill Rd 30", "r"),
        ("N Mill Rd 7b", "s"),
        ("5 Fifth Avenue", "t"),
        ("8 5th Av", "u"),
        ("rose cottage", "v"),
        ("Brückenstr. 3, 411 01 Anytown", "y"),
        ("Brueckenstrasse 3, 41252", "K"),
        ("41252 Brücken Straße 3", "K"),
        ("Brückenstraße 9 bis", "A"),
        ("Brückenstraße 9", "B"),
        ("駅前", "C"),
        ("Mill & Bridge", "D"),
        ("4 E 21st St", "H"),
        ("4 e East Twenty First Street", "I"),
        ("岚禾路18号", "J"),
        ("N Mill Rd & Calle 2a", "b"),
        ("fifth and north east mill", "d"),
        ("Brückenstr. Ecke Calle Segunda", "h"),
    ],
)
def test_a_place_is_found_first_however_it_is_written(town, typed, letter):
    drawn, places = town
    first, *_ = found = places.find(typed)
    assert metres_between(first.point, drawn[letter]) < 1
    assert not any(each.lacking for each in found if first.street == (each.street or each.name))


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("N.E. Mill Rd", "Northeast Mill Road"),
        ("N Mill Rd", MILL),
        ("Heol y Felin", MILL),
        ("Fifth Avenue, Norway", FIFTH),
        ("Fifth Avenue United Kingdom", FIFTH),
    ],
)
def test_a_street_is_found_by_its_other_spellings_and_names(town, typed, name):
    assert town[1].find(typed)[0][:2] == (name, "street")


def test_a_number_between_two_on_a_line_lies_at_its_share_of_the_line(town):
    drawn, places = town
    first = places.find("9 Fifth Avenue")[0]
    assert first.name == "5th Ave 9"
    assert metres_between(first.point, drawn["w"]) == pytest.approx(100, abs=1)
    assert places.find("10 Fifth Avenue")[0].lacking == "10"


@pytest.mark.parametrize(
    ("typed", "name", "lacking"),
    [
        ("N Mill Rd 99", MILL, "99"),
        ("N Mill Rd 1", MILL, "1"),  # and not 12 or 120
        ("N Mill Rd 120c", f"{MILL} 120", "120c"),
        ("N Mill Rd, 97209", MILL, ""),
    ],
)
def test_a_number_that_the_map_lacks_is_said_to_be_lacking(town, typed, name, lacking):
    first = town[1].find(typed)[0]
    assert (first.name, first.lacking) == (name, lacking)


def test_streets_that_do_not_meet_have_no_junction(town):
    assert "junction" not in [each.kind for each in town[1].find("Fifth Avenue & Brückenstraße")]


BLOCK = """
    a---------b
    |   e-f-g h
    |   |   |
    |   i-j-k
    |
    c---------d
"""


@pytest.mark.parametrize("profile", ["drive", "bike", "walk"])
def test_a_building_is_reached_by_its_main_entrance(draw, profile):
    museum = NO_STREET | {"building": "yes", "name": "Museum"}
    ways = {"ab": {"name": "Back Lane"}, "cd": {"name": "Front Street"}, "ac": {}}
    nodes = {"j": {"entrance": "main"}, "h": house("Gone Street", "2")}
    drawn = draw(BLOCK, ways | {"efgkjie": museum}, nodes=nodes)
    nothing, places = drawn.preference(profile=profile), City(city_source(drawn.path)).places

    def last_street(point):
        return routing.shortest_path(nothing, drawn.at(200, -150), point).directions[-2].text

    assert last_street(Point(places.find("Museum")[0].point)).endswith("Front Street")
    assert last_street(drawn["h"]).endswith("Back Lane")  # the nearest, since its own is not there


@pytest.mark.parametrize("profile", ["drive", "bike", "walk"])
def test_only_a_point_at_a_house_goes_to_its_street_which_may_be_spelt_otherwise(draw, profile):
    ways = {"ab": {"name": "Back Lane"}, "cd": {"name": "Front Street"}, "ac": {}}
    drawn = draw("a---b\n| h\n|\nc---d", ways, nodes={"h": house("Front St", "1")})
    nothing = drawn.preference(profile=profile)
    ends = [
        routing.shortest_path(nothing, drawn["a"], end).geometry.coords[-1]
        for end in (drawn["h"], drawn.at(105, -50), drawn.at(130, -50))
    ]
    expected = drawn.at(100, -150), drawn.at(100, -150), drawn.at(130, 0)
    assert max(map(metres_between, ends, expected)) < 1
    in_bulk = routing.plan_many(nothing, [(drawn["a"], drawn["h"])])
    assert metres_between(in_bulk.geometry[0].coords[-1], expected[0]) < 1
