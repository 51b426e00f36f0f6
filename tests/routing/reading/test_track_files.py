import gzip
import zipfile
from functools import partial

import numpy as np
import pytest
import shapely

import routing
from routing.reading import members
from routing.reading.members import at_paths, unpacked
from tests.maps import shared_file
from tests.tracks import fit, gpx, metres_of, strava_export, tcx, tracks_in

POINTS = [(10.0, 60.0), (10.001, 60.0005), (10.002, 60.001)]
GPX = gpx(POINTS)
on_a_large_map = partial(pytest.param, marks=pytest.mark.long)


def table(header, row):
    return "\n".join([header, *(row.format(x=x, y=y, i=i) for i, (x, y) in enumerate(POINTS))])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.gpx", GPX),
        ("A.GPX", GPX.encode("utf-8-sig")),
        ("utf16.gpx", GPX.encode("utf-16")),
        ("spaces.gpx", " \r\n  " + GPX),
        ("old.gpx", GPX.replace("1.1", "1.0").replace("1/1", "1/0")),
        ("route.gpx", GPX.replace("trkseg", "x").replace("trk", "rte")),
        ("planned.gpx", GPX.replace("<trk>", '<rte><rtept lat="1" lon="2"/></rte><trk>')),
        ("named.gpx", GPX.replace("<trk>", "<trk><name>Å&amp;B &lt;x></name>").encode("cp1252")),
        ("misnamed.xml", GPX),
        ("bare.gpx", GPX.replace("<trk>", "<trk><name>A&B</name>")),
        ("hash.csv", table("trip,LATITUDE N/S,LONGITUDE E/W", "#1,{y}N,{x}E") + "\n# the end"),
        ("a.gpx.gz", gzip.compress(GPX.encode())),
        ("a.tcx", tcx(POINTS)),
        ("a.fit", fit(POINTS)),
        ("a.csv", table("lat,lon", "{y},{x}")),
        ("b.csv", table("id, Longitude, Latitude", "{i}, {x}, {y}") + "\n\n,,\nTotal"),
        ("c.csv", table("My ride\n\nLat (deg);lng", "{y};{x}").replace(".", ",").encode("utf-16")),
        ("d.csv", table("lat,lon", '"{y}","{x}"').replace(".", ",")),
        ("cut.csv", table("lat,lon,note", '{y},{x},"a b"')[:-2]),
        ("units.csv", table("lat,lon\ndegrees_north,degrees_east", "{y},{x}")),
        ("e.tsv", table("X\tY", "{x}\t{y}").replace("\n", "\r") + "\r0\t0"),
        ("f.csv", "time,lat,lon\n3,60.001,10.002\n1,60,10\n2,60.0005,10.001\n4,NA,NA"),
        ("g.csv", f'trip,POLYLINE\n1,"{[list(point) for point in POINTS]}"\n2,[]'),
        ("h.csv", 'WKT;name\n"LINESTRING (10 60, 10.001 60.0005, 10.002 60.001)";=1+1'),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 15 else "",
)
def test_a_track_is_read_however_it_was_saved(tmp_path, name, content):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    assert tracks_in(tmp_path / name) == [[POINTS]]


def test_rows_of_several_trips_are_kept_apart_even_when_they_alternate(tmp_path):
    (tmp_path / "a.csv").write_text(table("trip_id,lat,lon", "a,{y},{x}\nb,{x},{y}"))
    assert tracks_in(tmp_path / "a.csv") == [[POINTS], [[point[::-1] for point in POINTS]]]


def test_the_kind_of_space_in_a_trips_name_parts_no_trip(tmp_path):
    text = table("trip,lat,lon", "to work,{y},{x}\nback,{x},{y}").replace(" ", "\xa0", 1)
    (tmp_path / "a.csv").write_text(text, encoding="utf-8")
    assert tracks_in(tmp_path / "a.csv") == [[POINTS], [[point[::-1] for point in POINTS]]]


def test_a_clock_that_starts_again_begins_a_ride_and_a_heading_parts_none(tmp_path):
    rows = [f"{i % 6},{i // 2 % 2},60,{10 + i / 1000}" for i in range(12)]
    (tmp_path / "a.csv").write_text("\n".join(["time,track,lat,lon", *rows]))
    points = [(10 + i / 1000, 60) for i in range(12)]
    assert tracks_in(tmp_path / "a.csv") == [[points[:6], points[6:]]]


