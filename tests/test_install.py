"""The distribution, as someone gets it who never sees this folder."""

import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.metadata import PathDistribution, distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from scripts import platforms
from tests.browsing import Explorer
from tests.serving import WELLWORN, Server

ROOT = Path(__file__).parents[1]


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def source_files():
    names = run("git", "ls-files", "-co", "--exclude-standard", cwd=ROOT).splitlines()
    return [name for name in names if (ROOT / name).exists()]


def test_the_wheel_holds_the_command_and_each_file_of_the_packages_and_no_other(tmp_path):
    run(sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path, cwd=ROOT)
    with zipfile.ZipFile(*tmp_path.glob("*.whl")) as wheel:
        held = {name for name in wheel.namelist() if ".dist-info/" not in name}
        (commands,) = (name for name in wheel.namelist() if name.endswith("/entry_points.txt"))
        assert b"wellworn = wellworn.cli.main:main" in wheel.read(commands)
    packages = "routing/", "components/", "wellworn/"
    installed = {re.sub("^assets/", "components/static/", name) for name in source_files()}
    assert held == {name for name in installed if name.startswith(packages)}
    assert {"routing/maps/demo/gothenburg.osm.pbf", "components/static/bridge.js"} <= held


@pytest.mark.long
def test_installed_from_a_git_url_into_an_empty_environment_it_serves_and_routes(tmp_path, browser):
    source, home = tmp_path / "source", tmp_path / "somewhere else"
    for name in source_files():
        (source / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, source / name)
    git = "git", "-C", source, "-c", "user.name=test", "-c", "user.email=test@example.org"
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        run(*git, *step)

    # pip builds a wheel from the URL. Its dependencies are linked from this environment, by their
    # declared names, so that the test needs no network and an undeclared one is missed.
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "venv")
    (packages,) = (tmp_path / "venv").glob("lib/*/site-packages")
    pip = sys.executable, "-m", "pip", "-q", "--disable-pip-version-check"
    offline = "--no-index", "--no-deps"
    run(*pip, "wheel", *offline, "--no-build-isolation", "-w", tmp_path, f"git+{source.as_uri()}")
    (wheel,) = tmp_path.glob("*.whl")
    run(*pip, "--python", tmp_path / "venv/bin/python", "install", *offline, wheel)
    link_dependencies(packages)

    home.mkdir()
    wellworn = tmp_path / "venv/bin/wellworn"
    settings = {"WELLWORN_CACHE": str(tmp_path / "cache"), "NUMBA_BOUNDSCHECK": "0"}
    options = {"cwd": home, "env": os.environ | settings}
    trip = "--from", "57.70,11.95", "--to", "57.72,11.99"
    (home / "zones.geojson").write_text(
        '{"type": "LineString", "coordinates": [[11.95, 57.7], [12, 57.72]]}'
    )
    query = "route", *trip, "--zones", "zones.geojson", "--format", "geojson"
    printed = run(wellworn, *query, **options)
    assert printed == run(WELLWORN, *query, cwd=home)
    assert len(json.loads(printed)["features"]) == 3
    with Server(command=[wellworn, "serve"], **options) as server:
        visitor = Explorer(browser, server.url)
        assert len(visitor.plotted_front()) > 2
        visitor.wait_for_requests()
        assert visitor.errors == []
        visitor.page.context.close()
    (theirs := tmp_path / "their app/assets").mkdir(parents=True)  # as any Dash app may have
    example = shutil.copy(ROOT / "examples/two_planners.py", theirs.parent)
    for name in ("app", "assets", "cli", "server", "study"):
        (theirs.parent / f"{name}.py").write_text("raise ImportError('This is their own module.')")
    with Server(command=[tmp_path / "venv/bin/python", example], **options) as server:
        visitor = Explorer(browser, server.url)
        visitor.page.get_by_text("min by bike").wait_for()
        assert (visitor.page.locator(".route-line").count() > 0, visitor.errors) == (True, [])
        visitor.page.context.close()
    assert not (packages / "app.py").exists()
    assert [path.name for path in home.iterdir()] == ["zones.geojson"]


def link_dependencies(packages):
    seen, waiting = set(), [(PathDistribution(next(packages.glob("wellworn-*"))), set())]
    while waiting:
        package, extras = waiting.pop()
        for needed in map(Requirement, package.requires or []):
            markers = ({"extra": extra} for extra in extras | {""})
            applies = not needed.marker or any(map(needed.marker.evaluate, markers))
            if applies and (name := (needed.name, *needed.extras)) not in seen:
                seen.add(name)
                waiting.append((found := distribution(needed.name), needed.extras))
                for top in {file.parts[0] for file in found.files} - {"..", "__pycache__"}:
                    if not (packages / top).exists():
                        (packages / top).symlink_to(found.locate_file(top))


@pytest.mark.parametrize(
    ("machine", "cause"),
    [
        (("3.12", "Linux", "x86_64", "2.36"), ""),
        (("3.14", "Darwin", "arm64", "14.5"), ""),
        (("3.11", "Windows", "AMD64", ""), ""),
        (("3.15", "Linux", "x86_64", "2.36"), "Wellworn needs Python 3.11 to 3.14"),
        (("3.12", "Linux", "x86_64", ""), "Some of"),
        (("3.12", "Darwin", "x86_64", "15.1"), "Some of"),
        (("3.12", "Darwin", "arm64", "13.6"), "Some of"),
        (("3.12", "Windows", "ARM64", ""), "Some of"),
    ],
)
def test_a_machine_without_wheels_is_told_so(machine, cause):
    told = platforms.refusal(*machine)
    assert (told.startswith(cause), bool(told)) == (True, bool(cause))
