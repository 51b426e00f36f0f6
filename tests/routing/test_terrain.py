import pytest

from routing.terrain import Terrain
from tests.rasters import geotiff

ROW = "\n  a---b---c-d---e"
WAYS = {
    "ab": {"surface": "asphalt"},
    "bc": {"surface": "sett"},
    "cd": {"highway": "steps"},
    "de": {"highway": "track", "surface": "grass"},
}


def test_surfaces_and_hazards_are_where_the_map_has_them(draw):
    terrain = Terrain(draw(ROW, WAYS).timed("a", "e", "walk"))
    metres = {"paved": 200, "cobbles": 200, "ground": 200, "unknown": 100}
    assert terrain.surfaces() == pytest.approx(metres, abs=1)
    found = {each.kind: (round(each.start), round(each.end)) for each in terrain.hazards()}
    assert found["steps"] == (400, 500)
    assert found["rough"][1] == 700
    assert terrain.profile(50) is None


def test_a_profile_rises_with_the_ground_and_a_steep_stretch_has_its_direction(draw):
    drawn = draw("\n  a---------b", "ab")
    heights = geotiff(drawn, lambda east, _: 0.12 * east)
    up, down = (Terrain(drawn.timed(*ends, "bike", elevation=heights)) for ends in ("ab", "ba"))
    distances, metres = up.profile(11)
    assert (metres[7] - metres[3]) / (distances[7] - distances[3]) == pytest.approx(0.12, abs=0.01)
    assert [each.kind for each in up.hazards() + down.hazards()] == ["steep-up", "steep-down"]
