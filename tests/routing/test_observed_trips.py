from concurrent.futures import ThreadPoolExecutor

import geopandas
import numpy as np
import pandas as pd
import pytest
import shapely

import routing
from routing.network.profiles import PROFILES
from routing.observed.pace import own_pace
from routing.observed.trips import observe
from tests.maps import Drawn, shared_file
from tests.tracks import fed_back, fixes_along, match_with_truth, random_routes


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """From s to t: 100 s straight, 140 s by the painted north, and 160 s by the south."""
    drawn = Drawn(
        tmp_path_factory.mktemp("trips"),
        """
            c-----------d



        s---a-----------b---t





            e-----------f-------x
        """,
        {way: {} for way in ("sa", "ab", "bt", "acdb", "aefb")} | {"xf": {"oneway": "yes"}},
    )
    return drawn, drawn.preference(drawn.box("c", "d").envelope.buffer(1e-4))


def along(drawn, letters):
    points = [drawn[each] if isinstance(each, str) else each for each in letters]
    return shapely.segmentize(shapely.LineString(points), 2e-4)


def test_a_trip_has_its_own_costs_its_detour_and_what_it_could_have_saved(town):
    drawn, liked = town
    table = routing.observed_trips(
        liked, [along(drawn, way) for way in ("sabt", "sacdbt", "saefbt")]
    )
    north = routing.mpup(liked, drawn["s"], drawn["t"])
    assert table.status.tolist() == ["ok"] * 3
    assert table.total_s.tolist() == pytest.approx([100, 140, 160], abs=0.1)
    assert table.epsilon.tolist() == pytest.approx([0, 0.4, 0.6], abs=0.002)
    assert table.excess_s.tolist() == pytest.approx([0, 0, 160 - north.unpreferred], abs=0.1)
    assert table.geometry[1].hausdorff_distance(north.geometry) < 1e-6


def test_the_edges_and_the_shortest_routes_unpreferred_time_are_given(town):
    drawn, liked = town
    (row,) = routing.observed_trips(liked, along(drawn, "sacdbt"), edges=True).itertuples()
    assert row.edges == routing.mpup(liked, drawn["s"], drawn["t"]).edges
    assert row.shortest_unpreferred_s == pytest.approx(100, abs=0.1)


def test_it_is_told_where_the_trips_that_could_not_be_judged_are_unlike_the_rest(town, recwarn):
    drawn, liked = town
    judged, against_the_traffic = [along(drawn, "sa")] * 6, [along(drawn, "saefx")] * 6
    routing.observed_trips(liked, judged + against_the_traffic[:1])
    assert not recwarn.list
    with pytest.warns(UserWarning, match="6 trips that could not be judged are longer than the 6"):
        routing.observed_trips(liked, judged + against_the_traffic)


def test_a_trip_that_cannot_be_judged_says_why_and_keeps_its_line(town):
    drawn, liked = town
    away = shapely.Point(drawn["c"].x, drawn["c"].y + 0.005)
    tracks = {
        "breaks_rule": along(drawn, "saefx"),
        "round_trip": along(drawn, "acdba"),
        "off_map": along(drawn, ["s", "a", "c", away, "d", "b", "t"]),
        "gap": shapely.MultiLineString([along(drawn, "sa"), along(drawn, "bt")]),
        "too_short": along(drawn, ["s", drawn.at(420, -250)]),
    }
    table = routing.observed_trips(liked, geopandas.GeoSeries(tracks, crs=4326))
    assert table.status.tolist() == table.track.tolist() == list(tracks)
    assert table.epsilon.isna().all()
    assert table.geometry.notna().all()
    assert table.total_s.notna().tolist() == [False, True, False, False, False]


def test_a_long_straight_of_a_drawn_line_is_no_gap_but_a_short_cut_is(draw):
    drawn = draw("abcd" + "-" * 40 + "efgh\n" + " " * 44 + "x", "abcdefgh dxe")
    nothing = drawn.preference()
    straight, cut = (
        shapely.LineString([*map(drawn.__getitem__, "abcd"), *ends])
        for ends in ([drawn[each] for each in "efgh"], [drawn.at(2200, 20), drawn["h"]])
    )
    table = routing.observed_trips(nothing, [straight, cut])
    assert table.status.tolist() == ["ok", "gap"]
    assert table.length_m[0] == pytest.approx(47 * 50, abs=5)


def test_a_turn_in_mid_street_is_a_stop_and_a_closed_street_a_rule(town):
    drawn, liked = town
    errand = shapely.Point(drawn["a"].x, (drawn["a"].y + drawn["e"].y) / 2)
    (trip,) = routing.observed_trips(liked, along(drawn, ["s", "a", errand, "a", "t"])).itertuples()
    assert (trip.status, trip.total_s) == ("ok", pytest.approx(130, abs=3))
    closed = liked.avoiding(drawn["e"].buffer(1e-4))
    assert routing.observed_trips(closed, along(drawn, "saefbt")).status[0] == "breaks_rule"


