import gzip
import json
import os
import shutil
import socket
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Barrier
from types import SimpleNamespace
from unittest.mock import patch

import pytest
import shapely
from shapely import Point

import routing
from components.service.cities import adding
from components.service.cities.city import City
from routing.maps import library
from routing.maps.library import city_source
from routing.maps.map_file import MapFile
from routing.maps.osm import download, osmnx_adapter
from routing.maps.osm.cut import Box, cut
from tests.maps import letters, shared_file
from tests.rasters import geotiff, hgt, slope
from tests.services import overpass_reply
from wellworn.cli.main import main

SAMPLES = Path(__file__).parents[2] / "samples"
BOX = "9.99,59.99,10.02,60.01"


@pytest.fixture
def run(capsys, services, monkeypatch, request):
    """Runs the command. It asks the services from this process, unless a test needs the child."""
    if "real_child" not in request.fixturenames:
        monkeypatch.setattr(download, "_in_child_process", lambda _, task, __: answer_here(task))

    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(list(map(str, arguments)))
        return stop.value.code, *capsys.readouterr()

    return run


@pytest.fixture
def real_child():
    """Lets `run` start the child process, which spends seconds on importing OSMnx."""


def answer_here(task):
    """OSMnx's settings are global, and it patches `socket`, so both are put back."""
    with patch.dict(vars(osmnx_adapter.settings)), patch("socket.getaddrinfo", socket.getaddrinfo):
        return osmnx_adapter.answer(task)


def replay(services, **names):
    services.replies |= {
        key: shared_file(f"replies/{name}.json").read_bytes() for key, name in names.items()
    }


def test_a_place_is_downloaded_once_with_a_margin_and_then_routes_offline(run, services):
    replay(services, search="piedmont.nominatim", interpreter="piedmont.overpass")
    assert run("prepare", "--place", "Piedmont, California")[:2] == (0, "piedmont\n")
    (_, agent), (query, _), (places, _), _ = services.asked
    south = float(json.loads(services.replies["search"])[0]["boundingbox"][0])
    assert agent.startswith("Wellworn/")
    assert all(wanted in places for wanted in ('"addr:housenumber"', '"building"', "out center"))
    asked_south = float(query.split('"^restriction"](')[1].split(",")[0])
    assert (south - asked_south) * 111_195 >= 1000
    for profile in ("drive", "bike", "walk"):
        trip = "--from", "37.82,-122.24", "--to", "37.826,-122.225", "--profile", profile
        assert run("route", "--map", "Piedmont", *trip)[0] == 0
    assert len(services.asked) == 4


def test_a_download_obeys_the_same_rules_as_its_file(run, services, draw):
    drawn = draw(
        """
        l---x---r
        |   |
        c---s
        """,
        {"sx": {}, "xl": {}, "xr": {"oneway": "yes"}, "scl": {"maxspeed": "10"}},
        rules=[({"restriction": "no_left_turn"}, "sx", "x", "xl")],
    )
    services.replies["interpreter"] = overpass_reply(drawn.path)
    assert run("prepare", "--bbox", BOX, "--name", "Åby / Öst")[1] == "aby-ost\n"
    nothing = routing.Preference.from_edges(routing.load_network("aby-ost"), [])
    assert letters(routing.shortest_path(nothing, ord("s"), ord("l"))) == "sl"


def test_an_ambiguous_name_offers_its_matches(run, services, real_child):
    replay(services, search="ambiguous-pankow.nominatim")
    status, out, err = run("prepare", "--place", "Pankow")
    assert (status, out) == (1, "")
    assert err.count("--bbox 1") >= 2
    assert "(borough)" in err


def test_a_repeated_match_keeps_its_best_rank_and_an_exclave_is_left_out(monkeypatch):
    parts = [shapely.box(9.7, 53.4, 10.3, 53.7), shapely.box(8.4, 53.9, 8.5, 54)]
    city = {"display_name": "Hamburg, Germany", "class": "boundary", "lon": "10", "lat": "53.5"}
    city |= {
        "boundingbox": [53.4, 54, 8.4, 10.3],
        "geojson": shapely.MultiPolygon(parts).__geo_interface__,
    }
    village = city | {"display_name": "Hamburg, Illinois"}
    monkeypatch.setattr(download, "_ask", lambda *_: [city, village, city])
    first, _ = download.find_place("Hamburg")
    assert first.description.startswith("Hamburg, Germany")
    assert first.box == pytest.approx(parts[0].bounds, abs=0.02)


