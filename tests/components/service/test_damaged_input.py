"""Whatever arrives gets an answer or a refusal in words. Any other exception fails these tests."""

import base64
import io
import json
import re
import zlib
from pathlib import Path

import pytest
import schemathesis
from hypothesis import given, settings
from hypothesis import strategies as st
from schemathesis.specs.openapi.checks import positive_data_acceptance

from routing.reading.text import decoded
from tests.asking import ANSWERS, CALLBACK, OWN_PAGE, call_for, outcome_of
from tests.damage import damaged_json, damaged_text

SAMPLES = Path(__file__).parents[2] / "samples"
PLAN = json.loads((SAMPLES / "plan-file-v1.json").read_text(encoding="utf-8"))
REQUEST = {key: value for key, value in PLAN.items() if key != "wellworn"}
RING = [[11.96, 57.69], [11.98, 57.69], [11.98, 57.7], [11.96, 57.69]]
FEATURE = {"type": "Feature", "properties": {"name": "A"}, "geometry": None}
ZONES = {
    "type": "FeatureCollection",
    "features": [
        FEATURE | {"geometry": {"type": "MultiPolygon", "coordinates": [[RING]]}},
        FEATURE | {"geometry": {"type": "LineString", "coordinates": RING}},
    ],
}
QUERY = {"source": [11.95, 57.695], "target": [11.995, 57.705], "zones": ZONES, "epsilon": 0.2}
TABLE = "id,time,lat,lon,note\n" + "".join(
    f'{i // 4},2024-05-01T10:00:{5 * i:02}Z,{57.7 + i / 3000:.5f},11.96,"a, b"\n' for i in range(8)
)


def is_sound(reply):
    is_refusal = 400 <= reply.status_code < 500 and reply.json["detail"]
    has_failed = re.search(r'"(problem|detail)":"Something went wrong', reply.text)
    return (reply.status_code == 200 or is_refusal) and not has_failed


def imported(client, name, content):
    """The result of an import, or None after a refusal that names the file."""
    reply = dropped(client, name, content)
    assert is_sound(reply)
    status, body = outcome_of(reply)
    assert status == 200 or name in body["detail"]
    return body if status == 200 else None


def dropped(client, name, content):
    files, headers = {"files": (io.BytesIO(content), name)}, OWN_PAGE
    return client.post("/page/cities/gothenburg/walk/imports", data=files, headers=headers)


@pytest.fixture(scope="module")
def operation(client):
    described = schemathesis.openapi.from_wsgi("/api/v1/openapi.json", client.application)
    return described["/api/v1/plan"]["POST"]


@pytest.mark.parametrize("mode", schemathesis.GenerationMode)
@settings(max_examples=settings.default.max_examples // 4)  # Drawing a query is slow.
@given(data=st.data(), is_on_map=st.booleans())
def test_the_api_keeps_to_its_description(operation, mode, data, is_on_map):
    case = data.draw(operation.as_strategy(generation_mode=mode))
    if is_on_map and mode == schemathesis.GenerationMode.POSITIVE:  # which chance never manages
        case.body |= {"source": QUERY["source"], "target": QUERY["target"], "via": []}
    # A query of the right form is still refused where its ends are off the map.
    plain = {"Accept-Encoding": "identity"}
    reply = case.call_and_validate(headers=plain, excluded_checks=[positive_data_acceptance])
    assert reply.status_code < 500


def test_the_undamaged_inputs_are_answered(client):
    assert len(client.post("/api/v1/plan", json=QUERY).json["features"]) == 3
    assert "front" in client.post(ANSWERS, json={"request": REQUEST}).json
    assert '"id":"learn"' in client.post(CALLBACK, json=call_for("/learn")).text
    assert "2 of 2 tracks matched" in dropped(client, "a.csv", TABLE.encode()).text


@given(damaged_json(QUERY))
def test_a_damaged_query(client, query):
    assert is_sound(client.post("/api/v1/plan", json=query))


@given(
    damaged_json({"effort": "quick", "request": REQUEST})
    | damaged_json(REQUEST).map(lambda request: {"request": request})
)
def test_a_damaged_question(client, question):
    assert is_sound(client.post(ANSWERS, json=question))


@given(damaged_json(call_for("/learn/algo-u")))
def test_a_damaged_callback(client, call):
    assert is_sound(client.post(CALLBACK, json=call))


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"epsilom": 1}, "epsilom: there is no such field"),
        ({"via": [[11.97, 57.69]] * 26}, "via: over the limit of 25"),
        ({"source": [11.95, 91]}, "source.1: input should be less than or equal to 90"),
    ],
)
def test_the_page_is_refused_in_the_words_of_the_api(client, change, cause):
    asked = client.post(ANSWERS, json={"request": REQUEST | change})
    assert cause in asked.json["problem"]
    assert cause in client.post("/api/v1/plan", json=QUERY | change).json["detail"]


@given(damaged_json(REQUEST).map(json.dumps).map(str.encode) | damaged_text(json.dumps(REQUEST)))
def test_a_damaged_link(client, content):
    link = b"1." + base64.urlsafe_b64encode(zlib.compress(content))
    assert is_sound(client.post("/page/opened-links", data=link))


@given(damaged_json(PLAN))
def test_a_damaged_plan_file(client, document):
    result = imported(client, "a.json", json.dumps(document).encode())
    assert result is None or set(result) == {"plan", "cityTitle"}


@given(damaged_json(ZONES))
def test_a_damaged_geojson_file_is_refused_by_name_or_gives_no_other_names(client, document):
    if result := imported(client, "a.json", (text := json.dumps(document)).encode()):
        for area in result["zones"]["areas"]:
            word = area["name"].rpartition(" ")[2]  # a number is given its column's title
            assert json.dumps(word)[1:-1] in text or word.isdigit()


@given(
    st.sampled_from(["trade-off", "mpup", "algo-u"]),
    damaged_text("s-a 2; a-t 4; s-b 1 P; b>t 6 P").map(lambda text: {"edges": decoded(text)})
    | damaged_json({"edges": "s-a 2; a-t 4 P", "source": "s", "epsilon": 0.2}),
)
def test_a_damaged_graph_in_a_lesson(client, lesson, graph):
    assert is_sound(client.post(f"/page/lessons/{lesson}", json=graph))


@given(damaged_text(TABLE))
def test_a_damaged_table_of_tracks(client, content):
    if result := imported(client, "a.csv", content):
        assert list(result) == ["tracks"]


@given(st.integers(1, 8), st.integers(2, 3), st.sampled_from(["#DIV/0!", "north", "1e999", "?"]))
def test_a_damaged_cell_costs_its_row_alone_and_is_told(client, row, column, cell):
    rows = [line.split(",") for line in TABLE.splitlines()]
    without = "\n".join(map(",".join, rows[:row] + rows[row + 1 :]))
    rows[row][column] = cell
    found = imported(client, "a.csv", "\n".join(map(",".join, rows)).encode())["tracks"]
    assert found["operation"] == imported(client, "a.csv", without.encode())["tracks"]["operation"]
    assert f"a.csv, line {row + 1}, has" in found["remarks"][-1]


@given(st.sampled_from(["links", "exports/painting", "race"]), damaged_json(REQUEST))
def test_a_damaged_plan_on_its_way_out(client, route, plan):
    assert is_sound(client.post(f"/page/{route}", json=plan))


@given(st.sampled_from(["directions", "exports/front", "exports/mpnsp.gpx"]), damaged_json(REQUEST))
def test_a_damaged_question_on_a_plain_route(client, route, plan):
    assert is_sound(client.post(f"/page/{route}", json={"request": plan}))
