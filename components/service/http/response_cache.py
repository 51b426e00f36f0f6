"""Caches compressed scripts and tiles, each made once however many people ask at that moment.

cachetools bounds the memory, and makes simultaneous requests wait for the first. The cache stands
in front of Flask, because routing a request costs several times as much as answering from here.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from threading import Condition
from typing import NamedTuple
from wsgiref.types import StartResponse, WSGIEnvironment

import flask
from cachetools import LRUCache, cached
from werkzeug.http import parse_accept_header, parse_etags, unquote_etag

_MOST_BYTES = 48 * 2**20
_OVERHEAD_BYTES = 2000  # for a response's headers, so that countless empty tiles also fill it
_CONDITIONS = ("HTTP_IF_NONE_MATCH", "HTTP_IF_MODIFIED_SINCE", "HTTP_RANGE")


class _Key(NamedTuple):
    path: str
    query: str  # a tile's is its city's version
    encoding: str


class _Response(NamedTuple):
    status: str
    headers: list[tuple[str, str]]
    content: bytes
    etag: str | None
    size: int  # with its key, whose length the client chooses


class _Uncacheable(Exception):
    """Carries a response other than a 200 past the cache, which stores no exception."""


def cache_responses(server: flask.Flask, paths: re.Pattern[str]) -> None:
    """Answers each GET of `paths` from a cache in memory.

    The response to such a URL must be the same for everybody, for as long as the server runs.
    """
    uncached_app = server.wsgi_app

    @server.after_request
    def buffer(response: flask.Response) -> flask.Response:
        """Reads a file into memory, since Flask-Compress will not gzip a stream.

        Over plain HTTP a browser takes no Brotli, so it would get the file uncompressed.
        """
        if paths.match(flask.request.path):
            response.make_sequence()
        return response

    @cached(
        LRUCache(_MOST_BYTES, getsizeof=lambda response: response.size),
        key=lambda key, _: key,
        condition=Condition(),
    )
    def full_response(key: _Key, environ: WSGIEnvironment) -> _Response:
        environ = {name: value for name, value in environ.items() if name not in _CONDITIONS}
        environ["HTTP_ACCEPT_ENCODING"] = key.encoding
        with _dispatch(server, environ) as made:
            chunks, status, headers = made.get_wsgi_response(environ)
            content = b"".join(chunks)
        size = len(content) + sum(map(len, key)) + _OVERHEAD_BYTES
        response = _Response(status, headers, content, made.headers.get("ETag"), size)
        if made.status_code != 200:
            raise _Uncacheable(response)
        return response

    def caching_app(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] != "GET" or not paths.match(environ["PATH_INFO"]):
            return uncached_app(environ, start)
        encoding = _best_encoding(environ.get("HTTP_ACCEPT_ENCODING"))
        key = _Key(environ["PATH_INFO"], environ.get("QUERY_STRING", ""), encoding)
        try:
            response = full_response(key, environ)
        except _Uncacheable as refusal:
            (response,) = refusal.args
        if response.etag and _client_has(response.etag, environ):
            start("304 Not Modified", [("ETag", response.etag)])
            return []
        start(response.status, response.headers)
        return [response.content]

    server.wsgi_app = caching_app  # type: ignore[method-assign, assignment]


def _dispatch(server: flask.Flask, environ: WSGIEnvironment) -> flask.Response:
    """Returns Flask's response to a request, after all its hooks and error handlers."""
    with server.request_context(environ):
        try:
            return server.full_dispatch_request()
        except Exception as error:
            return server.handle_exception(error)


@lru_cache(maxsize=16)  # browsers send only a few different headers
def _best_encoding(accepted: str | None) -> str:
    return parse_accept_header(accepted).best_match(["br", "gzip"], "identity")


def _client_has(etag: str, environ: WSGIEnvironment) -> bool:
    known = environ.get("HTTP_IF_NONE_MATCH")
    return bool(known) and parse_etags(known).contains_weak(unquote_etag(etag)[0])