def test_askers_of_nominatim_take_turns_over_a_second_apart(tmp_path, monkeypatch):
    waits = []
    monkeypatch.setattr(
        osmnx_adapter, "time", SimpleNamespace(time=lambda: 1e9, sleep=waits.append)
    )
    for _ in range(3):
        osmnx_adapter._wait_for_turn(tmp_path)
    assert min(waits[1] - waits[0], waits[2] - waits[1]) > 1


@pytest.mark.parametrize("name", ["point-only-samariterviertel", "address-empire-state"])
def test_a_point_or_an_address_gets_a_radius(monkeypatch, name):
    reply = json.loads(shared_file(f"replies/{name}.nominatim.json").read_bytes())
    monkeypatch.setattr(download, "_ask", lambda *_: reply)
    (match,) = download.find_place(name)
    assert (match.box.north - match.box.south) * 111_195 == pytest.approx(6000, rel=0.01)


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (504, "overloaded (504)"),
        (b'{"elements": [], "remark": "runtime error: timed out"}', "cut short (runtime error"),
        (b'{"elements": [], "remark": "runtime error: out of memory"}', "Ask for a smaller box"),
        (b"<html>Welcome to the hotel's network", "cannot be read"),
    ],
)
def test_a_failed_download_says_how_to_get_an_extract_and_leaves_nothing(
    run, services, monkeypatch, reply, cause
):
    monkeypatch.setattr(download, "PAUSE_SECONDS", 0.1)
    services.replies["interpreter"] = reply
    status, _, err = run("prepare", "--bbox", BOX)
    assert status == 1
    assert cause in err
    assert "wellworn prepare FILE --bbox" in err
    assert len(services.asked) == (3 if reply == 504 else 1)
    assert list(library.library_folder().iterdir()) == []


def test_a_service_that_never_answers_is_given_up(run, services, real_child, monkeypatch):
    monkeypatch.setattr(download, "DOWNLOAD_SECONDS", 0.3)
    monkeypatch.setattr(download, "QUEUE_SECONDS", 0)
    services.replies["interpreter"] = None
    assert "did not answer within 0.3 s" in run("prepare", "--bbox", BOX)[2]
    assert list(library.library_folder().iterdir()) == []


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--place", "Nowhere"], "No place is known as 'Nowhere'"),
        (["--bbox", BOX], "no streets there"),
        (["--bbox", "0,40,20,60"], "km², and a download may be"),
        (["--bbox", "-1,2,3"], "not four numbers"),
        (["--bbox", "11,60,10,61"], "not west, south, east and north"),
        ([], "Give one of"),
    ],
)
def test_bad_input_fails_with_its_cause(run, services, flags, cause):
    services.replies |= {"search": b"[]", "interpreter": b'{"elements": []}'}
    status, _, err = run("prepare", *flags)
    assert status != 0
    assert cause in err


def test_a_cut_keeps_the_streets_rules_and_water_of_its_box(services):
    source, box = shared_file("osm/copenhagen.osm.pbf"), Box(12.55, 55.665, 12.6, 55.69)
    part = MapFile(
        adding.add_file(library.city_source(source), "Centre", box, lambda _: None).source.path
    )
    whole, centre = routing.load_network(source), part.required_network("drive")
    assert len(centre.junction_names) < 0.6 * len(whole.junction_names)
    assert centre.sink > len(centre.junction_names)
    assert 1 in part.basemap_areas().feature
    ends = Point(12.565, 55.675), Point(12.585, 55.682)
    times = [
        routing.shortest_path(routing.Preference.from_edges(n, []), *ends).total
        for n in (whole, centre)
    ]
    assert times[0] == pytest.approx(times[1], abs=0.05)


