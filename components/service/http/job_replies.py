"""Answers an HTTP request with a job, which is cancelled if the caller hangs up.

WSGI tells of a closed connection only to one who writes to it. So a reply that takes long is
begun early, in one of two ways:

- Our own pages accept lines of JSON. Each line has the job's `progress` and `share`, and its
  `partial` result if that is new. The last has the `status` and the `body` of the reply.
- Anybody else must get the right status first. Once there is a partial result, that is sure to
  be 200. Spaces, which JSON allows, are then sent until the result is there.
"""

import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from contextvars import copy_context
from functools import partial, wraps
from typing import Any

import flask
import orjson

from components.service.http import jobs
from components.service.http.bodies import body
from components.service.http.jobs import Job, Lane
from routing import SearchLimit

JSON_LINES = "application/x-ndjson"
_PAUSE = 0.25  # seconds, before a reply is begun early and between its pieces
_GZIP = 31  # zlib's number for that format


def as_job(view: Callable[..., Any], lanes: Sequence[Lane] = ()) -> Callable[..., Any]:
    """Makes a Flask view, which must answer in JSON, run as a job: by default as one of routing."""

    @wraps(view)
    def waiting_view(**arguments: Any) -> Any:
        if flask.request.method == "GET":  # such a reply may be cached, so it must be plain
            return Job(partial(view, **arguments), lanes or jobs.ROUTING).result()
        body()  # is read here, so that a slow sender holds no place in a lane
        job = Job(partial(view, **arguments), lanes or jobs.ROUTING)
        while not job.has_ended(within=_PAUSE):
            if JSON_LINES in flask.request.accept_mimetypes.values():
                return reply_in_lines(job)
            if job.partial is not None and job.is_in_last_lane:
                return _streamed(job, _spaces_and_result(job), "application/json")
        return job.result()

    return waiting_view


def reply_in_lines(job: Job[Any]) -> flask.Response:
    """Returns a response that follows a job in lines of JSON."""
    server = flask.current_app._get_current_object()  # type: ignore[attr-defined]
    # The lines are written after the view has returned, but error handlers need its request.
    in_request = copy_context().run

    def lines() -> Iterator[dict[str, Any]]:
        sent = None
        try:
            while not job.has_ended(within=_PAUSE):
                latest = job.partial
                yield job.progress if latest is sent else job.progress | {"partial": latest}
                sent = latest
            outcome = job.result()
        except Exception as error:
            outcome = in_request(_refusal, server, error)
        reply = in_request(server.make_response, outcome)
        yield {"status": reply.status_code, "body": orjson.Fragment(reply.get_data().strip())}

    return _streamed(job, (orjson.dumps(line) + b"\n" for line in lines()), JSON_LINES)


def _refusal(server: flask.Flask, error: Exception) -> Any:
    """Returns what the server's error handlers make of an error."""
    try:
        return server.handle_user_exception(error)
    except Exception:
        return server.handle_exception(error)


def _spaces_and_result(job: Job[Any]) -> Iterator[bytes]:
    while not job.has_ended(within=_PAUSE):
        yield b" "
    content = orjson.dumps(job.partial)
    with suppress(SearchLimit):
        content = job.result().get_data()
    yield content


def _streamed(job: Job[Any], pieces: Iterator[bytes], mimetype: str) -> flask.Response:
    """Returns a response that sends each piece at once, and cancels the job when it is closed."""
    # Flask-Compress would hold the pieces back, and so would nginx.
    headers = {"Content-Encoding": "identity", "X-Accel-Buffering": "no"}
    if "gzip" in flask.request.accept_encodings:
        headers["Content-Encoding"], pieces = "gzip", _gzipped(pieces)
    response = flask.Response(pieces, headers=headers, mimetype=mimetype)
    response.call_on_close(job.cancel)
    return response


def _gzipped(pieces: Iterator[bytes]) -> Iterator[bytes]:
    packer = zlib.compressobj(4, wbits=_GZIP)
    for piece in pieces:
        yield packer.compress(piece) + packer.flush(zlib.Z_SYNC_FLUSH)
    yield packer.flush()
