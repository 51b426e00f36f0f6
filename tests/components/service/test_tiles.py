import base64
import math

import numpy as np
import pytest
import shapely

from components.service.cities.city import City
from components.service.cities.tiles import Tile, base_tile, lit_tile
from routing import Preference
from routing.maps.library import city_source
from tests.rasters import geotiff, slope

PLAIN = {"highway": None}


def pixel_of(point, zoom):
    size = 256 * 2**zoom
    north = math.log(math.tan(math.radians(45 + point.y / 2)))
    return (point.x + 180) / 360 * size, (1 - north / math.pi) / 2 * size


def tile_under(point, zoom):
    return Tile(zoom, *(int(each // 512) for each in pixel_of(point, zoom)))


def cut(drawn, letter, zoom, elevation=()):
    city = City(city_source(drawn.path)._replace(elevation=tuple(elevation)))
    return base_tile(city.basemap, tile_under(drawn[letter], zoom))


def test_a_street_and_its_name_are_where_web_mercator_puts_them(draw):
    drawn = draw("a---b", {"ab": {"name": "A&B <x>"}})
    tile = cut(drawn, "a", 16)
    (line,) = (line for rank in tile["roads"] for line in rank)
    assert line[:2] == pytest.approx([at % 512 * 4 for at in pixel_of(drawn["a"], 16)], abs=1)
    assert [(name, angle) for name, _, _, angle in tile["names"]] == [("A&B <x>", 0)]


def test_small_streets_are_left_out_when_zoomed_out(demo_city):
    motorways, *_, local, _, paths, _ = base_tile(demo_city.basemap, Tile(11, 546, 309))["roads"]
    assert motorways
    assert local == paths == []


def test_areas_and_stations_are_drawn_and_buildings_only_when_near(draw):
    drawn = draw(
        """
        a-b c-d i-j
        |/  |/  |/
        e   f   k
        g---h r-s
        """,
        {"abea": PLAIN | {"leisure": "park"}, "cdfc": PLAIN | {"natural": "water"}, "gh": {}}
        | {"rs": PLAIN | {"railway": "rail"}, "ijki": PLAIN | {"building": "yes"}},
        nodes={"r": {"railway": "station", "name": "North"}},
    )
    far, near = cut(drawn, "g", 12), cut(drawn, "k", 15)
    assert [len(shapes) for shapes in far["basemap_areas"]] == [1, 1, 0, 1, 0]
    assert (far["buildings"], far["places"], far["shade"]) == ([], [], "")
    assert len(near["buildings"]) == 1
    assert [place[:2] for place in near["places"]] == [["North", "station"]]


@pytest.mark.parametrize(("coast", "is_flooded"), [("cd", True), ("dc", False)])
def test_the_sea_lies_to_the_right_of_a_coast_unless_the_streets_do(draw, coast, is_flooded):
    drawn = draw(
        """
         a-------b-e-f-g-h-i-j-k-l-m-n-o-p-q-r-s-t-u-v-w-x-y
         |
        c|-------------------------------------------------------d
         z
        """,
        {"zabefghijklmnopqrstuvwxy": {}, coast: PLAIN | {"natural": "coastline"}},
    )
    basemap = City(city_source(drawn.path)).basemap
    water = shapely.union_all(basemap.areas.geometries[basemap.feature == 1])
    assert water.contains(drawn.at(1500, -190)) == is_flooded
    assert not water.contains(drawn["m"])


def test_a_slope_that_faces_the_west_is_lit(draw):
    drawn = draw("\n  a---------b\n\n\n\n\n\n  c", "cab")
    shade = cut(drawn, "a", 13, [geotiff(drawn, slope)])["shade"]
    cells = np.frombuffer(base64.b64decode(shade), np.int8)
    assert (len(cells), cells.min()) == (66 * 66, 0)
    assert cells.max() > 5


def test_a_tile_of_preferred_streets_has_all_when_near_and_fewer_from_afar(demo_city):
    network = demo_city.paintings("bike").network
    quiet, centre = Preference.from_preset(network, "quiet"), shapely.Point(11.96, 57.695)
    liked = set(((quiet.marks.preferred.sides) // 2).tolist())
    near = tile_under(centre, 17)
    in_view = liked & set(network.streets.in_box(*near.box()).tolist())
    assert set(lit_tile(network.streets, quiet.marks, near)["streets"]) == in_view != set()
    assert (
        100
        < len(lit_tile(network.streets, quiet.marks, tile_under(centre, 9))["streets"])
        < len(liked) / 3
    )