def test_a_second_map_of_the_same_name_does_not_replace_the_first(run, draw):
    names = [run("prepare", draw(drawing, "ab").path)[1] for drawing in ("a--b", "a--b", "a---b")]
    assert names == ["drawn\n", "drawn\n", "drawn-2\n"]
    assert (
        "Prepared are: drawn" in run("route", "--map", "paris", "--from", "1,1", "--to", "1,1")[2]
    )


def test_a_city_kept_in_each_format_opens(run):
    for sample in SAMPLES.glob("city-v*"):
        shutil.copytree(sample, library.library_folder() / sample.name)
        assert (
            "0.22 km"
            in run("route", "--map", sample.name, "--from", "60,10", "--to", "60,10.004")[1]
        )
    first, second = (library.prepared()[f"city-v{version}"] for version in (1, 2))
    assert (first.title, second.title) == ("Little Town", "Hilly Town")
    assert str(second.date) == "2026-12-25"
    assert climb("city-v2", 1, 2) == pytest.approx(11.1, abs=0.2)


def climb(city, source=ord("a"), target=ord("b")):  # noqa: B008
    nothing = routing.Preference.from_edges(routing.load_network(city, "bike"), [])
    return routing.shortest_path(nothing, source, target).ascent


def test_a_downloaded_city_gets_its_elevation_and_its_credit(run, services, draw):
    drawn = draw("\n  a---------b", "ab")
    services.replies["interpreter"] = overpass_reply(drawn.path)
    services.replies["N59/N59E010.hgt.gz"] = gzip.compress(hgt(drawn, slope), 1)
    assert run("prepare", "--bbox", BOX, "--name", "Hill")[:2] == (0, "hill\n")
    assert climb("hill") == pytest.approx(25, abs=1)
    assert "elevation: Mapzen Terrain Tiles" in routing.load_network("hill").attribution
    assert all(
        tag in services.asked[0][0] for tag in ("pier", "corridor", '"highway"="pedestrian"')
    )


@pytest.mark.parametrize(("reply", "cause"), [(503, "answered 503"), (b"<html>", "is damaged")])
def test_a_failure_to_fetch_elevation_leaves_a_flat_city_and_a_remark(
    run, services, draw, reply, cause
):
    source = draw("\n  a---------b", "ab").path
    services.replies["N59/N59E010.hgt.gz"] = reply
    status, out, err = run("prepare", source, "--elevation", "download")
    assert (status, out, climb("drawn")) == (0, "drawn\n", None)
    assert "counts as flat" in err
    assert cause in err


def test_elevation_is_added_to_a_prepared_city_kept_with_it_and_removed(run, services, draw):
    drawn = draw("\n  a---------b", "ab")
    model = geotiff(drawn, slope)
    assert run("prepare", drawn.path)[1] == run("prepare", "drawn", "--elevation", model)[1]
    model.write_bytes(b"junk")
    assert "heights.tif is damaged" in run("prepare", "drawn", "--elevation", model)[2]
    assert run("prepare", drawn.path)[1] == "drawn\n"
    assert (climb("drawn"), services.asked) == (pytest.approx(25, abs=0.1), [])
    ends = "--from", f"{drawn['a'].y},{drawn['a'].x}", "--to", f"{drawn['b'].y},{drawn['b'].x}"
    table = run("route", "--map", "drawn", *ends, "--profile", "bike", "--pace", 30)[1]
    assert ("1 min 49 s" in table, "25 m" in table) == (True, True)
    assert (
        "1 min 00 s"
        in run(
            "route",
            "--map",
            "drawn",
            *ends,
            "--profile",
            "bike",
            "--pace",
            30,
            "--timing",
            "free-flow",
        )[1]
    )
    assert climb(run("prepare", "drawn", "--name", "Copy")[1].strip()) == climb("drawn")
    run("prepare", "drawn", "--elevation", "none")
    kept = sorted(path.name for path in (library.library_folder() / "drawn").iterdir())
    assert (climb("drawn"), kept) == (None, ["city.json", "drawn.osm"])


def test_a_city_of_version_1_is_upgraded_once_and_keeps_the_date_that_it_went_by(services):
    folder = shutil.copytree(SAMPLES / "city-v1", library.library_folder() / "town")
    for saved in (1_590_000_000, 1_700_000_000):
        os.utime(folder / "town.osm", (saved, saved))
        assert str(city_source("town").date) == "2020-05-20"
    assert json.loads((folder / "city.json").read_bytes())["version"] == 2


