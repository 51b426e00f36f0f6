"""A damaged file is read, or refused by its name. Any other exception fails these tests."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import routing
from routing.maps.dimacs import read_dimacs
from tests.damage import damaged_text
from tests.maps import dimacs_grid
from wellworn.study.check import summary_of
from wellworn.study.edition import read_study

ROOT = Path(__file__).parents[1]
STUDIES = [ROOT / "tests/samples/study-v1.toml", *sorted(ROOT.glob("examples/studies/*.toml"))]


def outcome_of(read):
    try:
        return read()
    except routing.RoutingError as error:
        return str(error)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("damaged") / "studies"
    folder.mkdir()
    for place in folder, folder.parent:
        shutil.copy(ROOT / "examples/zones.geojson", place)
    return folder


@given(st.one_of([damaged_text(each.read_text(encoding="utf-8")) for each in STUDIES]))
def test_a_damaged_protocol(folder, content):
    (folder / "mine.toml").write_bytes(content)
    outcome = outcome_of(lambda: [summary_of(read_study(folder / "mine.toml")[0], {})])
    assert isinstance(outcome, list) or "mine.toml" in outcome


@given(st.integers(0, 2), st.data())
def test_a_damaged_dimacs_file(folder, which, data):
    files, arcs = dimacs_grid(folder, 2)
    files[which].write_bytes(data.draw(damaged_text(files[which].read_text())))
    if isinstance(outcome := outcome_of(lambda: read_dimacs(*files)), str):
        assert files[which].name in outcome
    else:
        assert len(outcome.arcs.time) == len(arcs)
