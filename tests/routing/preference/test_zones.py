import json
import random
import zipfile

import geopandas
import numpy as np
import pytest
import shapely
from shapely import GeometryCollection, LineString, Polygon

import routing
from routing.preference.stretches import Stretches
from tests.maps import shared_file

STREET = """
  p q  r  u
a-s-t-----------------b
  w x  y  z
"""  # 1,100 m long


@pytest.fixture
def drawn(draw):
    return draw(STREET, "ab")


def preferred_metres(drawn, zones, source="a", target="b"):
    route = routing.shortest_path(drawn.preference(zones), drawn[source], drawn[target])
    return round((route.total - route.unpreferred) * 10)


def test_a_zone_over_part_of_a_street_prefers_just_that_part(drawn):
    zone = drawn.box("p", "x")
    assert preferred_metres(drawn, zone) == preferred_metres(drawn, zone, "b", "a") == 100
    assert preferred_metres(drawn, zone, "t", "b") == 0
    assert preferred_metres(drawn, zone, "s", "t") == 100


def test_overlapping_zones_count_once(drawn):
    assert preferred_metres(drawn, [drawn.box("p", "y"), drawn.box("q", "z")]) == 400


def test_holes_are_kept_and_a_bow_tie_is_repaired(drawn):
    hole = drawn.box("q", "y").buffer(-1e-9)
    assert preferred_metres(drawn, GeometryCollection([drawn.box("p", "z") - hole])) == 250
    assert preferred_metres(drawn, Polygon([drawn[corner] for corner in "pzuw"])) == 400


def test_a_line_prefers_the_street_along_it(drawn):
    assert preferred_metres(drawn, LineString([drawn["s"], drawn["t"]])) == 130


def test_two_preferences_join(drawn):
    network = drawn.preference().network
    a, b = (routing.Preference.from_zones(network, drawn.box(*ends)) for ends in ("px", "rz"))
    assert routing.mpup(a | b, drawn["a"], drawn["b"]).unpreferred == pytest.approx(85, abs=0.1)


@pytest.mark.parametrize("name", ["z.gpkg", "z.shp", "z.geojson", "z.kml", "z.zip"])
def test_a_file_in_a_projected_crs_gives_the_same_zone(drawn, tmp_path, name):
    table = geopandas.GeoDataFrame(geometry=[drawn.box("p", "x")], crs=4326).to_crs(32632)
    table.to_file(tmp_path / name.replace(".zip", ".shp"), driver={"z.kml": "KML"}.get(name))
    if name == "z.zip":
        with zipfile.ZipFile(tmp_path / name, "w") as archive:
            for part in ("shp", "shx", "dbf", "prj"):
                archive.write(tmp_path / f"z.{part}", f"folder/z.{part}")
            archive.writestr("__MACOSX/folder/._z.shp", "junk")
    assert preferred_metres(drawn, tmp_path / name) == preferred_metres(drawn, table) == 100


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_geojson_is_read_however_it_was_saved(drawn, tmp_path, encoding):
    unclosed = [[*point, 12.5] for point in drawn.box("p", "x").exterior.coords[:-1]]
    shapes = [None, {"type": "Polygon", "coordinates": [unclosed]}]
    features = [{"type": "Feature", "properties": {"name": "Ö"}, "geometry": s} for s in shapes]
    text = json.dumps({"features": features, "type": "FeatureCollection"}, ensure_ascii=False)
    (tmp_path / "ZONES.JSON").write_text(text, encoding=encoding)
    assert preferred_metres(drawn, tmp_path / "ZONES.JSON") == 100


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ('{"type": "Polygon", "coordinates": [[[1, 2]', "not valid JSON"),
        ('{"type": "Point", "coordinates": [1, 2]}', "only points"),
        ('{"type": "Polygon", "coordinates": [[1, 2], [3, 4]]}', "3 levels"),
        ('{"type": "LineString", "coordinates": [[5e5, 6e6], [6e5, 6e6]]}', "not longitude"),
        ('{"type": "Polygon", "coordinates": [[[1, 2], [3, 4]]]}', "at least 3 points"),
        ('{"type": "Topology", "arcs": []}', "unknown type"),
        ('// Parks\n{"type": "Point", "coordinates": [1, 2]}', "not valid JSON.*line 1, column 1"),
        ('{"type": "Point", "coordinates": ["1", "2"]}', "not a list of two numbers"),
        ("name,lat", "is not GeoJSON"),
    ],
)
def test_a_bad_zone_file_is_refused_with_its_cause(drawn, tmp_path, content, cause):
    (tmp_path / "zones.geojson").write_text(content)
    with pytest.raises(routing.RoutingError, match=cause):
        drawn.preference(tmp_path / "zones.geojson")


def test_features_that_are_not_written_to_the_letter_still_count(drawn, tmp_path):
    bare, untyped = drawn.box("p", "x"), {"geometry": drawn.box("r", "z").__geo_interface__}
    collection = {"type": "FeatureCollection", "features": [bare.__geo_interface__, untyped]}
    with zipfile.ZipFile(tmp_path / "~z.zip", "w") as archive:
        archive.writestr("zones.json", json.dumps(collection))
        archive.writestr("metadata.json", '{"author": "me"}')
    assert preferred_metres(drawn, tmp_path / "~z.zip") == 250


@pytest.mark.long
def test_real_invalid_polygons_prefer_the_streets_that_shapely_finds_in_them():
    network = routing.load_network(shared_file("osm/copenhagen.osm.pbf"), "bike")
    table = geopandas.read_file(shared_file("zones/copenhagen-districts.geojson"))[::2]
    preference = routing.Preference.from_zones(network, table)
    area = shapely.union_all(shapely.make_valid(table.geometry.array, method="structure"))
    lines = network.streets.lines(network.arcs.side >> 1).to_shapely()
    shapely.prepare(area)
    inside, outside = shapely.contains(area, lines), shapely.disjoint(area, lines)
    assert min(inside.sum(), outside.sum()) > 1000
    assert not preference.unpreferred[inside].any()
    assert (preference.unpreferred[outside] == network.arcs.time[outside]).all()


def test_stretches_combine_as_sets_do():
    def as_set(stretches):
        grid = [(side, at) for side in range(3) for at in range(12)]
        return {
            cell for cell, on in zip(grid, stretches.covers(*np.array(grid).T), strict=True) if on
        }

    for seed in range(200):
        draw, pairs = random.Random(seed), []
        for _ in range(2):
            rows = [(draw.randrange(3), *sorted(draw.choices(range(12), k=2))) for _ in range(4)]
            cells = {(side, at) for side, low, high in rows for at in range(low, high)}
            pairs.append((Stretches.on_sides(*np.array(rows).T), cells))
        (a, in_a), (b, in_b) = pairs
        assert [as_set(a | b), as_set(a - b), as_set(a ^ b)] == [
            in_a | in_b,
            in_a - in_b,
            in_a ^ in_b,
        ]
