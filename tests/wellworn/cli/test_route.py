import csv
import io
import json
from contextlib import redirect_stdout
from pathlib import Path

import geopandas
import pytest
import shapely

import routing
from tests.tracks import gpx, valid_gpx_tracks
from wellworn.cli.main import main

TRIP = ["--from", "57.695,11.95", "--to", "57.705, 11.995"]
ZONE = shapely.box(11.955, 57.685, 11.99, 57.696) - shapely.box(11.96, 57.69, 11.97, 57.694)


@pytest.fixture
def run(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["route", *map(str, arguments)])
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.mark.parametrize(
    ("flags", "allowance"),
    [
        ([], {}),
        (["--epsilon", "5%"], {"epsilon": 0.05}),
        (["--detour", "1min30s"], {"detour": 90}),
    ],
)
def test_geojson_holds_what_the_package_finds(run, tmp_path, flags, allowance):
    (tmp_path / "zone.geojson").write_text(shapely.to_geojson(ZONE))
    status, out, _ = run(*TRIP, *flags, "--zones", tmp_path / "zone.geojson", "--format", "geojson")
    preference = routing.Preference.from_zones(routing.load_network(), ZONE)
    ends = shapely.Point(11.95, 57.695), shapely.Point(11.995, 57.705)
    plan, result = routing.plan(preference, *ends, **allowance), json.loads(out)
    assert (status, result["front_complete"]) == (0, True)
    assert result["front"] == [[route.total, route.unpreferred] for route in plan.front]
    assert "OpenStreetMap contributors" in result["attribution"]
    for kind, feature in zip(("shortest", "mpnsp", "mpup"), result["features"], strict=True):
        route = getattr(plan, kind)
        figures = {"total_s": route.total, "unpreferred_s": route.unpreferred}
        assert feature["properties"] == {
            "kind": kind,
            "length_m": round(route.length, 2),
            **figures,
        }
        assert shapely.geometry.shape(feature["geometry"]).equals_exact(route.geometry, 1e-6)


def test_an_activity_is_chosen_among_the_tracks(run, tmp_path):
    ride = gpx([(11.96, 57.7 + i / 3000) for i in range(8)])
    (tmp_path / "a.gpx").write_text(ride.replace("<trk>", "<trk><type>cycling</type>"))
    flags = [*TRIP, "--profile", "walk", "--tracks", tmp_path / "a.gpx"]
    assert run(*flags, "--activity", "ride")[:2] == (0, run(*flags)[1])
    assert "a.gpx holds no walk" in run(*flags, "--activity", "walk")[2]


def test_every_source_of_preference_and_stops_give_what_the_package_gives(run, tmp_path):
    network, blocked = routing.load_network(), shapely.box(11.972, 57.698, 11.98, 57.702)
    ends = [shapely.Point(each) for each in ((11.95, 57.695), (11.97, 57.69), (11.995, 57.705))]
    ride = routing.shortest_path(routing.Preference.from_edges(network, []), *ends[1:])
    (tmp_path / "ride.gpx").write_text(gpx(ride.geometry.coords))
    (tmp_path / "avoid.json").write_text(shapely.to_geojson(blocked))
    preference = (
        routing.Preference.from_tracks(network, tmp_path / "ride.gpx")
        | routing.Preference.from_preset(network, "quiet")
        | routing.Preference.from_street(network, "linnegatan")
    ).avoiding(blocked)
    plan = routing.plan(preference, ends[0], ends[2], via=[ends[1]])
    flags = [*TRIP, "--via", "57.69,11.97", "--preset", "quiet", "--street", "Linnégatan"]
    flags += ["--tracks", tmp_path / "ride.gpx", "--avoid", tmp_path / "avoid.json", "--format"]

    rows = list(csv.DictReader(run(*flags, "csv")[1].splitlines()))
    costs = [(float(row["total_s"]), float(row["unpreferred_s"])) for row in rows]
    assert costs == [(route.total, route.unpreferred) for route in plan.front]
    assert (rows[0]["kind"], rows[1]["kind"], rows[-1]["kind"]) == ("shortest", "front", "mpup")
    tracks = valid_gpx_tracks(run(*flags, "gpx")[1])
    assert tracks["Best within the detour"].equals_exact(plan.mpnsp.geometry, 1e-6)
    assert not any(track.intersects(blocked) for track in tracks.values())


