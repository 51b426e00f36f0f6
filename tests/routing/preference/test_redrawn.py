"""A layer of tracks on a newer map, and "All other streets" in the export of areas."""

import json

import numpy as np
import pytest
import shapely

import routing
from components.service.cities.city import City
from routing.export.geojson import painting_as_geojson
from routing.maps.library import city_source
from routing.network import sphere
from routing.network.streets import WHOLE, Lines
from routing.preference.along import along
from routing.preference.operations import Marks, Rest, StreetLines, Stroke, apply_operations


def metres_of(stretches, streets):
    sides, lows, highs = stretches.within(2 * np.arange(len(streets)))
    return float(streets.lengths(sides) @ (highs - lows)) / WHOLE


def test_a_layer_follows_a_street_that_was_moved_but_marks_no_neighbour(draw):
    drawn = draw("a---b---c\n\nd---e---f", "abc def be")
    old = shapely.get_coordinates([drawn.at(0, 6), drawn.at(203, 9), drawn.at(207, -100)])
    layer = StreetLines(action="add", times=[1], **Lines(old, np.array([0, 3])).packed())
    _, preference = City(city_source(drawn.path)).paintings("drive").paint([layer])
    assert routing.mpup(preference, drawn["a"], drawn["e"]).unpreferred == 0
    streets = preference.network.streets
    assert metres_of(preference.stretches, streets) == pytest.approx(300, abs=12)


@pytest.mark.parametrize("shift", [1, 4])
def test_a_real_route_is_found_again_after_all_its_streets_have_moved(demo_city, example, shift):
    trip = example.model_copy(
        update={"source": (11.961448, 57.702696), "target": (12.009584, 57.69041)}
    )
    route, roads = demo_city.plan(trip).shortest, demo_city.basemap_roads
    streets, points = route.trip.network.streets, shapely.get_coordinates(route.geometry)
    offsets = np.array([0, len(points)])
    moved = Lines(points + shift * np.array([0.6, 0.8]) / sphere.metres_per_degree(57.7), offsets)
    wanted, found = along(streets, Lines(points, offsets)), along(streets, moved, roads)
    assert metres_of(along(streets, moved), streets) < 0.2 * route.length
    assert metres_of(wanted - found, streets) < 0.1 * route.length
    assert metres_of(found - wanted, streets) < 0.15 * route.length  # as the other carriageway


def test_on_its_own_map_a_walk_marks_no_road_beside_its_pavements(demo_city):
    walked, driven = (demo_city.paintings(each).network.streets for each in ("walk", "drive"))
    lines = Lines.unpacked(**walked.lines(np.arange(0, len(walked), 5)).packed())
    found = along(driven, lines, demo_city.basemap_roads)
    assert found.cuts.tolist() == along(driven, lines).cuts.tolist() != []


def test_all_other_streets_are_in_the_export_of_areas(tmp_path):
    network, draw = routing.load_network(), np.random.default_rng(0)
    lines = draw.uniform((11.94, 57.68), (12, 57.71), (5, 3, 2)).tolist()
    actions = ["off", "avoid", "erase", "off", "add"]
    strokes = [Stroke(action=a, points=p, radius=150) for a, p in zip(actions, lines, strict=True)]
    painted = routing.Preference(
        network, *apply_operations(network, Marks.none(), [Rest(), *strokes])[:2]
    )
    (tmp_path / "areas.geojson").write_text(json.dumps(painting_as_geojson([Rest(), *strokes])))
    read = routing.Preference.from_zones(network, tmp_path / "areas.geojson")
    assert 0.5 < (painted.unpreferred == 0).mean() < 0.99
    assert np.abs(read.unpreferred - painted.unpreferred).max() <= 1
    assert np.array_equal(read.open_streets.is_open, painted.open_streets.is_open)
