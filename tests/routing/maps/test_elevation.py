import gzip
import warnings
import zipfile

import numpy as np
import pytest
import rasterio
import shapely

import routing
from routing.export.geojson import plan_as_geojson
from routing.export.tables import front_as_csv
from routing.maps.elevation import rasters
from tests.maps import shared_file
from tests.rasters import geotiff, hgt, slope, sparse_geotiff

# A kilometre, which takes 240 s by bicycle and 720 s on foot where it is flat.
STREET = "\n  a-----p---m---q-----b"
WAYS = "ap pmq qb"


def valley(east, _):
    """60 m deep, between p and q."""
    return 100 - 0.4 * np.maximum(150 - np.abs(east - 600), 0)


@pytest.mark.parametrize(("crs", "cell"), [(32632, 10), (3035, 25), (4326, 0.0003), (3857, 4)])
def test_a_slope_of_5_percent_gives_the_times_and_climbs_of_the_table(draw, crs, cell):
    drawn = draw(STREET, WAYS)
    model = geotiff(drawn, slope, crs, cell)
    expected = {"bike": (240 / 0.55, 240 / 1.7), "walk": (857.7, 604.4), "drive": (125, 125)}
    for profile, times in expected.items():
        up, down = (drawn.timed(*ends, profile, elevation=model) for ends in ("ab", "ba"))
        assert (up.total, down.total) == pytest.approx(times, rel=0.003)
        climbs = up.ascent, up.descent, down.ascent, down.descent
        assert climbs == pytest.approx((50, 0, 0, 50), abs=0.1)


def test_free_flow_counts_no_hills_and_without_a_model_there_is_no_climb(draw):
    drawn = draw(STREET, WAYS)
    route = drawn.shortest("a", "b", "bike", elevation=geotiff(drawn, slope))
    assert (route.total, route.ascent) == pytest.approx((240, 50), abs=0.1)
    assert (drawn.timed("a", "b").ascent, drawn.timed("a", "b").descent) == (None, None)


@pytest.mark.parametrize("tags", [{"bridge": "yes"}, {"bridge": "viaduct"}, {"tunnel": "yes"}])
def test_a_bridge_spans_a_valley_that_a_street_must_go_down_into(draw, tags):
    drawn = draw(STREET, {"ap": {}, "pm": tags, "mq": tags, "qb": {}})
    route = drawn.timed("a", "b", "bike", elevation=geotiff(drawn, valley))
    assert (route.total, route.ascent, route.descent) == pytest.approx((240, 0, 0), abs=0.1)
    drawn = draw(STREET, WAYS)
    route = drawn.timed("a", "b", "bike", elevation=geotiff(drawn, valley))
    assert 45 < route.ascent < 60
    assert route.total > 400


def test_part_of_a_street_over_a_hill_takes_the_time_of_its_own_slope(draw):
    drawn = draw(STREET, "apmqb")
    model = geotiff(drawn, lambda east, _: 100 - 0.05 * np.abs(east - 600))
    up, down = (drawn.timed(*ends, "bike", elevation=model) for ends in ("ap", "qb"))
    assert (up.total, down.total) == pytest.approx((72 / 0.55, 72 / 1.7), rel=0.02)
    assert (up.ascent, down.descent) == pytest.approx((15, 15), abs=0.4)


def test_a_steep_way_down_is_no_faster_than_a_rider_dares(draw):
    drawn = draw(STREET, WAYS)
    model = geotiff(drawn, lambda east, _: 0.1 * east)
    routes = (drawn.timed("b", "a", "bike", elevation=model, pace=pace) for pace in (15, 25, 40))
    assert [3600 / route.total for route in routes] == pytest.approx([30, 35, 40], rel=0.003)


def test_a_models_noise_is_next_to_no_climb(draw):
    drawn, noise = draw(STREET, WAYS), np.random.default_rng(0)
    model = geotiff(drawn, lambda east, _: 50 + noise.normal(0, 2, east.shape), cell=30)
    route = drawn.timed("a", "b", "bike", elevation=model)
    assert route.ascent < 4  # unsmoothed, it is about 25 m
    assert route.total == pytest.approx(240, rel=0.02)


def test_a_void_is_filled_in_with_a_remark(draw):
    drawn = draw(STREET, WAYS)
    model = geotiff(drawn, lambda x, y: np.where(np.abs(x - 450) < 90, np.nan, slope(x, y)))
    with pytest.warns(UserWarning, match=r"no heights for 2\d% of the streets"):
        route = drawn.timed("a", "b", "bike", elevation=model)
    assert (route.ascent, route.descent) == pytest.approx((50, 0), abs=0.1)


