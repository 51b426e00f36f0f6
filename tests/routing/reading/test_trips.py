"""Trips as people have them: counts, desire lines, tracks and several files."""

import zipfile

import geopandas
import numpy as np
import pytest
import shapely

import routing
from routing.importing.pairs import read_pairs
from tests.graphs import preference_of

BARE = preference_of("a>b 1").network
ENDS = np.array([[[11.95, 57.69], [11.97, 57.7]], [[11.99, 57.71], [11.96, 57.68]]])
LINES = geopandas.GeoDataFrame({"flow": [3, 0.5]}, geometry=shapely.linestrings(ENDS), crs=4326)


def read(given):
    return read_pairs(BARE, given, weighted=True)


def saved(folder, text, name="trips.csv"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


@pytest.mark.parametrize(
    "titles",
    [
        "start station longitude,start station latitude,end station longitude,end station latitude",
        "Pickup Centroid Lon,Pickup Centroid Lat,Dropoff Centroid Lon,Dropoff Centroid Lat",
        "home_lng,home_lat,work_lng,work_lat",
        "ox,oy,dx,dy",
        "lon1,lat1,lon2,lat2",
    ],
)
def test_the_usual_titles_of_the_ends_are_known(tmp_path, titles):
    pairs = read(saved(tmp_path, f"{titles}\n11.95,57.69,11.97,57.7\n11.99,57.71,11.96,57.68"))
    assert (pairs.points.tolist(), pairs.weights.tolist()) == (ENDS.tolist(), [1, 1])


@pytest.mark.parametrize(
    ("titles", "cells", "weight"),
    [
        ("Count", "11.9;57.6;11.8;57.7;1,234", 1234),
        ("n", "11.9;57.6;11.8;57.7;1.234", 1.234),
        ("Anzahl", "11,9;57,6;11,8;57,7;1.234", 1234),
        ("num_trips", "11,9;57,6;11,8;57,7;1,234", 1.234),
        ("Number of trips", "11,9;57,6;11,8;57,7;1 234,5", 1234.5),
        ("count;weight", "11.9;57.6;11.8;57.7;7;2", 2),
        ("passenger_count;N°", "11.9;57.6;11.8;57.7;7;2", 1),
    ],
)
def test_a_count_is_read_with_the_files_own_decimal_mark(tmp_path, titles, cells, weight):
    assert read(saved(tmp_path, f"x1;y1;x2;y2;{titles}\n{cells}")).weights.tolist() == [weight]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from;to;count\na;b;1\na;b;", "line 3, has '' where a number of trips"),
        ("from;to;count\na;b;-1", "line 2, has '-1' where a number of trips"),
        ("from;to;count\na;b;1,234", "line 2, has '1,234' where a number of trips"),
        ("from;to;count\na;b;1.250\na;b;12", r"line 2, has '1.250' .* Write 1250 or 1\.2500"),
        ("count;wkt\nmany;LINESTRING (1 2, 3 4)", "row 2, has 'many' where a number of trips"),
        ("from;to;count;flow\na;b;1;2", "both 'count' and 'flow'. Name the one that counts"),
        ("here;there\na;b", "no columns named source and target"),
    ],
)
def test_a_count_that_is_not_clear_is_refused(tmp_path, text, cause):
    with pytest.raises(routing.RoutingError, match=cause):
        read(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("cells", "weights"),
    [
        (["1.250", "3,5"], [1250, 3.5]),
        (["1,250", "3,5"], [1.25, 3.5]),
        (["1,250", "3.5", "7"], [1250, 3.5, 7]),
        (["1.250", "0.875", "7"], [1.25, 0.875, 7]),
        (["1.250", "2.000.000", "7"], [1250, 2e6, 7]),
        (["1.250", "2.125"], [1.25, 2.125]),
    ],
)
def test_without_coordinates_the_other_counts_show_the_decimal_mark(tmp_path, cells, weights):
    rows = "".join(f"a;b;{cell}\n" for cell in cells)
    assert read(saved(tmp_path, f"from;to;count\n{rows}")).weights.tolist() == weights


