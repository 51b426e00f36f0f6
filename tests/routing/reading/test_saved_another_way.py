"""The same content, saved another way, gives the same result."""

import csv
import gzip
import io
import json
from datetime import datetime, timedelta, timezone
from xml.sax.saxutils import escape

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from routing.reading.documents import parsed_toml
from routing.reading.text import decoded
from routing.reading.zone_files import zones_in
from tests.tracks import read

WESTERN = ["Öst", "São João", "Parks & Gardens", "A&B <x>", "=1+1", 'The "old", town; £5 ½', "Ærø"]
UNICODE = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
few = settings(max_examples=25)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("saved")


def trips_of(draw, names):
    """Fixes by name: lon, lat and seconds."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    return {
        name: np.column_stack(
            (
                (random.uniform(-80, 80, 2) + random.normal(0, 1e-3, (5, 2))).round(6),
                1_700_000_000 + random.integers(1, 60, 5).cumsum(),
            )
        ).tolist()
        for name in names
    }


def some(draw, names):
    return draw(st.lists(st.sampled_from(names), min_size=1, max_size=3, unique=True))


def one(draw, *choices):
    return draw(st.sampled_from(choices))


def iso(seconds, hours):
    return datetime.fromtimestamp(seconds, timezone(timedelta(hours=hours))).isoformat()


def save(draw, path, text, encoding):
    content = text.replace("\n", one(draw, "\n", "\r\n", "\r")).encode(encoding)
    path.write_bytes(one(draw, bytes, gzip.compress)(content))
    return path


def xml_style(draw):
    """The names to use, their encoding, a declaration, and a way to write text."""
    encoding, names = one(
        draw,
        *((each, [*WESTERN, "Центр"]) for each in UNICODE),
        ("ISO-8859-1", WESTERN),
        ("windows-1251", ["Центр", "Парк & сад"]),
        ("ISO-8859-2", ["Łódź", "Żoliborz & Wola"]),
        ("Shift_JIS", ["東京", "上野 & 浅草"]),
    )
    declared = one(draw, "UTF-8", "UTF-16") if encoding in UNICODE else encoding
    head = one(draw, "", " \n ") + f'<?xml version="1.0" encoding="{declared}"?>\n'
    text = one(draw, escape, "<![CDATA[{}]]>".format, lambda name: name.replace("<", "&lt;"))
    return some(draw, names), encoding, head + one(draw, "", "<!-- R&D -->\n"), text


def assert_tracks(path, trips):
    found = {track.name: [each.tolist() for each in track.segments] for track in read(path)}
    assert found == {name: [fixes] for name, fixes in trips.items()}


def assert_zones(path, trips):
    zones, problems = zones_in(path)
    assert ([zone.name for zone in zones], problems) == (list(trips), [])
    for zone, fixes in zip(zones, trips.values(), strict=True):
        corners = [fix[:2] for fix in [*fixes, fixes[0]]]
        assert (zone.shape.area > 0, shapely.get_coordinates(zone.shape).tolist()) == (
            True,
            corners,
        )


@few
@given(st.data())
def test_csv(folder, data):
    trips = trips_of(draw := data.draw, some(draw, WESTERN))
    titles = one(
        draw, ["trip", "lon", "lat", "time"], ["Bike ID", "LONGITUDE", "Lat (°)", "Timestamp"]
    )
    point, order = one(draw, ".", ","), draw(st.permutations(range(5)))
    time = one(draw, int, lambda t: int(t * 1000), lambda t: iso(t, 2), lambda t: iso(t, 0)[:19])
    rows = [
        [name, str(x).replace(".", point), str(y).replace(".", point), time(t), "two\nlines"]
        for name, fixes in trips.items()
        for x, y, t in fixes
    ]
    rows = one(draw, list, lambda rows: sorted(rows, key=lambda row: row[3]), reversed)(rows)
    text = io.StringIO()
    text.write(one(draw, "", "My rides\n\n", "# exported, today\n"))
    style = {
        "delimiter": one(draw, *",;\t|"),
        "quoting": one(draw, csv.QUOTE_ALL, csv.QUOTE_MINIMAL),
    }
    writer = csv.writer(text, lineterminator=one(draw, "\n", "\n\n"), **style)
    writer.writerows([row[i] for i in order] for row in [[*titles, "note"], *rows])
    assert_tracks(
        save(draw, folder / "a.csv", text.getvalue(), one(draw, *UNICODE, "cp1252")), trips
    )


@few
@given(st.data())
def test_gpx(folder, data):
    names, encoding, head, text = xml_style(draw := data.draw)
    trips, hours, gap = trips_of(draw, names), one(draw, 0, -5), one(draw, "", "\n  ")
    position = one(draw, 'lat="{1}" lon="{0}"', "lon='{0}' lat = ' {1}'").format
    track, point = one(draw, ("trk", "trkpt"), ("rte", "rtept"), ("g:trk", "g:trkpt"))
    body = "".join(
        f"<{track}>{gap}<name>{text(name)}</name>{gap}"
        + "".join(
            f"<{point} {position(x, y)}><time>{gap}{iso(t, hours)}</time>{gap}</{point}>"
            for x, y, t in fixes
        )
        + f"</{track}>"
        for name, fixes in trips.items()
    )
    assert_tracks(save(draw, folder / "a.gpx", f"{head}<gpx>{body}</gpx>", encoding), trips)


@few
@given(st.data())
def test_kml(folder, data):
    names, encoding, head, text = xml_style(draw := data.draw)
    trips, ends = trips_of(draw, names), one(draw, 0, 1)
    corner = one(draw, "{},{} ", "{},{},0\n\t", "{}, {} ").format
    naming = one(draw, "<name>{}</name>", '<Data name="NAMN"><value>{}</value></Data>').format
    ring = (
        "<outerBoundaryIs><LinearRing><coordinates>{}</coordinates></LinearRing></outerBoundaryIs>"
    )
    polygon = one(
        draw, "<Polygon>{}</Polygon>", "<MultiGeometry><Polygon>{}</Polygon></MultiGeometry>"
    )
    body = "".join(
        f"<Placemark>{naming(text(name))}"
        + polygon.format(ring.format("".join(corner(x, y) for x, y, _ in fixes + fixes[:ends])))
        + "</Placemark>"
        for name, fixes in trips.items()
    )
    body = one(draw, "{}", "<Folder><name>R&D</name>{}</Folder>").format(body)
    assert_zones(save(draw, folder / "a.kml", f"{head}<kml>{body}</kml>", encoding), trips)


@few
@given(st.data())
def test_geojson(folder, data):
    trips = trips_of(draw := data.draw, some(draw, WESTERN))
    features = []
    for name, fixes in trips.items():
        ring = [fix[:2] + one(draw, [], [9], [9, 1]) for fix in fixes + fixes[: one(draw, 0, 1)]]
        polygon = {"type": "Polygon", "coordinates": [ring]}
        several = {"type": "MultiPolygon", "coordinates": [[], [ring]]}
        shape = one(draw, polygon, several, {"type": "GeometryCollection", "geometries": [polygon]})
        features += [{"type": "Feature", "properties": {"name": name}, "geometry": shape}]
        features += one(draw, [], [{"type": "Feature", "properties": None, "geometry": None}])
    crs = one(draw, {}, {"crs": None}, {"crs": {"properties": {"name": "EPSG:4326"}}})
    style = {"indent": one(draw, None, 2), "ensure_ascii": one(draw, False, True)}
    text = json.dumps({"type": "FeatureCollection", "features": features} | crs, **style)
    assert_zones(save(draw, folder / "a.json", text, one(draw, *UNICODE, "cp1252")), trips)


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
def test_a_short_toml_file_is_not_taken_for_another_script(encoding):
    for word in ["é", "Öst", "São João", "Ærø", "£5 ½", "50°, 8°", "l’été – €5", "+/v8"]:
        assert parsed_toml(f'a="{word}"'.encode(encoding), "a.toml") == {"a": word}


@pytest.mark.parametrize("encoding", [*UNICODE, "cp1252"])
def test_a_table_of_numbers_with_odd_names_is_not_taken_for_another_script(encoding):
    for rows in 300, 301:
        text = "lat,lon,n\n" + "57.7,11.9,ÅÄÖ\n" * rows
        assert decoded(text.encode(encoding)) == text
