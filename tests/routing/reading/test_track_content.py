"""What a file says of its tracks: times, breaks, activities, and which fixes belong together."""

import csv
import json
import zipfile

import numpy as np
import pytest
import shapely

import routing
from routing.reading.zone_files import zones_in
from tests.maps import shared_file
from tests.tracks import fit, gpx, metres_of, read, tcx, tracks_in

POINTS = [(round(10 + i / 1e4, 6), 60.0) for i in range(6)]
OTHERS = [(x, 60.01) for x, _ in POINTS]
START = 1_631_065_601  # the time of a FIT file's first record
TIMES = [f"2021-09-08T03:46:{41 + i}+02:00" for i in range(6)]
TIMED = [(x, y, time) for (x, y), time in zip(POINTS, TIMES, strict=True)]


@pytest.fixture
def saved(tmp_path):
    def save(content, name="a.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return save


def rows(template, fixes=TIMED):
    return "".join(template.format(x=x, y=y, t=t) for x, y, t in fixes)


def tcx_track(fixes):
    position = "<LatitudeDegrees>{y}</LatitudeDegrees><LongitudeDegrees>{x}</LongitudeDegrees>"
    fix = f"<Trackpoint><Time>{{t}}</Time><Position>{position}</Position></Trackpoint>"
    return f"<Track>{rows(fix, fixes)}</Track>"


def tcx_ride(laps):
    ride = f'<Activity Sport="Biking">{laps}</Activity>'
    return f"<TrainingCenterDatabase>{ride}</TrainingCenterDatabase>"


TRIP = {"startTime": TIMES[0], "endTime": TIMES[-1]}
TRIP["activity"] = {"topCandidate": {"type": "CYCLING"}}
ANDROID = [{"point": f"{y}°, {x}°", "time": t} for x, y, t in TIMED]
IOS = [
    {"point": f"geo:{y},{x}", "durationMinutesOffsetFromStartTime": str(i / 60)}
    for i, (x, y) in enumerate(POINTS)
]
RIDES = {
    "a.gpx": "<gpx><metadata><time>2000-01-01T00:00:00Z</time></metadata><trk><type>cycling</type>"
    + rows('<trkpt lat="{y}" lon="{x}"><time>{t}</time><type>walk</type></trkpt>')
    + '</trk><wpt lat="1" lon="1"><time>2000-01-01T00:00:00Z</time></wpt></gpx>',
    "a.tcx": tcx_ride(tcx_track(TIMED)),
    "a.fit": fit(POINTS, sport=(2, 0)),
    "a.csv": "time,lat,lon,mode\n" + rows("{t},{y},{x},Bike\n"),
    "a.kml": '<kml><Placemark><Data name="activity"><value>Cycling</value></Data><gx:Track>'
    + rows("<when>{t}</when><gx:coord>{x} {y} 9</gx:coord>")
    + "</gx:Track></Placemark></kml>",
    "a.geojson": json.dumps(
        {
            "type": "Feature",
            "properties": {"type": "Ride", "coordinateProperties": {"times": TIMES}},
            "geometry": {"type": "LineString", "coordinates": POINTS},
        }
    ),
    "android.json": json.dumps({"semanticSegments": [{"timelinePath": ANDROID}, TRIP]}),
    "ios.json": json.dumps([TRIP, {"startTime": TIMES[0], "timelinePath": IOS}]),
}


@pytest.mark.parametrize("name", RIDES)
def test_each_format_gives_the_same_fixes_times_and_activity(saved, name):
    (track,) = read(saved(RIDES[name], name))
    (fixes,) = track.segments
    expected = np.column_stack((POINTS, START + np.arange(6)))
    assert (track.activity, fixes) == ("ride", pytest.approx(expected, abs=1e-6, rel=0))


@pytest.mark.parametrize(
    "title", ["bike_id", "participant", "person_id", "session_id", "id", "courier_no"]
)
@pytest.mark.parametrize("is_interleaved", [False, True])
def test_a_column_that_names_who_or_which_trip_parts_the_tracks(saved, title, is_interleaved):
    lines = [
        f"{who},{y},{x}"
        for pair in zip(POINTS, OTHERS, strict=True)
        for who, (x, y) in enumerate(pair)
    ]
    text = "\n".join([f"{title},lat,lon", *(lines if is_interleaved else sorted(lines))])
    assert tracks_in(saved(text)) == [[POINTS], [OTHERS]]


def test_trips_that_are_numbered_for_each_person_are_kept_apart(saved):
    text = "person,trip,lat,lon\n" + rows("Ann,1,{y},{x}\nBo,1,60.01,{x}\n")
    assert tracks_in(saved(text)) == [[POINTS], [OTHERS]]


def test_a_column_that_changes_along_a_track_parts_nothing_and_an_id_in_doubt_is_named(saved):
    text = "way_id,lat,lon\n" + "".join(f"{i // 3},{y},{x}\n" for i, (x, y) in enumerate(POINTS))
    assert tracks_in(saved(text)) == [[POINTS]]
    text = "id,lat,lon\n" + "".join(f"{i % 2},{y},{x}\n" for i, (x, y) in enumerate(POINTS))
    assert tracks_in(saved(text), remarks := []) == [[POINTS]]
    assert "not split by 'id'" in remarks[0]


@pytest.mark.parametrize(
    ("name", "content", "remark"),
    [
        ("a.gpx", gpx([*POINTS[:3], (0, 100), *POINTS[3:]]), "points were left out: 1"),
        ("a.gpx", gpx([(1, 2), *POINTS]).replace("2.0000000", "north"), "left out: 1"),
        ("a.gpx", gpx([(1, 2), *POINTS]).replace('lat="2.0000000"', ""), "left out: 1"),
        ("a.tcx", tcx([*POINTS, (0, 100)]), "left out: 1"),
        ("a.csv", "lat,lon\n#DIV/0!,10\n" + rows("{y},{x}\n"), "line 2, has '#DIV/0!' and '10'"),
        ("a.tcx", tcx([*POINTS, (10.123, 60)]).partition("23000")[0], "What came before"),
        ("a.csv", "lat,lon\nnorth,10\n" + rows("{y},{x}\n"), "line 2, has 'north'"),
        ("a.csv", "time,lat,lon\n" + rows("8:00,{y},{x}\n"), "such as '8:00'"),
        ("a.csv", "n,lat,lon\n" + rows("1,{y},{x}\n") + "Total,360,60", "line 8, has '360'"),
        ("a.csv", "n,lat,lon\n" + rows("1,{y},{x}\n") + "Mean,60,10\n,,\n", "line 8, has '60'"),
        ("a.csv", f'polyline\n"{[list(p) for p in POINTS]}"\n#REF!', "line 3, has '#REF!'"),
        ("a.fit", fit(POINTS)[:4] + bytes(4) + fit(POINTS)[8:-2], "What came before that was used"),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_what_is_wrong_is_left_out_with_a_remark(saved, name, content, remark):
    assert tracks_in(saved(content, name), remarks := []) == [[POINTS]]
    assert remark in "".join(remarks)


def test_a_stopped_timer_or_a_new_tcx_track_is_a_break_but_a_new_lap_is_none(saved):
    parted, first, second = [[POINTS[:3], POINTS[3:]]], tcx_track(TIMED[:3]), tcx_track(TIMED[3:])
    assert tracks_in(saved(fit(POINTS, stops=[3]))) == parted
    assert tracks_in(saved(tcx_ride(f"<Lap>{first}{second}</Lap>"))) == parted
    assert tracks_in(saved(tcx_ride(f"<Lap>{first}</Lap><Lap>{second}</Lap>"))) == [[POINTS]]
    later = second.replace("T03", "T04")
    assert tracks_in(saved(tcx_ride(f"<Lap>{first}</Lap><Lap>{later}</Lap>"))) == parted


@pytest.mark.parametrize(
    ("titles", "per_degree"),
    [
        ("position_lat,position_long", 2**31 / 180),
        ("lat (semicircles),lon (semicircles)", 2**31 / 180),
        ("latitudeE7,longitudeE7", 1e7),
        ("position_lat,position_long", 1),
    ],
)
def test_a_title_gives_the_unit(saved, titles, per_degree):
    text = "".join(f"\n{y * per_degree:.4f},{x * per_degree:.4f}" for x, y in POINTS)
    assert tracks_in(saved(titles + text)) == [[POINTS]]


def test_reading_a_table_leaves_the_limit_on_csv_fields_alone(saved):
    before = csv.field_size_limit()
    (track,) = read(saved(f'polyline\n"{[[10.5, 60.5]] * (before // 10)}"'))  # over the limit
    assert (len(track.segments[0]), csv.field_size_limit()) == (before // 10, before)


def test_a_line_without_times_is_a_track_and_a_recorded_track_is_still_a_zone(saved):
    line = shapely.MultiLineString([POINTS, OTHERS])
    assert tracks_in(saved(shapely.to_geojson(line), "a.json")) == [[POINTS, OTHERS]]
    (zone,), _ = zones_in(saved(RIDES["a.kml"], "a.kml"))
    assert zone.shape.equals(shapely.LineString(POINTS))


@pytest.mark.filterwarnings("ignore:.*(virtual|named no ride)")
def test_one_activity_is_chosen_from_an_export_and_virtual_ones_never_count(draw, tmp_path):
    drawn = draw("a-b--c---d----e-----f", "ab bc cd de ef")
    ride, run, virtual, listed, unnamed = (
        np.linspace(*(drawn[end].coords[0] for end in way), 6)
        for way in ["ab", "bc", "cd", "de", "ef"]
    )
    with zipfile.ZipFile(path := tmp_path / "export.zip", "w") as archive:
        archive.writestr("activities/1.fit", fit(ride, sport=(2, 0)))
        archive.writestr("activities/2.gpx", gpx(run).replace("<trk>", "<trk><type>running</type>"))
        archive.writestr("activities/3.fit", fit(virtual, sport=(2, 58)))
        archive.writestr("activities/4.fit", fit(listed, sport=(2, 0)))
        archive.writestr("activities/5.gpx", gpx(unnamed))
        archive.writestr("activities.csv", "Activity Type,Filename\nVirtual Ride,activities/4.fit")
    network = routing.load_network(drawn.path)

    def metres(activity):
        found = routing.Preference.from_tracks(network, path, activity=activity)
        return metres_of(network, found.stretches)

    assert [metres(None), metres("ride"), metres("walk")] == pytest.approx([550, 100, 150], abs=2)
    with pytest.raises(routing.RoutingError, match=r"export\.zip holds no drive"):
        metres("drive")
    with pytest.raises(routing.RoutingError, match="must be 'ride', 'walk' or 'drive'"):
        metres("swim")


@pytest.mark.filterwarnings("ignore:.*(left out|was used)")
def test_the_reported_cases_mark_their_streets():
    cases = json.loads((listing := shared_file("../cases/cases.json")).read_text())
    for case in (each for each in cases if "tracks" in each):
        network = routing.load_network(listing.with_name(case["map"]), case["profile"])
        preference = routing.Preference.from_tracks(network, listing.with_name(case["tracks"]))
        route = routing.shortest_path(preference, *shapely.points([case["from"], case["to"]]))
        least, most = case["preferred"]
        assert least <= 1 - route.unpreferred / route.total <= most, case["name"]