def test_lines_with_bends_keep_their_counts_beside_a_recording_with_a_riders_weight(tmp_path):
    saved(tmp_path, "count;wkt\n40;LINESTRING (11.95 57.69, 11.96 57.7, 11.97 57.7)", "a.csv")
    alone = read(tmp_path)
    assert (alone.weights.tolist(), alone.remarks) == ([40], [])
    saved(tmp_path, "lon,lat,weight\n11.99,57.71,75\n11.98,57.7,75\n11.96,57.68,75", "b.csv")
    pairs = read(tmp_path)
    assert (pairs.points.tolist(), pairs.weights.tolist()) == (ENDS.tolist(), [40, 1])


def test_a_workbook_is_refused_with_what_to_do(tmp_path):
    with zipfile.ZipFile(tmp_path / "trips.xlsx", "w") as workbook:
        workbook.writestr("xl/workbook.xml", "<workbook/>")
    with pytest.raises(routing.RoutingError, match=r"is a workbook\. Save its table as CSV"):
        read(tmp_path / "trips.xlsx")


def test_a_deeply_nested_shape_beside_a_pair_does_not_end_the_process(tmp_path):
    nested = "GEOMETRYCOLLECTION(" * 10**5 + "POINT EMPTY" + ")" * 10**5
    assert read(saved(tmp_path, f"from;to;wkt\na;b;{nested}"))[0][1:] == ("a", "b", "")


@pytest.mark.parametrize("form", ["table", "geojson", "gpkg", "shp", "csv", "tsv"])
def test_desire_lines_give_their_ends_and_counts(tmp_path, form):
    given, lines = tmp_path / f"lines.{form}", LINES.assign(origin=["Centre", "North"])
    if form == "table":
        given = lines.to_crs(3006)
    elif form == "csv":
        lines.to_wkt().to_csv(given, index=False)
    elif form == "tsv":  # It has both ends' names, which are not those of nodes.
        lines.assign(destination="South").to_wkt().to_csv(given, sep="\t", index=False)
    else:
        lines.to_crs(4326 if form == "geojson" else 3006).to_file(given)
    pairs = read_pairs(routing.load_network(), given, weighted=True)
    assert pairs.points.ravel() == pytest.approx(ENDS.ravel())
    assert (pairs.weights.tolist(), pairs.weighted_by, pairs.faults) == ([3, 0.5], "flow", {})


def test_a_table_with_only_one_known_end_is_not_taken_for_a_track_in_silence(tmp_path):
    pairs = read(saved(tmp_path, "lon,lat,p,q\n11.95,57.69,11.97,57.7\n11.99,57.71,11.96,57.68"))
    assert (len(pairs), "read as one recorded track" in pairs.remarks[0]) == (1, True)


def test_a_row_without_a_line_fails_by_itself():
    pairs = read(geopandas.GeoSeries([*LINES.geometry, None, shapely.Point(1, 2)], list("abcd")))
    assert [pair.fault[-20:] for pair in pairs] == [
        "",
        "",
        *(f" row {r}, has no line." for r in "cd"),
    ]


def test_a_folder_of_tracks_and_tables_gives_all_their_trips_and_tells_of_the_rest(tmp_path):
    def gpx(*points):
        fixes = "".join(f'<trkpt lon="{lon}" lat="{lat}"/>' for lon, lat in points)
        return f"<gpx><trk><trkseg>{fixes}</trkseg></trk></gpx>"

    saved(tmp_path, "x1,y1,x2,y2,count\n11.99,57.71,11.96,57.68,4\n,,,,9", "a.csv")
    saved(tmp_path, gpx((11.95, 57.69), (11.96, 57.71), (11.97, 57.7)), "b.gpx")
    saved(tmp_path, gpx((11.95, 57.69), (11.96, 57.71), (11.9501, 57.69)), "c.gpx")
    saved(tmp_path, "station,docks\nA,3", "d.csv")
    pairs = read(tmp_path)
    expected = [ENDS[1], np.full((2, 2), np.nan), ENDS[0], ENDS[0, [0, 0]]]
    np.testing.assert_array_equal(pairs.points, expected)
    assert (pairs.weights.tolist(), list(pairs.faults)) == ([4, 9, 1, 1], [1])
    assert any("d.csv has no columns named" in each for each in pairs.remarks)
