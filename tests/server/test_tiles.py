import math

import pytest

from routing.maps.library import city_source
from server.cities.city import City
from server.cities.tiles import tile


def test_a_street_and_its_name_are_where_web_mercator_puts_them(draw):
    drawn = draw("a---b", {"ab": {"name": "A&B <x>"}})
    x = (drawn["a"].x + 180) / 360 * 2**24
    y = (1 - math.log(math.tan(math.radians(45 + 60 / 2))) / math.pi) / 2 * 2**24
    city = City(city_source(drawn.path))
    cut = tile(city.basemap_roads, city.basemap_areas, 16, int(x // 512), int(y // 512))
    (line,) = (line for rank in cut["roads"] for line in rank)
    assert line[:2] == pytest.approx([x % 512 * 4, y % 512 * 4], abs=1)
    assert [(name, angle) for name, _, _, angle in cut["names"]] == [("A&B <x>", 0)]


def test_small_streets_are_left_out_when_zoomed_out(demo_city):
    motorways, *_, local, _, paths, _ = tile(
        demo_city.basemap_roads, demo_city.basemap_areas, 11, 546, 309
    )["roads"]
    assert motorways
    assert local == paths == []


def test_water_parks_and_railways_are_drawn(draw):
    plain = {"highway": None}
    drawn = draw(
        """
        a-b c-d
        |/  |/
        e   f
        g---h r-s
        """,
        {"abea": plain | {"leisure": "park"}, "cdfc": plain | {"natural": "water"}, "gh": {}}
        | {"rs": plain | {"railway": "rail"}},
    )
    city = City(city_source(drawn.path))
    cut = tile(city.basemap_roads, city.basemap_areas, 12, 1080, 594)
    assert [len(shapes) for shapes in cut["basemap_areas"]] == [1, 1, 0, 1]
