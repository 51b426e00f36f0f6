"""A city's example must persuade: a detour that pays, on a route that a person would take."""

import pytest
import shapely

from components.service.cities.city import City
from components.service.cities.example import best_example
from routing.maps.library import city_source
from tests.maps import shared_file


@pytest.mark.parametrize("name", ["demo", "aachen", "portland"])
def test_the_mpnsp_pays_goes_its_own_way_and_does_not_zigzag(demo_city, example, name):
    if name == "demo":
        plan = demo_city.plan(example)
    else:  # It is searched for anew, since the cache may hold one from an earlier run.
        city = City(city_source(shared_file(f"osm/{name}.osm.pbf")))
        plan = city.plan(best_example(city))
    shortest, mpnsp = plan.shortest, plan.mpnsp
    added, saved = mpnsp.total - shortest.total, shortest.unpreferred - mpnsp.unpreferred
    assert saved >= 1.5 * added >= 60

    line = mpnsp.geometry
    for other in (shortest, plan.mpup):
        assert (line - other.geometry.buffer(0.0005)).length > line.length / 3

    # It never crosses itself, is hardly harder to follow than the shortest, and keeps heading on.
    assert line.is_simple
    assert len(mpnsp.directions) <= len(shortest.directions) + 5
    start, end = shapely.get_coordinates(line)[[0, -1]]
    progress = (shapely.get_coordinates(line) - start) @ (end - start) / sum((end - start) ** 2)
    assert sum((progress[:-1] - progress[1:]).clip(0)) < 0.15
