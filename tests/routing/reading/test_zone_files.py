import json
import sqlite3
import zipfile
from contextlib import closing

import geopandas
import pytest
import shapely

import routing
from routing.reading.zone_files import zones_in
from tests.maps import shared_file

SQUARE = shapely.box(10, 60, 10.01, 60.01)
TABLE = geopandas.GeoDataFrame({"NAMN": ["Öst"], "code": [7]}, geometry=[SQUARE], crs=4326)


def zipped(path, **members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name.replace("_", "."), content)
    return path


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("berlin-bezirke-shp.zip", 12, "Mitte"),
        ("berlin-bezirke.geojson", 12, "Mitte"),
        ("berlin-bezirke.kml", 12, "Mitte"),
        ("berlin-districts-3857.geojson", 138, "Blankenfelde/Niederschönhausen"),
        ("berlin-districts-3857.zip", 138, "Blankenfelde/Niederschönhausen"),
        ("berlin-line.kmz", 1, "Kaiser Wilhelm"),
        ("berlin-postcodes.zip", 190, "10115"),
        ("copenhagen-districts.geojson", 10, "Indre By"),
        ("kuala-lumpur-my-maps.kmz", 77, "WPKL-17"),
        ("milan-districts.geojson", 88, "Umbria - Molise"),
        ("milan-municipi.zip", 9, "Municipio 1"),
        ("milan-my-maps-lines.kml", 1, "Grids on-off"),
        ("milan-ring.geo.json", 1, ""),
        ("portland-neighbourhoods.geojson", 63, "Hillsdale"),
    ],
)
def test_real_files_give_the_shapes_that_gdal_finds_and_their_names(name, count, first):
    zones, problems = zones_in(path := shared_file(f"zones/{name}"))
    assert (len(zones), zones[0].name, problems) == (count, first, [])
    theirs = [
        shape
        for layer in geopandas.list_layers(path).name
        for shape in geopandas.read_file(path, layer=layer).to_crs(4326).geometry
    ]
    for zone, shape in zip(zones, theirs, strict=True):
        ours = zone.shape.area, zone.shape.length, *zone.shape.bounds
        assert ours == pytest.approx((shape.area, shape.length, *shape.bounds))


def test_real_files_of_points_say_so():
    with pytest.raises(routing.RoutingError, match="only points"):
        zones_in(shared_file("zones/milan-stations-points.zip"))
    zones, (problem,) = zones_in(shared_file("zones/several-shapefiles.zip"))
    assert (len(zones), "layer1.shp holds only points" in problem) == (40, True)


def test_all_layers_of_a_geopackage_are_read_each_in_its_crs(tmp_path):
    TABLE.to_crs(3857).to_file(tmp_path / "a.gpkg", layer="one")
    TABLE.assign(NAMN="Väst").to_crs(3006).to_file(tmp_path / "a.gpkg", layer="two")
    zones, _ = zones_in((tmp_path / "a.gpkg").rename(tmp_path / "A.GPKG"))
    assert [zone.name for zone in zones] == ["Öst", "Väst"]
    assert all(zone.shape.equals_exact(SQUARE, 1e-8) for zone in zones)


def test_one_bad_file_in_an_archive_does_not_cost_the_others(tmp_path):
    path = zipped(tmp_path / "a.zip", bad_kml="<kml><Placemark>", good_GEOJSON=TABLE.to_json())
    (zone,), (problem,) = zones_in(path)
    assert (zone.name, zone.shape.equals(SQUARE)) == ("Öst", True)
    assert problem.startswith("a.zip/bad.kml is damaged")


def test_only_the_named_areas_count(draw):
    drawn = draw("p q r s\na-------b\nw x y z", "ab")
    shapes = [drawn.box("p", "x"), drawn.box("r", "z")]
    table = geopandas.GeoDataFrame({"name": ["Järntorget", "Haga"]}, geometry=shapes)
    network = drawn.preference().network
    preference = routing.Preference.from_zones(network, table, names=["jarntorget"])
    assert routing.mpup(preference, drawn["a"], drawn["b"]).unpreferred == pytest.approx(
        30, abs=0.1
    )
    with pytest.raises(routing.RoutingError, match="Did you mean 'Haga'"):
        routing.Preference.from_zones(network, table, names=["Hagga"])


@pytest.mark.parametrize("name", ["a.gpkg", "a.kml", "a.shp", "a.geojson", "a.zip"])
def test_a_file_that_points_to_another_never_gets_that_one_read(tmp_path, name):
    TABLE.to_file(other := tmp_path / "private.geojson")
    pointer = (
        f'<OGRVRTDataSource><OGRVRTLayer name="private"><SrcDataSource>{other}</SrcDataSource>'
        "</OGRVRTLayer></OGRVRTDataSource>"
    )
    (tmp_path / "proof.gpkg").write_text(pointer)
    assert len(geopandas.read_file(tmp_path / "proof.gpkg")) == 1  # GDAL alone would follow it
    (tmp_path / name).write_text(pointer)
    if name == "a.zip":
        zipped(tmp_path / name, a_gpkg=pointer, b_shp=pointer, b_shx=pointer, c_kml=pointer)
    with pytest.raises(routing.RoutingError):
        zones_in(tmp_path / name)


