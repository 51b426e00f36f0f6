import geopandas
import pandas as pd
import pytest

import routing
from wellworn.cli.main import main

CYCLING = ["--profile", "bike", "--preset", "low-stress"]


@pytest.fixture
def run(capsys):
    def run(*arguments):
        with pytest.raises(SystemExit) as stop:
            main(["connectivity", *map(str, arguments)])
        return stop.value.code, *capsys.readouterr()

    return run


def test_the_files_hold_what_the_package_finds(run, tmp_path):
    flags = (
        "--count",
        150,
        "--seed",
        4,
        "--tolerance",
        "1min",
        "--epsilon",
        "10%",
        "--links",
        "400m",
    )
    status, out, _ = run(*CYCLING, *flags, "--out", tmp_path / "new")
    calm = routing.Preference.from_preset(routing.load_network(profile="bike"), "low-stress")
    sample = routing.sample_trips(calm.network, 150, seed=4)
    found = routing.connectivity(calm, sample, epsilon=0.1, tolerance=60)
    assert (status, out.splitlines()[0]) == (
        0,
        f"{found.share:.1%} of trips by bicycle can stay on low-stress streets, but for 1 min, "
        "with at most 10% detour.",
    )
    assert "The 95% interval is {:.1%} to {:.1%}.".format(*found.interval) in out

    trips = pd.read_csv(tmp_path / "new/trips.csv")
    both = found.trips.join(sample)
    pd.testing.assert_frame_equal(trips[both.columns].astype({"connected": bool}), both, rtol=1e-12)
    streets = geopandas.read_file(tmp_path / "new/streets.geojson").set_index(["u", "v", "key"])
    assert streets.flow.to_dict() == found.streets.flow.to_dict()
    links, expected = geopandas.read_file(tmp_path / "new/links.geojson"), found.missing_links(0.4)
    assert len(expected)
    assert links[["name", "share"]].to_dict() == expected[["name", "share"]].to_dict()
    assert links.geometry.geom_equals_exact(expected.geometry, 1e-7).all()
    assert f'data-share="{found.share}"' in (tmp_path / "new/report.html").read_text("utf-8")


def test_a_file_of_trips_is_counted_and_its_faults_are_told(run, tmp_path):
    rows = "from_lat;from_lon;to_lat;to_lon;Anzahl", "57,695;11,95;57,7;11,96;1.200", "=1+1;;;;3"
    (tmp_path / "trips.csv").write_text("\n".join(rows))
    status, out, err = run(tmp_path / "trips.csv", "--keep-off", "main-roads", "--detour", "2min")
    assert status == 0
    assert "by car can stay off main roads, but for 30 s, with at most 2 min detour" in out
    assert "1,200 given trips with a route, as counted by the column 'Anzahl'" in out
    assert "1 of 2 rows were left out" in err
    assert "trips.csv, line 3, has '=1+1'" in err


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["far.csv"], "No trip has a route."),
        (["far.csv", "--count", "5"], "are for sampled trips"),
        (["--count", "0"], "The count must be"),
        (["--tolerance", "30"], "is not a time with a unit"),
        (["--links", "far"], "is not a length"),
        (["--epsilon", "1", "--detour", "1s"], "not both"),
        (["--out", "far.csv/results"], "Cannot write"),
    ],
)
def test_a_refusal_names_its_cause(run, tmp_path, monkeypatch, flags, cause):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "far.csv").write_text("x1,y1,x2,y2\n57.7,11.9,57.6,11.8")
    status, out, err = run(*CYCLING, *flags)
    assert (status != 0, out, cause in err) == (True, "", True)