@pytest.mark.parametrize("blank", [0, -9999])
def test_a_void_that_the_file_does_not_declare_is_no_cliff(draw, blank):
    drawn = draw(STREET, WAYS)
    model = geotiff(drawn, lambda x, y: np.where(x > 600, blank, slope(x, y)), cell=4)
    with pytest.warns(UserWarning, match="no heights for"):
        route = drawn.timed("a", "b", "bike", elevation=model)
    assert (route.ascent, route.descent) == pytest.approx((25, 0), abs=2.5)


def test_beyond_the_model_is_no_cliff_and_incline_tags_stand_in(draw):
    drawn = draw(STREET, {"ap": {"incline": "-20%"}, "pmq": {}, "qb": {"incline": "5%"}})
    model = geotiff(drawn, slope, east=600)
    with pytest.warns(UserWarning, match="no heights for"):
        whole, first, last = (drawn.timed(*e, "bike", elevation=model) for e in ("ab", "ap", "qb"))
    assert (whole.ascent, whole.descent) == pytest.approx((25, 0), abs=2)
    assert (first.total, last.total) == pytest.approx((72 / 0.55,) * 2, rel=0.01)
    assert last.ascent is None


@pytest.mark.parametrize(("value", "share"), [("5%", 0.55), ("-5", 1.7), ("up", 0.5), ("yes", 1)])
def test_without_a_model_an_incline_tag_counts(draw, value, share):
    drawn = draw(STREET, {"ab": {"incline": value}})
    assert drawn.timed("a", "b", "bike").total == pytest.approx(240 / share, rel=0.001)


def test_a_tile_gives_the_same_however_it_is_packed_and_named(draw, tmp_path):
    drawn = draw(STREET, WAYS)
    content = hgt(drawn, slope)
    for name in ("N59E010.hgt", "n59e010 (1).HGT"):
        (tmp_path / name).write_bytes(content)
    (tmp_path / "N59E010.hgt.gz").write_bytes(gzip.compress(content, 1))
    with zipfile.ZipFile(tmp_path / "tiles.zip", "w") as archive:
        for name in ("P32/N58E010.hgt", "P32/N59E010.hgt", "__MACOSX/._N59E010.hgt"):
            archive.writestr(name, content)
    paths = [path for path in tmp_path.iterdir() if path != drawn.path]
    (ascent,) = {drawn.timed("a", "b", elevation=str(path)).ascent for path in paths}
    assert (len(paths), ascent) == pytest.approx((4, 50), abs=0.9)


def test_several_rasters_make_one_model_and_their_credit_travels_with_the_maps(draw):
    drawn = draw(STREET, WAYS)
    west = geotiff(drawn, slope, name="west.tif", east=600, TIFFTAG_COPYRIGHT="© Lantmäteriet")
    with warnings.catch_warnings(action="error"):
        models = [west, geotiff(drawn, slope, 3035)]
        plan = routing.plan(drawn.preference(elevation=models), drawn["a"], drawn["b"])
    assert plan.mpup.ascent == pytest.approx(50, abs=0.1)
    credit = plan_as_geojson(plan)["attribution"]
    assert credit.startswith("© OpenStreetMap")
    assert credit.endswith("; elevation: © Lantmäteriet, heights.tif")
    assert "elevation: (c) Lantmateriet" in front_as_csv(plan)


def test_heights_in_feet_or_with_a_scale_become_metres(draw):
    drawn = draw(STREET, WAYS)
    model = geotiff(drawn, lambda east, north: slope(east, north) / 0.3048 * 10)
    with rasterio.open(model, "r+") as raster:
        raster.units, raster.scales = ["ft"], [0.1]
    assert drawn.timed("a", "b", elevation=model).ascent == pytest.approx(50, abs=0.1)


@pytest.mark.parametrize(("crs", "cell", "unit"), [(2263, 30, 0.3048006), (32632, 10, 1)])
def test_heights_without_a_unit_are_in_that_of_their_crs(draw, crs, cell, unit):
    drawn = draw(STREET, WAYS)
    model = geotiff(drawn, lambda east, north: slope(east, north) / unit, crs, cell)
    assert drawn.timed("a", "b", elevation=model).ascent == pytest.approx(50, abs=0.1)


