"""Makes each script and tile once, compressed, however many people ask for it at that moment."""

import re
from collections.abc import Iterable
from threading import Condition
from typing import NamedTuple
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

import flask
from cachetools import LRUCache, cached
from werkzeug import Request
from werkzeug.test import run_wsgi_app

_MOST_BYTES = 48 * 2**20
_CONDITIONS = ("HTTP_IF_NONE_MATCH", "HTTP_IF_MODIFIED_SINCE", "HTTP_RANGE")


class _Reply(NamedTuple):
    status: str
    headers: list[tuple[str, str]]
    content: bytes
    etag: str | None


class _NotKept(Exception):
    """Carries a refusal past the cache."""


def keep_replies(server: flask.Flask, paths: re.Pattern[str]) -> None:
    """The replies to a GET of `paths` must be the same for everybody, while the server runs."""

    @server.after_request
    def in_one_piece(response: flask.Response) -> flask.Response:
        """Flask-Compress will not gzip a stream, and over plain HTTP a browser takes no Brotli."""
        if paths.match(flask.request.path):
            response.make_sequence()
        return response

    server.wsgi_app = _keeping(server.wsgi_app, paths)  # type: ignore[method-assign, assignment]


def _keeping(app: WSGIApplication, paths: re.Pattern[str]) -> WSGIApplication:
    @cached(
        LRUCache(_MOST_BYTES, getsizeof=lambda reply: len(reply.content) + 2000),
        key=lambda environ: (environ["PATH_INFO"], environ["HTTP_ACCEPT_ENCODING"]),
        condition=Condition(),
    )
    def made(environ: WSGIEnvironment) -> _Reply:
        chunks, status, headers = run_wsgi_app(app, environ, buffered=True)
        reply = _Reply(status, headers.to_wsgi_list(), b"".join(chunks), headers.get("ETag"))
        if not status.startswith("200"):
            raise _NotKept(reply)
        return reply

    def keeping_app(environ: WSGIEnvironment, start: StartResponse) -> Iterable[bytes]:
        if environ["REQUEST_METHOD"] != "GET" or not paths.match(environ["PATH_INFO"]):
            return app(environ, start)
        encoding = Request(environ).accept_encodings.best_match(["br", "gzip"], "identity")
        plain = {key: value for key, value in environ.items() if key not in _CONDITIONS}
        try:
            reply = made(plain | {"HTTP_ACCEPT_ENCODING": encoding})
        except _NotKept as refusal:
            (reply,) = refusal.args
        if reply.etag and reply.etag in environ.get("HTTP_IF_NONE_MATCH", ""):
            start("304 Not Modified", [("ETag", reply.etag)])
            return []
        start(reply.status, reply.headers)
        return [reply.content]

    return keeping_app