def test_a_southern_latitude_works_as_typed_and_remarks_stay_out_of_the_table(run, draw):
    drawn = draw("a-----------------b", "ab", latitude=-33.92)
    to = f"{drawn['b'].y},{drawn['b'].x}"
    status, out, err = run(
        "--from", "-33.92,10", "--to", to, "--map", drawn.path, "--timing", "free-flow"
    )
    assert status == 0
    assert out.count("1 min 30 s") == 6
    assert "nothing is preferred" in err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--from", "57.7"], "is not LAT,LON"),
        (["--turns"], "goes with --format gpx"),
        (["--from", "11.95,57.695"], "swapped"),
        (["--from", "151.2,-33.9"], "swapped"),
        (["--from", "57.7,", "11.95"], "without a space"),
        (["--detour", "5"], "with a unit"),
        (["--detour", "5min", "--epsilon", "0.1"], "not both"),
        (["--epsilon", "nan"], "epsilon"),
        (["--zones", "absent.geojson"], "absent.geojson"),
        (["--tracks", "absent.gpx"], "absent.gpx"),
        (["--via", "57.7,11.0"], "Stop 1 is"),
        (["--preset", "parks"], "matches nothing in this map"),
        (["--street", "Vasagatn"], "Did you mean 'Vasagatan'"),
        (["--area", "Haga"], "goes with --zones"),
        (["--map", "absent.osm.pbf"], "absent.osm.pbf"),
    ],
)
def test_bad_input_fails_with_its_cause(run, flags, cause):
    status, out, err = run(*TRIP, *flags)
    assert status != 0
    assert out == ""
    assert cause in err


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="This system has no /dev/full.")
def test_a_full_disk_gets_a_plain_message(run):
    full = io.TextIOWrapper(io.FileIO("/dev/full", "w"), write_through=True)
    with full, redirect_stdout(full):
        status, _, err = run(*TRIP, "--format", "csv")
    assert (status, err.splitlines()[-1]) == (1, "Error: The disk is full.")


def test_ends_are_found_by_name_and_a_gpx_carries_the_turns(run):
    status, out, err = run("--from", "linegatan", "--to", "Vasagatan", "--format", "gpx", "--turns")
    assert (status, len(valid_gpx_tracks(out))) == (0, 3)
    assert "--from is Linnégatan (street)." in err
    assert out.count("Arrive at the destination") == 3
    status, _, err = run("--from", "qqqqq", "--to", "Vasagatan")
    assert (status, "has no place like 'qqqqq'" in err) == (2, True)


def test_keeping_off_applies_last_and_to_everything_where_nothing_is_preferred(run, tmp_path):
    (tmp_path / "zone.geojson").write_text(shapely.to_geojson(ZONE))
    network, ends = routing.load_network(), shapely.points([(11.95, 57.695), (11.995, 57.705)])
    main_roads = routing.Preference.from_preset(network, "main-roads")
    zone = routing.Preference.from_zones(network, ZONE)
    for flags, liked in (
        (["--keep-off", "main-roads"], ~main_roads),
        (["--keep-off", "main-roads", "--zones", tmp_path / "zone.geojson"], zone - main_roads),
        (["--keep-off", tmp_path / "zone.geojson"], ~zone),
    ):
        front = json.loads(run(*TRIP, *flags, "--format", "geojson")[1])["front"]
        assert front == [[r.total, r.unpreferred] for r in routing.pareto_front(liked, *ends)]


def test_loops_come_as_a_table_a_gpx_and_a_page(run):
    flags = "--from", "57.695,11.95", "--loop", "20min", "--profile", "walk"
    status, out, err = run(*flags)
    assert (status, out.count("Loop "), "heuristic" in err) == (0, 3, True)
    tracks = valid_gpx_tracks(run(*flags, "--format", "gpx")[1])
    assert {name: line.is_closed for name, line in tracks.items()} == {
        f"Loop {n}": True for n in (1, 2, 3)
    }
    assert run(*flags, "--format", "html")[1].startswith("<!DOCTYPE html>")
    assert "either --to or --loop" in run(*flags, "--to", "57.7,11.96")[2]


def test_trips_come_as_csv_with_their_columns_as_text(capsys, tmp_path):
    nothing = routing.Preference.from_edges(routing.load_network(), [])
    route = routing.shortest_path(nothing, *shapely.points([(11.95, 57.695), (11.995, 57.705)]))
    line = shapely.segmentize(route.geometry, 3e-4).wkt
    (tmp_path / "a.csv").write_text(f'who,fee,wkt\n=Åsa,-3,"{line}"\nBo,,[]\n', encoding="utf-8")
    with pytest.raises(SystemExit, match="0"):
        main(["trips", str(tmp_path / "a.csv"), "--preset", "quiet"])
    first, second = csv.DictReader(capsys.readouterr().out.lstrip("\ufeff").splitlines())
    assert (first["status"], first["who"], first["fee"]) == ("ok", "'=Åsa", "-3")
    assert float(first["total_s"]) == pytest.approx(route.total, rel=0.01)
    assert (second["status"], second["epsilon"]) == ("too_short", "")


def test_scores_are_asked_about_in_the_commands_words_and_give_what_the_package_finds(
    run, tmp_path
):
    shapes = [ZONE, shapely.box(11.97, 57.696, 11.99, 57.704)]
    table = geopandas.GeoDataFrame({"trees": [9, 2], "db": [50, 65]}, geometry=shapes, crs=4326)
    table.to_file(path := tmp_path / "noise.geojson")
    assert "as in --column 'trees'" in run(*TRIP, "--scores", path)[2]
    flags = [*TRIP, "--scores", path, "--column", "db"]
    assert "--scale 65,50 if less" in run(*flags)[2]
    assert "is not the worst value and the best" in run(*flags, "--scale", "70")[2]
    assert "go with --scores" in run(*TRIP, "--column", "db")[2]
    out = run(*flags, "--scale", "70,45", "--format", "geojson")[1]
    table["share"] = [0.8, 0.2]
    preference = routing.Preference.from_scores(routing.load_network(), table, column="share")
    front = routing.pareto_front(
        preference, shapely.Point(11.95, 57.695), shapely.Point(11.995, 57.705)
    )
    assert json.loads(out)["front"] == [[route.total, route.unpreferred] for route in front] != []