@pytest.mark.parametrize("setting", ["+nadgrids=@null,other.gsb", "+file=other", "+proj=a/b"])
def test_a_crs_may_hold_only_settings_that_name_no_file(tmp_path, setting):
    TABLE.to_crs(3857).to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").write_text(wkt := TABLE.to_crs(3857).crs.to_wkt("WKT1_GDAL"))
    assert zones_in(tmp_path / "a.shp").zones[0].shape.equals_exact(SQUARE.reverse(), 1e-8)
    (tmp_path / "a.prj").write_text(wkt.replace("+nadgrids=@null", setting))
    with pytest.raises(routing.RoutingError, match="another file"):
        zones_in(tmp_path / "a.shp")


def test_a_view_that_old_writers_add_is_never_run(tmp_path):
    TABLE.to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        database.execute("CREATE VIEW spatial_ref_sys AS SELECT * FROM a")
    assert len(zones_in(tmp_path / "a.gpkg").zones) == 1
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database, database:
        for table in ("gpkg_contents", "gpkg_geometry_columns"):
            database.execute(f"UPDATE {table} SET table_name = 'spatial_ref_sys'")
    with pytest.raises(routing.RoutingError, match="damaged"):
        zones_in(tmp_path / "a.gpkg")


def test_geojson_in_memory_is_read_and_zones_that_miss_the_map_are_told(draw):
    network = routing.load_network(draw("a---b", "ab").path)
    near = SQUARE.buffer(0.001)
    assert routing.Preference.from_zones(network, near.__geo_interface__).unpreferred.max() == 0
    with pytest.warns(UserWarning, match="avoided areas touch no street.*swapped"):
        routing.Preference.from_zones(network, near).avoiding(shapely.box(59, 9, 61, 11))


def test_links_in_kml_and_in_a_crs_are_not_followed(tmp_path):
    TABLE.to_file(tmp_path / "other.kml", driver="KML")
    link = "<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>"
    (tmp_path / "a.kml").write_text(link)
    crs = {"type": "link", "properties": {"href": "other.prj", "type": "ogcwkt"}}
    (tmp_path / "a.geojson").write_text(json.dumps(TABLE.__geo_interface__ | {"crs": crs}))
    TABLE.to_file(tmp_path / "a.shp")
    (tmp_path / "a.prj").write_text('GEOGCS["x",EXTENSION["PROJ4","+init=other:1"]]')
    TABLE.to_file(tmp_path / "a.gpkg")
    with closing(sqlite3.connect(tmp_path / "a.gpkg")) as database:
        database.execute("CREATE VIEW program AS SELECT * FROM a")
    causes = {"kml": "links to", "geojson": "EPSG code", "shp": "another file", "gpkg": "views"}
    for suffix, cause in causes.items():
        with pytest.raises(routing.RoutingError, match=cause):
            zones_in(tmp_path / f"a.{suffix}")


def features(shape, **columns):
    names = {"name": ["one", "two"]}
    return geopandas.GeoDataFrame(names | columns, geometry=[shape] * 2, crs=4326)


@pytest.mark.parametrize(
    ("shape", "column", "values", "suffix"),
    [
        (SQUARE.exterior, "trees", [0.2, 1], "geojson"),
        (SQUARE.exterior, "trees", ["0,2", "0,9"], "kml"),
        (SQUARE.exterior, "LTS", [1, 4], "gpkg"),
        (SQUARE.exterior, "preferred", [True, False], "geojson"),
        (SQUARE, "BikeScore", [35, 90], "shp"),
        (SQUARE, "score", [0.3, None], "geojson"),
    ],
)
def test_shapes_with_scores_count_only_when_they_are_chosen(
    draw, tmp_path, shape, column, values, suffix
):
    network = draw("a---b", "ab").preference().network
    table = features(shape if shape.area else shapely.LineString(shape), **{column: values})
    table.to_file(path := tmp_path / f"a.{suffix}", driver="KML" if suffix == "kml" else None)
    for zones in path, table:
        with pytest.raises(routing.RoutingError, match=f"has scores in its column '{column}'"):
            routing.Preference.from_zones(network, zones)
    chosen = routing.Preference.from_zones(network, path, names=["two"])
    assert chosen.unpreferred.tolist() == [0, 0]
    with pytest.raises(routing.RoutingError, match="has scores"):
        chosen.avoiding(path)


def test_sizes_styles_flags_and_a_census_are_no_scores():
    plain = {"Shape_Leng": [0.1, 0.2], "stroke-opacity": [0.5, 1], "oneway": [0, 1]}
    plain |= {"operating": [1, 2], "rating": [5, 5], "width": [0.5, 0.9], "id": [7, 8]}
    for table in features(SQUARE.exterior, **plain), features(SQUARE, under_18=[0.2, 0.3]):
        assert [zone.scores for zone in zones_in(table).zones] == [None, None]
