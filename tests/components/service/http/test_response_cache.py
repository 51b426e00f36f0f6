import gzip
import re
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import brotli
import flask
import pytest

from components.service.http import response_cache
from components.service.http.problems import refuse_with_problems
from components.service.settings import Settings
from wellworn.app import create_app

SCRIPT = "/assets/bridge.js"


def cached_server(view):
    """Returns a server that caches `view` at /tile, and the queries that reached the view."""
    server, calls = flask.Flask(__name__), []

    @server.get("/tile")
    def tile():
        calls.append(flask.request.query_string.decode())
        return view()

    refuse_with_problems(server)
    response_cache.cache_responses(server, re.compile("/tile"))
    return server, calls


def test_simultaneous_requests_make_a_response_once():
    together = Barrier(20)
    server, calls = cached_server(lambda: gzip.compress(bytes(2**23)))  # lets other threads run

    def ask(_):
        together.wait()
        return server.test_client().get("/tile").data

    with ThreadPoolExecutor(together.parties) as crowd:
        assert len(set(crowd.map(ask, range(together.parties)))) == 1
    assert len(calls) == 1


def test_another_version_of_a_city_gets_its_own_tile():
    server, calls = cached_server(lambda: flask.request.query_string)
    tiles = [server.test_client().get(f"/tile?{version}").text for version in "abab"]
    assert (tiles, calls) == ([*"abab"], [*"ab"])


@pytest.mark.parametrize(("content", "query"), [("x" * 40_000, ""), ("", "x" * 40_000)], ids="cq")
def test_large_responses_or_long_urls_push_out_the_oldest(monkeypatch, content, query):
    monkeypatch.setattr(response_cache, "_MOST_BYTES", 100_000)
    server, calls = cached_server(lambda: content)
    for version in "abcca":
        server.test_client().get(f"/tile?{version}{query}")
    assert [call[0] for call in calls] == [*"abca"]


@pytest.mark.parametrize(("view", "status"), [(lambda: ("", 503), 503), (lambda: 1 / 0, 500)])
def test_a_refusal_or_a_failure_is_not_cached(view, status):
    server, calls = cached_server(view)
    assert [server.test_client().get("/tile").status_code for _ in "ab"] == [status] * 2
    assert len(calls) == 2


@pytest.mark.parametrize(
    ("accepted", "encoding", "unpack"),
    [("gzip, deflate", "gzip", gzip.decompress), ("gzip, br, zstd", "br", brotli.decompress)],
)
def test_a_script_is_compressed_as_each_client_accepts(client, accepted, encoding, unpack):
    plain, packed = client.get(SCRIPT), client.get(SCRIPT, headers={"Accept-Encoding": accepted})
    assert (packed.content_encoding, packed.headers["Vary"]) == (encoding, "Accept-Encoding")
    assert unpack(packed.data) == plain.data == client.get(SCRIPT).data


@pytest.mark.parametrize(("known", "status"), [("{}", 304), ('"a", W/{}', 304), ('"a"', 200)])
def test_a_client_that_has_a_script_is_not_sent_it_again(client, known, status):
    headers = {"If-None-Match": known.format(client.get(SCRIPT).headers["ETag"])}
    again = client.get(SCRIPT, headers=headers)
    assert (again.status_code, bool(again.data)) == (status, status == 200)


def test_a_first_request_for_a_part_leaves_the_whole_cached_under_a_prefix():
    client = create_app(Settings(prefix="/maps")).server.test_client()
    first = client.get(f"/maps{SCRIPT}", headers={"Range": "bytes=0-9"})
    second = client.get(f"/maps{SCRIPT}")
    assert (first.status_code, first.data) == (200, second.data)
    assert "Content-Security-Policy" in second.headers
