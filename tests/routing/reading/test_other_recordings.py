"""Tracks and zones as phone loggers, Google's Timeline and drawing programs leave them."""

import json

import numpy as np
import pytest

import routing
from tests.tracks import gpx

STREET = "a-------m-------b"


def fixes(drawn, start, stop, north=0):
    """Lon/lat fixes every 25 m, between so many metres east."""
    return [
        drawn.at(east, north).coords[0]
        for east in np.linspace(start, stop, abs(stop - start) // 25 + 1)
    ]


def preferred_share(drawn, preference):
    route = routing.shortest_path(preference, drawn["a"], drawn["b"])
    return round(1 - route.unpreferred / route.total, 1)


@pytest.mark.parametrize(("tunnel", "share"), [("yes", 1), (None, 0.2)])
@pytest.mark.parametrize("is_new_segment", [False, True])
def test_a_gap_is_bridged_through_a_tunnel_and_nowhere_else(draw, tunnel, share, is_new_segment):
    within = {"tunnel": tunnel}
    drawn = draw("a-c-------m-------d-b", {"ac": {}, "cm": within, "md": within, "db": {}})
    parts = [fixes(drawn, 1000, 900), fixes(drawn, 100, 0)]
    (path := drawn.path.with_name("a.gpx")).write_text(
        gpx(*parts) if is_new_segment else gpx(parts[0] + parts[1])
    )
    preference = routing.Preference.from_tracks(drawn.preference().network, path)
    assert preferred_share(drawn, preference) == share


@pytest.mark.parametrize(
    ("key", "moment"),
    [("time", "2025-04-12T08:{:02}:00Z".format), ("timestampMs", lambda n: 17 * 10**11 + n * 9000)],
)
def test_points_with_times_are_one_track_in_the_order_of_their_times(draw, key, moment):
    drawn = draw(STREET, "amb")
    features = [
        {
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": point},
            "properties": {key: moment(number)},
        }
        for number, point in enumerate(fixes(drawn, 0, 800))
    ]
    shuffled = {"type": "FeatureCollection", "features": features[::2] + features[1::2]}
    (path := drawn.path.with_name("a.geojson")).write_text(json.dumps(shuffled))
    trips = routing.observed_trips(drawn.preference(), path)
    assert (list(trips.status), round(trips.length_m[0])) == (["ok"], 800)


@pytest.mark.parametrize("vehicle", ["IN_TRAIN", "in subway", "FLYING", "IN_TRAM"])
def test_a_trip_by_rail_or_air_marks_no_street(draw, vehicle):
    drawn = draw(STREET, "amb")
    at = "2025-04-12T08:{:02}:00Z".format
    path = [
        {"point": f"{lat}°, {lon}°", "time": at(minute)}
        for minute, (lon, lat) in enumerate(fixes(drawn, 0, 800))
    ]
    trips = [
        {"startTime": at(start), "endTime": at(end), "activity": {"topCandidate": {"type": kind}}}
        for start, end, kind in ((0, 16, "TRAIL_RUNNING"), (17, 32, vehicle))
    ]
    timeline = {"semanticSegments": [{"timelinePath": path}, *trips]}
    (file := drawn.path.with_name("Timeline.json")).write_text(json.dumps(timeline))
    with pytest.warns(UserWarning, match="1 track went by rail, air or water"):
        preference = routing.Preference.from_tracks(drawn.preference().network, file)
    assert preferred_share(drawn, preference) == 0.5


def test_a_track_keeps_its_name_and_namesakes_get_their_files(draw):
    drawn, paths = draw(STREET, "amb"), []
    for file, name in ("a", "To the mill"), ("b", "Ride"), ("c", "Ride"), ("d", ""):
        text = gpx(fixes(drawn, 0, 800)).replace("<trk>", f"<trk><name>{name}</name>")
        paths.append(drawn.path.with_name(f"{file}.gpx"))
        paths[-1].write_text(text)
    names = list(routing.observed_trips(drawn.preference(), paths).track)
    assert names == ["To the mill", "Ride (b.gpx)", "Ride (c.gpx)", "d.gpx"]


def test_a_ring_outside_a_polygon_is_an_area(draw):
    drawn = draw(STREET, "amb")
    corners = [drawn.at(*each) for each in ((-50, 90), (400, 90), (400, -90), (-50, -90))]
    ring = " ".join(f"{point.x},{point.y}" for point in corners)
    (path := drawn.path.with_name("a.kml")).write_text(
        f"<kml><Placemark><MultiGeometry><LinearRing><coordinates>{ring}</coordinates>"
        "</LinearRing></MultiGeometry></Placemark></kml>"
    )
    assert preferred_share(drawn, drawn.preference(path)) == 0.5