@pytest.mark.parametrize("form", ["frame", "points", "file"])
def test_a_tables_other_columns_are_carried_along(town, tmp_path, form):
    drawn, liked = town
    rows = [
        {
            "trip_id": trip,
            "age": age,
            "status": "=paid",
            "lon": x,
            "lat": y,
            "speed": i,
            "time": 3 * i,
        }
        for trip, age, way in (("007", 31, "sabt"), ("008", 45, "sacdbt"))
        for i, (x, y) in enumerate(along(drawn, way).coords)
    ]
    given = frame = pd.DataFrame(rows)
    if form == "points":
        points = geopandas.points_from_xy(frame.lon, frame.lat, crs=4326).to_crs(32632)
        given = geopandas.GeoDataFrame(frame.drop(columns=["lon", "lat"]), geometry=points)
    elif form == "file":
        frame.to_csv(given := tmp_path / "trips.csv", index=False)
    with ThreadPoolExecutor(2) as executor:
        table = routing.observed_trips(liked, given, executor=executor)
    assert list(table.columns[-3:]) == ["trip_id", "age", "status_given"]
    assert table.track.tolist() == table.trip_id.tolist() == ["007", "008"]
    assert table.age.tolist() == (["31", "45"] if form == "file" else [31, 45])
    assert table.duration_s.tolist() == frame.groupby("trip_id").time.max().tolist()
    marked = routing.Preference.from_tracks(liked.network, given)
    assert routing.mpup(marked, drawn["s"], drawn["t"]).unpreferred < 1


def test_stray_spaces_and_blank_cells_lose_no_carried_column(town, tmp_path):
    drawn, liked = town
    fixes = pd.DataFrame(along(drawn, "sabt").coords, columns=["lon", "lat"])
    frame = fixes.assign(trip_id="a", person="Åsa B", group="x")
    frame.loc[0, ["person", "group"]] = " Åsa\xa0B ", ""
    frame.to_csv(path := tmp_path / "trips.csv", index=False)
    table = routing.observed_trips(liked, path)
    assert table[["person", "group"]].to_numpy().tolist() == [["Åsa B", "x"]]


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (pd.DataFrame({"a": [1]}), "no columns named"),
        (shapely.box(10, 60, 11, 61), "not areas"),
        ([shapely.LineString(), "a.gpx"], "not both"),
        (7, "given by its path"),
    ],
)
def test_what_is_no_track_is_refused_by_name(town, given, cause):
    with pytest.raises(routing.RoutingError, match=cause):
        routing.observed_trips(town[1], given)


def test_our_own_routes_come_back_with_their_costs(demo_city, some_of):
    table = fed_back(demo_city.paintings("drive").network, some_of(100))
    assert (table.status == "ok").all()
    assert (table.epsilon >= 0).all()
    assert (table.excess_s >= 0).all()
    for cost in "total", "unpreferred":
        assert np.isclose(table[f"{cost}_s"], table[f"true_{cost}"], rtol=0.02).mean() >= 0.8


@pytest.mark.long
def test_real_drives_are_matched_to_their_true_routes():
    rows = [match_with_truth(path)[1:] for path in shared_file("matched").glob("*.csv")]
    assert (len(rows), *(np.mean(rows, axis=0) >= 0.97)) == (12, True, True)


def test_a_riders_pace_is_found_without_the_coffee_break(demo_city):
    quick, usual = (demo_city.paintings("bike", pace).network for pace in (21, None))
    (route,) = random_routes(quick, 1, seed=1)
    points = fixes_along(route, np.random.default_rng(0), noise=2, every=5)
    times = 5.0 * np.arange(len(points)) + 900 * (np.arange(len(points)) > 30)
    segments = [np.column_stack((points, times))]
    found = observe(routing.Preference.from_edges(usual, []), segments)
    assert own_pace(found.route, segments, PROFILES["bike"]) == pytest.approx(21, abs=1)


@pytest.mark.parametrize(
    "joined",
    [
        lambda a, b: pd.concat({7: a, 8: b}, names=["trip_id", None]),
        lambda a, b: pd.concat([a.assign(traj_id=7), b.assign(traj_id=8)]),
        lambda a, b: pd.concat([a.assign(id=7), b.assign(id=8)]).assign(user_id="a"),
    ],
)
def test_a_trip_that_starts_where_the_last_ended_is_one_of_its_own(town, joined):
    drawn, liked = town
    a, b = (pd.DataFrame(along(drawn, way).coords, columns=["lon", "lat"]) for way in ("sa", "abt"))
    table = routing.observed_trips(liked, joined(a, b))
    assert table.total_s.sum() == pytest.approx(100, abs=0.1)
    assert table.track.tolist() in ([7, 8], ["a", "a"])


@pytest.mark.filterwarnings("error")
def test_a_table_keeps_its_own_columns_and_index_whatever_they_hold(town):
    drawn, liked = town
    own = {"no\nte": ["a\rb", "c\r\nd"], "status": [1, 2], "status_given": [3, 4], "x": [5, 6]}
    lines = [along(drawn, way) for way in ("sabt", "sacdbt")]
    given = geopandas.GeoDataFrame(own, geometry=lines, index=pd.Index([10, 20], name="key"))
    table = routing.observed_trips(liked, given)
    titles = ["no\nte", "status_given", "status_given_given", "x_given"]
    assert [table[each].tolist() for each in titles] == list(own.values())
    assert table.track.tolist() == [10, 20]
    beside = pd.DataFrame({"wkt": [each.wkt for each in lines], "lat": 1, "lon": 1})
    assert routing.observed_trips(liked, beside).total_s.tolist() == table.total_s.tolist()


@pytest.mark.parametrize(
    "timed",
    [
        lambda table, s: table.assign(time_ms=1000 * s),
        lambda table, s: table.assign(time=(1_700_000_000 + s) * 10**6),
        lambda table, s: table.assign(time=(1_700_000_000 + s) * 10**9),
        lambda table, s: table.set_index(pd.to_datetime(s, unit="s")),
        lambda table, s: table.assign(kind="mean", time=s)[["kind", "lon", "lat", "time"]],
    ],
)
def test_a_duration_is_in_seconds_whatever_the_clock(town, timed):
    drawn, liked = town
    table = pd.DataFrame(along(drawn, "sabt").coords, columns=["lon", "lat"])
    seconds = 2 * np.arange(len(table))
    assert routing.observed_trips(liked, timed(table, seconds)).duration_s[0] == seconds[-1]