def test_a_long_ferry_widens_neither_the_map_nor_its_elevation(run, services, draw):
    ferry = {"highway": None, "route": "ferry"}
    drawn = draw("\n  a---------b" + " " * 3000 + "c", {"ab": {}, "bc": ferry})
    services.replies["N59/N59E010.hgt.gz"] = gzip.compress(hgt(drawn, slope), 1)
    run("prepare", drawn.path, "--elevation", "download")
    assert (len(services.asked), climb("drawn")) == (1, pytest.approx(25, abs=1))
    assert City(city_source("drawn")).basemap_roads.bounds[2] == pytest.approx(drawn["b"].x)


def test_two_preparations_at_once_make_one_city_with_one_elevation(services, draw):
    drawn = draw("\n  a---------b", "ab")
    source, model, both_began = city_source(drawn.path), geotiff(drawn, slope), Barrier(2)

    def add(_):
        both_began.wait()
        return adding.add_file(source, None, None, lambda _: None, elevation=[model]).source.name

    with ThreadPoolExecutor(2) as threads:
        assert list(threads.map(add, range(2))) == ["drawn", "drawn"]
    assert [path.name for path in library.library_folder().glob("*/")] == ["drawn"]
    assert list((library.library_folder() / "drawn").glob("*/")) == [
        city_source("drawn").elevation[0].parent
    ]


@pytest.mark.parametrize(("kept", "title"), [(0, "Town"), (90, "Hilly Town")])
def test_a_cut_record_is_named_and_preparing_the_city_mends_it(run, kept, title):
    record = shutil.copytree(SAMPLES / "city-v2", library.library_folder() / "town") / "city.json"
    record.write_bytes(record.read_bytes()[:kept])
    with pytest.raises(routing.RoutingError, match=r"city\.json is damaged.*wellworn prepare town"):
        city_source("town")
    assert run("prepare", "town")[:2] == (0, "town\n")
    assert (city_source("town").title, climb("town", 1, 2)) == (title, pytest.approx(11, abs=0.5))


def test_a_city_of_a_later_version_is_named_and_left_alone(run):
    record = shutil.copytree(SAMPLES / "city-v2", library.library_folder() / "town") / "city.json"
    record.write_text('{"version": 3}')
    assert "a later version of Wellworn" in run("prepare", "town")[2]
    assert record.read_text() == '{"version": 3}'


@pytest.mark.long
def test_a_cut_keeps_the_maps_date_its_squares_and_its_lights(tmp_path):
    source = shared_file("osm/aachen.osm.pbf")
    cut(source, Box(6.075, 50.77, 6.095, 50.78), part := tmp_path / "part.osm.pbf")
    assert MapFile(part).date == MapFile(source).date
    ends = Point(6.0795, 50.7725), Point(6.0915, 50.7775)
    whole, within = (
        routing.shortest_path(
            routing.Preference.from_edges(routing.load_network(p, "walk"), []), *ends
        )
        for p in (source, part)
    )
    assert whole.total == pytest.approx(within.total, abs=0.05)


@pytest.mark.parametrize("way_in", ["download", "cut"])
def test_places_addresses_and_buildings_outlast_a_download_and_a_cut(run, services, draw, way_in):
    house = {"highway": None, "building": "yes", "addr:street": "Lane", "addr:housenumber": "7"}
    ways = {"ab": {"name": "Lane"}, "cdec": house}
    drawn = draw("a-----b\n cd z\n e", ways, nodes={"z": {"tourism": "zoo", "name": "Zoo"}})
    services.replies["interpreter"] = overpass_reply(drawn.path)
    assert run("prepare", *[drawn.path] * (way_in == "cut"), "--bbox", BOX, "--name", "x")[0] == 0
    city = City(city_source("x"))
    assert [city.places.find(text)[0].name for text in ("zoo", "lane 7")] == ["Zoo", "Lane 7"]
    assert len(city.basemap.buildings.in_box(9, 59, 11, 61).points) >= 3
