"""Long lines are read as arrays, and must give what short ones give."""

import json

import numpy as np
import pytest
import shapely

from routing import RoutingError
from routing.reading.geojson import geojson_features


def shapes_of(count):
    turn = np.linspace(0, 2 * np.pi, count, endpoint=False)
    points = np.column_stack((np.cos(turn), np.sin(turn)))
    line, area = shapely.LineString(points), shapely.Polygon(points, [points / 2])
    return [
        line,
        area,
        shapely.MultiPoint(points),
        shapely.MultiLineString([line] * count),
        shapely.MultiPolygon([area] * count),
    ]


@pytest.mark.parametrize("count", [4, 50])
@pytest.mark.parametrize("change", [shapely.force_2d, shapely.force_3d])
def test_shapes_of_any_length_are_read_as_they_were_written_but_for_heights(count, change):
    for shape in shapes_of(count):
        written = json.loads(shapely.to_geojson(change(shape)))
        ((found, _),) = geojson_features(written, "a.geojson")
        assert found.equals_exact(shape, 1e-12)
        assert not found.has_z


@pytest.mark.parametrize("count", [4, 50])
@pytest.mark.parametrize("last", [[9, 9, 100], [9, 9, None]])
def test_a_single_point_may_have_a_height(count, last):
    written = {"type": "LineString", "coordinates": [[1, 2]] * count + [last]}
    ((found, _),) = geojson_features(written, "a.geojson")
    assert list(found.coords) == [(1, 2)] * count + [(9, 9)]


@pytest.mark.parametrize("count", [4, 50])
@pytest.mark.parametrize(
    ("kind", "point"),
    [
        *[("LineString", each) for each in (["1", "2"], [1, None], [1], [[1, 2], [3, 4]])],
        *[(each, [1, 2]) for each in ("Point", "Polygon", "MultiLineString", "MultiPolygon")],
    ],
)
def test_what_is_no_list_of_points_at_the_right_depth_is_refused(count, kind, point):
    with pytest.raises(RoutingError, match=f"a {kind} whose coordinates are not"):
        geojson_features({"type": kind, "coordinates": [point] * count}, "a.geojson")
