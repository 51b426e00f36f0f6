"""What a table of fixes accepts, a table of pairs accepts too, and with the same meaning."""

import csv
import io

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

import routing
from routing.importing.pairs import read_pairs
from routing.reading.coordinates import degrees_of
from routing.reading.track_tables import csv_tracks
from tests.graphs import preference_of

BARE = preference_of("a>b 1").network
PORTLAND, AACHEN = (-122.68, 45.525), (6.085, 50.775)
SANTIAGO = (-70.65, -33.45)


def fixes_in(text):
    (track,), remarks = csv_tracks(text.encode(), "a.csv")
    return track.segments[0], remarks


def points_of(pairs):
    assert [pair.fault for pair in pairs if pair.fault] == []
    return shapely.get_coordinates([end for pair in pairs for end in (pair.source, pair.target)])


@pytest.mark.parametrize(
    ("titles", "cells", "point"),
    [
        ("{}Lat;{}LNG", "50,775;6,085", AACHEN),
        ("{}LATITUDE;N/S;{}LONGITUDE;E/W", "45.525;N;122.68;W", PORTLAND),
        ("{}lat;{}lon;N/S;E/W", "33.45;70.65;s;w", SANTIAGO),
        ("{}lat;;{}lon;dir", "33.45;South;70.65;West", SANTIAGO),
        ("{}GPSLatRef;{}GPSLat;{}GPSLongRef;{}GPSLong", "S;33.45;W;70.65", SANTIAGO),
        ("{}lat_ns;{}lat;{}lon_ew;{}lon", "N;45.525;W;-122.68", PORTLAND),
        ("{}lat;{}lon;heading", "50.775;6.085;W", AACHEN),
        ("{}lat;note;{}lon;speed", "50.775;home;6.085;3", AACHEN),
        ("{}Breite;{}Länge", "50°46'30\"N;6°05'06\"O", AACHEN),
        ("{}Latitud;{}Longitud", "33º 27′ S;70º 39′ O", SANTIAGO),  # noqa: RUF001
        ("{}Latitud;N/S;{}Longitud;E/O", "33,45;S;70,65;O", SANTIAGO),
        ("{}Longitud;{}lat;{}lon", "12;N 45° 31.5;W 122° 40,8'", PORTLAND),
        ("{}x;{}y;{}Länge;{}Breite", "-122:40:48;45 31 30;4;2", PORTLAND),
        ("{}latitudeE7;{}longitudeE7", "507750000;60850000", AACHEN),
        ("{}lat;{}lon;{}lat", "50.775;6.085;50.775", AACHEN),
        ("{}geometry", "POINT (6.085 50.775)", AACHEN),
    ],
)  # fmt: skip
def test_fixes_and_pairs_are_read_alike(tmp_path, titles, cells, point):
    fixes, remarks = fixes_in(f"{titles.replace('{}', '')}\n{cells}")
    assert (fixes[0, :2].tolist(), remarks) == (pytest.approx(point), "")
    header = ";".join(titles.replace("{}", end) for end in ("Source_", "target "))
    (tmp_path / "a.csv").write_text(
        f"{header}\n{cells};{cells}", encoding="cp1252", errors="ignore"
    )
    frame = pd.DataFrame([f"{cells};{cells}".split(";")], columns=header.split(";"))
    for pairs in tmp_path / "a.csv", frame:
        assert points_of(read_pairs(BARE, pairs)).ravel() == pytest.approx(point * 2)


@pytest.mark.parametrize(
    ("titles", "cells", "cause"),
    [
        ("{}lat;{}lon", "50.7;6.1 O", "has '50.7' and '6.1 O' where a latitude"),
        ("{}lat;N/S;{}lon;E/W", "50.7;N;6.1;O", "'6.1' and 'O' where a latitude"),
        ("{}lat;N/S;{}lon;E/W", "-50.7;N;6.1;E", "has '-50.7' and 'N'"),
        ("{}lat;{}lon", "50°61';6", "where a latitude"),
        ("{}lat;{}lon", "95;6", "has '95' and '6'"),
        ("{}lat;{}lon;{}LAT", "50;6;51", "two different columns named '.*lat'"),
    ],
)
def test_fixes_and_pairs_are_refused_alike(tmp_path, titles, cells, cause):
    def route_pairs():
        header = ";".join(titles.replace("{}", end) for end in ("from_", "to_"))
        (tmp_path / "a.csv").write_text(f"{header}\n{cells};{cells}", encoding="utf-8")
        (pair,) = read_pairs(BARE, tmp_path / "a.csv")
        raise routing.RoutingError(pair.fault)

    for read in route_pairs, lambda: fixes_in(f"{titles.replace('{}', '')}\n{cells}"):
        with pytest.raises(routing.RoutingError, match=cause):
            read()