def test_the_seas_floor_beside_a_quay_is_no_climb_but_land_below_sea_level_is(draw, tmp_path):
    drawn = draw(STREET, WAYS)
    (tile := tmp_path / "N59E010.hgt").write_bytes(hgt(drawn, valley_to_the_sea))
    assert drawn.timed("a", "b", "bike", elevation=tile).ascent == pytest.approx(2, abs=1)
    np.full((1201, 1201), -250, ">i2").tofile(rift := tmp_path / "N31E035.hgt")
    points = np.array([[35.46, 31.86], [35.02, 31.86]])  # Jericho, and outside its valley
    assert rasters.ElevationModel([rift], points).heights_at(points).tolist() == [-250, 0]


def valley_to_the_sea(east, _):
    """Land at 2 m, and a harbour that is 73 m deep between p and q."""
    return np.where(np.abs(east - 600) < 150, -73, 2)


VRT = b'<VRTDataset rasterXSize="1" rasterYSize="1"><VRTRasterBand band="1"/></VRTDataset>'


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("notes.tif", b"Not a raster", "notes.tif is damaged, cut short or not a raster"),
        ("linked.tif", VRT, "linked.tif is damaged, cut short or not a raster"),
        ("empty.tif", b"", "empty.tif is empty"),
        ("N59E010.hgt", bytes(1000), "N59E010.hgt is damaged"),
        ("N59E010.hgt.gz", b"\x1f\x8b", "N59E010.hgt.gz is damaged"),
        ("hills.hgt", bytes(2 * 1201**2), "hills.hgt must be named for its corner"),
        ("N10E010.hgt", bytes(2 * 1201**2), "N10E010.hgt covers none of this map"),
        ("N59E010.hgt", b"\x80\0" * 1201**2, "N59E010.hgt covers none of this map"),
        ("tiles.zip", b"PK\x05\x06" + bytes(18), "tiles.zip holds no raster"),
        ("absent.tif", None, "Cannot read the elevation .*absent.tif"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "",
)
def test_what_is_no_model_of_the_map_is_refused_by_name(draw, tmp_path, name, content, cause):
    if content is not None:
        (tmp_path / name).write_bytes(content)
    with pytest.raises(routing.RoutingError, match=cause):
        draw(STREET, WAYS).timed("a", "b", elevation=tmp_path / name)


@pytest.mark.filterwarnings("ignore:Dataset has no geotransform")
@pytest.mark.parametrize(
    ("dtype", "cause"), [("int16", "does not say where"), ("uint8", "is a picture")]
)
def test_a_picture_is_refused(draw, tmp_path, dtype, cause):
    with rasterio.open(path := tmp_path / "x.tif", "w", "GTiff", 2, 2, 1, dtype=dtype) as new:
        new.write(np.zeros((1, 2, 2), dtype))
    with pytest.raises(routing.RoutingError, match=f"x.tif {cause}"):
        draw(STREET, WAYS).timed("a", "b", elevation=path)


def test_a_tile_that_unpacks_past_the_limit_is_refused(draw, tmp_path, monkeypatch):
    monkeypatch.setattr(rasters, "MOST_UNPACKED_BYTES", 2**20)
    (path := tmp_path / "N59E010.hgt.gz").write_bytes(gzip.compress(bytes(2**21)))
    with pytest.raises(routing.RoutingError, match="over the limit of 1 MB"):
        draw(STREET, WAYS).timed("a", "b", elevation=path)


def test_aachens_lousberg_is_climbed_as_high_as_its_tile_says():
    paths = shared_file("osm/aachen.osm.pbf"), shared_file("elevation/N50E006.hgt")
    network = routing.load_network(paths[0], "bike", elevation=paths[1])
    ends = [(6.0905, 50.7765), (6.0792, 50.7872)]
    nothing, points = routing.Preference.from_edges(network, []), shapely.points(ends)
    up, down = (routing.shortest_path(nothing, *each) for each in (points, points[::-1]))
    tile = np.fromfile(paths[1], ">i2").reshape(1201, 1201)
    low, high = (tile[round((51 - lat) * 1200), round((lon - 6) * 1200)] for lon, lat in ends)
    assert up.ascent - up.descent == pytest.approx(high - low, abs=12)
    assert up.total > 1.6 * down.total


def test_a_raster_with_too_many_cells_is_refused_before_it_is_read(tmp_path):
    path = sparse_geotiff(tmp_path / "fine.tif", 10**10)
    with pytest.raises(routing.RoutingError, match=r"fine\.tif has over 1,000,000,000 cells"):
        rasters.read_grids(path, np.array([[11.901, 57.661], [12.049, 57.739]]))
