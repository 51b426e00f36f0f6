import numpy as np
import pytest

from components.service.cities.city import City
from routing.maps.library import city_source
from tests.maps import Drawn, shared_file

STREETS = {"ab": "Södra Vägen", "cd": "Große Straße", "ef": "Østerbrogade", "gh": "Hauptstraße"}
STOP = {"highway": "bus_stop", "name": "Markt"}


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    gap = " " * 120
    drawn = Drawn(
        tmp_path_factory.mktemp("places"),
        f"""
        a-b c-d e-f g---h{gap}i---j
        s t u  v  z  n    {gap}k
        p                 {gap}q
        """,
        {way: {"name": name} for way, name in (STREETS | {"ij": "Hauptstraße"}).items()},
        nodes={
            "s": STOP,
            "t": STOP,
            "u": STOP,
            "v": {"railway": "station", "name": "Drawn Hauptbahnhof"},
            "z": {"tourism": "zoo", "name": "Tiergarten"},
            "n": {"addr:street": "Hauptstraße", "addr:housenumber": "120"},
            "k": {"shop": "bakery", "name": "Hauptbahnhof Backshop"},
            "p": {"place": "suburb", "name": "Altstadt"},
            "q": {"place": "suburb", "name": "Neustadt"},
        },
    )
    return drawn, City(city_source(drawn.path)).places


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("SODRA", "Södra Vägen"),
        ("vag sod", "Södra Vägen"),
        ("grosse stras", "Große Straße"),
        ("Große Str.", "Große Straße"),
        ("osterb", "Østerbrogade"),
        ("Ostrebrogade", "Østerbrogade"),
        ("Hauptstr. 120", "Hauptstraße 120"),
        ("120 Hauptstrasse, Drawn", "Hauptstraße 120"),
        ("Hauptstraße 7", "Hauptstraße"),
        ("Hauptbahnhof", "Drawn Hauptbahnhof"),
        ("hbf", "Drawn Hauptbahnhof"),
        ("Zoo", "Tiergarten"),
        ("altst", "Altstadt"),
    ],
)
def test_a_place_is_found_as_people_type_it(town, typed, name):
    assert town[1].find(typed)[0].name == name


@pytest.mark.parametrize("typed", ["", " ", "(.*", "\0", "xyzzy", "a" * 10_000, "\ud800"])
def test_what_names_nothing_finds_nothing(town, typed):
    assert town[1].find(typed) == []


def test_stops_of_one_name_are_one_and_namesakes_come_by_nearness_with_their_district(town):
    drawn, places = town
    assert [each.kind for each in places.find("Markt")] == ["stop"]
    for near, districts in ("g", ["Altstadt", "Neustadt"]), ("i", ["Neustadt", "Altstadt"]):
        found = places.find("Hauptstraße", np.array(drawn[near].coords[0]), only_streets=True)
        assert [each.district for each in found] == districts


def test_a_point_is_named_by_its_place_or_else_its_street(town):
    drawn, places = town
    points = drawn["z"], drawn.at(420, -45), drawn.at(3000, -3000)
    names = [places.name_at(np.array(point.coords[0])) for point in points]
    assert names == ["Tiergarten", "Södra Vägen", ""]


@pytest.mark.long
def test_heidelberg_has_its_station_its_zoo_and_its_addresses():
    places = City(city_source(shared_file("osm/heidelberg.osm.pbf"))).places
    found = [places.find(text)[0] for text in ("Hauptbahnhof", "Zoo", "Hauptstraße 120")]
    assert [each.kind for each in found[:2]] == ["station", "sight"]
    assert found[2].name.startswith("Hauptstraße")