@settings(max_examples=50)
@given(st.integers(-180 * 36000, 180 * 36000), st.data())
def test_degrees_minutes_and_seconds_give_the_angle_that_they_were_made_from(tenths, data):
    degrees, rest = divmod(abs(tenths), 36000)
    form = data.draw(
        st.sampled_from(["{}°{:02}'{:04.1f}\"", "{}° {}’ {}”", "{}:{}:{}", "{} {} {}"])
    )
    size, letter = form.format(degrees, rest // 600, rest % 600 / 10), "W" if tenths < 0 else "E"
    for text in f"{size}{letter}", f"{letter} {size}", f"-{size}" if tenths < 0 else size:
        assert degrees_of(text.replace(".", ",")) == pytest.approx(tenths / 36000)


@pytest.mark.parametrize(
    ("titles", "first", "second", "seconds"),
    [
        ("Time (s)", "0", "1,5", 1.5),
        ("Time [min]", "1", "3", 120),
        ("UTC TIME", "23:59:58", "00:00:03", 5),
        ("UTC DATE;UTC TIME", "2020/05/01;08:00:00", "2020/05/02;08:00:01", 86401),
        ("DATE;TIME", "090421;131559", "090421;131600", 1),
        ("Datum;Uhrzeit", "01.02.2024;23:59", "02.02.2024;0:01", 120),
        ("time", "1/2/24 11:59:30 AM", "1/2/24 12:00:00 PM", 30),
        ("time", "12/01/2024 23:59", "13/01/2024 00:01", 120),
        ("recorded_at", "2024-02-01T08:00:00Z", "2024-02-01T08:00:07Z", 7),
        ("time", "01/02/2024 23:59", "02/02/2024 00:01", "such as '01/02/2024 23:59'"),
        ("moving_time", "1", "2", "column 'moving_time' that was not read"),
    ],
)
def test_a_time_is_used_or_else_remarked_on(titles, first, second, seconds):
    rows = f"60;10;{first}\n60;10.1;{second}\n"
    fixes, remarks = fixes_in(f"lat;lon;{titles}\n{rows}")
    if isinstance(seconds, str):
        assert (np.isnan(fixes[:, 2]).all(), seconds in remarks) == (True, True)
    else:
        assert (fixes[1, 2] - fixes[0, 2], remarks) == (seconds, "")


def test_the_durations_of_steps_do_not_reorder_a_track():
    rows = [f"60,{10 + i / 1000},{i * 7 % 5}" for i in range(30)]
    fixes, remarks = fixes_in("\n".join(["lat,lon,Time (s)", *rows]))
    assert ((np.diff(fixes[:, 0]) > 0).all(), "is no clock" in remarks) == (True, True)


@settings(max_examples=25)
@given(data=st.data())
def test_a_file_of_pairs_is_read_however_it_was_saved(tmp_path_factory, data):
    def one(*choices):
        return data.draw(st.sampled_from(choices))

    points = np.random.default_rng(one(0, 1, 2)).uniform(-80, 80, (3, 4)).round(6)
    titles = one(
        "source_lon source_lat target_lon target_lat",
        "start_lng start_lat end_lng end_lat",
        "Pickup_Longitude Pickup_Latitude Dropoff_Longitude Dropoff_Latitude",
        "lon1 lat1 lon2 lat2",
        "Länge_von Breite_von Länge_nach Breite_nach",
    ).split()
    mark, order = one(".", ","), data.draw(st.permutations(range(4)))
    rows = [titles, *([str(each).replace(".", mark) for each in row] for row in points)]
    text = io.StringIO()
    text.write(one("", "My trips\n\n", "# exported, today\n"))
    writer = csv.writer(text, delimiter=one(*",;\t|"), lineterminator=one("\n", "\r\n\r\n"))
    rows.insert(1, one([""] * 4, ["-"] * 4, ["deg"] * 4))
    writer.writerows([row[i] for i in order] for row in rows + rows[: one(0, 1)])
    path = tmp_path_factory.getbasetemp() / "pairs.csv"
    path.write_bytes(text.getvalue().encode(one("utf-8", "utf-8-sig", "utf-16", "cp1252")))
    pairs = read_pairs(BARE, path)
    assert [pair.label for pair in pairs] == [0, 1, 2]
    assert points_of(pairs).tolist() == points.reshape(-1, 2).tolist()


def test_a_list_of_dicts_and_a_dict_of_lists_are_tables():
    rows = [{"target": "b", "source": "a", "note": 1}]
    for pairs in rows, iter(rows), {"target": ["b"], "source": ["a"]}:
        assert list(read_pairs(BARE, pairs)) == [(0, "a", "b", "")]
    with pytest.raises(routing.RoutingError, match="Each pair must be"):
        read_pairs(BARE, [{"a", "b"}])


def test_one_bad_node_id_costs_only_its_own_row(tmp_path):
    network = routing.Network.from_edges([(1000, 2, 5), (2, "3", 5)])
    (path := tmp_path / "a.csv").write_text("source,target\n1 000,2\n?,2\n2.0,3\n")
    for pairs in path, pd.read_csv(path):
        first, bad, last = read_pairs(network, pairs)
        assert (first, last) == ((0, 1000, 2, ""), (2, 2, "3", ""))
        assert "has '?' where a node of the network should be" in bad.fault


def test_coordinates_count_unless_the_names_beside_them_are_the_nodes_there(draw):
    drawn = draw("a" + "-" * 40 + "b", "ab")
    network, a, b = drawn.preference().network, drawn["a"], drawn["b"]
    places = {"source_lon": [a.x], "source_lat": [a.y], "target_lon": [b.x], "target_lat": [b.y]}

    def ends(source, target, table=places):
        return read_pairs(network, {"source": [source], "target": [target]} | table)[0][1:3]

    assert ends("Home", "Work") == (a, b)
    assert ends(ord("a"), ord("b")) == (ord("a"), ord("b"))
    assert ends(ord("b"), ord("a")) == (a, b)  # the numbers of stations, which nodes happen to have
    assert ends(ord("b"), ord("a"), dict.fromkeys(places, (5e5,))) == (ord("b"), ord("a"))
    projected = {"source": a, "target": b}
    projected = {k: geopandas.GeoSeries([v], crs=4326).to_crs(3857) for k, v in projected.items()}
    for table in geopandas.GeoDataFrame(projected, geometry="source"), pd.DataFrame(projected):
        assert points_of(read_pairs(network, table)).ravel() == pytest.approx([a.x, a.y, b.x, b.y])
