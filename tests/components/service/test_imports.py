"""What the page makes of KML and GeoJSON, which may hold tracks or zones."""

import json

import pytest

from tests.asking import outcome_of
from tests.oversized import upload, zipped

LINE = [[11.96, 57.7 + i / 3000] for i in range(8)]
TIMES = [f"2024-05-01T10:00:{5 * i:02}Z" for i in range(8)]
DRAWN = {"type": "Feature", "geometry": {"type": "LineString", "coordinates": LINE}}
RECORDED = DRAWN | {"properties": {"coordTimes": TIMES}}
AREA = {"type": "Polygon", "coordinates": [[*LINE, [11.97, 57.7]]]}
FIXES = "".join(
    f"<when>{time}</when><gx:coord>{x} {y}</gx:coord>"
    for (x, y), time in zip(LINE, TIMES, strict=True)
)


def parts_of(client, name, content):
    sending = upload(name, content if isinstance(content, bytes) else content.encode())
    reply = client.post(sending.path.replace("drive", "walk"), **sending.options)
    return outcome_of(reply)[1]


@pytest.mark.parametrize(
    ("content", "part"),
    [
        (json.dumps(DRAWN), "zones"),
        (json.dumps(RECORDED), "tracks"),
        (json.dumps({"type": "FeatureCollection", "features": [RECORDED, DRAWN]}), "zones"),
        (json.dumps({"type": "FeatureCollection", "features": [RECORDED, AREA]}), "zones"),
        (f"<kml><Placemark><gx:Track>{FIXES}</gx:Track></Placemark></kml>", "tracks"),
    ],
    ids=["drawn", "recorded", "with a drawn line", "with an area", "KML"],
)
def test_only_lines_with_times_are_taken_for_tracks(client, content, part):
    assert list(parts_of(client, "a.json", content)) == [part]


def test_each_file_of_an_archive_counts_as_tracks_or_as_zones_and_not_as_both(client):
    files = {"a.geojson": json.dumps(RECORDED), "b.geojson": json.dumps(DRAWN)}
    result = parts_of(client, "a.zip", zipped(files))
    assert result["tracks"]["summary"].startswith("1 of 1 track matched")
    assert (len(result["zones"]["areas"]), result["tracks"]["activities"]) == (1, {})


def test_lines_with_scores_are_offered_only_as_such_but_named_areas_also_to_be_ticked(client):
    def scored(geometry):
        properties = {"name": "Haga", "score": 0.2}
        return json.dumps({"type": "Feature", "geometry": geometry, "properties": properties})

    zones = parts_of(client, "a.json", scored(DRAWN["geometry"]))["zones"]
    column = {"title": "score", "low": 0.2, "high": 0.2, "hasShares": True}
    assert (zones["columns"], zones["areScored"], "areas" in zones) == ([column], True, False)
    assert parts_of(client, "a.json", scored(AREA))["zones"]["areas"][0]["name"] == "Haga"


@pytest.mark.parametrize(("title", "are_scored"), [("Lden dB", True), ("inhabitants", False)])
def test_a_measure_is_offered_as_scores_first_and_any_other_number_second(
    client, title, are_scored
):
    feature = {"type": "Feature", "geometry": AREA, "properties": {"fid": 1, title: 55}}
    zones = parts_of(client, "a.json", json.dumps(feature))["zones"]
    assert [column["title"] for column in zones["columns"]] == [title]
    assert (zones["areScored"], len(zones["areas"])) == (are_scored, 1)
