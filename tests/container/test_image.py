"""The image, run by an ordinary user who can write only to the volume."""

import json
import platform
import re
import shutil

import numpy as np
import pytest

import routing
from routing.cache import kernel_sources
from tests.browsing import Explorer, routes_for
from tests.serving import fetch, post
from tests.tracks import fixes_along, random_routes, strava_export
from tests.wellworn.study.conftest import ROOT, SHORT_TRIPS, assert_nothing_lost, write_study
from wellworn.study.edition import read_protocol
from wellworn.study.rehearsal import Simulated

pytestmark = pytest.mark.container

URL = "http://127.0.0.1:8050"


def test_its_user_is_not_root_and_can_write_only_to_the_volume(image):
    assert image.execute("id", "-u").stdout == "1000\n"
    assert f"CapEff:\t{0:016}" in image.execute("cat", "/proc/self/status").stdout
    writable = image.execute("find", "/", "-maxdepth", "2", "-type", "d", "-writable").stdout
    assert sorted(each for each in writable.split() if "/proc/" not in each) == [
        "/data",
        "/dev/shm",
    ]
    image.mounts = []
    assert "user 1000 cannot write to /data" in image.run("serve").stderr


def test_it_holds_every_kernel(image):
    defined = {
        f"{'.'.join(file.relative_to(ROOT).with_suffix('').parts)}.{name}"
        for file in kernel_sources()
        for name in re.findall(r"@\w*kernel\ndef (\w+)", file.read_text(encoding="utf-8"))
    }
    held = (image.root / "opt/wellworn/cache/kernels").glob("*/*.nbc")
    assert {file.name.partition("-")[0] for file in held} == defined != set()


def test_it_serves_all_without_preparing_or_compiling(image, browser, demo_city, tmp_path):
    assert not image.is_healthy()
    drives = random_routes(routing.load_network(), 3, 0)
    tracks = [fixes_along(each, np.random.default_rng(0)) for each in drives]
    with image.serving():
        kernels, visitor = image.kernels(), Explorer(browser, URL)
        visitor.drop(strava_export(tmp_path / "export.zip", tracks))
        visitor.page.get_by_role("button", name="Done").click()
        assert visitor.routes() == routes_for(demo_city, visitor.stored_request())
        visitor.open(f"{URL}/learn")
        assert visitor.errors == []
        visitor.page.context.close()
        asked = {"profile": "bike", "presets": ["low-stress"], "count": 200, "links_km": 1}
        assert post(f"{URL}/api/v1/connectivity", asked).json()["links"]["features"]
    assert image.kernels() == kernels != []
    assert image.output.splitlines()[-1].startswith(f"Wellworn shows Gothenburg at {URL}/")
    assert "only once" not in image.output


@pytest.mark.skipif(platform.machine() != "x86_64", reason="The emulated processor is an x86's.")
def test_its_searches_load_on_another_processor(image):
    query = "route", "--from", "57.70,11.95", "--to", "57.72,11.99", "--preset", "quiet"
    query += "--format", "geojson"
    here, kernels = image.run(*query), image.kernels()
    program = (
        "import sys, llvmlite.binding, wellworn.cli.main;"
        "print(llvmlite.binding.get_host_cpu_name(), file=sys.stderr); wellworn.cli.main.main()"
    )
    there = image.on_another_processor("/opt/wellworn/bin/python", "-c", program, *query)
    assert there.stderr.replace(here.stderr, "") == "nehalem\n"
    assert image.kernels() == kernels

    def costs(ran):
        return [each["properties"] for each in json.loads(ran.stdout)["features"]]

    assert costs(there) == costs(here) != []


def test_a_city_and_a_study_outlast_the_container_in_any_users_folder(image):
    image.user, image.group = 4321, 0  # as with --user 4321
    shutil.chown(image.volume, image.user)
    shutil.copy(ROOT / "tests/samples/city-v1/town.osm", image.volume)
    study = write_study(image.volume, SHORT_TRIPS)
    assert image.run("prepare", "town.osm", "--name", "Town").stdout == "town\n"
    (image.volume / "town.osm").unlink()
    people = [Simulated(URL, "sample", read_protocol(study), number) for number in range(2)]
    for person in people:
        with image.serving("study", "serve", "sample.toml", "--with-planner"):
            assert person.take_part() == "completed"
            assert fetch(f"{URL}/api/v1/places?q=a&city=town").status == 200
    exported = image.run("study", "export", "sample.toml", "--out", "export")
    assert exported.stdout.startswith("2 real")
    assert_nothing_lost(study, None, people)


def test_a_study_refuses_a_database_that_would_be_lost(image):
    image.mounts += ["--ro-bind", ROOT / "examples", "/mnt"]
    serve = "study", "serve", "/mnt/studies/blind-choice.toml", "--database"
    for file in "/opt/a.sqlite", "/dev/shm/a.sqlite":
        refused = image.run(*serve, file)
        assert refused.returncode == 1
        assert f"answers in {file} would be lost with this container" in refused.stderr
