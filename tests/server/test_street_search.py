import numpy as np
import pytest

from routing.maps.library import city_source
from server.cities.city import City

NAMES = {"ab": "Södra Vägen", "cd": "Große Straße", "ef": "Østerbrogade", "gh": "Lillasödra"}


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("SODRA", ["Södra Vägen", "Lillasödra"]),
        ("vag sod", ["Södra Vägen"]),
        ("grosse stras", ["Große Straße"]),
        ("osterb", ["Østerbrogade"]),
        ("(.*", []),
    ],
)
def test_case_accents_and_order_are_forgiven(draw, typed, found):
    drawn = draw("g-h a-b c-d e-f", {way: {"name": name} for way, name in NAMES.items()})
    results = City(city_source(drawn.path)).street_search.find(typed, np.array([10, 60]))
    assert [result["name"] for result in results] == found
