import math

import pytest

from server.city import City
from server.tiles import tile


def test_a_street_and_its_name_are_where_web_mercator_puts_them(draw):
    drawn = draw("a---b", {"ab": {"name": "A&B <x>"}})
    x = (drawn["a"].x + 180) / 360 * 2**24
    y = (1 - math.log(math.tan(math.radians(45 + 60 / 2))) / math.pi) / 2 * 2**24
    cut = tile(City(drawn.path).scenery, 16, int(x // 512), int(y // 512))
    (line,) = (line for rank in cut["roads"] for line in rank)
    assert line[:2] == pytest.approx([x % 512 * 4, y % 512 * 4], abs=1)
    assert [(name, angle) for name, _, _, angle in cut["names"]] == [("A&B <x>", 0)]


def test_small_streets_are_left_out_when_zoomed_out(demo_city):
    motorways, *_, local, _, paths = tile(demo_city.scenery, 11, 546, 309)["roads"]
    assert motorways
    assert local == paths == []