@pytest.mark.parametrize(
    "content",
    [GPX.encode()[:-130], GPX.encode("utf-16")[:-261], fit(POINTS)[:-9]],
    ids=["gpx", "utf-16", "fit"],
)
def test_a_recording_that_breaks_off_counts_up_to_there(tmp_path, content):
    (tmp_path / "track").write_bytes(content)
    assert tracks_in(tmp_path / "track", remarks := []) == [[POINTS[:2]]]
    assert "What came before that was used" in remarks[0]


def test_archives_within_archives_are_read_up_to_a_limit_for_them_all(tmp_path, monkeypatch):
    monkeypatch.setattr(members, "_MOST_INNER_BYTES", 2**20)
    with zipfile.ZipFile(tmp_path / "inner.zip", "w") as inner:
        inner.writestr("a.gpx", GPX + " " * 400_000)
    with zipfile.ZipFile(tmp_path / "outer.zip", "w", zipfile.ZIP_DEFLATED) as outer:
        for number in range(3):
            outer.write(tmp_path / "inner.zip", f"{number}.zip")
    with unpacked(at_paths(tmp_path / "outer.zip")) as bundle:
        assert [member.name for member in bundle.members] == [
            f"outer.zip/{n}.zip/a.gpx" for n in "01"
        ]
        assert "over the limit of 1 MB of archives" in bundle.problems[0]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.gpx", "", "is empty"),
        ("a.gpx", GPX[:150], "damaged or cut short"),
        ("a.gpx", GPX.replace('lat="60', 'lat="north'), "not longitude and latitude"),
        ("a.gpx", '<gpx><wpt lat="60" lon="10"/></gpx>', "only waypoints"),
        ("a.gpx", '<!DOCTYPE gpx [<!ENTITY a SYSTEM "b.gpx">]><gpx>&a;</gpx>', "entities"),
        ("a.gpx", "\x89PNG", "is not GPX, TCX, FIT, CSV"),
        ("a.fit", fit(POINTS)[:50], "damaged or cut short"),
        ("a.gpx.gz", gzip.compress(GPX.encode())[:-20], "damaged or cut short"),
        ("a.zip", "PK\3\4 and no more", "damaged or cut short"),
        ("a.csv", "east,north\n1,2", "no columns named latitude"),
        ("a.csv", "lat,lon\n60,1,10,2", "line 2, has more cells"),
        ("a.csv", "lat,lon\n60,ten", "line 2, has '60' and 'ten'"),
        ("a.csv", "x,y\n500000,6000000", "line 2, has '6000000' and '500000' where a latitude"),
        ("a.csv", "lat,lon\n600000000,100000000", "not degrees need a title such as latitudeE7"),
        ("a.csv", 'lat,lon,note\n60,10,"a\n60,11,b', "a quote that is never closed"),
        ("a.json", '{"semanticSegments": [{"timelinePath": [1]}]}', "not a Timeline"),
        ("a.csv", "polyline\n_p~iF~ps|U", "line 2, has .* where .* a line in WKT should be"),
        ("a.json", '{"type": "Point", "coordinates": [1, 2]}', "give it as zones"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_a_bad_file_is_refused_with_its_cause(draw, tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(routing.RoutingError, match=cause):
        routing.Preference.from_tracks(
            routing.load_network(draw("a--b", "ab").path), tmp_path / name
        )


def test_a_strava_export_gives_its_rides_here_and_tells_of_the_rest(draw, tmp_path):
    drawn = draw("a---b---c---d---e---f", "ab bc cd de ef")
    legs = [
        np.linspace(*(drawn[end].coords[0] for end in way), 6)
        for way in ["ab", "bc", "cd", "de", "ef"]
    ]
    path = strava_export(tmp_path / "export.ZIP", [*legs[:4], legs[0] + 3], planned=legs[4:])
    with zipfile.ZipFile(path, "a") as archive:
        archive.writestr("activities/broken.gpx", GPX[:150])
        archive.writestr("__MACOSX/activities/._1.gpx", "\0\5\x16\7")
    network = routing.load_network(drawn.path)
    with pytest.warns(UserWarning, match="outside|damaged|skipped") as told:
        preference = routing.Preference.from_tracks(network, path)
    assert metres_of(network, preference.stretches) == pytest.approx(800, abs=1)
    elsewhere, broken, skipped = (str(each.message) for each in told)
    assert elsewhere == "1 track lay outside this map (4.fit.gz)."
    assert broken.startswith("export.ZIP/activities/broken.gpx is damaged")
    assert skipped.startswith("3 other files were skipped")


def test_a_file_that_unpacks_beyond_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(members, "MOST_BYTES", 2**20)
    (tmp_path / "a.gpx.gz").write_bytes(gzip.compress(GPX.encode() + b" " * 2**21))
    with pytest.raises(routing.RoutingError, match="over the limit of 1 MB"):
        tracks_in(tmp_path / "a.gpx.gz")


@pytest.mark.parametrize(
    ("name", "points"),
    [
        ("garmin-fenix5-bike.fit", 19),
        ("paddle.tcx", 111),
        ("leipzig.gpx", 264),
        ("leipzig-loop.gpx", 11),
        ("leipzig-uturn.gpx", 5),
        ("no-points.gpx", 0),
    ],
)
def test_real_files_off_the_map_are_read_and_then_refused(name, points):
    path = shared_file(f"traces/{name}")
    assert sum(len(part) for track in tracks_in(path) for part in track) == points
    with pytest.raises(
        routing.RoutingError, match="outside this map" if points else "no positions"
    ):
        routing.Preference.from_tracks(routing.load_network(), path)


def test_a_real_track_of_the_same_point_twice_is_refused_for_that():
    network = routing.load_network(shared_file("osm/istanbul.osm.gz"))
    with pytest.raises(routing.RoutingError, match="stood still"):
        routing.Preference.from_tracks(network, shared_file("traces/istanbul-two-points.gpx"))


@pytest.mark.filterwarnings("ignore:.*tracks? (left|stood)")
@pytest.mark.parametrize(
    ("name", "city", "share"),
    [
        ("istanbul.gpx", "istanbul.osm.gz", 0.95),
        ("serbia.gpx", "serbia.osm.gz", 0.95),
        on_a_large_map("andorra-drawn.gpx", "andorra.osm.pbf", 0.95),
        on_a_large_map("mannheim-heidelberg-route-points.gpx", "rhein-neckar.osm.pbf", 0.95),
        # The map lacks many of this track's paths.
        on_a_large_map("mannheim-heidelberg-track.gpx", "rhein-neckar.osm.pbf", 0.5),
        on_a_large_map("porto-taxi-1000.csv", "porto.osm.pbf", 0.95),
    ],
)
def test_real_tracks_lie_beside_the_streets_that_they_mark(name, city, share):
    path, network = shared_file(f"traces/{name}"), routing.load_network(shared_file(f"osm/{city}"))
    stretches = routing.Preference.from_tracks(network, path).stretches
    marked = np.unique(stretches.sides >> 1)
    owner, lows, highs = stretches.within(2 * marked)
    tree = shapely.STRtree(network.streets.cut(marked[owner], lows, highs).to_shapely())
    fixes = shapely.points([p for track in tracks_in(path) for part in track for p in part])
    near = tree.query(fixes, "dwithin", 5e-4)[0]
    assert len(set(near)) >= share * len(fixes)


@pytest.mark.parametrize("write", [gpx, tcx, fit, lambda points: f'polyline\n"{points}"'.encode()])
def test_each_format_stops_at_the_limit_on_points(tmp_path, monkeypatch, write):
    content = write([[11.95 + i / 1e4, 57.7] for i in range(100)])
    (tmp_path / "ride.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
    monkeypatch.setattr("routing.reading.limits.MOST_POINTS", 40)
    with pytest.raises(routing.RoutingError, match="over the limit of 40 points in one file"):
        routing.Preference.from_tracks(routing.load_network(), tmp_path / "ride.csv")


def test_the_limit_on_all_that_is_unpacked_counts_each_file_once(tmp_path, monkeypatch):
    monkeypatch.setattr("routing.reading.members.MOST_TOTAL_BYTES", 250)
    for name in "abc":
        (tmp_path / f"{name}.gpx").write_text("<gpx/>".ljust(100))
    with unpacked(at_paths(tmp_path)) as bundle:
        a, b, c = bundle.members
        assert [len(each.read()) for each in (a, b, a, b)] == [100] * 4
        with pytest.raises(routing.RoutingError, match="over the limit of 0 GB, unpacked"):
            c.read()
